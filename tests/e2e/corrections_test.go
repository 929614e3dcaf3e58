package e2e

import (
	"strings"
	"testing"

	"tollgate.example/tollgate/tests/harness"
)

// The folder starts with a trunk group missing and a rate wrong. Each correction, then a rerate,
// must give the bill that a fresh run gives.
func TestCorrections(t *testing.T) {
	t.Parallel()
	const group, tariffFile = "TNDMWVAA01T,11,ixc-b,,48,2000,,\n", "tariffs/example-interstate.yaml"
	config, calls := harness.Copy(t, harness.Case("neutral-tandem", "carrier")), harness.Case("neutral-tandem", "calls.csv")
	harness.Edit(t, config, "trunk_groups.csv", group, "")
	harness.Edit(t, config, tariffFile, "0.001411", "0.014110")
	harness.Write(t, config, "blocking_notices.csv", "switch,trunk_group,notified,ordered\n")
	s := harness.Serve(t, config)
	s.Publish(t, harness.Read(t, calls))
	refused := func() {
		t.Helper()
		r := s.Run(t, 1, "invoice", "draft", "--period", "2024-03", "--out", t.TempDir())
		harness.Contains(t, r.Stderr, "rated under an earlier carrier folder", "tollgate rerate --period 2024-03")
	}
	harness.Contains(t, harness.Read(t, s.Draft(t, 3, "2024-03"), "held.csv"), `ingress ""11"" is not a trunk group of TNDMWVAA01T`)

	groups := harness.Read(t, config, "trunk_groups.csv")
	harness.Write(t, config, "trunk_groups.csv", groups+"TNDMWVAA01T,11,304-555-0100,,48,2000,,\n")
	harness.Eventually(t, "the broken edit is noticed", func() bool { return strings.Contains(s.Log(), "keeping the one from before") })
	_, metrics := s.Get(t, "/metrics")
	harness.Contains(t, s.Log()+metrics, "trunk_groups.csv:17", "[number]", "tollgate_carrier_folder_broken 1")

	harness.Write(t, config, "trunk_groups.csv", groups+group)
	refused()
	harness.Contains(t, s.Run(t, 0, "rerate", "--period", "2024-03").Stdout, "Held now: 20.")
	harness.SameBill(t, billMarch(t, 3, config, calls), s.Draft(t, 3, "2024-03"))

	harness.Edit(t, config, tariffFile, "0.014110", "0.001411")
	refused()
	out := t.TempDir()
	s.Run(t, 3, "invoice", "draft", "--rerate", "--period", "2024-03", "--out", out)
	harness.SameBill(t, harness.Case("neutral-tandem", "expected"), out)

	// A resend after a rerate changes nothing, and a factor needs no rerate.
	s.Publish(t, harness.Read(t, calls))
	harness.SameCharges(t, out, s.Draft(t, 3, "2024-03"))
	harness.Edit(t, config, "factors.csv", "ixc-b,WV,piu,60", "ixc-b,WV,piu,5")
	if len(harness.Differences(t, out, s.Draft(t, 3, "2024-03"))) == 0 {
		t.Error("a new PIU changed nothing")
	}
}
