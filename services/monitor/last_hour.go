package monitor

import (
	"context"
	"slices"
	"time"

	"tollgate.example/tollgate/internal/store"
)

const (
	// A count is kept for a second for each so many calls in it, which holds counting to a few percent of a core.
	callsPerKeptSecond = 200_000
	// newWithin is how far back to look for overflows while a count is kept. A live switch reports one at once.
	newWithin = 5 * time.Minute
)

// A lastHour counts the calls of the last hour. That takes a busy network seconds, so between its counts it
// looks only for new overflows, and the alert for one comes as soon as on a quiet network. Use it from one goroutine.
type lastHour struct {
	counts    []store.RecentCalls
	keptUntil time.Time
}

func (h *lastHour) count(ctx context.Context, db *store.Store, now time.Time) ([]store.RecentCalls, error) {
	if now.Before(h.keptUntil) {
		overflows, err := db.RecentOverflows(ctx, now.Add(-newWithin), now.Add(clockSkew))
		h.add(overflows)
		return h.counts, err
	}
	counts, err := db.RecentCalls(ctx, now.Add(-time.Hour), now.Add(clockSkew))
	if err != nil {
		return nil, err
	}
	var calls int64
	for _, c := range counts {
		calls += c.Calls
	}
	h.counts, h.keptUntil = counts, now.Add(time.Duration(calls/callsPerKeptSecond)*time.Second)
	return counts, nil
}

// add raises the counts of each group that has overflowed since they were made, by the least that it can have.
func (h *lastHour) add(overflows []store.RecentCalls) {
	for _, seen := range overflows {
		i := slices.IndexFunc(h.counts, func(c store.RecentCalls) bool { return c.Switch == seen.Switch && c.Egress == seen.Egress })
		if i < 0 {
			h.counts = append(h.counts, seen)
			continue
		}
		if c := &h.counts[i]; seen.LastOverflow.After(c.LastOverflow) {
			more := max(seen.Overflows-c.Overflows, 1)
			c.Calls, c.Overflows, c.LastOverflow = c.Calls+more, c.Overflows+more, seen.LastOverflow
		}
	}
}
