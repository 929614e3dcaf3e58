package store

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"
)

// hoursOfLoads is a query for the hours in which the wanted loads have calls.
const hoursOfLoads = `
	SELECT hour FROM load_hours WHERE reading IN wanted
	UNION DISTINCT SELECT toStartOfHour(seized_at) AS hour FROM delivered WHERE reading IN wanted`

// A Stake is what some loads have in the bill for one quarter of an hour, which no zone's midnight cuts.
type Stake struct {
	Start time.Time
	// Calls are those that stand by a record of the loads, and that no other load delivered. MS runs from seizure to release.
	Calls, MS int64
	// Kept are those that another load delivered too.
	Kept int64
}

// Stakes returns what withdrawing some loads would take out, and the other loads that have a different record of those calls.
func (s *Store) Stakes(ctx context.Context, loads []uint64) (stakes []Stake, shadowed []uint64, err error) {
	if ctx, err = withIDs(ctx, loads); err != nil {
		return nil, nil, err
	}
	err = s.inChunks(ctx, hoursOfLoads, func(h hours) error {
		var stake Stake
		var others []uint64
		return s.each(ctx, fmt.Sprintf(`
			SELECT toStartOfFifteenMinutes(seized_at) AS start, toInt64(countIf(heir = 0)), sumIf(duration, heir = 0), toInt64(countIf(heir != 0)),
				groupUniqArrayIf(heir, heir != 0 AND best != (duration, hash))
			FROM (SELECT seized_at, %[1]s AS call, duration, %[2]s AS hash FROM calls FINAL WHERE %[3]s AND %[4]s AND reading IN wanted) AS own
			LEFT JOIN (
				SELECT seized_at, call, argMax(reading, %[5]s) AS heir, argMax((duration, content), %[5]s) AS best
				FROM delivered WHERE %[3]s AND %[6]s AND reading NOT IN wanted GROUP BY seized_at, call) AS others USING (seized_at, call)
			GROUP BY start`+finalByMonth, callHash, contentHash, h.seized(), stands, recordRank, notWithdrawn),
			nil, []any{&stake.Start, &stake.Calls, &stake.MS, &stake.Kept, &others}, func() error {
				stakes, shadowed = append(stakes, stake), append(shadowed, others...)
				return nil
			})
	})
	return stakes, slices.Compact(slices.Sorted(slices.Values(shadowed))), err
}

// Withdraw takes loads out of the bill. Once that is on record, any process finishes it if this one cannot.
func (s *Store) Withdraw(ctx context.Context, loads []Load, reason string) error {
	decisions := make([]Decision, len(loads))
	for i, l := range loads {
		decisions[i] = Decision{Kind: LoadWithdrawn, Load: l.ID, Source: l.Source, Detail: fmt.Sprint("records: ", l.Records)}
	}
	if err := s.Decide(ctx, decisions, reason); err != nil {
		return err
	}
	return s.finishWithdrawals(ctx)
}

// finishWithdrawals carries out those that are on record. Each step is safe to repeat.
func (s *Store) finishWithdrawals(ctx context.Context) error {
	loads, err := valuesOf[uint64](ctx, s, "SELECT DISTINCT reading FROM withdrawn WHERE reading NOT IN (SELECT reading FROM finished_withdrawals)")
	if err != nil || len(loads) == 0 {
		return err
	}
	if err := s.unpair(ctx, loads); err != nil {
		return fmt.Errorf("withdrawing halves: %w", err)
	}
	asking, err := withIDs(ctx, loads)
	if err != nil {
		return err
	}
	err = s.inChunks(asking, hoursOfLoads, func(h hours) error {
		if _, err := s.purgeWithdrawn(ctx, h); err != nil {
			return err
		}
		// The counts of the other loads change even where no call does.
		return s.markChanged(ctx, h)
	})
	if err != nil {
		return fmt.Errorf("withdrawing calls: %w", err)
	}
	return s.conn.Exec(asking, "INSERT INTO finished_withdrawals SELECT id FROM wanted")
}

// literalsAtOnce keeps a statement within the server's limit on its size.
const literalsAtOnce = 2000

// purgeWithdrawn removes from some hours the rows that rest on withdrawn loads, and reports whether there were any.
func (s *Store) purgeWithdrawn(ctx context.Context, h hours) (bool, error) {
	// Most stores have had no withdrawal, and the search takes a while even to plan.
	some, err := valuesOf[uint64](ctx, s, "(SELECT reading FROM withdrawn LIMIT 1) UNION ALL (SELECT reading FROM unpaired LIMIT 1)")
	if err != nil || len(some) == 0 {
		return false, err
	}
	unpaired, err := s.purgeUnpaired(ctx, h)
	if err != nil {
		return false, err
	}
	own, err := s.purgeLoads(ctx, h)
	return unpaired || own, err
}

// purgeLoads removes the withdrawn loads' own rows. A record that another load also delivered is first credited to that load.
func (s *Store) purgeLoads(ctx context.Context, h hours) (bool, error) {
	theirs := h.seized() + " AND NOT " + notWithdrawn
	loads, err := valuesOf[string](ctx, s, "SELECT DISTINCT toString(reading) FROM calls WHERE "+theirs)
	if err != nil || len(loads) == 0 {
		return false, err
	}
	return true, s.changing(ctx, h, func() error {
		err := s.conn.Exec(ctx, fmt.Sprintf(`
			INSERT INTO calls (%[1]s, reading, line, rank, content, rerated)
			SELECT %[1]s, heir.1, heir.2, heir.3, hash, toUInt32(version) + 1
			FROM (SELECT %[1]s, version, %[2]s AS call, %[3]s AS hash FROM calls FINAL WHERE %[4]s) AS own
			JOIN (
				SELECT seized_at, call, duration, content AS hash, argMax((reading, line, rank), rank) AS heir
				FROM delivered WHERE %[5]s AND %[6]s GROUP BY seized_at, call, duration, content) AS others USING (seized_at, call, duration, hash)`+rewriting,
			recordColumns, callHash, contentHash, theirs, h.seized(), notWithdrawn))
		for some := range slices.Chunk(loads, literalsAtOnce) {
			if err == nil {
				err = s.deleteRows(ctx, h, "reading IN ("+strings.Join(some, ", ")+")", "held_copies", "calls")
			}
		}
		return err
	})
}

// deleteRows deletes from tables that are kept by month of seizure, and touches only the months of some hours.
func (s *Store) deleteRows(ctx context.Context, h hours, condition string, tables ...string) error {
	var months []string
	for _, hour := range h {
		months = append(months, time.Unix(hour, 0).UTC().Format("200601"))
	}
	for _, month := range slices.Compact(months) {
		for _, table := range tables {
			if err := s.conn.Exec(ctx, "DELETE FROM "+table+" IN PARTITION "+month+" WHERE "+h.seized()+" AND "+condition); err != nil {
				return err
			}
		}
	}
	return nil
}
