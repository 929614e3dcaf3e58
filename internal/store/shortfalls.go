package store

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"
)

// A Shortfall is a load of which some records were accepted, and are not in the store.
type Shortfall struct {
	Load    uint64
	Source  string
	Missing int64
	// Stored says that they reached the store, which has since lost them or had them behind a withdrawn record.
	Stored bool
	// From and Until bound their seizures, as far as is known.
	From, Until time.Time

	// subject changes with the loss, so that acknowledging one does not hide the next.
	subject string
}

// Shortfalls compares every receipt with what arrived, and that with what is in the store now, as of the hours' last
// checks. Records still on their way count as missing.
func (s *Store) Shortfalls(ctx context.Context) (short []Shortfall, err error) {
	const query = `
		SELECT * FROM (
			SELECT reading, toString(any(source)) AS name, greatest(sum(accepted) - sum(arrived), 0) + greatest(sum(others) - sum(kept), 0) AS count,
				toBool(sum(accepted) <= sum(arrived)), toDateTime(0, 'UTC'), toDateTime(max(received_at), 'UTC') + 1, concat('records ', count) AS subject
			FROM (
				SELECT reading, source, received_at, records AS accepted, toInt64(0) AS arrived, toInt64(0) AS others, toInt64(0) AS kept FROM receipts FINAL
				UNION ALL SELECT reading, source, received_at, 0, records, if(` + fromPairing + `, 0, rejected + halves), 0
					FROM arrivals FINAL WHERE NOT rerate
				UNION ALL SELECT reading, source, received_at, 0, 0, 0, 1 FROM rejects FINAL
				UNION ALL SELECT reading, source, received_at, 0, 0, 0, 1 FROM halves FINAL)
			WHERE reading NOT IN (SELECT reading FROM acknowledged) GROUP BY reading HAVING count > 0
			UNION ALL
			SELECT reading, '', sum(count), true, min(hour), max(hour) + 3600, concat('calls ', sum(cityHash64(hour, count)))
			FROM checked_hours FINAL ARRAY JOIN loads AS reading, missing AS count WHERE count > 0 GROUP BY reading)
		WHERE ` + notWithdrawn + ` AND (reading, subject) NOT IN (SELECT reading, subject FROM decisions WHERE kind = 'acknowledged')
		SETTINGS ` + inLittleMemory
	var one Shortfall
	err = s.each(ctx, query, nil, []any{&one.Load, &one.Source, &one.Missing, &one.Stored, &one.From, &one.Until, &one.subject}, func() error {
		short = append(short, one)
		return nil
	})
	sourceOf := s.Sources(ctx)
	for i := range short {
		if err == nil && short[i].Source == "" {
			short[i].Source, err = sourceOf(short[i].Load)
		}
		short[i].Source = cmp.Or(short[i].Source, "load "+ReceiptID(short[i].Load))
	}
	slices.SortFunc(short, func(a, b Shortfall) int { return cmp.Or(cmp.Compare(a.Source, b.Source), cmp.Compare(a.Load, b.Load)) })
	return short, err
}

// Unreadable says which watched files could not be read, and why, but for those that were acknowledged.
func (s *Store) Unreadable(ctx context.Context) ([]string, error) {
	return valuesOf[string](ctx, s, `
		SELECT file FROM watched FINAL ARRAY JOIN unreadable AS file
		WHERE file NOT IN (SELECT subject FROM decisions WHERE kind = 'acknowledged' AND reading = 0) ORDER BY file`)
}

// Acknowledge stops shortfalls from being reported, though they stay on record. Others are what no load is known for,
// such as unreadable files, each in the words that report it.
func (s *Store) Acknowledge(ctx context.Context, short []Shortfall, others []string, reason string) error {
	var decisions []Decision
	for _, one := range short {
		decisions = append(decisions, Decision{
			Kind: Acknowledged, Load: one.Load, Subject: one.subject, Source: one.Source, Detail: fmt.Sprint("missing records: ", one.Missing),
		})
	}
	for _, other := range others {
		decisions = append(decisions, Decision{Kind: Acknowledged, Subject: other, Detail: other})
	}
	return s.Decide(ctx, decisions, reason)
}
