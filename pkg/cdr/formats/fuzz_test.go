package formats_test

import (
	"errors"
	"strings"
	"testing"
	"unicode/utf8"

	"tollgate.example/tollgate/pkg/cdr/formats"
	"tollgate.example/tollgate/pkg/fault"
)

// fuzz checks that any input gives only sound records, and stops only with a fault.
func fuzz(f *testing.F, format string, layout *formats.Layout, seeds ...string) {
	opts := options()
	opts.Format, opts.MaxLine = format, 8<<10
	if layout != nil {
		opts.Mapping, _ = formats.NewMapping(format, *layout)
	}
	for _, input := range sameCall(f) {
		if format == "" || read(input).Format == format {
			seeds = append(seeds, input)
		}
	}
	for _, seed := range seeds {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, input string) {
		got := readFrom(strings.NewReader(input), opts)
		if got.err != nil && !errors.As(got.err, new(fault.Fault)) {
			t.Errorf("stopped with %v, which is no fault", got.err)
		}
		for _, r := range got.records {
			if bad := r.Check(); bad != nil || !utf8.ValidString(brief(r)+" "+r.CallID+" "+r.Context) {
				t.Errorf("delivered %#v: %v", r, bad)
			}
		}
	})
}

func FuzzRecognition(f *testing.F) { fuzz(f, "", nil, gzipped(lines(header, good)), "\xff\xfea\x00") }
func FuzzCSV(f *testing.F) {
	fuzz(f, "csv", nil, lines(header, `S,"1`, `2",3/5/24 1:00:00 PM,,1709650800,<sip:1;rn=2@h>,3.1E+09,`))
}
func FuzzJSONLines(f *testing.F) { fuzz(f, "jsonl", nil) }
func FuzzAsterisk(f *testing.F)  { fuzz(f, "asterisk", nil) }
func FuzzFreeSWITCH(f *testing.F) {
	fuzz(f, "freeswitch", nil, lines(freeswitch(talked, "NONE", "a", "b"), freeswitch(rang, "NONE", "b", "a")))
}
func FuzzFreeSWITCHJSON(f *testing.F) { fuzz(f, "freeswitch-json", nil) }
func FuzzRADIUS(f *testing.F)         { fuzz(f, "radius", nil) }
func FuzzRibbon(f *testing.F) {
	fuzz(f, "ribbon", nil, ribbon("ATTEMPT", map[int]string{10: "00:00:01.5"}))
}
func FuzzMetaswitch(f *testing.F)    { fuzz(f, "metaswitch", nil) }
func FuzzBroadWorks(f *testing.F)    { fuzz(f, "broadworks", nil) }
func FuzzBroadWorksXML(f *testing.F) { fuzz(f, "broadworks-xml", nil) }
func FuzzFlatstore(f *testing.F) {
	fuzz(f, "flatstore", nil, acc("INVITE", "f|t", 200, 10, "|90|89500|10|1709650800"))
}
func FuzzBAF(f *testing.F) {
	fuzz(f, "baf", nil, amadns+block(fileStartRecord, accessCall{modules: everyModule}.bytes(), localCall(""), tollFreeCall("0360"), fileEndRecord(5)))
}
func FuzzEMI(f *testing.F) {
	fuzz(f, "emi", nil, lines(packHeader, emi(nil), emi(emiChanges{40: "2", 28: "12"})))
}
func FuzzArchives(f *testing.F) {
	calls := lines(header, good)
	fuzz(f, "", nil, zipped("a.csv", calls, "b.gz", gzipped(calls)), tarred("a.csv", calls), zstdPacked(tarred("a", calls)), bzipped)
}
func FuzzDelimited(f *testing.F) {
	fuzz(f, "mapping", &byHeading, lines("", "Id;Day;Time;Total;Talk time;To", "1;05.03.2024;10:00:00;0:01:40;90;200"))
}
func FuzzFixedWidth(f *testing.F) {
	fuzz(f, "mapping", &fixedWidth, "11Jo  24030510000021255501000100000013000")
}
