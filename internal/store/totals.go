package store

import (
	"context"
	"fmt"
	"slices"
	"time"
)

// changedSlices is a query for each slice (a switch and an hour of seizure) that a batch touched
// from a time on, and when last.
func changedSlices(since time.Time) string {
	return fmt.Sprintf(`
		SELECT toString(switch) AS switch_name, hour, max(stored_at) AS changed_at
		FROM arrivals ARRAY JOIN switches AS switch, hours AS hour
		WHERE stored_at >= fromUnixTimestamp64Micro(%d, 'UTC') GROUP BY switch, hour`, max(since.UnixMicro(), 0))
}

// hoursPerQuery bounds the memory that working out totals takes.
const hoursPerQuery = 48

// UpdateTotals works out again each hour that a batch stored from a time on has touched since its
// totals were last worked out. The latest hours come first. A month that retention has deleted keeps
// its totals: a late call is all that they could be worked out from.
func (s *Store) UpdateTotals(ctx context.Context, since time.Time) error {
	query := `
		WITH changed AS (` + changedSlices(since) + `)
		SELECT DISTINCT hour FROM changed LEFT JOIN (
			SELECT toString(switch) AS switch_name, hour, max(computed_at) AS computed_at FROM totals
			WHERE hour >= (SELECT min(hour) FROM changed) GROUP BY switch, hour
		) AS computed USING (switch_name, hour)
		WHERE changed_at >= computed_at AND toYYYYMM(hour) IN (
			SELECT toUInt32OrZero(partition_id) FROM system.parts WHERE database = currentDatabase() AND table = 'calls' AND active)
			AND toYYYYMM(hour) NOT IN (SELECT month FROM expired)
		ORDER BY hour DESC`
	var outdated []time.Time
	var hour time.Time
	err := s.each(ctx, query, nil, []any{&hour}, func() error {
		outdated = append(outdated, hour)
		return nil
	})
	for hours := range slices.Chunk(outdated, hoursPerQuery) {
		if err == nil {
			err = s.computeTotals(ctx, hours)
		}
	}
	return err
}

func (s *Store) computeTotals(ctx context.Context, hours []time.Time) error {
	// Taken before the calls are read: a batch that arrives during the query leaves its slice outdated.
	now, err := s.Now(ctx)
	if err == nil {
		err = s.CatchUp(ctx)
	}
	if err != nil {
		return err
	}
	condition := "0"
	for _, hour := range hours {
		condition += " OR " + seizedIn(hour, hour.Add(time.Hour))
	}
	return s.conn.Exec(ctx, fmt.Sprintf(`
		INSERT INTO totals (switch, hour, cards, calls, seized_ms, answered_ms, toll_free_queries, lnp_queries, answered, with_ani, from_payphones, computed_at)
		SELECT switch, hour, groupArray(card), groupArray(sum_calls), groupArray(sum_seized_ms), groupArray(sum_answered_ms),
			groupArray(sum_toll_free_queries), groupArray(sum_lnp_queries),
			groupArray(sum_answered), groupArray(sum_with_ani), groupArray(sum_from_payphones), fromUnixTimestamp64Micro(%d, 'UTC')
		FROM (SELECT switch, toStartOfHour(seized_at) AS hour, card, %s FROM calls FINAL WHERE %s GROUP BY switch, hour, card)
		GROUP BY switch, hour`+finalByMonth+", priority = 2, max_partitions_per_insert_block = 0", now.UnixMicro(), sumColumns, condition))
}
