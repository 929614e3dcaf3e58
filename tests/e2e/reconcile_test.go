package e2e

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kadm"

	"tollgate.example/tollgate/tests/harness"
)

func sumColumn(t *testing.T, rows []map[string]string, column string) (sum int64) {
	t.Helper()
	for _, row := range rows {
		n, err := strconv.ParseInt(row[column], 10, 64)
		if err != nil {
			t.Fatalf("column %s: %v", column, err)
		}
		sum += n
	}
	return sum
}

func TestReconcile(t *testing.T) {
	t.Parallel()
	s := serveCase(t, "airus")
	want := harness.Summary(t, harness.Case("airus", "expected"))
	table := func(name string) []map[string]string {
		return harness.Rows(t, s.Run(t, 0, "reconcile", "--period", "2024-03", "--csv", name).Stdout)
	}
	sources, days := table("source"), table("day")
	for state, count := range want {
		if got := sumColumn(t, sources, state); got != count {
			t.Errorf("by source, %s is %d, want %d", state, got, count)
		}
	}
	for _, state := range []string{"held", "not_billable", "billed"} {
		if got := sumColumn(t, days, state); got != want[state] {
			t.Errorf("by day, %s is %d, want %d", state, got, want[state])
		}
	}
	harness.Contains(t, s.Run(t, 0, "reconcile", "--period", "2023-01").Stdout, "TNDMWVAA01T is silent")

	// Retention takes the calls of a month that is long past, and they are still accounted for.
	execute(t, s.Tables(t), "CREATE TABLE aged AS arrivals")
	execute(t, s.Tables(t), "INSERT INTO aged SELECT * REPLACE (received_at - INTERVAL 31 DAY AS received_at) FROM arrivals")
	db := s.Store(t)
	totalled := func() (calls int64) {
		err := db.UpdateTotals(t.Context(), time.Time{})
		if err = errors.Join(err, s.Tables(t).QueryRow(t.Context(), "SELECT sum(arraySum(calls)) FROM totals FINAL").Scan(&calls)); err != nil {
			t.Fatal(err)
		}
		return calls
	}
	before := totalled()
	if months, err := db.Expire(t.Context(), 1); err != nil || len(months) > 0 {
		t.Fatalf("calls that came today expired: %v, %v", months, err)
	}
	execute(t, s.Tables(t), "EXCHANGE TABLES aged AND arrivals")
	if months, err := db.Expire(t.Context(), 1200); err != nil || len(months) > 0 {
		t.Fatalf("calls within retention expired: %v, %v", months, err)
	}
	if _, err := db.Expire(t.Context(), 1); err != nil {
		t.Fatal(err)
	}
	out := t.TempDir()
	harness.Contains(t, s.Run(t, 3, "invoice", "draft", "--period", "2024-03", "--out", out).Stderr, "retention has deleted calls of 2024-03")
	after := harness.Summary(t, out)
	if after["billed"] != 0 || after["read"] != want["read"] || after["duplicate"] != want["duplicate"] {
		t.Errorf("after expiry the summary is %v", after)
	}

	// A call sent again must not become all that its hour's totals hold.
	s.Post(t, harness.Chunks(harness.Read(t, harness.Case("airus", "calls.csv")), 20)[0])
	s.Draft(t, 3, "2024-03")
	if now := totalled(); now != before || before == 0 {
		t.Errorf("the totals held %d calls, and now hold %d", before, now)
	}
}

func TestReconcileFindsGapsAndLoss(t *testing.T) {
	t.Parallel()
	s := serveCase(t, "first-bill", "--services", "ingest")
	admin := kadm.NewClient(s.Kafka(t))
	harness.Eventually(t, "the receipt is in Kafka", func() bool {
		_, metrics := s.Get(t, "/metrics")
		return strings.Contains(metrics, `tollgate_records_read_total{way="kafka"} 5`)
	})
	// The topic's retention runs out before any classifier has read it.
	ends, err := admin.ListEndOffsets(t.Context(), "tollgate.calls", "tollgate.raw")
	if err == nil {
		_, err = admin.DeleteRecords(t.Context(), ends.Offsets())
	}
	if err != nil {
		t.Fatal(err)
	}
	s.Stop()
	s = harness.ServeData(t, s.Config, s.Data)
	r := s.Run(t, 3, "reconcile", "--csv", "source")
	harness.Contains(t, r.Stderr, "5 records of kafka/raw/", "never stored")
	if got := sumColumn(t, harness.Rows(t, r.Stdout), "missing"); got != 5 {
		t.Errorf("%d are missing, want 5", got)
	}

	s.Publish(t, harness.Read(t, harness.Case("first-bill", "calls.csv")))
	harness.Contains(t, s.Run(t, 3, "reconcile", "--period", "2024-03").Stdout,
		"TOWNWVAADS0 has no records for 23 h, from 2024-03-04 10:00 EST until 2024-03-05 09:00 EST.",
		"TOWNWVAADS0 has no records for 613 h, from 2024-03-06 10:00 EST until 2024-04-01 00:00 EDT.")
	s.Draft(t, 3, "2024-03")
	s.Run(t, 0, "reconcile", "--acknowledge")
	harness.SameBill(t, harness.Case("first-bill", "expected"), s.Draft(t, 0, "2024-03"))
}

// A call that comes as two records is one record of the source that ends it.
func TestReconcileCountsHalves(t *testing.T) {
	t.Parallel()
	config := harness.Copy(t, harness.Case("first-bill", "carrier"))
	harness.Edit(t, config, "tollgate.yaml", "tariffs:", "sources: [{match: '*', switch: TOWNWVAADS0}]\ntariffs:")
	s := harness.Serve(t, config)
	half := func(method, id string, at int) string {
		return fmt.Sprintf("%s|from|to|%s@host|200|OK|%d|3045550101|3045550102\n", method, id, 1709560800+at)
	}
	const april = 31 * 24 * 3600
	s.Post(t, half("INVITE", "a", 0)+half("INVITE", "b", april)+half("INVITE", "alone", 9))
	s.Post(t, half("BYE", "a", 60)+half("BYE", "b", april+60)+half("BYE", "a", 60))
	sources := harness.Rows(t, s.Run(t, 0, "reconcile", "--period", "2024-03", "--csv", "source").Stdout)
	summary := harness.Summary(t, s.Draft(t, 3, "2024-03"))
	for state, want := range map[string]int64{"read": 4, "rejected": 1, "duplicate": 1, "other_period": 1, "not_billable": 1} {
		if got := sumColumn(t, sources, state); got != want || summary[state] != want {
			t.Errorf("%s is %d by source and %d in the draft, want %d", state, got, summary[state], want)
		}
	}
	harness.Contains(t, s.Run(t, 0, "sql", "SELECT line, record FROM rejected_records").Stdout, "alone@host")
	_, page := s.Get(t, "/held")
	harness.Contains(t, page, "alone@host")
}
