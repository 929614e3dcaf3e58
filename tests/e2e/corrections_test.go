package e2e

import (
	"fmt"
	"strings"
	"testing"

	"tollgate.example/tollgate/tests/harness"
)

// The folder starts with a trunk group missing and a rate wrong. Each correction must give,
// with no other command, the bill that a fresh run gives.
func TestCorrections(t *testing.T) {
	t.Parallel()
	const group, tariffFile = "TNDMWVAA01T,11,ixc-b,,48,2000,,\n", "tariffs/example-interstate.yaml"
	config, calls := harness.Copy(t, harness.Case("neutral-tandem", "carrier")), harness.Case("neutral-tandem", "calls.csv")
	harness.Edit(t, config, "trunk_groups.csv", group, "")
	harness.Edit(t, config, tariffFile, "0.001411", "0.014110")
	harness.Write(t, config, "blocking_notices.csv", "switch,trunk_group,notified,ordered\n")
	s := harness.Serve(t, config)
	s.Publish(t, harness.Read(t, calls))
	count := func(sql string) string { return query(t, s, "SELECT toString("+sql+") AS n")[0]["n"] }
	// moved counts the calls that have been through the pipeline more than once.
	moved := func() (calls uint64) {
		t.Helper()
		if err := s.Tables(t).QueryRow(t.Context(), "SELECT count() FROM calls FINAL WHERE generation > 0").Scan(&calls); err != nil {
			t.Fatal(err)
		}
		return calls
	}
	harness.Contains(t, harness.Read(t, s.Draft(t, 3, "2024-03"), "held.csv"), `ingress ""11"" is not a trunk group of TNDMWVAA01T`)

	groups := harness.Read(t, config, "trunk_groups.csv")
	harness.Write(t, config, "trunk_groups.csv", groups+"TNDMWVAA01T,11,304-555-0100,,48,2000,,\n")
	harness.Eventually(t, "the broken edit is noticed", func() bool { return strings.Contains(s.Log(), "keeping the one from before") })
	_, metrics := s.Get(t, "/metrics")
	harness.Contains(t, s.Log()+metrics, "trunk_groups.csv:17", "[number]", "tollgate_carrier_folder_broken 1")

	// Rows that no stored call could use, or that begin after them all, move none.
	harness.Write(t, config, "trunk_groups.csv", groups+"TNDMWVAA01T,78,ixc-b,,48,2000,,\n")
	harness.Write(t, config, "customers.csv", harness.Read(t, config, "customers.csv")+"ixc-new,New,ixc,0778\n")
	harness.Write(t, config, "numbering.csv", harness.Read(t, config, "numbering.csv")+"304-999,WV,100,WV0,10\n")
	harness.Contains(t, s.Run(t, 0, "rerate", "--period", "2024-03").Stdout, "Rated 0 calls")
	if calls := moved(); calls != 0 {
		t.Errorf("%d calls moved", calls)
	}

	// The serve releases the held calls by itself, and moves no others.
	onGroup := count("(SELECT count() FROM calls WHERE switch = 'TNDMWVAA01T' AND '11' IN (ingress, egress))")
	harness.Write(t, config, "trunk_groups.csv", groups+group)
	harness.Eventually(t, "only the 20 calls with other faults are held, and none is stale", func() bool {
		return count("(SELECT count() FROM held_records)") == "20" && count("(SELECT countIf(stale) FROM calls)") == "0"
	})
	if calls := fmt.Sprint(moved()); calls != onGroup {
		t.Errorf("%s calls moved, and %s are on the group", calls, onGroup)
	}
	harness.SameBill(t, billMarch(t, 3, config, calls), s.Draft(t, 3, "2024-03"))

	// Nor does a rate move any.
	harness.Edit(t, config, tariffFile, "0.014110", "0.001411")
	out := t.TempDir()
	s.Run(t, 3, "invoice", "draft", "--rerate", "--period", "2024-03", "--out", out)
	harness.SameBill(t, harness.Case("neutral-tandem", "expected"), out)
	if calls := fmt.Sprint(moved()); calls != onGroup {
		t.Errorf("%s calls have moved after a change of rate", calls)
	}

	// A draft under a folder that the classifier does not have says so, and gives no bill.
	other := harness.Copy(t, config)
	harness.Edit(t, other, "trunk_groups.csv", "11,ixc-b", "11,ixc-c")
	r := harness.Run(t, 1, "invoice", "draft", "--config", other, "--data", s.Data, "--patience", "2s", "--period", "2024-03", "--out", t.TempDir())
	harness.Contains(t, r.Stderr, "another carrier folder")

	harness.Contains(t, s.Run(t, 0, "rerate", "--all", "--period", "2024-03").Stdout, "Held before: 20. Held now: 20.")

	// A resend after a rerate changes nothing, and a factor needs no rerate.
	s.Publish(t, harness.Read(t, calls))
	harness.SameCharges(t, out, s.Draft(t, 3, "2024-03"))
	harness.Edit(t, config, "factors.csv", "ixc-b,WV,piu,60", "ixc-b,WV,piu,5")
	if len(harness.Differences(t, out, s.Draft(t, 3, "2024-03"))) == 0 {
		t.Error("a new PIU changed nothing")
	}
}
