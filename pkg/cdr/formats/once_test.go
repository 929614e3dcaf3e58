package formats_test

import (
	"cmp"
	_ "embed"
	"fmt"
	"net/url"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"tollgate.example/tollgate/pkg/cdr"
	"tollgate.example/tollgate/pkg/cdr/formats"
)

// stamps writes start, answer, end, duration and billsec, from seconds after 10:00. An answer of -1 is none.
func stamps(start, answer, end int) string {
	at := func(second int) string {
		return time.Date(2024, 3, 5, 10, 0, second, 0, time.UTC).Format(`"2006-01-02 15:04:05"`)
	}
	if answer < 0 {
		return fmt.Sprintf("%s,,%s,%d,0", at(start), at(end), end-start)
	}
	return fmt.Sprintf("%s,%s,%s,%d,%d", at(start), at(answer), at(end), end-start, end-answer)
}

func between(channel, other string, start, answer, end int) string {
	disposition := "ANSWERED"
	if answer < 0 {
		disposition = "NO ANSWER"
	}
	return fmt.Sprintf(`"","100","200","ctx","","SIP/%s-00000001","SIP/%s-00000001","Dial","",%s,"%s","DOCUMENTATION","1709650800.%d"`,
		channel, other, stamps(start, answer, end), disposition, len(channel))
}

// standing returns the record that stands for each identity: the last released, and of those the longest answered.
func standing(records []cdr.Record) []cdr.Record {
	records = slices.Clone(records)
	slices.SortFunc(records, func(a, b cdr.Record) int {
		return cmp.Or(cmp.Compare(a.SeizedAt, b.SeizedAt), cmp.Compare(a.CallID, b.CallID),
			cmp.Compare(b.ReleasedAt, a.ReleasedAt), cmp.Compare(talk(b), talk(a)))
	})
	return slices.CompactFunc(records, func(a, b cdr.Record) bool { return a.CallID == b.CallID && a.SeizedAt == b.SeizedAt })
}

func talk(r cdr.Record) cdr.Instant {
	if !r.Answered() {
		return 0
	}
	return r.ReleasedAt - r.AnsweredAt
}

// wantCalls checks the calls that stand, in both orders of the rows. Peers whose names start with T are trunks.
func wantCalls(t *testing.T, name string, rows []string, want ...string) {
	t.Helper()
	opts := options()
	opts.Outgoing = func(r *cdr.Record) bool {
		return !strings.Contains(r.Ingress, "/T") && strings.Contains(r.Egress, "/T")
	}
	for range 2 {
		f := readFrom(strings.NewReader(lines(rows...)), opts)
		var got []string
		for _, r := range standing(f.records) {
			got = append(got, strings.NewReplacer("03-05 15:", "", " from=100 to=200", "", "SIP/", "", " cause=16", "").Replace(brief(r)))
		}
		slices.Sort(got)
		if !slices.Equal(got, want) || f.rejects != nil || len(f.records) != len(rows) {
			t.Errorf("%s: got %q of %d records, and %q; want %q", name, got, len(f.records), f.rejects, want)
		}
		slices.Reverse(rows)
	}
}

func TestTimeOnAChannelCountsOnce(t *testing.T) {
	type rows = []string
	wantCalls(t, "phones ring together", rows{between("T", "a", 0, -1, 20), between("T", "b", 0, 20, 60), between("T", "c", 0, -1, 20)},
		"00:00 20s+40s in=T out=b")
	wantCalls(t, "no phone answers", rows{between("T", "a", 0, -1, 10), between("T", "b", 0, -1, 20)}, "00:00 20s unanswered in=T out=b")
	wantCalls(t, "an unanswered row is the longest", rows{between("T", "a", 0, -1, 61), between("T", "b", 0, 20, 60)}, "00:00 21s+40s in=T out=b")
	wantCalls(t, "a third party joins", rows{between("T", "a", 0, 10, 100), between("T", "b", 30, 30, 100), between("a", "b", 30, 30, 100)},
		"00:00 10s+1m30s in=T out=a", "00:30 0s+1m10s in=a out=b")
	wantCalls(t, "the third party stays on", rows{between("T", "a", 0, 10, 100), between("T", "b", 60, 70, 200)},
		"00:00 10s+50s in=T out=a", "01:00 0s+2m20s in=T out=b")
	wantCalls(t, "one after the other", rows{between("T", "a", 0, 10, 60), between("T", "b", 60, 70, 100)},
		"00:00 10s+50s in=T out=a", "01:00 10s+30s in=T out=b")
	wantCalls(t, "phones confer on a trunk that one called",
		rows{between("a", "T", 0, 10, 100), between("bb", "T", 30, 30, 100), between("T", "c", 40, 40, 90)}, "00:00 10s+1m30s in=a out=T")
	wantCalls(t, "a called trunk is handed on", rows{between("a", "T", 0, 10, 100), between("T", "c", 60, 60, 120)},
		"00:00 10s+50s in=a out=T", "01:00 0s+1m0s in=a out=T")
	wantCalls(t, "a phone holds two trunks", rows{between("a", "T", 0, 10, 100), between("a", "T2", 30, 40, 100), between("a", "b", 0, 0, 100)},
		"00:00 0s+1m40s in=a out=b", "00:00 10s+1m30s in=a out=T", "00:30 10s+1m0s in=a out=T2")
	wantCalls(t, "two switches name a channel alike", rows{between("T", "a", 0, 0, 9), strings.Replace(between("T", "a", 1, 1, 8), "0800.1", "0801.1", 1)},
		"00:00 0s+9s in=T out=a", "00:01 0s+7s in=T out=a")

	custom := `"","100","200","ctx","SIP/T-00000001","SIP/a-00000001","Dial","",` + stamps(0, 10, 100) + `,"ANSWERED"`
	wantCalls(t, "two backends, one with no uniqueid", rows{between("T", "a", 0, 10, 100), custom}, "00:00 10s+1m30s in=T out=a")
	wantCalls(t, "two backends, a second apart", rows{between("T", "a", 1, 11, 101), custom}, "00:00 10s+1m30s in=T out=a")

	const full = "03-05 15:00:00 0s unanswered from=100 to=200 in=SIP/T out=SIP/T2 cause=34"
	check(t, []example{{name: "a blocked attempt stays", format: "asterisk", layout: &formats.Layout{Fields: fields{"cause": "15"}},
		input: lines(strings.Replace(between("T", "T2", 0, -1, 0), "NO ANSWER", "CONGESTION", 1), between("T", "T3", 0, 10, 100)),
		want:  []string{timed + " from=100 to=200 in=SIP/T out=SIP/T3 cause=16", full}}})
}

func TestASinkGetsRowsAsRecordsUnlessItAsksForHalves(t *testing.T) {
	opts, got := options(), &found{}
	opts.PairAll = false
	rows := lines(between("T", "a", 0, -1, 20), between("T", "b", 0, 20, 60))
	if _, err := formats.Read(strings.NewReader(zipped("Master.csv", rows)), opts, got); err != nil {
		t.Fatal(err)
	}
	if len(got.records) != 2 || got.halves != nil || !strings.Contains(strings.Join(got.warnings, " "), "set Options.PairAll") {
		t.Errorf("%d records, %d halves, and the warnings %q", len(got.records), len(got.halves), got.warnings)
	}
}

// The rows come in any order, and are paired after any of them, as a store does.
func TestAChannelsSecondsAreThoseOfItsRows(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var halves []formats.Half
		var published []cdr.Record
		var up, talking [30]int
		count := rapid.IntRange(1, 6).Draw(t, "rows")
		once := rapid.Bool().Draw(t, "paired once")
		for row := range count {
			start := rapid.IntRange(0, 29).Draw(t, "start")
			end := rapid.IntRange(start, 30).Draw(t, "end")
			r := cdr.Record{CallID: fmt.Sprint(row), Egress: fmt.Sprint(row), SeizedAt: cdr.Instant(100 + start), ReleasedAt: cdr.Instant(100 + end)}
			answer := rapid.IntRange(start, end+5).Draw(t, "answer")
			if answer <= end {
				r.AnsweredAt = cdr.Instant(100 + answer)
			}
			for at := start; at < end; at++ {
				up[at] = 1
				if at >= answer {
					talking[at] = 1
				}
			}
			halves = append(halves, formats.Half{Kind: formats.Row, Record: r})
			if row < count-1 && (once || rapid.Bool().Draw(t, "waits")) {
				continue
			}
			for _, m := range formats.Pair(halves) {
				for _, i := range m.Halves {
					if halves[i].Made == nil {
						halves[i].Made = &m.Record
						published = append(published, m.Record)
					}
				}
			}
		}
		var length, talked cdr.Instant
		for _, r := range standing(published) {
			length, talked = length+r.ReleasedAt-r.SeizedAt, talked+talk(r)
			var row int
			_, _ = fmt.Sscan(r.CallID, &row)
			if own := halves[row].Record; r.SeizedAt != own.SeizedAt || once && r.ReleasedAt > own.ReleasedAt || talk(r) > r.ReleasedAt-r.SeizedAt {
				t.Fatalf("the call %+v is not within its row %+v", r, own)
			}
		}
		for at := range up {
			length, talked = length-cdr.Instant(up[at]), talked-cdr.Instant(talking[at])
		}
		// Late rows can bring more talk than the call that takes it has room for.
		if length != 0 || talked > 0 || once && talked != 0 {
			t.Fatalf("the calls are %d ms too long, and talk %d ms too much: %+v", int(length), int(talked), published)
		}
	})
}

func TestTransferredLegs(t *testing.T) {
	leg := func(uuid, bleg, called string, start, end int) string {
		return strings.Replace(freeswitch(stamps(start, 10, end), "NORMAL_CLEARING", uuid, bleg), `"200"`, `"`+called+`"`, 1)
	}
	const short, long = "00:00 10s+10s in=ctx", "00:02 8s+49m50s from=100 to=2125550103 in=ctx"
	wantCalls(t, "to a number of its own", []string{leg("a", "b", "200", 0, 20), leg("b", "c", "2125550103", 2, 3000)}, short, long)
	wantCalls(t, "with its new B leg", []string{leg("a", "b", "200", 0, 20), leg("b", "c", "2125550103", 2, 3000), leg("c", "", "300", 5, 3000)},
		short, long)
	wantCalls(t, "named by the leg that it met", []string{leg("a", "b", "200", 0, 20), leg("b", "c", "2125550103", 2, 3000), leg("c", "b", "300", 5, 3000)},
		short, long)
	wantCalls(t, "to the same number", []string{leg("a", "b", "912125550103", 0, 20), leg("b", "", "2125550103", 2, 3000)},
		"00:00 10s+49m50s from=100 to=912125550103 in=ctx")
	wantCalls(t, "three legs that end together", []string{leg("a", "b", "200", 0, 20), leg("b", "c", "300", 1, 20), leg("c", "", "400", 2, 21)}, short)

	bLeg := strings.NewReplacer(`"inbound"`, `"outbound"`, `"uuid": "c1"`, `"uuid": "c2", "originating_leg_uuid": "c1", "last_bridge_to": "c3"`,
		`"destination_number"`, `"originator": {"originator_caller_profiles": [{"destination_number": "DIALED"}]}, "destination_number"`,
	).Replace(sameCall(t)["freeswitch.json"])
	check(t, []example{
		{name: "JSON, to a number of its own", input: strings.Replace(bLeg, "DIALED", "102", 1),
			want: []string{timed + " from=2125550100 to=3045550199 in=out out=192.0.2.1 cause=16"}},
		{name: "JSON, to the same number", input: strings.Replace(bLeg, "DIALED", "13045550199", 1), warning: "was transferred"},
		{name: "JSON, not transferred", input: strings.NewReplacer("DIALED", "102", `"c3"`, `"c1"`).Replace(bLeg)},
	})
}

func TestRepeatedAndRefusedEnds(t *testing.T) {
	const call, short = "03-05 15:00:00 0s+10m0s from=100 to=200", "03-05 15:00:00 0s+5s from=100 to=200"
	invite := acc("INVITE", "f|t", 200, 0, "|100|200")
	bye := func(code, second int) string { return acc("BYE", "f|t", code, second, "") }
	stamped := func(status string, at int, attributes ...string) string {
		return request(status, at, append(attributes, fmt.Sprint("Event-Timestamp = ", epoch+at))...)
	}
	leg := func(session, origin string, at int) string {
		stop := request("Stop", at, "Acct-Session-Time = 90", `h323-conf-id = "A B"`, `h323-call-origin = "`+origin+`"`)
		return strings.Replace(stop, `"id"`, session, 1)
	}
	const plain, lasted = "03-05 15:00:00 0s+1m30s", "Acct-Session-Time = 90"
	check(t, []example{
		{name: "challenged twice", input: lines(invite, bye(407, 5), bye(401, 6), bye(200, 600)), want: []string{call}},
		{name: "challenged, and still up", input: lines(invite, bye(407, 5)), rejects: []string{"no record of its end"}},
		{name: "refused, then accepted", input: lines(bye(200, 600), invite, bye(503, 5)), want: []string{call, call}, duplicates: 1},
		{name: "unanswered, then sent by the other end", input: lines(invite, bye(408, 5), bye(200, 600)), want: []string{call, call}, duplicates: 1},
		{name: "gone, then timed out", input: lines(invite, bye(481, 5), bye(200, 10800)), want: []string{short, short}, duplicates: 1},
		{name: "only ever refused", input: lines(invite, bye(408, 5), bye(481, 9000)), want: []string{short, short}, duplicates: 1},
		{name: "a second BYE a day later", input: lines(invite, bye(200, 5), bye(200, 86400)), want: []string{short, short}, duplicates: 1},
		{name: "challenged, by RADIUS", want: []string{plain},
			input: stamped("Start", 0) + stamped("Stop", 5, "Sip-Response-Code = 407") + stamped("Stop", 90, "Sip-Response-Code = 200")},
		{name: "all stamped anew", want: []string{plain, plain}, duplicates: 1,
			input: stamped("Start", 0) + stamped("Stop", 90, lasted) + stamped("Start", 95) + stamped("Stop", 120, lasted)},
		{name: "stamped anew, and a second longer", input: stamped("Stop", 90, lasted) + stamped("Stop", 135, "Acct-Session-Time = 91"),
			want: []string{plain, plain}, duplicates: 1},
		{name: "the id serves a like call an hour later", input: stamped("Stop", 90, lasted) + stamped("Stop", 3690, lasted),
			want: []string{plain, "03-05 16:00:00 0s+1m30s"}},
		{name: "three legs with no times, and a retransmit", want: []string{plain, plain, plain, plain}, duplicates: 3,
			input: leg("2", "originate", 89) + leg("1", "answer", 90) + leg("3", "originate", 91) + leg("1", "answer", 4000)},
		{name: "legs that name no side", input: leg("1", "", 90) + leg("2", "", 90) + leg("3", "", 300), duplicates: 1,
			want: []string{plain, plain, "03-05 15:03:30 0s+1m30s"}},
		{name: "a conference id of zeros", input: strings.ReplaceAll(leg("1", "answer", 90)+leg("2", "answer", 90), "A B", "0 0"), want: []string{plain, plain}},
		{name: "a session time in minutes", input: stamped("Start", 0) + stamped("Stop", 3000, "Acct-Session-Time = 50"),
			want: []string{"03-05 15:00:00 0s+50m0s"}, warning: "over two minutes"},
		{name: "a lost Stop, and the id serves again", input: stamped("Start", -3000) + stamped("Start", 0) + stamped("Stop", 90, lasted),
			want: []string{plain}, rejects: []string{"no record of its end", "no record of its end"}},
		{name: "a session time in milliseconds", want: []string{plain, plain}, duplicates: 1, warning: "over two minutes",
			input: stamped("Start", 0) + stamped("Stop", 90, "Acct-Session-Time = 90000") + stamped("Stop", 91, "Acct-Session-Time = 90000")},
		{name: "a Start that came late is no stamp", input: request("Start", 590) + request("Stop", 600, "Acct-Session-Time = 600"),
			want: []string{"03-05 15:00:00 0s+10m0s"}},
	})
}

func TestAWrongDurationNeverWins(t *testing.T) {
	const doubt, twelve = "over two minutes", "03-05 15:00:00 0s+12s"
	mapped := func(name, first, length, value, want, warning string) example {
		return example{name: name, input: "1709650800|1709650812|" + value, want: []string{want}, warning: warning,
			layout: &formats.Layout{Fields: fields{first: "1", "released_at": "2", length: "3"}}}
	}
	const hourLong = `"2024-03-05 10:00:00","2024-03-05 10:00:10","2024-03-05 11:00:10"`
	check(t, []example{
		mapped("billable", "answered_at", "billable", "12148.4", twelve, doubt),
		mapped("duration", "answered_at", "duration", "12148.4", twelve, doubt),
		mapped("microseconds", "answered_at", "billable", "121484000", twelve, doubt),
		mapped("a negative Unix time", "answered_at", "billable", "-1709650800", twelve, doubt),
		mapped("a Unix time, from the seizure", "seized_at", "billable", "1709650812", twelve, doubt),
		mapped("an hour over", "answered_at", "billable", "3612", twelve, doubt),
		mapped("from the seizure", "seized_at", "billable", "12000", twelve, doubt),
		mapped("a fraction under", "answered_at", "billable", "11.6", "03-05 15:00:00.4 0s+11.6s", ""),
		mapped("ringing", "answered_at", "duration", "42", "03-05 14:59:30 30s+12s", ""),
		{name: "long ringing, in the right unit", input: "1709650800|1709650812|12|312", want: []string{"03-05 14:55:00 5m0s+12s"},
			layout: &formats.Layout{Fields: fields{"answered_at": "1", "released_at": "2", "billable": "3", "duration": "4"}}},
		{name: "two lengths that cannot both be right", input: "1709650800|12|12148", rejects: []string{"billable: is over two minutes longer"},
			layout: &formats.Layout{Fields: fields{"answered_at": "1", "duration": "2", "billable": "3"}}},
		mapped("ringing that no stamp can check", "answered_at", "ring", "3600", "03-05 14:00:00 1h0m0s+12s", "rang for over ten minutes"),
		{name: "too short", input: freeswitch(hourLong+",36,36", "NONE", "a", ""), want: []string{"03-05 15:00:00 10s+1h0m0s" + inContext}, warning: doubt},
		{name: "an hour under, with no clock change", input: asterisk("", hourLong+`,10,0,"ANSWERED"`, ""),
			want: []string{"03-05 15:00:00 10s+1h0m0s" + viaSIP}, warning: doubt},
		{name: "beside times cut to the minute", rejects: []string{"length is lost"},
			input: "Jo,100,200,ctx,2024/3/5 10:00,2024/3/5 10:00,2024/3/5 10:01,10000,9000,NORMAL_CLEARING,a,,,PCMU,PCMU"},
		{name: "Ribbon's ticks", input: ribbon("STOP", map[int]string{10: "200", 11: "07/06/2024", 12: "00:00:11.5", 14: "1214840"}),
			want: []string{"07-06 06:59:59.5 2s+10s"}, warning: doubt},
	})
}

func TestCausesInHex(t *testing.T) {
	layout := formats.Layout{Fields: fields{"seized_at": "1", "released_at": "2", "billable": "=0", "cause": "3"}}
	hex := layout
	hex.CauseFormat = "hex"
	row := func(cause string) string { return "1709650800,1709650810," + cause }
	check(t, []example{
		{name: "said so", layout: &hex, input: lines(row("22"), row("1f"), row("USER_BUSY"), row("zz")),
			want: []string{missed + " cause=34", missed + " cause=31", missed + " cause=17"}, rejects: []string{"in hex"}},
		{name: "not said", layout: &layout, input: lines(row("0x22"), row("10"), row("1F")),
			want: []string{missed + " cause=34", missed + " cause=10"}, rejects: []string{"cause_format: hex"}, warning: "cause_format: hex"},
		{name: "both ways at once", input: ciscoLeg("answer", "a", "15:00:01.000", "15:00:01.000", "34 (0x22)"),
			want: []string{"03-05 15:00:00 1s unanswered in=a cause=34"}},
	})
}

func TestAZoneLabelThatIsNotReadIsNamed(t *testing.T) {
	for label, warned := range map[string]bool{"GMT+4": true, "ARIONA": true, "EET": true, "GMT-5": false, "CST": false} {
		f := read(strings.ReplaceAll(ciscoLeg("answer", "a", "15:00:10.000", "15:01:40.000", "10"), "UTC", label))
		if got := strings.Contains(strings.Join(f.warnings, " "), label); got != warned || len(f.records) != 1 {
			t.Errorf("%s: %d records, and the warnings %q", label, len(f.records), f.warnings)
		}
	}
}

//go:embed testdata/freeswitch.xml
var freeSWITCHXML string

func TestDamagedXMLCostsOneRecord(t *testing.T) {
	for name, record := range map[string]string{"metaswitch.xml": "Call", "broadworks.xml": "cdrData", "freeswitch.xml": "cdr"} {
		file := cmp.Or(sameCall(t)[name], freeSWITCHXML)
		number := strings.Index(file, "2125550100")
		closing := number + strings.Index(file[number:], "</"+record+">")
		from, to := strings.LastIndex(file[:number], "<"+record), closing+len(record)+3
		if record == "Call" {
			from = strings.Index(file, "<Call ")
			file = strings.Replace(file, "<NumCDRs>1", "<NumCDRs>3", 1)
		}
		whole := file[from:to]
		for _, broken := range []string{
			strings.Replace(whole, "2125550100", "Shop <3045550101>", 1), strings.Replace(whole, "2125550100", "a < b", 1),
			strings.Replace(whole, "2125550100", "<!--", 1), strings.Replace(whole, "2125550100", "<![CDATA[", 1),
			strings.Replace(whole, "2125550100", "</b>", 1), strings.Replace(whole, "2125550100", `<a b="`, 1), file[from:number], file[number:to],
		} {
			f := read(file[:to] + broken + whole + file[to:])
			if f.err != nil || len(f.records) != 2 || len(f.rejects) != 1 || !strings.Contains(f.rejects[0], "is damaged") {
				t.Errorf("%s with %.900q: %d records, %q, %v", name, broken, len(f.records), f.rejects, f.err)
			}
		}
	}
}

func TestFreeSWITCHXML(t *testing.T) {
	leg := freeSWITCHXML
	const want = timed + " from=2125550100 to=3045550199 in=192.0.2.1 out=out cause=16"
	bLeg := strings.NewReplacer("inbound", "outbound", "<uuid>c1", "<originating_leg_uuid>c1</originating_leg_uuid><uuid>c2").Replace(leg)
	check(t, []example{
		{name: "files joined, with a B leg", input: bLeg + leg, want: []string{want}},
		{name: "posted as a form", input: "cdr=" + url.PathEscape(leg), want: []string{want}},
		{name: "posted as it is", format: "freeswitch-xml", input: "cdr=" + leg, want: []string{want}},
		{name: "a variable by a mapping", format: "freeswitch-xml", layout: &formats.Layout{Fields: fields{"cic": "carrier"}},
			input: strings.Replace(leg, "<uuid>", "<carrier>288</carrier><uuid>", 1), want: []string{strings.Replace(want, "cause", "cic=0288 cause", 1)}},
		{name: "cut short", input: leg[:len(leg)-20], stop: "cut short"},
	})
}

func FuzzFreeSWITCHXML(f *testing.F) {
	fuzz(f, "freeswitch-xml", nil, freeSWITCHXML, "cdr="+url.PathEscape(freeSWITCHXML))
}

func FuzzChannels(f *testing.F) {
	fuzz(f, "asterisk", nil, lines(between("T", "a", 0, 10, 100), between("T", "b", 60, 70, 200), between("T", "c", 0, -1, 20)))
}

func TestAHeadingThatResemblesAnAbsentOneIsNamed(t *testing.T) {
	const times, call = "S,1,2024-03-05T15:00:00Z,2024-03-05T15:00:10Z,2024-03-05T15:01:40Z,", timed
	csv := func(heading string, values ...string) string {
		return lines("switch,call_id,seized_at,answered_at,released_at,"+heading, times+strings.Join(values, "\n"+times))
	}
	json := func(more string) string {
		return `{"switch":"S","call_id":"1","seized_at":"2024-03-05T15:00:00Z","released_at":"2024-03-05T15:00:10Z",` + more + "}\n"
	}
	check(t, []example{
		{name: "a number", input: csv("calling_party", "(212) 555-0100", "anonymous"), want: []string{call},
			rejects: []string{`f:2: calling: "calling_party" is not read`}, warning: "calling_party"},
		{name: "a flag", input: csv("tollfree_dip", "no", "yes"), want: []string{call}, rejects: []string{"f:3: toll_free_query"}, warning: "tollfree_dip"},
		{name: "no bill depends on it", input: csv("cause_code", "16"), want: []string{call}, warning: "cause_code"},
		{name: "the known one is there too", input: csv("calling,calling_party", ",2125550100"), want: []string{call}},
		{name: "a column that is needed", input: lines("switch,call_id,calling,start_time,end_time", "S,1,2,3,4"), stop: `"start_time" looks like it`},
		{name: "JSON", input: json(`"answer_time":"2024-03-05T15:00:05Z"`) + json(`"answer_time":null`), want: []string{missed},
			rejects: []string{`f:1: answered_at: "answer_time"`}, warning: "answer_time"},
		{name: "JSON that leaves out what is empty", input: json(`"ingress":"a","ingress_peer":"b"`) + json(`"ingress_peer":"b"`),
			want: []string{missed + " in=a", missed}, duplicates: 1},
		{name: "a column that a mapping leaves out", layout: &byHeading, want: []string{timed + " to=200"}, warning: `"Calling Party" is not read`,
			input: lines("Export", "ID;Day;Time;Total;Talk Time;To;Calling Party", "1;05.03.2024;10:00:00;100;90;200;2125550100")},
		{name: "a heading that a mapping names", layout: &byHeading, input: lines("Export", "ID;Day;Time;Total;Talk Tme;To"), stop: `"Talk Tme" looks like it`},
	})
	if _, faults := formats.NewMapping("", formats.Layout{Fields: fields{"answer_time": "1"}}); !strings.Contains(faults.Error(), "if it is answered_at") {
		t.Errorf("a mapping's field: %v", faults)
	}
}
