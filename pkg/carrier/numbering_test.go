package carrier_test

import (
	"bytes"
	"fmt"
	"runtime"
	"strings"
	"testing"
	"testing/fstest"

	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/carrier"
)

func folderWithNumbering(numbering []byte) fstest.MapFS {
	return fstest.MapFS{
		"tollgate.yaml":    {Data: []byte("company: {name: Example, time_zone: America/New_York}\ntariffs: {WV: airus-wv}\n")},
		"offices.csv":      {Data: []byte("clli,type,owner,state\nTOWNWVAADS0,end_office,company,WV\n")},
		"customers.csv":    {Data: []byte("id,name,kind\n")},
		"trunk_groups.csv": {Data: []byte("switch,id\n")},
		"numbering.csv":    {Data: numbering},
	}
}

func TestBlockOutranksItsExchange(t *testing.T) {
	folder, err := carrier.Load(folderWithNumbering([]byte("prefix,state,lata\n304-555-1,VA,244.0\n(304) 555,WV,0254\n304556.0,WV,254\n")))
	if err != nil {
		t.Fatal(err)
	}
	for number, want := range map[string]string{"3045551000": "VA 244", "3045552000": "WV 254", "3045569999": "WV 254", "3045570000": "WV "} {
		if p := folder.Numbering.Place(number, ""); p.State+" "+p.LATA != want {
			t.Errorf("%s is in %+v, want %s", number, p, want)
		}
	}
}

func TestAnAreaThatIsNoNumberIsDoubtedOnce(t *testing.T) {
	folder, err := carrier.Load(folderWithNumbering([]byte("prefix,state,lata,mta\n304-555,WV,254,\n304-556,WV,254,n/a\n304-557,WV,254,n/a\n")))
	if err != nil {
		t.Fatal(err)
	}
	if got := folder.Warnings.Error(); strings.Count(got, "numbering.csv") != 1 || !strings.Contains(got, `numbering.csv:3: mta: "n/a" is not a number`) {
		t.Errorf("warnings: %s", got)
	}
}

// BenchmarkNationalNumbering loads a million rows, in 20,000 local areas.
func BenchmarkNationalNumbering(b *testing.B) {
	table := bytes.NewBufferString("prefix,state,lata,local_area,mta,rate_center\n")
	for i := range 1_000_000 {
		code := i / 5
		area := code * 7919 % 20_000
		fmt.Fprintf(table, "%d-%d-%d,WV,%d,WV TOWN%d,%d,TOWN%d\n", 200+code/500, 200+code%500, i%5, 100+area%200, area, area%51, area)
	}
	dir := folderWithNumbering(table.Bytes())
	b.ReportAllocs()
	for b.Loop() {
		if _, err := carrier.Load(dir); err != nil {
			b.Fatal(err)
		}
	}
}

// BenchmarkNationalNumberingOverThreeYears loads a million prefixes, of which 1% change in each of 36 months.
// MB-from-system is the most that the process came to hold, with the file, so run it by itself.
func BenchmarkNationalNumberingOverThreeYears(b *testing.B) {
	table := bytes.NewBuffer(make([]byte, 0, 80<<20))
	table.WriteString("prefix,state,lata,local_area,mta,rate_center,start,end\n")
	for i := range 1_000_000 {
		code := i / 5
		write := func(area int, start, end calendar.Date) {
			fmt.Fprintf(table, "%d-%d-%d,WV,%d,WV TOWN%d,%d,TOWN%d,%s,%s\n", 200+code/500, 200+code%500, i%5, 100+area%200, area, area%51, area, start, end)
		}
		area := code * 7919 % 20_000
		if month := code % 100; month < 36 {
			change := calendar.On(2022, 1, 1).AddMonths(month)
			write(area, 0, change-1)
			write((area+1)%20_000, change, 0)
		} else {
			write(area, 0, 0)
		}
	}
	dir := folderWithNumbering(table.Bytes())
	b.ReportAllocs()
	for b.Loop() {
		if _, err := carrier.Load(dir); err != nil {
			b.Fatal(err)
		}
	}
	var memory runtime.MemStats
	runtime.ReadMemStats(&memory)
	b.ReportMetric(float64(memory.Sys>>20), "MB-from-system")
}
