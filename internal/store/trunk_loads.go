package store

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"
)

// A trunkLoad is a row of trunk_loads: one hour of a switch, with an entry for each group that had calls in it.
type trunkLoad struct {
	groups                                         []string
	attempts, overflows, incoming, carriedMS, peak []int64
}

// trunkLoads works out a switch's hours from start until end, by the hour in Unix seconds. It follows the calls in order
// of seizure, and so holds only those that are up at once. A query that found the peaks would hold the whole hour's.
func (s *Store) trunkLoads(ctx context.Context, at string, start, end time.Time) (map[int64]trunkLoad, error) {
	query := fmt.Sprintf(`
		SELECT toString(ingress_group), toString(egress_group), toUnixTimestamp64Milli(seized_at) AS seized, toBool(%[1]s) AS blocked,
			seized + if(blocked OR duration >= %[2]d, 0, duration) AS freed
		FROM calls FINAL WHERE switch = ? AND %[3]s AND %[4]s AND (seized >= %[5]d OR freed > %[5]d) ORDER BY seized_at`+finalByMonth,
		overflowed, reach.Milliseconds(), seizedIn(start.Add(-reach), end), stands, start.UnixMilli())
	groups := map[string]*trunkTally{}
	var sides [2]string
	var before, seized, freed int64
	var blocked bool
	err := s.each(ctx, query, []any{at}, []any{&sides[0], &sides[1], &seized, &blocked, &freed}, func() error {
		if seized < before {
			return errors.New("ClickHouse gave calls out of order; run 'tollgate doctor'")
		}
		before = seized
		for side, group := range sides {
			if group == "" {
				continue
			}
			t := groups[group]
			if t == nil {
				t = &trunkTally{start: start.UnixMilli()}
				groups[group] = t
			}
			t.add(seized, freed, side == 1, blocked)
		}
		return nil
	})
	loads := map[int64]trunkLoad{}
	for _, group := range slices.Sorted(maps.Keys(groups)) {
		groups[group].moveTo(end.UnixMilli() - 1)
		for _, h := range groups[group].hours {
			l := loads[h.start/1000]
			l.groups, l.attempts, l.overflows = append(l.groups, group), append(l.attempts, h.attempts), append(l.overflows, h.overflows)
			l.incoming, l.carriedMS, l.peak = append(l.incoming, h.incoming), append(l.carriedMS, h.carriedMS), append(l.peak, h.peak)
			loads[h.start/1000] = l
		}
	}
	return loads, err
}

const hourMS = 1000 * hourSeconds

// A trunkTally follows one group's calls, in order of seizure. Its times are in Unix milliseconds.
type trunkTally struct {
	start int64
	// hours are those in which the group has had calls so far. up has the ends of the calls that may still be up.
	hours []trunkHour
	up    ends
}

type trunkHour struct{ start, attempts, overflows, incoming, carriedMS, peak int64 }

func (t *trunkTally) add(seized, freed int64, outgoing, blocked bool) {
	taken := max(seized, t.start)
	t.moveTo(taken)
	if hour := taken - taken%hourMS; len(t.hours) == 0 || t.hours[len(t.hours)-1].start != hour {
		t.hours = append(t.hours, trunkHour{start: hour})
	}
	h := &t.hours[len(t.hours)-1]
	switch {
	case seized < t.start:
	case !outgoing:
		h.incoming++
	case blocked:
		h.attempts, h.overflows = h.attempts+1, h.overflows+1
	default:
		h.attempts++
	}
	if freed > taken {
		t.up.push(freed)
		h.carriedMS, h.peak = h.carriedMS+min(freed, h.start+hourMS)-taken, max(h.peak, int64(len(t.up)))
	}
}

// moveTo lets go of the calls that have ended by a time, and starts each hour on the way with those that are still up.
func (t *trunkTally) moveTo(now int64) {
	for len(t.up) > 0 && t.hours[len(t.hours)-1].start+hourMS <= now {
		h := trunkHour{start: t.hours[len(t.hours)-1].start + hourMS}
		t.up.dropThrough(h.start)
		for _, freed := range t.up {
			h.carriedMS += min(freed-h.start, hourMS)
		}
		if h.peak = int64(len(t.up)); h.peak > 0 {
			t.hours = append(t.hours, h)
		}
	}
	t.up.dropThrough(now)
}

// ends is a heap, with the earliest first. container/heap would allocate for each call.
type ends []int64

func (e *ends) push(end int64) {
	h := append(*e, end)
	i := len(h) - 1
	for ; i > 0 && h[(i-1)/2] > end; i = (i - 1) / 2 {
		h[i] = h[(i-1)/2]
	}
	h[i], *e = end, h
}

func (e *ends) dropThrough(now int64) {
	h := *e
	for len(h) > 0 && h[0] <= now {
		last, i := len(h)-1, 0
		for child := 1; child < last; i, child = child, 2*child+1 {
			if child+1 < last && h[child+1] < h[child] {
				child++
			}
			if h[child] >= h[last] {
				break
			}
			h[i] = h[child]
		}
		h[i], h = h[last], h[:last]
	}
	*e = h
}
