package e2e

import (
	"compress/gzip"
	"io"
	"path/filepath"
	"strings"
	"testing"

	"tollgate.example/tollgate/tests/harness"
)

// The first release made this backup. It took two-clocks.csv, which has three calls by two clocks each and one id for
// them all, and issued March. The customer's March runs until 14 April, so it billed two of those calls twice.
func TestUpgradeLeavesIssuedCallsAsBilled(t *testing.T) {
	t.Parallel()
	dir := filepath.Join(harness.Root(), "tests", "testdata", "upgrades")
	packed, err := gzip.NewReader(strings.NewReader(harness.Read(t, dir, "two-clocks.tar.gz")))
	if err != nil {
		t.Fatal(err)
	}
	archive, err := io.ReadAll(packed)
	if err != nil {
		t.Fatal(err)
	}
	config, data := harness.Copy(t, harness.Case("first-bill", "carrier")), filepath.Join(t.TempDir(), "data")
	harness.Write(t, config, "customers.csv", "id,name,kind,cics,bill_day\nixc-a,Alder Long Distance,ixc,0901,15\n")
	harness.Run(t, 0, "restore", "--data", data, harness.Write(t, t.TempDir(), "backup.tar", string(archive)))
	s := harness.ServeData(t, config, data)
	stand := func(when, want string, adjusted bool) {
		t.Helper()
		invoices := harness.Rows(t, harness.Read(t, s.Draft(t, 0, "2024-04"), "invoices.csv"))
		if got := query(t, s, "SELECT count() AS n FROM calls")[0]["n"]; got != want {
			t.Errorf("%s, %s calls stand, want %s", when, got, want)
		}
		if got := invoices[0]["adjustments"]; (got != "0.00") != adjusted {
			t.Errorf("%s, April adjusts March by %q", when, got)
		}
	}
	stand("after the upgrade", "5", false)
	harness.Contains(t, s.Run(t, 0, "invoice", "draft", "--period", "2024-03", "--out", t.TempDir()).Stderr, "stored 2 calls of this period twice")

	// The migration is done over, as after a crash, and the same records come again.
	execute(t, s.Tables(t), "DELETE FROM migrations WHERE version > 4")
	if err := s.Store(t).Migrate(t.Context()); err != nil {
		t.Fatal(err)
	}
	records := harness.Read(t, dir, "two-clocks.csv")
	postLabelled(t, s, "source=again", records)
	stand("after a plain resend", "5", false)

	postLabelled(t, s, "source=corrected&replace=true", records)
	stand("after a correction", "3", true)
}
