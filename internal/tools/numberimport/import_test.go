package numberimport

import (
	"archive/zip"
	"bytes"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"tollgate.example/tollgate/pkg/calendar"
)

// fixed writes a record with values at their positions.
func fixed(width int, values map[int]string) string {
	line := bytes.Repeat([]byte(" "), width)
	for at, value := range values {
		copy(line[at-1:], value)
	}
	return string(line) + "\r\n"
}

func lerg6(status, code, state, center string) string {
	return fixed(170, map[int]string{1: "999", 26: status, 33: code, 66: "Caf\xe9", 78: state, 80: center, 128: "25401"})
}

const (
	codes  = "State\tNPA-NXX\tOCN\tCompany\tRateCenter\tEffectiveDate\tUse\nWV \t304-555\t1\tA, Inc\tTOWN  \t\tAS\nWV\t304-556\t1\tA\tTOWN\t\tAS\nWV\t304-911\t\t\t\t\tUA\n"
	blocks = "Region,State,NPA,NXX,X,Status,Rate Center\nMA,WV,304,555,0,AS,HILL\nMA,WV,304,555,1,AV,TOWN\n"
	areas  = "File Date,11/26/2025\nNPA_ID,LOCATION,COUNTRY,IN_SERVICE\n304,WV,US,Y\n416,ONTARIO,CANADA,Y\n670,CNMI,US,Y\n200,,,N\n"
	header = "prefix,state,lata,local_area,mta,rate_center\n"

	datedHeader = "prefix,state,lata,local_area,mta,rate_center,start,end\n"
)

func zipped(name, content string) string {
	var b bytes.Buffer
	archive := zip.NewWriter(&b)
	w, _ := archive.Create(name)
	_, _ = io.WriteString(w, content)
	w, _ = archive.Create("__MACOSX/._" + name)
	_, _ = io.WriteString(w, "attributes")
	archive.Close()
	return b.String()
}

func TestImport(t *testing.T) {
	type files = map[string]string
	for name, c := range map[string]struct {
		inputs, before, after files
		positions             []string
		fault                 string
		effective             calendar.Date
	}{
		"NANPA": {
			inputs: files{"a.csv": areas, "b.csv": blocks, "c.zip": zipped("codes.txt", codes)},
			after:  files{"numbering.csv": header + "304,WV,,,,\n304-555,WV,,WV TOWN,,TOWN\n304-555-0,WV,,WV HILL,,HILL\n304-556,WV,,WV TOWN,,TOWN\n670,MP,,,,\n"},
		},
		"what was entered by hand stays, and spreads over its rate center": {
			inputs: files{"c.txt": codes},
			before: files{"numbering.csv": "prefix,state,lata,local_area,mta\n304555,WV,254,Valley,18\n540-555,VA,244,Ridge,\n"},
			after:  files{"numbering.csv": header + "304-555,WV,254,Valley,18,TOWN\n304-556,WV,254,Valley,18,TOWN\n540-555,VA,244,Ridge,,\n"},
		},
		"LERG": {
			inputs: files{
				"six": lerg6("M010124", "304555A", "WV", "TOWN") + lerg6("", "304555A", "WV", "OLD") + lerg6("M010130", "304555A", "WV", "FUTURE") +
					lerg6("", "3045557", "VA", "HILL") + lerg6("", "304556A", "WV", "TOWN") + lerg6("D010124", "304556A", "WV", "TOWN") + lerg6("", "416555A", "ON", "TORONTO"),
				"seven":     fixed(312, map[int]string{33: "TOWNWVAADS0", 58: "0615202174"}),
				"LERG8.DAT": fixed(150, map[int]string{1: "254", 33: "WVTOWN", 146: "18"}),
			},
			before: files{"offices.csv": "# Ours\nCLLI;note\ntownwvaads0;\"a;b\"\nELSEWVAADS0\n"},
			after: files{
				"numbering.csv": header + "304-555,WV,254,WV TOWN,18,TOWN\n304-555-7,VA,254,VA HILL,,HILL\n",
				"offices.csv":   "# Ours\nCLLI;note;v;h\ntownwvaads0;\"a;b\";6152;2174\nELSEWVAADS0;;;\n",
			},
		},
		"an effective day records only what changed": {
			effective: calendar.On(2024, 3, 1),
			inputs: files{
				"six": lerg6("", "304555A", "WV", "TOWN") + lerg6("", "304556A", "WV", "HILL") + lerg6("D020124", "304557A", "WV", "TOWN") +
					lerg6("", "304558A", "WV", "TOWN") + lerg6("", "304559A", "WV", "HILL") + lerg6("", "304560A", "WV", "HILL") +
					lerg6("", "304561A", "WV", "HILL"),
				"seven": fixed(312, map[int]string{33: "TOWNWVAADS0", 58: "0615202174"}) + fixed(312, map[int]string{33: "ELSEWVAADS0", 58: "0000100002"}) +
					fixed(312, map[int]string{33: "SAMEWVAADS0", 58: "0000300004"}),
			},
			before: files{
				"numbering.csv": datedHeader + "304-555,WV,254.0,Valley,,,,\n304-556,WV,254,Valley,,TOWN,,\n304-557,WV,254,Valley,,TOWN,1/1/2024,\n" +
					"304-559,WV,254,Later,,LATER,2024-07-01,\n304-559,WV,254,Valley,,TOWN,,2024-06-30\n304-560,WV,254,Valley,,TOWN,2024-03-01,\n" +
					"304-561,WV,254,Valley,,TOWN,,2023-12-31\n540-555,VA,244,Ridge,,,,\n",
				"offices.csv": "clli,v,h\nTOWNWVAADS0,6000,2174\nELSEWVAADS0,,\nSAMEWVAADS0,3.0,04\n",
			},
			after: files{
				"numbering.csv": datedHeader + "304-555,WV,254,Valley,,TOWN,,\n" +
					"304-556,WV,254,Valley,,TOWN,,2024-02-29\n304-556,WV,254,WV HILL,,HILL,2024-03-01,\n" +
					"304-557,WV,254,Valley,,TOWN,2024-01-01,2024-02-29\n304-558,WV,254,Valley,,TOWN,2024-03-01,\n" +
					"304-559,WV,254,Valley,,TOWN,,2024-02-29\n304-559,WV,254,WV HILL,,HILL,2024-03-01,2024-06-30\n304-559,WV,254,Later,,LATER,2024-07-01,\n" +
					"304-560,WV,254,WV HILL,,HILL,2024-03-01,\n" +
					"304-561,WV,254,Valley,,TOWN,,2023-12-31\n304-561,WV,254,WV HILL,,HILL,2024-03-01,\n540-555,VA,244,Ridge,,,,\n",
				"offices.csv": "clli,v,h,start,end\nTOWNWVAADS0,6000,2174,,2024-02-29\nTOWNWVAADS0,6152,2174,2024-03-01,\nELSEWVAADS0,1,2,,\nSAMEWVAADS0,3.0,04,,\n",
			},
		},
		"with no effective day, rows that have ended stay": {
			inputs: files{"six": lerg6("", "304555A", "WV", "HILL"), "seven": fixed(312, map[int]string{33: "TOWNWVAADS0", 58: "0615202174"})},
			before: files{
				"numbering.csv": datedHeader + "304-555,WV,254,Old,,OLD,,2023-12-31\n304-555,WV,254,Valley,,TOWN,2024-01-01,\n",
				"offices.csv":   "clli,v,h,start,end\nTOWNWVAADS0,1,1,,2023-12-31\nTOWNWVAADS0,2,2,2024-01-01,\n",
			},
			after: files{
				"numbering.csv": datedHeader + "304-555,WV,254,Old,,OLD,,2023-12-31\n304-555,WV,254,WV HILL,,HILL,2024-01-01,\n",
				"offices.csv":   "clli,v,h,start,end\nTOWNWVAADS0,1,1,,2023-12-31\nTOWNWVAADS0,6152,2174,2024-01-01,\n",
			},
		},
		"moved positions": {
			inputs: files{"lerg6": lerg6("", "304555A", "  ", "TOWN      WV")}, positions: []string{"lerg6.state=90-91"},
			after: files{"numbering.csv": header + "304-555,WV,254,WV TOWN,,TOWN\n"},
		},
		"a bad row costs itself": {
			inputs: files{"lerg6": lerg6("", " 304556A", "WV", "TOWN") + lerg6("", "304555A", "WV", "TOWN")},
			after:  files{"numbering.csv": header + "304-555,WV,254,WV TOWN,,TOWN\n"},
			fault:  `lerg6:1: npa: "30" at bytes 33-35 is not an area code; if it stands elsewhere, say where with --position lerg6.npa`,
		},
	} {
		t.Run(name, func(t *testing.T) {
			dir := t.TempDir()
			must := func(err error) {
				t.Helper()
				if err != nil {
					t.Fatal(err)
				}
			}
			for name, content := range c.before {
				must(os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600))
			}
			positions, err := ParsePositions(c.positions)
			must(err)
			for range 2 { // a second import changes nothing
				im := New(positions, calendar.On(2024, 3, 1))
				im.effective = c.effective
				for name, content := range c.inputs {
					must(os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600))
					must(im.File(filepath.Join(dir, name)))
				}
				must(im.Into(dir))
				if got := im.Faults.Error(); (got == "") != (c.fault == "") || !strings.Contains(got, c.fault) {
					t.Errorf("faults: %s", got)
				}
				for name, want := range c.after {
					if got, _ := os.ReadFile(filepath.Join(dir, name)); string(got) != want {
						t.Errorf("%s:\n%s\nwant:\n%s", name, got, want)
					}
				}
			}
		})
	}
}

func FuzzImport(f *testing.F) {
	for _, seed := range []string{codes, blocks, areas, lerg6("E010124", "304555A", "WV", "TOWN"), fixed(312, nil), fixed(172, nil)} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, input string) {
		im := New(usualPositions, calendar.On(2024, 3, 1))
		_ = im.read(strings.NewReader(input), "f")
		var out bytes.Buffer
		if err := im.WriteNumbering(&out); err != nil {
			t.Fatal(err)
		}
		if err := New(nil, 0).Existing(&out, "numbering.csv"); err != nil {
			t.Errorf("what was written cannot be read: %v", err)
		}
	})
}

func TestMissingFolderIsNamed(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "carrier")
	if err := New(nil, 0).Into(dir); err == nil || !strings.Contains(err.Error(), dir+": is not a folder") {
		t.Errorf("got %v", err)
	}
}

func TestAFolderThatWouldLoseRowsIsLeftAlone(t *testing.T) {
	for _, c := range []struct{ file, content, want string }{
		{"numbering.xlsx", "PK", "save it as numbering.csv"},
		{"numbering.csv", datedHeader + "304-555,WV,,A,,,2024-02-01,\n304-555,WV,,B,,,,2024-02-01\n", "numbering.csv:3: prefix: 304-555 is also on an earlier line"},
		{"numbering.csv", datedHeader + "304-555,WV,,A,,,soon,\n", "numbering.csv:2: start"},
	} {
		dir := t.TempDir()
		im := New(usualPositions, calendar.On(2024, 3, 1))
		if err := errors.Join(os.WriteFile(filepath.Join(dir, c.file), []byte(c.content), 0o600), im.read(strings.NewReader(codes), "codes")); err != nil {
			t.Fatal(err)
		}
		if err := im.Into(dir); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("with %q: %v", c.content, err)
		}
	}
}
