package carrier_test

import (
	"strings"
	"testing"
	"testing/fstest"

	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/carrier"
)

func monitoredFolder(settings, threshold string) fstest.MapFS {
	return fstest.MapFS{
		"tollgate.yaml":    {Data: []byte("company: {name: X, time_zone: UTC}\ntariffs: {WV: airus-wv}\n" + settings)},
		"offices.csv":      {Data: []byte("clli,type,owner,state\nEO,end_office,company,WV\n")},
		"customers.csv":    {Data: []byte("id,name,kind\na,A,ixc\n")},
		"trunk_groups.csv": {Data: []byte("switch,id,customer,blocking_percent\nEO,\"=1,2\",a," + threshold + "\n")},
	}
}

func TestAddNoticeKeepsTheFileAsItWasSaved(t *testing.T) {
	const header = "switch,trunk_group,notified,ordered\n"
	wide := "\xff\xfe" + strings.Join(strings.Split(header, ""), "\x00") + "\x00"
	for before, want := range map[string]string{
		"":   header + "EO,\"'=1,2\",2024-03-05,\n",
		wide: "\ufeff" + header + "EO,\"'=1,2\",2024-03-05,\n",
		"# mine\r\nNotified;Note;Switch;Trunk group": "# mine\r\nNotified;Note;Switch;Trunk group\r\n2024-03-05;;EO;'=1,2\r\n",
	} {
		files := monitoredFolder("", "")
		folder, err := carrier.Load(files)
		if err != nil {
			t.Fatal(err)
		}
		after, err := carrier.AddNotice([]byte(before), folder.TrunkGroups[0], calendar.On(2024, 3, 5))
		if err != nil || string(after) != want {
			t.Errorf("%q became %q, error %v", before, after, err)
		}
		files[carrier.NoticesFile] = &fstest.MapFile{Data: after}
		if again, err := carrier.Load(files); err != nil || len(again.TrunkGroups[0].Notices) != 1 || again.Basis != folder.Basis {
			t.Errorf("%q does not read back as one notice on the same basis: %v", after, err)
		}
	}
}

func TestAlertSettings(t *testing.T) {
	plain, _ := carrier.Load(monitoredFolder("", ""))
	for _, c := range []struct{ settings, column, percent, fault string }{
		{percent: "1"},
		{settings: "alerts: {blocking_percent: 2, silent_after_for: {eo: 26h}}", percent: "2"},
		{settings: "alerts: {blocking_percent: 2}", column: "0.5", percent: "0.5"},
		{settings: "alerts: {blocking_percent: 0}", fault: "not a usable threshold"},
		{column: "100", fault: "trunk_groups.csv:2: blocking_percent"},
		{settings: "alerts: {silent_after: 15}", fault: "write it like 90s"},
		{settings: "alerts: {silent_after_for: {NOPE: 1h}}", fault: "is not in offices.csv"},
	} {
		folder, err := carrier.Load(monitoredFolder(c.settings, c.column))
		if err != nil {
			if c.fault == "" || !strings.Contains(err.Error(), c.fault) {
				t.Errorf("%+v: %v", c, err)
			}
		} else if got := folder.TrunkGroups[0].Blocking.Percent.String(); got != c.percent || folder.Basis != plain.Basis {
			t.Errorf("%+v: threshold %s, or the basis changed", c, got)
		}
	}
}
