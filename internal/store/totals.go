package store

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"
)

// outdatedHours is a query for the hours that have changed since they were last worked out, of those that meet a
// condition. A month that retention has deleted keeps its totals: a late call is all that they could be worked out from.
func outdatedHours(condition string) string {
	return "SELECT hour FROM " + hourStates(condition) + " WHERE (redelivered OR rerated) AND toYYYYMM(hour) NOT IN (SELECT month FROM expired)"
}

// hourStates is a subquery for the hours that meet a condition on changed_hours. It says of each whether it has
// been rerated since it was last worked out, and whether it has been redelivered, which is any other change.
func hourStates(condition string) string {
	return `(
		SELECT hour, last_rerate >= last_sum AS rerated, last_delivery >= last_check AS redelivered, by_two_clocks
		FROM (
			SELECT hour, maxIf(changed_at, rerate) AS last_rerate, maxIf(changed_at, NOT rerate) AS last_delivery
			FROM changed_hours WHERE ` + condition + ` GROUP BY hour) AS changed
		LEFT JOIN (
			SELECT hour, max(computed_at) AS last_sum, argMax(checked_at, computed_at) AS last_check, argMax(two_clocks, computed_at) AS by_two_clocks
			FROM checked_hours GROUP BY hour) AS checked USING hour)`
}

// UpdateTotals works out again each hour that has changed, from a time on, since it was last worked out.
func (s *Store) UpdateTotals(ctx context.Context, since time.Time) error {
	return s.refresh(ctx, changedSince(since), 0)
}

// SweepTotals is UpdateTotals for a chore that soon comes round again. Calls that arrive during the work make an hour's
// sums disagree, and the search for a loss is costly. So it leaves such an hour outdated until that has had a rest.
func (s *Store) SweepTotals(ctx context.Context, since time.Time) error {
	return s.refresh(ctx, changedSince(since), 5*time.Second)
}

// changedSince is a condition on changed_hours.
func changedSince(since time.Time) string { return "changed_at >= " + stampOf(since) }

func stampOf(t time.Time) string {
	return fmt.Sprintf("fromUnixTimestamp64Micro(%d, 'UTC')", max(t.UnixMicro(), 0))
}

// Refresh brings the calls seized from start until end up to date, with their totals.
func (s *Store) Refresh(ctx context.Context, start, end time.Time) error {
	// A call of the hour before or after can be one of these by another clock.
	return s.refresh(ctx, hourIn(start.Truncate(time.Hour).Add(-time.Hour), end.Add(time.Hour)), 0)
}

// refresh searches for losses only in the hours that have not changed for the rest, if one is given.
func (s *Store) refresh(ctx context.Context, condition string, rest time.Duration) error {
	if err := s.finishWithdrawals(ctx); err != nil {
		return err
	}
	chunks, err := s.chunks(ctx, outdatedHours(condition))
	if err != nil || len(chunks) == 0 {
		return err
	}
	// A sweep and a draft often set out together. From opposite ends, each finds half of the work done.
	if rest == 0 {
		slices.Reverse(chunks)
	}
	// So do the sweeps of several copies, which a little disorder keeps out of step.
	for some := range slices.Chunk(chunks[1:], 3) {
		rand.Shuffle(len(some), func(i, j int) { some[i], some[j] = some[j], some[i] })
	}
	for _, h := range chunks {
		if err := s.refreshChunk(ctx, h, rest); err != nil {
			return err
		}
	}
	return nil
}

// refreshChunk works out those of some hours that are still outdated. One process does one chunk at a time.
func (s *Store) refreshChunk(ctx context.Context, h hours, rest time.Duration) error {
	if err := s.refreshing.Acquire(ctx, 1); err != nil {
		return err
	}
	defer s.refreshing.Release(1)
	h, err := s.hoursOf(ctx, outdatedHours(h.in()))
	if err == nil && len(h) > 0 {
		h, err = s.addUpRerated(ctx, h)
	}
	if err != nil || len(h) == 0 {
		return err
	}
	return s.workOut(ctx, h, rest)
}

// mendRounds stops live traffic from keeping an hour at work for ever. What is left over leaves it outdated.
const mendRounds = 3

// workOut settles which calls of some hours stand, adds them up, and checks them against what was delivered.
func (s *Store) workOut(ctx context.Context, h hours, rest time.Duration) error {
	var now time.Time
	var recurring, suspects []uint64
	for range mendRounds {
		// Taken before the calls are read: a batch that arrives meanwhile leaves its hour outdated.
		var err error
		if now, err = s.Now(ctx); err != nil {
			return err
		}
		if err := s.CatchUp(ctx); err != nil {
			return err
		}
		purged, err := s.purgeWithdrawn(ctx, h)
		if err != nil {
			return err
		}
		if recurring, err = s.recurringIDs(ctx, h); err != nil {
			return err
		}
		if suspects, err = s.clockSuspects(ctx, h, recurring); err != nil {
			return err
		}
		marked, err := s.markOtherClocks(ctx, h, suspects)
		if err != nil {
			return err
		}
		if !purged && len(marked) == 0 {
			break
		}
		h = slices.Compact(slices.Sorted(slices.Values(append(h, marked...))))
	}
	// Each of these waits on the server for part of its time, so together they keep it busy.
	checks := newHourChecks(h, len(suspects) > 0)
	work, working := errgroup.WithContext(ctx)
	work.Go(func() error { return s.computeTotals(working, h, now) })
	work.Go(func() error {
		if err := s.findMended(working, h); err != nil {
			return err
		}
		if err := s.countDelivered(working, h, recurring, checks); err != nil {
			return err
		}
		return s.countCopies(working, h, recurring, checks)
	})
	if err := work.Wait(); err != nil {
		return err
	}
	return s.checkHours(ctx, h, checks, now, rest)
}

func (s *Store) computeTotals(ctx context.Context, h hours, now time.Time) error {
	const settings = finalByMonth + ", priority = 2, max_partitions_per_insert_block = 0"
	// The second part empties the totals of a switch whose calls have all gone.
	return s.conn.Exec(ctx, fmt.Sprintf(`
		INSERT INTO totals (switch, hour, cards, calls, seized_ms, answered_ms, toll_free_queries, lnp_queries, answered, with_ani,
			from_payphones, checksums, computed_at)
		WITH sum_calls > 0 AS real
		SELECT switch, hour, groupArrayIf(card, real), groupArrayIf(sum_calls, real), groupArrayIf(sum_seized_ms, real),
			groupArrayIf(sum_answered_ms, real), groupArrayIf(sum_toll_free_queries, real), groupArrayIf(sum_lnp_queries, real),
			groupArrayIf(sum_answered, real), groupArrayIf(sum_with_ani, real), groupArrayIf(sum_from_payphones, real),
			groupArrayIf(sum_checksum, real), %s
		FROM (
			SELECT switch, toStartOfHour(seized_at) AS hour, card, %s FROM calls FINAL WHERE %s AND %s GROUP BY switch, hour, card
			UNION ALL
			SELECT DISTINCT switch, hour, toUInt64(0), 0, 0, 0, 0, 0, 0, 0, 0, toUInt64(0) FROM totals WHERE %s)
		GROUP BY switch, hour`+settings, stampOf(now), sumColumns, h.seized(), stands, h.in()))
}

// markChanged has some hours worked out again.
func (s *Store) markChanged(ctx context.Context, h hours) error {
	rows := make([][]any, len(h))
	for i, hour := range h {
		rows[i] = []any{time.Unix(hour, 0)}
	}
	return s.insert(ctx, "changed_hours (hour)", rows)
}

// Recheck has every hour worked out and checked again, as it must be after the database has lost some of its files.
func (s *Store) Recheck(ctx context.Context) error {
	return s.conn.Exec(ctx, `
		INSERT INTO changed_hours (hour)
		SELECT hour FROM load_hours UNION DISTINCT SELECT hour FROM totals UNION DISTINCT SELECT hour FROM checked_hours
		UNION DISTINCT SELECT toStartOfHour(seized_at) FROM delivered UNION DISTINCT SELECT toStartOfHour(seized_at) FROM calls`)
}

// FutureCalls counts the calls that the totals have for hours which have not begun, and gives the last such hour.
func (s *Store) FutureCalls(ctx context.Context) (calls int64, last time.Time, err error) {
	err = s.conn.QueryRow(ctx, "SELECT sum(calls), max(hour) FROM checked_hours FINAL WHERE calls > 0 AND hour > now() + toIntervalSecond(?)",
		int64(ClockSlack/time.Second)).Scan(&calls, &last)
	return calls, last, err
}

// ClockSlack is how far ahead a switch's clock may be before its calls count as dated in the future.
const ClockSlack = 10 * time.Minute
