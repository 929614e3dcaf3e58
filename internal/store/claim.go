package store

import (
	"context"
	"fmt"

	"github.com/ClickHouse/clickhouse-go/v2"
)

// mostTokens is far more than the crashes that one claim can meet.
const mostTokens = 100

// claim lets one of many processes insert a row, on one server or on replicas: the server keeps the first
// insert with a token, and drops the rest. The table needs a non_replicated_deduplication_window.
// read looks for the row of whoever won, and claim returns nil once it has found one.
//
// The server stores a token before its row, so a crash can leave a token that nobody won. Every
// claimant then finds no row, and goes on to the same next token.
func (s *Store) claim(ctx context.Context, token, table string, row []any, read func() (found bool, err error)) error {
	next := token
	for try := 1; try <= mostTokens; try++ {
		once := clickhouse.Context(ctx, clickhouse.WithSettings(clickhouse.Settings{
			"insert_deduplicate": 1, "insert_deduplication_token": next,
		}))
		if err := s.insert(once, table, [][]any{row}); err != nil {
			return err
		}
		if err := s.CatchUp(ctx); err != nil {
			return err
		}
		if found, err := read(); found || err != nil {
			return err
		}
		next = fmt.Sprintf("%s, try %d", token, try+1)
	}
	return fmt.Errorf("ClickHouse took %d inserts for %q and kept none; run 'tollgate doctor'", mostTokens, token)
}
