package store

import (
	"io"
	"log/slog"
	"slices"
	"testing"

	"tollgate.example/tollgate/internal/platform/embedded"
)

func scratchStore(t *testing.T) *Store {
	engines, err := embedded.Start(t.Context(), embedded.Options{NoKafka: true, Status: io.Discard, Log: slog.New(slog.DiscardHandler)})
	must(t, err)
	t.Cleanup(engines.Stop)
	db, err := Open(Config{Addresses: []string{engines.ClickHouse()}, User: embedded.User, Password: engines.ClickHousePassword})
	must(t, err)
	t.Cleanup(db.Close)
	must(t, db.Migrate(t.Context()))
	return db
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestOnlyTheTablesOfClaimsMayDropAnInsert(t *testing.T) {
	db := scratchStore(t)
	must(t, keepEveryInsert(t.Context(), db.conn))
	may, err := valuesOf[string](t.Context(), db, `
		SELECT name FROM system.tables WHERE database = currentDatabase() AND engine LIKE '%MergeTree'
			AND engine_full NOT LIKE '% replicated_deduplication_window = 0%' ORDER BY name`)
	must(t, err)
	if want := []string{"founded", "invoice_runs", "pairing_turns"}; !slices.Equal(may, want) {
		t.Errorf("%v may, want only %v", may, want)
	}
}
