package monitor

import (
	"slices"
	"testing"
	"time"

	"tollgate.example/tollgate/internal/store"
)

func TestNewOverflowsAreAddedToAKeptCount(t *testing.T) {
	group := func(egress string, calls, overflows, last int64) store.RecentCalls {
		return store.RecentCalls{Switch: tandem, Egress: egress, Calls: calls, Overflows: overflows, LastOverflow: time.Unix(last, 0)}
	}
	for name, c := range map[string]struct {
		seen store.RecentCalls
		want []store.RecentCalls
	}{
		"already counted":   {group("10", 2, 2, 100), []store.RecentCalls{group("10", 500, 4, 100)}},
		"at least one more": {group("10", 2, 2, 101), []store.RecentCalls{group("10", 501, 5, 101)}},
		"many more":         {group("10", 9, 9, 101), []store.RecentCalls{group("10", 505, 9, 101)}},
		"another group":     {group("11", 1, 1, 90), []store.RecentCalls{group("10", 500, 4, 100), group("11", 1, 1, 90)}},
	} {
		h := lastHour{counts: []store.RecentCalls{group("10", 500, 4, 100)}}
		// The same overflows are seen at every look.
		h.add([]store.RecentCalls{c.seen})
		if h.add([]store.RecentCalls{c.seen}); !slices.Equal(h.counts, c.want) {
			t.Errorf("%s: %+v, want %+v", name, h.counts, c.want)
		}
	}
}
