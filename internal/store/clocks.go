package store

import (
	"context"
	"fmt"
	"time"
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

// recurringIDs returns the hashes of the call ids that were delivered more than once in some hours, or near them.
// Only those calls can have duplicates, and they are usually few.
func (s *Store) recurringIDs(ctx context.Context, h hours) (ids []uint64, err error) {
	err = s.conn.QueryRow(ctx, `
		SELECT groupArray(toUInt64(call)) FROM (SELECT call FROM delivered WHERE `+h.around(2*clockGap)+` GROUP BY call HAVING count() > 1)`).Scan(&ids)
	return ids, err
}

// markOtherClocks sets other_clock right on the calls of some hours and of their neighbours' edges.
// It returns the hours in which it changed any.
func (s *Store) markOtherClocks(ctx context.Context, h hours, recurring []uint64) (changed hours, err error) {
	if ctx, err = withIDs(ctx, recurring); err != nil {
		return nil, err
	}
	suspects, err := valuesOf[uint64](ctx, s, fmt.Sprintf(`
		SELECT toUInt64(call) FROM delivered WHERE %s AND call IN wanted GROUP BY call
		HAVING arrayExists(gap -> gap BETWEEN 1 AND %d, arrayDifference(arraySort(groupArray(toUnixTimestamp64Milli(seized_at)))))
		UNION DISTINCT SELECT toUInt64(%s) FROM calls WHERE %s AND other_clock`,
		h.around(2*clockGap), clockGap.Milliseconds(), callHash, h.around(clockGap)))
	if err != nil || len(suspects) == 0 {
		return nil, err
	}
	if ctx, err = withIDs(ctx, suspects); err != nil {
		return nil, err
	}
	// Two records that were both billed before this rule came in stay as they were, until one is corrected or withdrawn.
	billed := fmt.Sprintf(`(seized_at, %s) IN (
		SELECT seized_at, call FROM delivered WHERE %s AND call IN wanted AND %s
		GROUP BY seized_at, call HAVING max(billed) AND max(rank) = 0)`, callHash, h.around(2*clockGap), notWithdrawn)
	wrong := fmt.Sprintf(`(
		SELECT * FROM (
			SELECT %s, reading, line, version, other_clock, toUnixTimestamp64Milli(seized_at) AS seized, seized + duration AS released,
				%[6]s AS was_billed,
				groupArray((seized, released, was_billed)) OVER (PARTITION BY switch, call_id, calling, called, ingress, egress
					ORDER BY seized RANGE BETWEEN %[2]d PRECEDING AND %[2]d FOLLOWING) AS near
			FROM calls FINAL WHERE %[3]s AND %[4]s IN wanted)
		WHERE %[5]s AND other_clock != arrayExists(
			o -> o.1 < released AND seized < o.2 AND (o.2 > released OR o.2 = released AND o.1 < seized) AND NOT (o.3 AND was_billed), near))`,
		recordColumns, clockGap.Milliseconds(), h.around(2*clockGap), callHash, h.around(clockGap), billed)
	changed, err = valuesOf[int64](ctx, s, "SELECT DISTINCT "+seizedHour+" FROM "+wrong+finalByMonth)
	if err != nil || len(changed) == 0 {
		return nil, err
	}
	return changed, s.changing(ctx, changed, func() error {
		return s.conn.Exec(ctx, `
			INSERT INTO calls (`+recordColumns+`, reading, line, other_clock, rank, content, rerated)
			SELECT `+recordColumns+`, reading, line, NOT other_clock, `+callRank+`, `+contentHash+`, toUInt32(version) + 1 FROM `+wrong+rewriting)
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
