package sheet_test

import (
	"fmt"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"tollgate.example/tollgate/internal/files/sheet"
	"tollgate.example/tollgate/pkg/fault"
)

var layout = sheet.Layout{Required: []string{"name", "kind"}, Optional: []string{"percent", "effective", "trunks", "amount", "active"}}

func read(input string) (rows string, faults fault.List) {
	sheet.Read(strings.NewReader(input), "f", layout, &faults, func(r *sheet.Row) {
		percent, _ := r.Percent("percent")
		amount, _ := r.Decimal("amount")
		row := fmt.Sprintln(r.Text("name"), r.Word("kind", "end_office"), percent, r.Date("effective"), r.Int("trunks", 9999), amount, r.Yes("active"))
		if r.OK() {
			rows += row
		}
	})
	return rows, faults
}

const (
	header = "name,kind,percent,effective,trunks,amount,active\n"
	row    = "Café,end_office,37.5,2024-03-01,1200,-1234.5,yes\n"
	want   = "Café end_office 37.5 2024-03-01 1200 -1234.5 true\n"
)

func TestHoweverItIsSaved(t *testing.T) {
	wide, _ := unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewEncoder().String(header + row)
	for name, input := range map[string]string{
		"plain":        header + row,
		"marked":       "\ufeff" + header + row,
		"UTF-16":       wide,
		"Windows-1252": strings.NewReplacer("é", "\xe9", "\n", "\r\n").Replace(header + row),
		"tabs":         strings.ReplaceAll(header+row, ",", "\t"),
		"European":     "sep=;\n" + strings.NewReplacer(",", ";", ".", ",").Replace(header+row),
		"title":        "Our name list\n\n# name,kind are needed\n" + header + ",,,\n" + row + header,
		"formatted":    " Name ,KIND,Percent (%),Effective,Trunks,Amount,Active,Note\n\u00a0Café ,End Office,37.5 %,3/1/2024,\"1,200\",\"($1,234.50)\",TRUE,\"a\nb\"\n",
		"exported":     header + "Café,end-office,37.50,2024-03-01 00:00:00,1200.0,-$1234.5,Y,,\n",
		"month named":  header + strings.Replace(row, "2024-03-01", "1-Mar-24", 1),
	} {
		if got, faults := read(input); got != want || faults != nil {
			t.Errorf("%s: got %q, %v", name, got, faults)
		}
	}
}

func TestFaultsNameTheCause(t *testing.T) {
	for bad, why := range map[string]string{
		"A,end_office,,13/03/2024": "f:2: effective: \"13/03/2024\" has the day before the month",
		"A,end_office,,01.03.2024": "day before the month",
		"A,end_office,,45352":      "count of days",
		"A,end_office,,2/30/2024":  "not a date",
		"A,end_office,101%":        "not a percentage",
		"A,end_office,%":           "not a number",
		"A,end_office,,,1.200":     "not a whole number",
		"A,end_office,,,1.2E+03":   "scientific notation",
		"A,end_office,,,,,maybe":   "yes, no",
		"A, Inc,end_office,,,,,y":  "has 8 columns",
		`"A,end_office,,,,,`:       "quote is opened",
	} {
		if got, faults := read(header + bad + "\n" + row); got != want || len(faults) != 1 || !strings.Contains(faults.Error(), why) {
			t.Errorf("%s: got %q, %v", bad, got, faults)
		}
	}
	for input, why := range map[string]string{
		"":                                       "has no header",
		"Title\nname,type\n":                     "f:2: kind: column is missing",
		"name,kind,Kind\n":                       "twice",
		"name,kind,precent\n":                    "a slip",
		"name;kind;amount\nA;end_office;1,200\n": "decimal comma",
		"PK\x03\x04....":                         "workbook",
		strings.Repeat("x", 1<<20):               "bytes long",
	} {
		if got, faults := read(input); got != "" || !strings.Contains(faults.Error(), why) {
			t.Errorf("%.30q: got %q, %v", input, got, faults)
		}
	}
}

func TestDateOrderIsDoubtedUntilShown(t *testing.T) {
	for dates, want := range map[string]string{
		"A,x,,1/8/2023\n":                 `f:2: effective: "1/8/2023" is read in US order, as January 8, 2023; write dates like 2024-03-01 to leave no doubt`,
		"A,x,,1/8/2023\nA,x,,1/13/2023\n": "",
		"A,x,,2023-01-08\n":               "",
	} {
		var faults, warnings fault.List
		layout := layout
		layout.Warnings = &warnings
		sheet.Read(strings.NewReader(header+dates), "f", layout, &faults, func(r *sheet.Row) { r.Date("effective") })
		if faults != nil || warnings.Error() != want {
			t.Errorf("%q: %v, %v", dates, faults, warnings)
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add(header + row)
	f.Fuzz(func(t *testing.T, input string) {
		if rows, _ := read(input); rows != strings.ToValidUTF8(rows, "") {
			t.Errorf("%q is not UTF-8", rows)
		}
	})
}

func TestASpreadsheetsErrorIsNamedOnceForItsColumn(t *testing.T) {
	var faults, warnings fault.List
	doubting := sheet.Layout{Required: []string{"prefix", "local_area"}, Warnings: &warnings}
	sheet.Read(strings.NewReader("prefix,local_area,note\n1,a,#N/A\n2,#N/A,\n3,#N/A,\n"), "f", doubting, &faults, func(*sheet.Row) {})
	if len(warnings) != 1 || !strings.HasPrefix(warnings.Error(), `f:3: local_area: "#N/A" is a spreadsheet's error`) || faults != nil {
		t.Errorf("warnings %v, faults %v", warnings, faults)
	}
}
