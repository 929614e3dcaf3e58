package formats_test

import (
	"fmt"
	"net/url"
	"strings"
	"testing"

	"tollgate.example/tollgate/pkg/cdr/formats"
)

// asterisk writes a cdr_csv row from its channel, its times to its disposition, and the optional columns.
func asterisk(dstchannel, times, optional string) string {
	return fmt.Sprintf(`"","100","200","ctx","""Jo"" <100>","SIP/a-00000001","%s","Dial","x,y",%s,"DOCUMENTATION"%s`, dstchannel, times, optional)
}

func freeswitch(times, cause, uuid, bleg string) string {
	return fmt.Sprintf(`"Jo","100","200","ctx",%s,"%s","%s","%s","","PCMU","PCMU"`, times, cause, uuid, bleg)
}

const (
	talked    = `"2024-03-05 10:00:00","2024-03-05 10:00:10","2024-03-05 10:01:40",100,90`
	rang      = `"2024-03-05 10:00:00",,"2024-03-05 10:00:10",10,0`
	viaSIP    = " from=100 to=200 in=SIP/a"
	inContext = " from=100 to=200 in=ctx"
	missed    = "03-05 15:00:00 10s unanswered"
)

func TestAsterisk(t *testing.T) {
	const id = `,"1709650800.1",""`
	answered := talked + `,"ANSWERED"`
	examples := []example{
		{name: "peers", input: lines(asterisk("Local/1@q-0000000a;1", rang+`,"NO ANSWER"`, id),
			asterisk("DAHDI/i1/3045550199-2f", rang+`,"NO ANSWER"`, `,"1709650800.2"`), asterisk("IAX2/c-d-4569", answered, `,"1709650800.3"`)),
			want: []string{timed + viaSIP + " out=IAX2/c-d", missed + viaSIP + " out=Local/1@q", missed + viaSIP + " out=DAHDI/i1"}},
		{name: "rows differ only in sequence", input: lines(asterisk("", answered, id+`,"","1709650800.1",1`), asterisk("", answered, id+`,"","1709650800.1",2`)),
			want: []string{timed + viaSIP, timed + viaSIP}, duplicates: 1},
		{name: "an account's copy", input: lines(asterisk("", answered, ""), asterisk("", answered, "")), want: []string{timed + viaSIP, timed + viaSIP}, duplicates: 1},
		{name: "billsec is one less", input: asterisk("", strings.Replace(answered, "100,90", "99,89", 1), ""), want: []string{"03-05 15:00:00 11s+1m29s" + viaSIP}},
		{name: "billsec without an answer", input: asterisk("", talked+`,"BUSY"`, ""), want: []string{"03-05 15:00:00 1m40s unanswered" + viaSIP}},
		{name: "answered for no time", input: asterisk("", rang+`,"ANSWERED"`, ""), want: []string{"03-05 15:00:00 10s+0s" + viaSIP}},
		{name: "a broken first row", input: lines(`"","100","2`, asterisk("", answered, "")), want: []string{timed + viaSIP}, rejects: []string{"f:1:"}},
		{name: "FreeSWITCH's asterisk template",
			input: `"","100","200","ctx",""Jo" <100>","sofia/external/100@192.0.2.1:5060","sofia/gateway/b/200","bridge","",` + talked + `,"NORMAL_CLEARING","","u1",""`,
			want:  []string{timed + " from=100 to=200 in=192.0.2.1 out=b cause=16"}},
	}
	for disposition, warning := range map[string]string{"FAILED": "", "CONGESTION": "not counted as blocked", "CANCEL": "", "NOT YET INVENTED": "read as unanswered"} {
		examples = append(examples, example{name: disposition, input: asterisk("", rang+`,"`+disposition+`"`, ""), want: []string{missed + viaSIP}, warning: warning})
	}
	examples = append(examples, example{name: "the disposition as a cause", format: "asterisk", layout: &formats.Layout{Fields: fields{"cause": "15"}},
		input: lines(asterisk("", rang+`,"CONGESTION"`, ""), asterisk("", talked+`,"FAILED"`, "")),
		want:  []string{"03-05 15:00:00 1m40s unanswered" + viaSIP, missed + viaSIP + " cause=34"}})
	for extra := range 6 {
		examples = append(examples, example{name: fmt.Sprint(16+extra, " columns"), input: asterisk("", answered, strings.Repeat(`,"x"`, extra)), want: []string{timed + viaSIP}})
	}
	check(t, examples)
}

func TestFreeSWITCHCSV(t *testing.T) {
	const cleared = timed + inContext + " cause=16"
	usual := freeswitch(talked, "NORMAL_CLEARING", "a", "")
	aLeg, bLeg := freeswitch(talked, "NORMAL_CLEARING", "a", "b"), freeswitch(strings.Replace(talked, ":00:00", ":00:01", 1), "NORMAL_CLEARING", "b", "")
	check(t, []example{
		{name: "answered, with a bad cause", input: freeswitch(talked, "RECOVERY_ON_TIMER_EXPIRE", "a", ""), want: []string{timed + inContext + " cause=102"}},
		{name: "unanswered, with a good cause", input: freeswitch(rang, "NORMAL_CLEARING", "a", ""), want: []string{missed + inContext + " cause=16"}},
		{name: "no circuit", input: freeswitch(rang, "NORMAL_CIRCUIT_CONGESTION", "a", ""), want: []string{missed + inContext + " cause=34"}},
		{name: "a negative Unix time for a duration", input: freeswitch(strings.Replace(rang, ",10,", ",-1709650800,", 1), "NONE", "a", ""), want: []string{missed + inContext}},
		{name: "hung up before it started", input: lines(usual, freeswitch(`"2024-03-05 10:00:00","","",-1709650800,0`, "NONE", "b", "")),
			want: []string{cleared}, rejects: []string{"released_at: is empty"}},
		{name: "quotes in a name", input: strings.Replace(freeswitch(`"`+strings.Join(strings.Split(strings.ReplaceAll(talked, `"`, ""), ","), `","`)+`"`, "NORMAL_CLEARING", "a", ""), "Jo", `Doe, "Jo"`, 1),
			want: []string{cleared}},
		{name: "built-in template", input: strings.Replace(usual, `,"","PCMU","PCMU"`, `, "acct"`, 1), want: []string{cleared}},
		{name: "sql template", input: "INSERT INTO cdr VALUES (" + strings.Replace(usual, `,"","PCMU","PCMU"`, `, "acct" );`, 1), want: []string{cleared}},
		{name: "opencdrrate template", input: lines(
			`"a","b","inbound","100","200","2024-03-05 10:00:10","2024-03-05 10:01:40","90","","","192.0.2.1","J","gw"`,
			`"b","a","outbound","100","200","2024-03-05 10:00:10","2024-03-05 10:01:40","90","","","192.0.2.2","J","gw"`),
			want: []string{"03-05 15:00:10 0s+1m30s from=100 to=200 in=192.0.2.1 out=gw"}},
		{name: "A leg first", input: lines(aLeg, bLeg), want: []string{cleared, cleared}, duplicates: 1, warning: "both legs"},
		{name: "B leg first", input: lines(bLeg, aLeg), want: []string{cleared, cleared}, duplicates: 1},
		{name: "legs name each other", input: lines(strings.Replace(bLeg, `"b",""`, `"b","a"`, 1), aLeg), want: []string{cleared, cleared}, duplicates: 1},
		{name: "a B leg by itself, known by its direction", format: "freeswitch", layout: &formats.Layout{Only: map[string][]string{"16": {"inbound"}}},
			input: lines(bLeg+`,"outbound"`, usual+`,"inbound"`), want: []string{cleared}},
		{name: "cut to the minute", input: "Jo,100,200,ctx,2024/3/5 10:00,2024/3/5 10:00,2024/3/5 10:01,100,90,NORMAL_CLEARING,a,,,PCMU,PCMU",
			want: []string{cleared}, warning: "cut to the minute"},
	})
}

func TestFreeSWITCHJSON(t *testing.T) {
	files := sameCall(t)
	leg := files["freeswitch.json"]
	const want = timed + " from=2125550100 to=3045550199 in=192.0.2.1 out=out cause=16"
	bLeg := strings.NewReplacer(`"inbound"`, `"outbound"`, `"uuid": "c1"`, `"uuid": "c2", "originating_leg_uuid": "c1"`).Replace(leg)
	check(t, []example{
		{name: "a bridged call is read once", input: bLeg + leg, want: []string{want}},
		{name: "the call flow is an object", input: strings.NewReplacer("[", "", "]", "").Replace(leg), want: []string{want}},
		{name: "each step of the call flow repeats the key", want: []string{want},
			input: strings.NewReplacer("[", `{"caller_profile": {"destination_number": "jo"}}, "callflow":`, "]", "").Replace(leg)},
		{name: "a form with plus signs for spaces", input: "cdr=" + url.QueryEscape(leg), want: []string{want}},
		{name: "unanswered", input: strings.Replace(leg, "1709650810000000", "0", 1), want: []string{strings.Replace(want, "10s+1m30s", "1m40s unanswered", 1)}},
		{name: "parameters", input: strings.Replace(leg, `"uuid"`, `"sip_req_uri": "3045550199%3Bnpdi%3Brn%3D+13045560000%40h", "sip_from_params": "isup-oli=62", "uuid"`, 1),
			want: []string{timed + " from=2125550100 to=3045550199 lrn=+13045560000 in=192.0.2.1 out=out oli=62 cause=16"}},
	})
	for _, input := range []string{strings.Replace(leg, `"c1"`, `"c+1"`, 1), strings.Replace(files["freeswitch.form"], "c1", "c+1", 1)} {
		if f := read(input); len(f.records) != 1 || f.records[0].CallID != "c+1" {
			t.Errorf("a plus sign in an id must stay: %+v", f)
		}
	}
}

func TestClockChanges(t *testing.T) {
	local := func(name, times, want, warning string) example {
		return example{name: name, input: lines(header, "S,1,"+times+",,,"), want: []string{want}, warning: warning}
	}
	counted := func(name, times, want, warning string) example {
		return example{name: name, input: freeswitch(times, "NONE", "a", ""), want: []string{want + inContext}, warning: warning}
	}
	check(t, []example{
		local("over the skipped hour", "2024-03-10 01:59:00,2024-03-10 01:59:10,2024-03-10 03:01:00", "03-10 06:59:00 10s+1m50s", ""),
		local("in the skipped hour", "2024-03-10 02:59:00,2024-03-10 02:59:10,2024-03-10 03:01:00", "03-10 07:59:00 10s+1m50s", "skipped"),
		local("in the repeated hour", "2024-11-03 01:10:00,2024-11-03 01:10:10,2024-11-03 01:12:00", "11-03 05:10:00 10s+1m50s", ""),
		local("over the change back", "2024-11-03 01:59:00,2024-11-03 01:59:10,2024-11-03 01:01:00", "11-03 05:59:00 10s+1m50s", ""),
		local("out of the repeated hour", "2024-11-03 01:59:00,2024-11-03 01:59:10,2024-11-03 02:01:00", "11-03 06:59:00 10s+1m50s", ""),
		counted("an hour and more, within the repeated hour", "2024-11-03 01:10:00,2024-11-03 01:10:10,2024-11-03 01:12:00,3720,3710", "11-03 05:10:00 10s+1h1m50s", ""),
		counted("a clock that does not change", "2024-11-03 00:59:00,2024-11-03 00:59:10,2024-11-03 02:01:00,3720,3710", "11-03 04:59:00 10s+1h1m50s", "an hour off"),
	})
}

func ribbon(kind string, fields map[int]string) string {
	cells := make([]string, 150)
	copy(cells, []string{kind, "SBC1", "0x01", "", "GMT-08:00-Pacific(US)", "07/05/2024", "23:59:59.5"})
	for i, value := range fields {
		cells[i-1] = value
	}
	return strings.Join(cells, ",")
}

func TestRibbon(t *testing.T) {
	const heading, footer = "Sonus Networks, Inc.00000000FF600000ACT2024070523000000000000000000", "06072024 000500: File administratively closed."
	busy := ribbon("ATTEMPT", map[int]string{10: "00:00:01.5", 12: "17"})
	const refused = "07-06 06:59:59.5 2s unanswered cause=17"
	check(t, []example{
		{name: "a closed file", input: lines(heading, busy, footer), want: []string{refused}},
		{name: "the footer by itself", input: lines(footer)},
		{name: "the header ends with a carriage return", input: heading + "\r" + lines(busy, "x", busy), want: []string{refused, refused}, duplicates: 1, rejects: []string{"f:3:"}},
		{name: "a hunt step, then the last attempt, past midnight",
			input: lines(ribbon("ATTEMPT", map[int]string{10: "23:59:59.7", 12: "34", 146: "0"}), "REBOOT,SBC1", ribbon("ATTEMPT", map[int]string{10: "00:00:01.5", 12: "17", 146: "1"})),
			want:  []string{"07-06 06:59:59.5 2s unanswered cause=17"}},
		{name: "ported", input: ribbon("STOP", map[int]string{10: "511", 11: "07/06/2024", 12: "00:00:07.7", 14: "306", 21: "3045560000", 31: "SBC1:tg", 43: "62", 44: "212556", 45: "288", 63: "3045550199"}),
			want: []string{"07-06 06:59:59.5 5.11s+3.06s to=3045550199 lrn=3045560000 jip=212556 out=tg cic=0288 oli=62"}},
		// The classifier holds such a call; it must reach it at its full length.
		{name: "a toll-free call at the 12-hour limit", input: ribbon("STOP", map[int]string{10: "0", 11: "07/06/2024", 12: "12:00:00.5", 14: "4320100", 15: "16", 21: "3045550199", 60: "8005550199"}),
			want: []string{"07-06 06:59:59.5 0s+12h0m1s to=8005550199 lrn=3045550199 cause=16"}},
		{name: "no ticks", input: ribbon("STOP", map[int]string{11: "07/06/2024", 12: "00:00:07.7"}), rejects: []string{"ticks"}},
	})
}

func TestMetaswitch(t *testing.T) {
	file := sameCall(t)["metaswitch.xml"]
	want := []string{timed + " from=2125550100 to=3045550199 in=in out=out cause=16"}
	check(t, []example{
		{name: "the footer counts more", input: strings.Replace(file, "<NumCDRs>1", "<NumCDRs>2", 1), want: want, rejects: []string{`f:16: NumCDRs: the footer counts "2" records, but the file has 1`}},
		{name: "two files joined", input: file + file, want: append(want, want...), duplicates: 1},
		{name: "not XML", format: "metaswitch", input: lines(header, good), stop: "is not XML"},
		{name: "cut short", input: strings.Split(file, "</CDRs>")[0], want: want, stop: "cut short"},
		{name: "a name that is not XML", input: strings.Replace(file, "Town", "A&B\xe9\x01", 1), want: want},
	})
	if f := read(strings.Replace(file, "c1", "c+1", 1)); f.records[0].CallID != "c+1" {
		t.Errorf("a plus sign in an id must stay: %+v", f)
	}
}

func TestLostLineEndingCostsNoCallInSilence(t *testing.T) {
	stop := ribbon("STOP", map[int]string{10: "0", 11: "07/06/2024", 12: "00:00:07.7", 14: "820"})
	call := strings.Split(sameCall(t)["broadworks.csv"], "\n")[2]
	for format, rows := range map[string][2]string{
		"asterisk":   {asterisk("", talked+`,"ANSWERED"`, ""), asterisk("", rang+`,"BUSY"`, "")},
		"freeswitch": {freeswitch(talked, "NONE", "a", ""), freeswitch(talked, "NONE", "b", "")},
		"flatstore":  {acc("INVITE", "f|", 486, 0, "|100|200"), acc("INVITE", "g|", 486, 9, "|100|200")},
		"ribbon":     {ribbon("START", nil), stop},
		"broadworks": {call, call},
	} {
		f := read(lines(rows[1], rows[0]+rows[1]))
		if f.Format != format || len(f.records) != 1 || len(f.rejects) != 1 || !strings.Contains(f.rejects[0], "f:2: holds more than one record") {
			t.Errorf("%s: got %+v", format, f)
		}
	}
}
