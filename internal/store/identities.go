package store

import (
	"context"

	"github.com/cespare/xxhash/v2"

	"tollgate.example/tollgate/pkg/cdr"
)

// Holds reports, for each record, whether a call with its identity is stored.
func (s *Store) Holds(ctx context.Context, records []cdr.Record) ([]bool, error) {
	type identity struct {
		seized cdr.Instant
		name   uint64
	}
	seizures := make([]uint64, len(records))
	for i := range records {
		seizures[i] = uint64(records[i].SeizedAt)
	}
	ctx, err := withIDs(ctx, seizures)
	if err != nil {
		return nil, err
	}
	const query = `
		SELECT toUnixTimestamp64Milli(seized_at), xxHash64(concat(switch, ' ', call_id)) FROM calls
		WHERE seized_at IN (SELECT fromUnixTimestamp64Milli(toInt64(id), 'UTC') FROM wanted)`
	stored := map[identity]bool{}
	var seized int64
	var name uint64
	err = s.each(ctx, query, nil, []any{&seized, &name}, func() error {
		stored[identity{cdr.Instant(seized), name}] = true
		return nil
	})
	held := make([]bool, len(records))
	for i, r := range records {
		held[i] = stored[identity{r.SeizedAt, xxhash.Sum64String(r.Switch + " " + r.CallID)}]
	}
	return held, err
}
