package store

import (
	"context"

	"tollgate.example/tollgate/pkg/fault"
)

// Source returns the name of the file or sender that a load came from.
func (s *Store) Source(ctx context.Context, load uint64) (source string, err error) {
	err = s.conn.QueryRow(ctx, "SELECT toString(any(source)) FROM arrivals WHERE reading = ?", load).Scan(&source)
	return source, err
}

// Sources returns a Source that remembers its answers, for a long run of calls.
func (s *Store) Sources(ctx context.Context) func(load uint64) (string, error) {
	const most = 200_000
	var known map[uint64]string
	return func(load uint64) (source string, err error) {
		if known == nil {
			// One query serves most runs. Only a store with a great many loads needs more.
			known = map[uint64]string{}
			var id uint64
			err := s.each(ctx, "SELECT reading, source FROM receipts ORDER BY received_at DESC LIMIT ?", []any{most}, []any{&id, &source}, func() error {
				known[id] = source
				return nil
			})
			if err != nil {
				return "", err
			}
		}
		source, ok := known[load]
		if !ok {
			if source, err = s.Source(ctx, load); len(known) < 2*most {
				known[load] = source
			}
		}
		return source, err
	}
}

// Rejects streams every rejected record with the start of its text, by source and line.
func (s *Store) Rejects(ctx context.Context, each func(f fault.Fault, text string) error) error {
	const query = `
		SELECT source, line, field, problem, fix, text FROM all_rejects ORDER BY source, line, reading, sequence, position
		SETTINGS max_bytes_before_external_sort = 100000000`
	var f fault.Fault
	var text string
	return s.each(ctx, query, nil, []any{&f.File, &f.Line, &f.Field, &f.Problem, &f.Fix, &text}, func() error { return each(f, text) })
}

// A Shortfall is a load of which fewer records have reached the store than went into Kafka.
type Shortfall struct {
	Load    uint64
	Source  string
	Missing int64
}

// Shortfalls compares every receipt with what arrived. Records still on their way count as missing.
func (s *Store) Shortfalls(ctx context.Context) (short []Shortfall, err error) {
	const query = `
		SELECT reading, any(source), sum(records) AS missing FROM (
			SELECT reading, source, records FROM receipts FINAL
			UNION ALL SELECT reading, source, -records FROM arrivals FINAL
		) WHERE reading NOT IN (SELECT reading FROM acknowledged) GROUP BY reading HAVING missing > 0 ORDER BY 2, reading
		SETTINGS max_bytes_before_external_group_by = 200000000`
	var one Shortfall
	err = s.each(ctx, query, nil, []any{&one.Load, &one.Source, &one.Missing}, func() error {
		short = append(short, one)
		return nil
	})
	return short, err
}

// Unreadable says which watched files could not be read, and why.
func (s *Store) Unreadable(ctx context.Context) (files []string, err error) {
	err = s.conn.QueryRow(ctx, "SELECT arraySort(groupArrayArray(unreadable)) FROM watched FINAL").Scan(&files)
	return files, err
}

// Acknowledge stops shortfalls from being reported, though they stay on record. It also clears the
// unreadable files, for a folder that is no longer watched; one that is will report them again.
func (s *Store) Acknowledge(ctx context.Context, short []Shortfall) error {
	rows := make([][]any, len(short))
	for i, one := range short {
		rows[i] = []any{one.Load, one.Missing}
	}
	if err := s.insert(ctx, "acknowledged (reading, missing)", rows); err != nil {
		return err
	}
	return s.conn.Exec(ctx, "INSERT INTO watched SELECT folder, [], reported_at + INTERVAL 1 MILLISECOND FROM watched FINAL")
}
