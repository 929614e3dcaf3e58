package store

import (
	"context"
	"fmt"
	"slices"
	"time"
)

const notWithdrawn = "reading NOT IN (SELECT reading FROM withdrawn)"

// recordRank orders the rows of delivered for one call as the version of calls does.
const recordRank = "(greatest(rank, toUInt64(duration)), content)"

// A finding is what there is to say of one load's records in one hour.
type finding struct{ repeated, different, tied, missing int64 }

// An hourCheck compares what was delivered for an hour with what stands.
type hourCheck struct {
	findings map[uint64]*finding
	// A sum adds up the durations and content hashes of some calls.
	dueCalls, calls int64
	dueSum, sum     uint64
	twoClocks       bool
}

type hourChecks map[int64]*hourCheck

func newHourChecks(h hours, twoClocks bool) hourChecks {
	checks := hourChecks{}
	for _, hour := range h {
		checks[hour] = &hourCheck{findings: map[uint64]*finding{}, twoClocks: twoClocks}
	}
	return checks
}

func (c hourChecks) of(hour int64, load uint64) *finding {
	findings := c[hour].findings
	if findings[load] == nil {
		findings[load] = &finding{}
	}
	return findings[load]
}

// hourSums is a query for each hour with the count and the sum of its calls, by the totals.
func hourSums(h hours) string {
	return `
		SELECT toInt64(toUnixTimestamp(hour)), sum(arraySum(calls)), toUInt64(sum(arraySum(seized_ms))) + sum(arraySum(checksums))
		FROM totals FINAL WHERE ` + h.in() + ` GROUP BY hour`
}

// checkHours compares the fresh totals of some hours with what was delivered, counts each load's losses, and records the hours as done.
func (s *Store) checkHours(ctx context.Context, h hours, checks hourChecks, now time.Time, rest time.Duration) error {
	var hour, calls int64
	var sum uint64
	err := s.each(ctx, hourSums(h), nil, []any{&hour, &calls, &sum}, func() error {
		checks[hour].calls, checks[hour].sum = calls, sum
		return nil
	})
	if err != nil {
		return err
	}
	// Where the sums agree, the best record of every call stands. The other hours are compared call by call.
	var doubtful hours
	for _, hour := range h {
		if c := checks[hour]; c.calls != c.dueCalls || c.sum != c.dueSum {
			doubtful = append(doubtful, hour)
		}
	}
	if rest > 0 && len(doubtful) > 0 {
		busy, err := s.hoursOf(ctx, "SELECT hour FROM changed_hours WHERE "+doubtful.in()+" AND "+changedSince(now.Add(-rest)))
		if err != nil {
			return err
		}
		for _, hour := range busy {
			delete(checks, hour)
		}
		doubtful = slices.DeleteFunc(doubtful, func(hour int64) bool { return checks[hour] == nil })
	}
	if err := s.countMissing(ctx, doubtful, checks); err != nil {
		return err
	}
	var rows [][]any
	for hour, c := range checks {
		var loads []uint64
		var repeated, different, tied, missing []int64
		for load, f := range c.findings {
			loads, repeated, different = append(loads, load), append(repeated, f.repeated), append(different, f.different)
			tied, missing = append(tied, f.tied), append(missing, f.missing)
		}
		rows = append(rows, []any{time.Unix(hour, 0), c.calls, c.sum, c.twoClocks, loads, repeated, different, tied, missing, now, now})
	}
	const columns = "hour, calls, checksum, two_clocks, loads, repeated, different, tied, missing, checked_at, computed_at"
	return s.insert(inAnyMonths(ctx), "checked_hours ("+columns+")", rows)
}

// recurringRows are those of delivered in some hours whose ids are wanted, each once. An id is part of the key,
// so it can be tested before FINAL, which then has few rows to merge.
func recurringRows(h hours) string {
	return "delivered FINAL PREWHERE call IN wanted WHERE " + h.seized()
}

// countDelivered adds up the calls that were delivered once, and finds the records that arrived and are not even in delivered.
// A load from before that table has no rows there for its records that lost, so it is named only where a withdrawal may have
// taken what stood for them.
func (s *Store) countDelivered(ctx context.Context, h hours, recurring []uint64, checks hourChecks) error {
	ctx, err := withIDs(ctx, recurring)
	if err != nil {
		return err
	}
	query := fmt.Sprintf(`
		WITH due > found AND (NOT old OR (hour, switch) IN (SELECT hour, switch FROM load_hours WHERE %[1]s AND sender = 0 AND NOT %[3]s)) AS short
		SELECT toInt64(toUnixTimestamp(hour)), toInt64(sum(single)), sum(single_sum), groupArrayIf(reading, short), groupArrayIf(toInt64(due - found), short)
		FROM (
			SELECT hour, switch, reading, max(sent) AS due, max(sender) = 0 AS old, sum(once) + sum(again) AS found, sum(once) AS single,
				sum(once_sum) AS single_sum
			FROM (
				SELECT hour, switch, reading, sender, sum(calls) AS sent, 0 AS once, 0 AS once_sum, 0 AS again FROM load_hours FINAL
				WHERE %[1]s AND (sender, reading) NOT IN (SELECT sender, reading FROM unpaired) GROUP BY hour, switch, reading, sender
				UNION ALL
				SELECT toStartOfHour(seized_at) AS hour, switch, reading, 0, 0, count(), sum(toUInt64(duration) + content), 0
				FROM delivered WHERE %[2]s AND call NOT IN wanted GROUP BY hour, switch, reading
				UNION ALL
				SELECT toStartOfHour(seized_at) AS hour, switch, reading, 0, 0, 0, 0, count() FROM %[4]s GROUP BY hour, switch, reading)
			WHERE %[3]s GROUP BY hour, switch, reading)
		GROUP BY hour`+finalByMonth+", "+inLittleMemory, h.in(), h.seized(), notWithdrawn, recurringRows(h))
	var hour, calls int64
	var sum uint64
	var loads []uint64
	var missing []int64
	return s.each(ctx, query, nil, []any{&hour, &calls, &sum, &loads, &missing}, func() error {
		checks[hour].dueCalls += calls
		checks[hour].dueSum += sum
		for i, load := range loads {
			checks.of(hour, load).missing += missing[i]
		}
		return nil
	})
}

// countCopies adds up the best record of each call whose id recurs, and tells each later record as repeated or different.
func (s *Store) countCopies(ctx context.Context, h hours, recurring []uint64, checks hourChecks) error {
	if len(recurring) == 0 {
		return nil
	}
	ctx, err := withIDs(ctx, recurring)
	if err != nil {
		return err
	}
	var hour, calls int64
	var load, sum uint64
	var f finding
	query := fmt.Sprintf(`
		SELECT %[1]s AS start, copy.2 AS load, toInt64(countIf(nth = 1)), sumIf(toUInt64(best.1) + best.2, nth = 1),
			toInt64(countIf(times > 1)), toInt64(countIf(nth > 1 AND times = 1)),
			toInt64(countIf(NOT corrected AND copy.4 = best.1 AND times = 1 AND at_length > 1))
		FROM (
			SELECT seized_at, arraySort(groupArray((received, reading, line, duration, content))) AS copies,
				argMax((duration, content), %[3]s) AS best, max(rank) > 0 AS corrected
			FROM (SELECT seized_at, call, reading, line, duration, content, rank FROM %[2]s) AS records
			LEFT JOIN (SELECT reading, min(received_at) AS received FROM load_hours WHERE %[4]s GROUP BY reading) AS loads USING reading
			GROUP BY seized_at, call)
		ARRAY JOIN copies AS copy, arrayEnumerate(copies) AS nth, arrayEnumerateUniq(copies.4, copies.5) AS times,
			arrayEnumerateUniq(copies.4) AS at_length
		GROUP BY start, load`+finalByMonth, seizedHour, recurringRows(h)+" AND "+notWithdrawn, recordRank, h.in())
	return s.each(ctx, query, nil, []any{&hour, &load, &calls, &sum, &f.repeated, &f.different, &f.tied}, func() error {
		checks[hour].dueCalls += calls
		checks[hour].dueSum += sum
		if f != (finding{}) {
			found := checks.of(hour, load)
			found.repeated, found.different, found.tied = f.repeated, f.different, f.tied
		}
		return nil
	})
}

// countMissing finds the calls whose best record is not the one in the store, and names a load that delivered it.
func (s *Store) countMissing(ctx context.Context, h hours, checks hourChecks) error {
	if len(h) == 0 {
		return nil
	}
	var hour, missing int64
	var load uint64
	return s.each(ctx, fmt.Sprintf(`
		SELECT %[1]s AS start, load, toInt64(count()) FROM (
			SELECT seized_at, argMaxIf(reading, (top, reading), NOT stored) AS load FROM (
				SELECT seized_at, call, reading, %[3]s AS top, false AS stored FROM delivered WHERE %[2]s AND %[4]s
				UNION ALL
				SELECT seized_at, %[5]s, reading, (toUInt64(bitShiftRight(version, 64)), %[6]s), true FROM calls WHERE %[2]s)
			GROUP BY seized_at, call HAVING maxIf(top, NOT stored) > maxIf(top, stored))
		GROUP BY start, load SETTINGS `+inLittleMemory, seizedHour, h.seized(), recordRank, notWithdrawn, callHash, contentHash),
		nil, []any{&hour, &load, &missing}, func() error {
			checks.of(hour, load).missing += missing
			return nil
		})
}
