package formats_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"tollgate.example/tollgate/pkg/cdr/formats"
)

const epoch = 1709650800 // 2024-03-05 15:00:00 UTC

func acc(method, tags string, code, second int, extras string) string {
	return fmt.Sprintf("%s|%s|id|%d|OK|%d%s", method, tags, code, epoch+second, extras)
}

func TestFlatstore(t *testing.T) {
	const call = "03-05 15:00:00 0s+1m30s from=100 to=200"
	invite, bye := acc("INVITE", "f|t", 200, 0, "|100|200"), acc("BYE", "t|f", 200, 90, "")
	check(t, []example{
		{name: "re-INVITEs share the Call-ID and tags", input: lines(invite, acc("ACK", "f|t", 200, 0, ""), acc("INVITE", "t|f", 200, 30, "|200|100"), bye), want: []string{call}},
		{name: "both ends hang up", input: lines(invite, bye, acc("BYE", "f|t", 481, 91, "")), want: []string{call, call}, duplicates: 1},
		{name: "alone", input: lines(invite, acc("BYE", "x|y", 200, 90, "")), rejects: []string{"f:1: the call was answered", "f:2: the call ended"}},
		{name: "503 does not prove a full trunk", input: acc("INVITE", "f|", 503, 0, "|100|200"), want: []string{"03-05 15:00:00 0s unanswered from=100 to=200"}},
		{name: "OpenSIPS records differ in width",
			input: lines(acc("INVITE", "g|", 486, -60, ""), acc("INVITE", "f|t", 200, 10, fmt.Sprintf("|100|200|90|89500|10|%d", epoch)), acc("MESSAGE", "|", 200, 0, "|x")),
			want:  []string{"03-05 14:59:00 0s unanswered", "03-05 15:00:00 10s+1m29.5s from=100 to=200"}},
		{name: "OpenSIPS with commas and no extras", input: fmt.Sprintf("INVITE,f,t,id,200,OK,%d,10,%d,90,89500", epoch+10, epoch), want: []string{"03-05 15:00:00 10s+1m29.5s"}},
		{name: "OpenSIPS with a short number before its lengths", input: acc("INVITE", "f|t", 200, 10, fmt.Sprintf("|100|200|10|%d|90", epoch)), want: []string{timed + " from=100 to=200"}},
		{name: "a mapping that names no party", format: "flatstore", layout: &formats.Layout{Fields: map[string]string{"ingress": "10"}},
			input: lines(invite+"|tg", bye), want: []string{call + " in=tg"}},
		{name: "extras by a mapping", format: "flatstore", layout: &formats.Layout{Fields: map[string]string{"called": "8", "calling": "9", "ingress": "10"}},
			input: lines(invite+"|tg", bye), want: []string{"03-05 15:00:00 0s+1m30s from=200 to=100 in=tg"}},
	})
}

func request(status string, arrived int, attributes ...string) string {
	return fmt.Sprintf("Tue Mar  5 10:00:00 2024\n\tAcct-Status-Type = %s\n\tAcct-Session-Id = \"id\"\n\tTimestamp = %d\n\t%s\n\n",
		status, epoch+arrived, strings.Join(append(attributes, "NAS-Port = 1"), "\n\t"))
}

func ciscoLeg(origin, peer, connect, disconnect, cause string) string {
	const day = ` UTC Tue Mar 5 2024"`
	return request("Stop", 0, `h323-conf-id = "A B C D"`, `h323-call-origin = "`+origin+`"`, `h323-remote-address = "`+peer+`"`, `h323-disconnect-cause = "`+cause+`"`,
		`h323-setup-time = "15:00:00.000`+day, `h323-connect-time = "`+connect+day, `h323-disconnect-time = "`+disconnect+day)
}

func TestRADIUS(t *testing.T) {
	const call, lasted = "03-05 15:00:00 0s+1m30s", "Acct-Session-Time = 90"
	const bridged = timed + " in=a out=c cause=16"
	check(t, []example{
		{name: "retransmits, with and without a delay",
			input: request("Start", 0) + request("Stop", 90, lasted) + request("Stop", 96, lasted, "Acct-Delay-Time = 5") + request("Start", 97) + request("Stop", 99, lasted),
			want:  []string{call, call, call}, duplicates: 2},
		{name: "a session id used again", input: request("Stop", 90, lasted) + request("Stop", 300, "Acct-Session-Time = 60"), want: []string{call, "03-05 15:04:00 0s+1m0s"}},
		{name: "the event's own time", input: request("Stop", 500, lasted, `Event-Timestamp = "Mar  5 2024 15:01:30 UTC"`), want: []string{call}},
		{name: "in the server's zone", input: request("Stop", 95, lasted, `Event-Timestamp = "Mar  5 2024 17:01:30 EET"`), want: []string{call}},
		{name: "in another language", input: request("Stop", 90, lasted, `Event-Timestamp = "мар  5 2024 18:01:30 MSK"`), want: []string{call}},
		{name: "not calls", input: request("Accounting-On", 0) + request("Interim-Update", 0, lasted)},
		{name: "failed", input: request("Failed", 0), want: []string{"03-05 15:00:00 0s unanswered"}},
		{name: "a CANCEL ends no call", input: request("Stop", 0, "Sip-Method = CANCEL") + request("Stop", 0, "Sip-Method = 2")},
		{name: "OpenSIPS dates a whole call by its answer", want: []string{"03-05 15:00:00 10s+1m29.5s"},
			input: request("Stop", 100, "Sip-Method = Invite", fmt.Sprint("Event-Timestamp = ", epoch+10), "Sip-Call-Duration = 90", "Sip-Call-MSDuration = 89500", "Sip-Call-Setuptime = 10")},
		{name: "OpenSIPS, in the server's zone", want: []string{"03-05 15:00:00 0s+1h0m0s"}, warning: "too long",
			input: request("Stop", 3600, "Sip-Method = 1", `Event-Timestamp = "Mar  5 2024 17:00:00 EET"`, "Sip-Call-Duration = 3600", "Sip-Call-Setuptime = 2938")},
		{name: "single quotes", input: strings.ReplaceAll(ciscoLeg("answer", "a", "15:00:10.000", "15:01:40.000", "10"), `"`, "'"), want: []string{timed + " in=a cause=16"}},
		{name: "another vendor's names", input: strings.ReplaceAll(ciscoLeg("answer", "a", "15:00:10.000", "15:01:40.000", "10"), "h323", "Quintum-h323"), want: []string{timed + " in=a cause=16"}},
		{name: "a cause by a mapping", format: "radius", layout: &formats.Layout{Fields: map[string]string{"cause": "h323-disconnect-cause"}},
			input: ciscoLeg("answer", "a", "15:00:10.000", "15:01:40.000", "16"), want: []string{timed + " in=a cause=16"}},
		{name: "a Start alone", input: request("Start", 0), rejects: []string{"no record of its end"}},
		{name: "Cisco's cause is hex", input: ciscoLeg("answer", "a", "15:00:01.000", "15:00:01.000", "22"), want: []string{"03-05 15:00:00 1s unanswered in=a cause=34"}},
		{name: "Cisco tries two peers",
			input: ciscoLeg("originate", "b", "15:00:01.000", "15:00:01.000", "22") + ciscoLeg("answer", "a", "15:00:10.000", "15:01:40.000", "10") + ciscoLeg("originate", "c", "15:00:10.000", "15:01:40.020", "10"),
			want:  []string{bridged, bridged, bridged}, duplicates: 2},
		{name: "a clock never set", input: request("Stop", 0, `h323-setup-time = "*00:10:00.000 UTC Mon Mar 1 1993"`), rejects: []string{"never set"}},
	})
}

func TestPairingIgnoresOrder(t *testing.T) {
	calls := func(requests []string) (briefs []string) {
		f := read(strings.Join(requests, ""))
		for _, r := range f.records {
			briefs = append(briefs, brief(r))
		}
		return append(briefs, fmt.Sprint(len(f.rejects), f.err))
	}
	one := rapid.Custom(func(t *rapid.T) string {
		return request(rapid.SampledFrom([]string{"Start", "Stop"}).Draw(t, "status"), 400*rapid.IntRange(0, 5).Draw(t, "at"),
			rapid.SampledFrom([]string{"Class = 1", "Acct-Session-Time = 9", `Called-Station-Id = "200"`}).Draw(t, "attribute"))
	})
	rapid.Check(t, func(t *rapid.T) {
		requests := rapid.SliceOfN(one, 1, 6).Draw(t, "requests")
		if a, b := calls(requests), calls(rapid.Permutation(requests).Draw(t, "shuffled")); !slices.Equal(a, b) {
			t.Fatalf("%q, but shuffled %q", a, b)
		}
	})
}
