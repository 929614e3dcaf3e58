package e2e

import (
	"fmt"
	"strings"
	"testing"

	"tollgate.example/tollgate/tests/harness"
)

// FreeSWITCH's CSV has whole seconds and names a context. Its JSON has microseconds and names addresses.
func TestFreeSWITCHCallInTwoLogsCountsOnce(t *testing.T) {
	t.Parallel()
	config := harness.Copy(t, harness.Case("first-bill", "carrier"))
	harness.Write(t, config, "tollgate.yaml", harness.Read(t, config, "tollgate.yaml")+"\nsources: [{match: '*', switch: TOWNWVAADS0}]\n")
	harness.Write(t, config, "peers.csv", "switch,side,peer,trunk_group\nTOWNWVAADS0,ingress,public,10\nTOWNWVAADS0,ingress,192.0.2.1,10\n")
	const (
		row = `"A","2125550103","3045550101","public","2024-03-04 09:00:00","2024-03-04 09:00:10","2024-03-04 09:05:00","300","290",` +
			`"NORMAL_CLEARING","%s","","","PCMU","PCMU"` + "\n"
		object = `{"variables": {"direction": "inbound", "uuid": "%s", "sip_network_ip": "%s", "start_uepoch": "1709560800250000", ` +
			`"answer_uepoch": "1709560810250000", "end_uepoch": "1709561100750000"}, ` +
			`"callflow": [{"caller_profile": {"caller_id_number": "2125550103", "destination_number": "3045550101", "context": "public"}}]}` + "\n"
	)
	dir := t.TempDir()
	harness.Write(t, dir, "Master.csv", fmt.Sprintf(row+row+row, "both", "unmapped", "rewritten"))
	harness.Write(t, dir, "c.cdr.json", strings.Replace(fmt.Sprintf(object, "rewritten", "192.0.2.1"), "3045550101", "3045550177", 1))
	harness.Write(t, dir, "a.cdr.json", fmt.Sprintf(object, "both", "192.0.2.1"))
	harness.Write(t, dir, "b.cdr.json", fmt.Sprintf(object, "unmapped", "192.0.2.2"))
	out := t.TempDir()
	result := harness.Run(t, 3, "bill", "--config", config, "--period", "2024-03", "--out", out, dir)
	wantBill(t, out, map[string]int64{"read": 6, "billed": 4, "duplicate": 1, "held": 1}, "1201")
	harness.Contains(t, result.Stderr, "other numbers or trunk groups for 1 call, and both records are billed")
}

func TestTwoClocksAroundRetention(t *testing.T) {
	t.Parallel()
	s := harness.Serve(t, harness.Case("first-bill", "carrier"))
	post := func(times ...string) {
		rows := []string{"switch,call_id,calling,called,egress,seized_at,released_at"}
		for _, at := range times {
			rows = append(rows, "TOWNWVAADS0,7,3045550101,2125550103,10,"+at)
		}
		s.Post(t, strings.Join(rows, "\n")+"\n")
	}
	// The record that stands is the last of March in UTC, and the other is the first of April.
	post("2024-03-31T23:59:58Z,2024-04-01T00:05:00Z", "2024-04-01T00:00:02Z,2024-04-01T00:04:00Z")
	wantBill(t, s.Draft(t, 0, "2024-03"), map[string]int64{"read": 2, "billed": 1, "duplicate": 1}, "302")

	tables := s.Tables(t)
	execute(t, tables, "CREATE TABLE aged AS arrivals")
	execute(t, tables, "INSERT INTO aged SELECT * REPLACE (received_at - INTERVAL 31 DAY AS received_at) FROM arrivals")
	execute(t, tables, "EXCHANGE TABLES aged AND arrivals")
	// A call that came today keeps April, so only March expires.
	post("2024-04-20T14:00:00Z,2024-04-20T14:01:00Z")
	s.Draft(t, 0, "2024-04")
	if months, err := s.Store(t).Expire(t.Context(), 1); err != nil || len(months) != 1 {
		t.Fatalf("the months that expired are %v, want March: %v", months, err)
	}

	post("2024-03-04T14:00:00Z,2024-03-04T14:01:40Z", "2024-03-04T14:00:03Z,2024-03-04T14:01:43Z", "2024-04-01T00:30:00Z,2024-04-01T00:30:20Z")
	wantBill(t, s.Draft(t, 0, "2024-03"), map[string]int64{"read": 6, "billed": 2, "duplicate": 2, "other_period": 2}, "120")
}

// The held record's hour was checked before the other came, and the edit moves only that record.
func TestEditShowsTwoRecordsInTwoHoursToBeOneCall(t *testing.T) {
	t.Parallel()
	s := harness.Serve(t, harness.Copy(t, harness.Case("first-bill", "carrier")))
	const header, call = "switch,call_id,calling,called,ingress,seized_at,released_at\n", "TOWNWVAADS0,7,2125550103,3045550101,"
	s.Post(t, header+call+"192.0.2.1,2024-03-04T13:59:58Z,2024-03-04T14:01:00Z\n")
	s.Draft(t, 3, "2024-03")
	s.Post(t, header+call+"10,2024-03-04T14:00:01Z,2024-03-04T14:01:01Z\n")
	wantBill(t, s.Draft(t, 3, "2024-03"), map[string]int64{"read": 2, "held": 1, "billed": 1}, "60")
	harness.Write(t, s.Config, "peers.csv", "switch,side,peer,trunk_group\nTOWNWVAADS0,ingress,192.0.2.1,10\n")
	wantBill(t, s.Draft(t, 0, "2024-03"), map[string]int64{"read": 2, "duplicate": 1, "billed": 1}, "60")
}
