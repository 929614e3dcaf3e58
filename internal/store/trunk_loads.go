package store

import (
	"context"
	"fmt"
	"time"
)

// A trunkLoad is a row of trunk_loads: one hour of a switch, with an entry for each group that had calls in it.
type trunkLoad struct {
	groups                                         []string
	attempts, overflows, incoming, carriedMS, peak []int64
}

// A trunkStep is what happened on one group in a stretch of time within an hour.
type trunkStep struct {
	group string
	// start is in Unix milliseconds.
	start                         int64
	attempts, overflows, incoming int64
	// These are counted from the trunks in use at the start: how many more were at the end and at most, and the time that they carried.
	net, rise, carriedMS int64
}

// trunkStepsQuery takes each call as two events on each of its groups: the first and the last millisecond in which it held
// a trunk. An event takes four bytes, and a busy switch's steps wait their turn on disk, so memory does not grow with the calls.
func trunkStepsQuery(start, end time.Time, step time.Duration) string {
	return fmt.Sprintf(`
		WITH if(last, freed - 1, taken) AS at, intDiv(at, %[6]d) * %[6]d AS step, freed > taken AS holds, NOT last AND seized >= %[4]d AS began,
			if(last, -1, 1) * holds AS change
		SELECT toString(side.1) AS trunk_group, step, toInt64(countIf(began AND side.2)), toInt64(countIf(began AND side.2 AND blocked)),
			toInt64(countIf(began AND NOT side.2)), toInt64(sum(change)),
			toInt64(greatest(arrayMax(arrayCumSum(e -> 1 - 2 * toInt8(e %% 2), arraySort(groupArrayIf(toUInt32((at - step) * 2 + last), holds)))), 0)),
			toInt64(sum(change * (step + %[6]d - at - last)))
		FROM (
			SELECT ingress_group, egress_group, toUnixTimestamp64Milli(seized_at) AS seized, greatest(seized, toInt64(%[4]d)) AS taken, %[1]s AS blocked,
				seized + if(blocked OR duration >= %[2]d, 0, duration) AS freed
			FROM calls FINAL WHERE switch = ? AND %[3]s AND `+stands+` AND (seized >= %[4]d OR freed > %[4]d))
		ARRAY JOIN [(ingress_group, false), (ingress_group, false), (egress_group, true), (egress_group, true)] AS side, [0, 1, 0, 1] AS last
		WHERE side.1 != '' AND (holds OR NOT last) AND at < %[5]d
		GROUP BY trunk_group, step ORDER BY trunk_group, step`+finalByMonth+", "+inLittleMemory,
		overflowed, reach.Milliseconds(), seizedIn(start.Add(-reach), end), start.UnixMilli(), end.UnixMilli(), step.Milliseconds())
}

// trunkLoads works out a switch's hours from start until end, by the hour in Unix seconds. An hour is a whole number of steps.
func (s *Store) trunkLoads(ctx context.Context, at string, start, end time.Time, step time.Duration) (map[int64]trunkLoad, error) {
	tally := trunkTally{loads: map[int64]trunkLoad{}}
	var one trunkStep
	into := []any{&one.group, &one.start, &one.attempts, &one.overflows, &one.incoming, &one.net, &one.rise, &one.carriedMS}
	err := s.each(ctx, trunkStepsQuery(start, end, step), []any{at}, into, func() error {
		if one.group != tally.group {
			tally.carryUntil(end.UnixMilli())
			tally.group, tally.inUse = one.group, 0
		}
		tally.carryUntil(one.start)
		tally.add(one, step.Milliseconds())
		return nil
	})
	tally.carryUntil(end.UnixMilli())
	return tally.loads, err
}

// A trunkTally adds up steps that come a group at a time, and in order.
type trunkTally struct {
	loads map[int64]trunkLoad
	group string
	// inUse counts the group's trunks that were held at until, where its last step ended.
	inUse, until int64
}

// carryUntil counts the calls that stayed up through a time in which none began or ended.
func (t *trunkTally) carryUntil(end int64) {
	for hour := time.Hour.Milliseconds(); t.inUse > 0 && t.until < end; {
		t.add(trunkStep{start: t.until}, min(hour-t.until%hour, end-t.until))
	}
}

func (t *trunkTally) add(step trunkStep, ms int64) {
	hour := step.start / time.Hour.Milliseconds() * hourSeconds
	l := t.loads[hour]
	i := len(l.groups) - 1
	if i < 0 || l.groups[i] != t.group {
		i, l.groups, l.attempts, l.overflows = i+1, append(l.groups, t.group), append(l.attempts, 0), append(l.overflows, 0)
		l.incoming, l.carriedMS, l.peak = append(l.incoming, 0), append(l.carriedMS, 0), append(l.peak, 0)
		t.loads[hour] = l
	}
	l.attempts[i] += step.attempts
	l.overflows[i] += step.overflows
	l.incoming[i] += step.incoming
	l.carriedMS[i] += t.inUse*ms + step.carriedMS
	l.peak[i] = max(l.peak[i], t.inUse+step.rise)
	t.inUse, t.until = t.inUse+step.net, step.start+ms
}
