package tests

import (
	"strings"
	"testing"

	"tollgate.example/tollgate/internal/rig"
)

// The folder starts with a trunk group missing and a rate wrong. Each correction, then a rerate,
// must give the bill that a fresh run gives.
func TestCorrections(t *testing.T) {
	t.Parallel()
	const group, tariffFile = "TNDMWVAA01T,11,ixc-b,,48,2000,,\n", "tariffs/example-interstate.yaml"
	config, calls := rig.Copy(t, rig.Case("neutral-tandem", "carrier")), rig.Case("neutral-tandem", "calls.csv")
	rig.Edit(t, config, "trunk_groups.csv", group, "")
	rig.Edit(t, config, tariffFile, "0.001411", "0.014110")
	rig.Write(t, config, "blocking_notices.csv", "switch,trunk_group,notified,ordered\n")
	s := rig.Serve(t, config)
	s.Publish(t, rig.Read(t, calls))
	refused := func() {
		t.Helper()
		r := s.Run(t, 1, "invoice", "draft", "--period", "2024-03", "--out", t.TempDir())
		rig.Contains(t, r.Stderr, "rated under an earlier carrier folder", "tollgate rerate --period 2024-03")
	}
	rig.Contains(t, rig.Read(t, s.Draft(t, 3, "2024-03"), "held.csv"), `ingress ""11"" is not a trunk group of TNDMWVAA01T`)

	groups := rig.Read(t, config, "trunk_groups.csv")
	rig.Write(t, config, "trunk_groups.csv", groups+"TNDMWVAA01T,11,304-555-0100,,48,2000,,\n")
	rig.Eventually(t, "the broken edit is noticed", func() bool { return strings.Contains(s.Log(), "keeping the one from before") })
	_, metrics := s.Get(t, "/metrics")
	rig.Contains(t, s.Log()+metrics, "trunk_groups.csv:17", "[number]", "tollgate_carrier_folder_broken 1")

	rig.Write(t, config, "trunk_groups.csv", groups+group)
	refused()
	rig.Contains(t, s.Run(t, 0, "rerate", "--period", "2024-03").Stdout, "Held now: 20.")
	rig.SameBill(t, billMarch(t, 3, config, calls), s.Draft(t, 3, "2024-03"))

	rig.Edit(t, config, tariffFile, "0.014110", "0.001411")
	refused()
	out := t.TempDir()
	s.Run(t, 3, "invoice", "draft", "--rerate", "--period", "2024-03", "--out", out)
	rig.SameBill(t, rig.Case("neutral-tandem", "expected"), out)

	// A resend after a rerate changes nothing, and a factor needs no rerate.
	s.Publish(t, rig.Read(t, calls))
	rig.SameCharges(t, out, s.Draft(t, 3, "2024-03"))
	rig.Edit(t, config, "factors.csv", "ixc-b,WV,piu,60", "ixc-b,WV,piu,5")
	if len(rig.Differences(t, out, s.Draft(t, 3, "2024-03"))) == 0 {
		t.Error("a new PIU changed nothing")
	}
}
