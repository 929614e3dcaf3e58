package carrier_test

import (
	"strings"
	"testing"
)

const settings = "company: {name: X, time_zone: America/New_York}\ntariffs: {WV: airus-wv}\n"

func TestNothingEnteredIsPassedOverInSilence(t *testing.T) {
	const facility = "id,customer,item,to_office,start\nF,a,entrance_facility_ds1,E,2024-01-01\n"
	for _, c := range []struct {
		files texts
		want  string
	}{
		{texts{"Payments.csv": ""}, `payments.csv: is not there, and "Payments.csv" is not read`},
		{texts{"facility.csv": ""}, `facilities.csv: is not there, and "facility.csv"`},
		{texts{"tax.xlsx": ""}, `taxes.csv: is not there, and "tax.xlsx"`},
		{texts{"Blocking Notices.csv.txt": ""}, "blocking_notices.csv: is not there"},
		{texts{"tariffs/airus-wv.yaml.txt": ""}, "tariffs/airus-wv.yaml.txt: is not read"},
		{texts{"payments.csv": "reference,date,customer,state,amount\n#1001,2024-03-04,a,WV,5\n"}, "payments.csv:2: starts with #, so it is not read"},
		{texts{"tariffs": "a file"}, "tariffs: cannot be read"},
		{texts{"tollgate.yaml": settings + "---\nbilling: {bill_day: 15}\n"}, "tollgate.yaml:3: starts a second document"},
		{texts{"facilities.csv": facility, "outages.csv": "facility,from,to\nF,09/04/2024 08:00,09/04/2024 10:00\n"},
			`outages.csv:2: from: "09/04/2024 08:00" is read in US order, as September 4, 2024`},
	} {
		folder, err := load(c.files)
		if err == nil {
			err = folder.Warnings
		}
		if !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %s", err, c.want)
		}
	}
}

func TestOtherFilesAndMarksAreLetBe(t *testing.T) {
	folder := mustLoad(t, texts{
		"tollgate.yaml": "---\n" + settings + "---\n# the end\n", "README.md": "", "tariffs/filing.pdf": "",
		"payments.xls": "", "payments.csv": "date,customer,state,amount\n\n#March\n# 2024-03-04,a,WV,5\n",
	})
	if len(folder.Warnings) != 1 || !strings.Contains(folder.Warnings.Error(), "no interstate tariff") {
		t.Error(folder.Warnings)
	}
}
