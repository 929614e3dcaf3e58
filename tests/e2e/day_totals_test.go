package e2e

import (
	"reflect"
	"testing"
	"time"

	"tollgate.example/tollgate/internal/store"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/tests/harness"
)

func TestFoldedDaysGiveTheSumsOfTheirHours(t *testing.T) {
	t.Parallel()
	s := harness.Serve(t, harness.Case("airus", "carrier"), "--services", "ingest,classifier,rater,aggregator")
	db, march := s.Store(t), calendar.MonthOf(calendar.On(2024, time.March, 1))
	zone, err := time.LoadLocation("America/New_York")
	if err != nil {
		t.Fatal(err)
	}
	sums := func() []store.CardSum {
		sums, err := db.Sums(t.Context(), march, zone)
		if err != nil || len(sums) == 0 {
			t.Fatalf("%d sums: %v", len(sums), err)
		}
		return sums
	}
	// Each chunk changes some of the days that the round before folded.
	for _, chunk := range harness.Chunks(harness.Read(t, harness.Case("airus", "calls.csv")), 1500) {
		s.Post(t, chunk)
		s.Run(t, 0, "reconcile", "--period", "2024-03") // it waits for the calls
		partly := sums()
		execute(t, s.Tables(t), "TRUNCATE TABLE day_totals")
		want := sums()
		if err := db.FoldDays(t.Context(), march, zone); err != nil {
			t.Fatal(err)
		}
		if !reflect.DeepEqual(partly, want) || !reflect.DeepEqual(sums(), want) {
			t.Error("the folded days give other sums than their hours")
		}
	}
	// The folded days alone are read, so that a wrong digest cannot go unseen as mere slowness.
	before := sums()
	execute(t, s.Tables(t), "ALTER TABLE day_totals UPDATE calls = arrayMap(n -> n + 1, calls) WHERE true SETTINGS mutations_sync = 1")
	if after := sums(); after[0].Calls != before[0].Calls+1 {
		t.Error("the folded days are not used")
	}
}
