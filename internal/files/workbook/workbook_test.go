package workbook_test

import (
	"archive/zip"
	"bytes"
	"errors"
	"io"
	"strings"
	"testing"

	"tollgate.example/tollgate/internal/files/workbook"
	"tollgate.example/tollgate/pkg/fault"
)

const (
	mainSpace     = `xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"`
	relationSpace = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"

	styles = `<numFmts><numFmt numFmtId="164" formatCode="0000"/><numFmt numFmtId="165" formatCode="[$-409]d\-mmm\-yy;@"/>
		<numFmt numFmtId="166" formatCode="0.0&quot; days, %&quot;;[Red]0"/><numFmt numFmtId="167" formatCode="General"/></numFmts>
		<cellXfs><xf numFmtId="0"/><xf numFmtId="9"/><xf numFmtId="14"/><xf numFmtId="22"/><xf numFmtId="47"/><xf numFmtId="46"/>
		<xf numFmtId="164"/><xf numFmtId="165"/><xf numFmtId="166"/><xf numFmtId="167"/><xf numFmtId="2"/></cellXfs>`
)

// book writes a workbook by hand, so that each value is stored as a test gives it.
func book(properties, styles, rows string) []byte {
	relation := func(id, kind, target string) string {
		return `<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships"><Relationship Id="` + id +
			`" Type="` + relationSpace + "/" + kind + `" Target="` + target + `"/></Relationships>`
	}
	var out bytes.Buffer
	w := zip.NewWriter(&out)
	for name, text := range map[string]string{
		"_rels/.rels":                relation("r1", "officeDocument", "xl/workbook.xml"),
		"xl/_rels/workbook.xml.rels": relation("r1", "worksheet", "worksheets/sheet1.xml"),
		"xl/workbook.xml": `<workbook ` + mainSpace + ` xmlns:r="` + relationSpace + `"><workbookPr ` + properties +
			`/><sheets><sheet name="a" sheetId="1" r:id="r1"/></sheets></workbook>`,
		"xl/styles.xml":            `<styleSheet ` + mainSpace + `>` + styles + `</styleSheet>`,
		"xl/sharedStrings.xml":     `<sst ` + mainSpace + `><si><t>0288</t></si><si><r><t>a,</t></r><r><t>"b"&#10;c</t></r></si></sst>`,
		"xl/worksheets/sheet1.xml": `<worksheet ` + mainSpace + `><sheetData>` + rows + `</sheetData></worksheet>`,
	} {
		part, _ := w.Create(name) // memory does not fail
		_, _ = io.WriteString(part, text)
	}
	_ = w.Close()
	return out.Bytes()
}

func asCSV(data []byte) (string, error) {
	b, err := workbook.Open(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return "", err
	}
	defer b.Close()
	csv, err := io.ReadAll(b.Sheets[0].CSV())
	return string(csv), err
}

func TestCellsAreReadAsStored(t *testing.T) {
	for cell, want := range map[string]string{
		`<c><v>1.5740000000000001E-3</v></c>`:          "0.001574",
		`<c><v>0.30000000000000004</v></c>`:            "0.3",
		`<c><v>1234.5599999999999</v></c>`:             "1234.56",
		`<c s="10"><v>0.001574</v></c>`:                "0.001574",
		`<c><v>3.0455501E9</v></c>`:                    "3045550100",
		`<c><v>1.23456789012346E+17</v></c>`:           "1.23456789012346E+17",
		`<c><v>1E+999999999</v></c>`:                   "1E+999999999",
		`<c s="1"><v>0.57999999999999996</v></c>`:      "58%",
		`<c s="1"><v>0.335</v></c>`:                    "33.5%",
		`<c s="2"><v>45352</v></c>`:                    "2024-03-01",
		`<c s="7"><v>45352</v></c>`:                    "2024-03-01",
		`<c s="3"><v>45352</v></c>`:                    "2024-03-01 00:00:00",
		`<c s="3"><v>45352.999999999993</v></c>`:       "2024-03-02 00:00:00",
		`<c s="2"><v>45356.625011574077</v></c>`:       "2024-03-05 15:00:01",
		`<c s="4"><v>45356.62500289352</v></c>`:        "2024-03-05 15:00:00.250",
		`<c s="4"><v>1.0474537037037037E-3</v></c>`:    "00:01:30.500",
		`<c s="5"><v>1.5</v></c>`:                      "36:00:00",
		`<c s="6"><v>288</v></c>`:                      "0288",
		`<c s="8"><v>45352</v></c>`:                    "45352",
		`<c s="9"><v>45352</v></c>`:                    "45352",
		`<c s="1" t="s"><v>0</v></c>`:                  "0288",
		`<c t="s"><v>1</v></c>`:                        `"a,""b""` + workbook.LineBreak + `c"`,
		`<c s="2" t="inlineStr"><is><t>7</t></is></c>`: "7",
		`<c t="b"><v>1</v></c>`:                        "1",
		`<c t="e"><f>1/0</f><v>#DIV/0!</v></c>`:        "error #DIV/0!",
		`<c s="1"><f>1/2</f><v>0.5</v></c>`:            "50%",
		`<c><f>1/2</f><v></v></c>`:                     "a formula that has not been worked out",
	} {
		if got, err := asCSV(book("", styles, "<row>"+cell+"</row>")); got != want+"\n" || err != nil {
			t.Errorf("%s gives %q, %v; want %q", cell, got, err, want)
		}
	}
	if got, err := asCSV(book(`date1904="1"`, styles, `<row><c s="2"><v>43890</v></c></row>`)); got != "2024-03-01\n" {
		t.Errorf("counted from 1904: %q, %v", got, err)
	}
}

const spacedRows = `<row r="2"><c r="B2"><v>1</v></c><c r="C2" s="2"><v>45352</v></c></row><row r="3"/>
	<row r="5"><c r="A5" s="1"><v>1</v></c><c r="XFD5" s="1"/></row><row><c><v>2</v></c></row>`

func TestRowsKeepTheirNumbers(t *testing.T) {
	if got, err := asCSV(book("", styles, spacedRows)); got != "\n,1,2024-03-01\n\n\n100%,,\n2,,\n" || err != nil {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestWhatCannotBeReadIsRefused(t *testing.T) {
	const row = `<row><c><v>1</v></c></row>`
	for rows, want := range map[string]string{
		row + `<row><c><v>2</c></row>` + row:                         "damaged",
		`<row r="2"/><row r="1"/>`:                                   "damaged",
		strings.Repeat("<a>", 99) + row + strings.Repeat("</a>", 99): "damaged",
		`<row r="99999999"/>`:                                        "damaged",
		`<row><c t="s"><v>7</v></c></row>`:                           "damaged",
		`<row><c r="XFD1"><v>1</v></c></row>`:                        "beyond column 1024",
		strings.Repeat(strings.Repeat(" ", 99), 2e5):                 "unpacks to over 200 times",
	} {
		if _, err := asCSV(book("", styles, rows)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.60s gives %v, want %s", rows, err, want)
		}
	}
}

// The parts are fuzzed and not the zip, whose checksums would turn nearly every change away.
func FuzzWorkbook(f *testing.F) {
	f.Add(`date1904="1"`, styles, spacedRows)
	f.Add("", styles, `<row><c t="s"><v>1</v></c><c s="4"><f>A1</f><v>1.5E-3</v></c><c t="inlineStr"><is><t>7</t></is></c></row>`)
	f.Fuzz(func(t *testing.T, properties, styles, rows string) {
		csv, err := asCSV(book(properties, styles, rows))
		if err != nil && !errors.As(err, new(fault.Fault)) {
			t.Errorf("stopped with %v, which is no fault", err)
		}
		for line := range strings.Lines(csv) {
			if strings.Count(line, `"`)%2 != 0 {
				t.Errorf("a row runs over its line: %q", line)
			}
		}
	})
}
