package formats_test

import (
	"strings"
	"testing"

	"tollgate.example/tollgate/pkg/cdr/formats"
)

type fields = map[string]string

var fixedWidth = formats.Layout{
	Only: map[string][]string{"1-2": {"11"}}, Answered: map[string][]string{"41-41": {"0"}},
	TimeFormat: "YYMMDDhhmmss", DurationUnit: "mmmmmsst",
	Fields: fields{"seized_at": "7-12 + 13-18", "calling": "19-28", "ring": "29-32", "billable": "33-40", "ingress": "=tg"},
}

var byHeading = formats.Layout{
	Skip: 1, TimeFormat: "DD.MM.YYYY hh:mm:ss",
	Fields: fields{"call_id": "Id", "seized_at": "Day + Time", "duration": "Total", "billable": "Talk time", "called": "To"},
}

func TestMappings(t *testing.T) {
	check(t, []example{
		{name: "by heading", layout: &byHeading,
			input:   lines("Export", "ID;Day;Time;Total;Talk Time;To", "1;05.03.2024;10:00:00;0:01:40;90;200", "2;05.03.2024;10:00:00;10;0;200", "3;05.03.2024;10:00:00;10;-1;200", "4;2024-03-05;10:00:00;1;1;2"),
			want:    []string{timed + " to=200", missed + " to=200"},
			rejects: []string{`f:5: billable: "-1"`, "f:6: seized_at"}},
		{name: "a heading is missing", layout: &byHeading, input: lines("Export", "ID;Day;Time"), stop: "which the mapping names"},
		{name: "fixed width, in bytes", layout: &fixedWidth,
			input: lines("HDR", "11Zo\xeb 2403051000002125550100010000001300"+"0", "11Jo  2403051000002125550100010000000000"+"1", "11Jo  240305"),
			want:  []string{timed + " from=2125550100 in=tg", missed + " from=2125550100 in=tg"}, rejects: []string{"f:4: has 12 bytes"}},
		{name: "from the end, in milliseconds", input: "1709650900000 x:90000:USER_BUSY\n1709650900000:90000:17",
			layout:  &formats.Layout{Separator: ":", TimeFormat: "unix_ms", DurationUnit: "milliseconds", Fields: fields{"released_at": "1", "billable": "2", "cause": "3"}},
			want:    []string{"03-05 15:00:10 0s+1m30s cause=17"},
			rejects: []string{"not a Unix time"}},
		{name: "billable seconds rounded up past the stamps", input: "1709650800,1709650889,90",
			layout: &formats.Layout{Fields: fields{"seized_at": "1", "released_at": "2", "billable": "3"}}, want: []string{"03-05 15:00:00 0s+1m30s"}},
		{name: "a database's way to write no answer", input: "05.03.2024 10:00:00,NULL,10",
			layout: &formats.Layout{TimeFormat: "DD.MM.YYYY hh:mm:ss", Fields: fields{"seized_at": "1", "answered_at": "2", "duration": "3"}}, want: []string{missed}},
		{name: "added to a known format", format: "asterisk", layout: &formats.Layout{Fields: fields{"cic": "17", "lnp_query": "=yes"}},
			input: asterisk("", talked+`,"ANSWERED"`, `,"288"`), want: []string{timed + viaSIP + " cic=0288 queried"}},
	})
}

func TestWrongMappingsAreRefused(t *testing.T) {
	for want, layout := range map[string]formats.Layout{
		"is not a field":      {Fields: fields{"caller": "1"}},
		"is not a place":      {Fields: fields{"calling": "9-3"}},
		"begin and end":       {Fields: fields{"seized_at": "1"}},
		"which calls":         {Fields: fields{"seized_at": "1", "released_at": "2"}},
		"both ranges":         {Fields: fields{"seized_at": "1", "billable": "2-3"}},
		"has no ss":           {TimeFormat: "YYYY-MM-DD hh:mm"},
		`"minutes" is not`:    {DurationUnit: "minutes"},
		"cannot part columns": {Separator: "ab"},
	} {
		if _, faults := formats.NewMapping("", layout); !strings.Contains(faults.Error(), want) {
			t.Errorf("want %q, got %v", want, faults)
		}
	}
	for format, c := range map[string]struct {
		layout formats.Layout
		want   string
	}{
		"ribbon":    {formats.Layout{Fields: fields{"seized_at": "1"}}, "fixed by the format"},
		"radius":    {formats.Layout{Fields: fields{"cic": "1"}}, "has no columns"},
		"asterisk":  {formats.Layout{Fields: fields{"cic": "userfield"}}, "has no headings"},
		"flatstore": {formats.Layout{Only: map[string][]string{"8": {"x"}}}, "leave out its INVITE"},
	} {
		if _, faults := formats.NewMapping(format, c.layout); !strings.Contains(faults.Error(), c.want) {
			t.Errorf("%s: want %q, got %v", format, c.want, faults)
		}
	}
}

func TestAMappingThatFindsNothingIsNamed(t *testing.T) {
	stop := request("Stop", 90, "Acct-Session-Time = 90", "Trunk-Out = 10")
	const call = "03-05 15:00:00 0s+1m30s"
	check(t, []example{
		{name: "a misspelt attribute", format: "radius", layout: &formats.Layout{Fields: fields{"egress": "Trunk-Uot"}},
			input: stop + stop, want: []string{call, call}, duplicates: 1, warning: `no record has a value for "Trunk-Uot"`},
		{name: "only keeps nothing", format: "radius", layout: &formats.Layout{Only: map[string][]string{"Trunk-Out": {"11"}}},
			input: stop, warning: "no record that the mapping's only keeps"},
	})
	opts := options()
	opts.Format = "radius"
	opts.Mapping, _ = formats.NewMapping("radius", formats.Layout{Fields: fields{"egress": "Trunk-Out", "ingress": "=1"}})
	if f := readFrom(strings.NewReader(request("Start", 0)+stop), opts); f.warnings != nil || len(f.records) != 1 {
		t.Errorf("with an attribute that only some records have: %d records, and the warnings %q", len(f.records), f.warnings)
	}
}

func TestASpreadsheetsErrorIsNoNumber(t *testing.T) {
	const times = "S,1,2024-03-05T15:00:00Z,2024-03-05T15:00:10Z,2024-03-05T15:01:40Z,"
	check(t, []example{{
		input: lines("switch,call_id,seized_at,answered_at,released_at,calling,called",
			times+"#N/A,200", times+"100,error #REF!", times+"anonymous,#31"),
		want: []string{timed + " from=anonymous to=#31"}, rejects: []string{`f:2: calling: "#N/A" is a spreadsheet's error`, "f:3: called"},
	}})
}
