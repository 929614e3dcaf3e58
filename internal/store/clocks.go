package store

import (
	"context"
	"fmt"
	"slices"
	"time"

	"tollgate.example/tollgate/pkg/cdr"
)

// stands is the condition that a row of calls, read with FINAL, is a call: no other is the same call by another clock.
const stands = "NOT other_clock"

// clockGap is how far apart two clocks may put the seizure of one call.
const clockGap = 10 * time.Second

// These take apart a row of calls as delivered has it.
const (
	callHash    = "xxHash32(concat(switch, call_id))"
	contentHash = "toUInt32(bitShiftRight(version, 32))"
	callRank    = "toUInt64(bitShiftRight(version, 64)) * toUInt64(bitShiftRight(version, 127))"
)

// recordColumns are those that a row of calls keeps when it is written again.
const recordColumns = "switch, seized_at, call_id, duration, answered_after, calling, called, lrn, jip, charge_number, " +
	"ingress, egress, context, cic, oli, cause, queries, ingress_group, egress_group, card, is_held"

const rewriting = finalByMonth + ", max_partitions_per_insert_block = 0"

// recurringIDs returns the hashes of the call ids that were delivered twice at about one time, in some hours or near them.
// Only those calls can have duplicates, and they are usually few.
func (s *Store) recurringIDs(ctx context.Context, h hours) (all []uint64, err error) {
	busy, err := s.hoursOf(ctx, fmt.Sprintf("SELECT hour FROM load_hours WHERE %s GROUP BY hour HAVING sum(calls) > %d", h.in(), callsAtOnce))
	if err != nil {
		return nil, err
	}
	for _, seized := range h.inPieces(busy, 2*clockGap) {
		// Ids are compared a minute at a time, which is quicker. The end of each minute also counts in the next.
		ids, err := valuesOf[uint64](ctx, s, fmt.Sprintf(`
			SELECT DISTINCT toUInt64(arrayJoin(arrayFilter((call, nth) -> nth = 2, calls, arrayEnumerateUniq(calls))))
			FROM (
				SELECT groupArray(call) AS calls FROM (SELECT call, toUnixTimestamp64Milli(seized_at) AS seized FROM delivered WHERE %s)
				ARRAY JOIN range(toUInt32(intDiv(seized, 60000)), toUInt32(intDiv(seized + %d, 60000) + 1)) AS minute GROUP BY minute)`,
			seized, clockGap.Milliseconds()))
		if err != nil {
			return nil, err
		}
		all = append(all, ids...)
	}
	return all, nil
}

// clockSuspects returns the hashes of the ids that may be one call by two clocks, in some hours or near them, or were marked as such.
func (s *Store) clockSuspects(ctx context.Context, h hours, recurring []uint64) ([]uint64, error) {
	ctx, err := withIDs(ctx, recurring)
	if err != nil {
		return nil, err
	}
	return valuesOf[uint64](ctx, s, fmt.Sprintf(`
		SELECT toUInt64(call) FROM delivered WHERE %s AND call IN wanted GROUP BY call HAVING %s
		UNION DISTINCT SELECT toUInt64(%s) FROM calls WHERE %s AND other_clock`,
		h.around(2*clockGap), seizedTwice, callHash, h.around(clockGap)))
}

// markOtherClocks sets other_clock right on the suspects of some hours and of their neighbours' edges.
// It returns the hours in which it changed any, but for those of expired months, whose totals must stay as they are.
func (s *Store) markOtherClocks(ctx context.Context, h hours, suspects []uint64) (hours, error) {
	if len(suspects) == 0 {
		return nil, nil
	}
	ctx, err := withIDs(ctx, suspects)
	if err != nil {
		return nil, err
	}
	// The record that stood for a call in a month's first seconds may have expired with the month before.
	orphaned := fmt.Sprintf("other_clock AND toYYYYMM(%[1]s) < toYYYYMM(seized_at) AND toYYYYMM(%[1]s) IN (SELECT month FROM expired)",
		fmt.Sprintf("subtractMilliseconds(seized_at, %d)", clockGap.Milliseconds()))
	// Two records that were both billed before this rule came in stay as they were, until one is corrected or withdrawn.
	wrong := fmt.Sprintf("(SELECT * FROM %s WHERE %s AND NOT (%s) AND other_clock != arrayExists(o -> NOT (o.billed AND was_billed), better))",
		withBetter(h.around(2*clockGap)), h.around(clockGap), orphaned)
	changed, err := valuesOf[int64](ctx, s, "SELECT DISTINCT "+seizedHour+" FROM "+wrong+finalByMonth)
	if err != nil || len(changed) == 0 {
		return nil, err
	}
	err = s.changing(ctx, changed, func() error {
		return s.conn.Exec(ctx, `
			INSERT INTO calls (`+recordColumns+`, reading, line, other_clock, rank, content, rerated)
			SELECT `+recordColumns+`, reading, line, NOT other_clock, `+callRank+`, `+contentHash+`, toUInt32(version) + 1 FROM `+wrong+rewriting)
	})
	if err != nil {
		return nil, err
	}
	slices.Sort(changed)
	return s.hoursOf(ctx, outdatedHours(hours(changed).in()))
}

// seizedTwice is a condition on the rows of one call id: two of them may be one call by two clocks.
var seizedTwice = fmt.Sprintf("arrayExists(gap -> gap BETWEEN 1 AND %d, arrayDifference(arraySort(groupArray(toUnixTimestamp64Milli(seized_at)))))",
	clockGap.Milliseconds())

// withBetter is a subquery for the wanted calls that were seized as a condition says.
// Each has in better the records of the same call by another clock that outrank it.
//
// A softswitch's logs may name one trunk group by different peers, so the groups count as well as the names.
// The groups say nothing of a call that is held or was written off, where an unknown one looks like a line.
func withBetter(seized string) string {
	billed := fmt.Sprintf(`(seized_at, %s) IN (
		SELECT seized_at, call FROM delivered WHERE %s AND call IN wanted AND %s
		GROUP BY seized_at, call HAVING max(billed) AND max(rank) = 0)`, callHash, seized, notWithdrawn)
	const record = "Tuple(seized Int64, released Int64, billed Bool, peers Tuple(String, String), groups Tuple(String, String), placed Bool)"
	return fmt.Sprintf(`(
		SELECT *, arrayFilter(o -> (o.peers = own.peers OR o.placed AND own.placed AND o.groups = own.groups)
			AND o.seized < own.released AND own.seized < o.released
			AND (o.released > own.released OR o.released = own.released AND o.seized < own.seized), near) AS better
		FROM (
			SELECT %[1]s, reading, line, version, other_clock, toUnixTimestamp64Milli(seized_at) AS seized, %[2]s AS was_billed,
				CAST((seized, seized + duration, was_billed, (ingress, egress), (ingress_group, egress_group), NOT is_held AND NOT (%[7]s)), '%[3]s') AS own,
				groupArray(own) OVER (PARTITION BY switch, call_id, calling, called ORDER BY seized RANGE BETWEEN %[4]d PRECEDING AND %[4]d FOLLOWING) AS near
			FROM calls FINAL WHERE %[5]s AND %[6]s IN wanted))`,
		recordColumns, billed, record, clockGap.Milliseconds(), seized, callHash, writtenOff)
}

// writtenOff is a condition on calls. A verdict is kept above the two bits for the queries.
var writtenOff = fmt.Sprintf("bitShiftRight(queries, 2) = %d", cdr.WriteOff)

// markLateCalls applies the rule to calls that came after their month expired, whose hours are never worked out.
func (s *Store) markLateCalls(ctx context.Context, start, end time.Time) error {
	late := "SELECT toStartOfHour(seized_at) AS hour FROM delivered WHERE " + seizedIn(start, end) + " AND toYYYYMM(seized_at) IN (SELECT month FROM expired)"
	return s.inChunks(ctx, late, func(h hours) error {
		ids, err := s.recurringIDs(ctx, h)
		if err == nil {
			ids, err = s.clockSuspects(ctx, h, ids)
		}
		if err == nil {
			_, err = s.markOtherClocks(ctx, h, ids)
		}
		return err
	})
}

// changing marks hours before a change, in case it is cut short, and after, for whoever worked them out meanwhile.
func (s *Store) changing(ctx context.Context, h hours, change func() error) error {
	if err := s.markChanged(ctx, h); err != nil {
		return err
	}
	if err := change(); err != nil {
		return err
	}
	return s.markChanged(ctx, h)
}
