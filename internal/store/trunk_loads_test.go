package store

import (
	"maps"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"
	"time"

	"tollgate.example/tollgate/pkg/cdr"
)

type trunkCall struct {
	ingress, egress  string
	seized, duration int64
	blocked          bool
}

type groupHour struct {
	group string
	hour  int64
}

// figures are attempts, overflows, incoming calls, time carried and the peak.
type figures [5]int64

func TestTrunkLoadsEqualACountOfEachInstant(t *testing.T) {
	db := scratchStore(t)

	// Most times are on a minute or a millisecond from one, so that calls meet each other and the ends of hours.
	start := time.Date(2024, time.March, 31, 20, 0, 0, 0, time.UTC)
	end, random := start.Add(8*time.Hour), rand.New(rand.NewPCG(1, 2))
	minutes := func(most int64) int64 { return max(random.Int64N(most)*60_000+random.Int64N(3)-1, 0) }
	var calls []trunkCall
	var rows [][]any
	for i := range 1500 {
		groups := []string{"", "a", "a", "b", "b", "rare" + strconv.Itoa(i%100)}
		c := trunkCall{groups[random.IntN(6)], groups[random.IntN(5)], start.Add(-2*time.Hour).UnixMilli() + minutes(660), minutes(5), i%9 == 0}
		if i%7 == 0 {
			c.duration = minutes(800)
		}
		cause := uint8(16)
		if c.blocked {
			cause = cdr.CauseNoCircuit
		}
		calls = append(calls, c)
		rows = append(rows, []any{"S", strconv.Itoa(i), time.UnixMilli(c.seized), c.duration, cause, c.ingress, c.egress})
	}
	// They lie in several parts of each of two months.
	for some := range slices.Chunk(rows, 500) {
		must(t, db.insert(t.Context(), "calls (switch, call_id, seized_at, duration, cause, ingress_group, egress_group)", some))
	}

	want := countEachInstant(calls, start, end)
	loads, err := db.trunkLoads(t.Context(), "S", start, end)
	must(t, err)
	got := map[groupHour]figures{}
	for hour, l := range loads {
		for i, group := range l.groups {
			got[groupHour{group, hour}] = figures{l.attempts[i], l.overflows[i], l.incoming[i], l.carriedMS[i], l.peak[i]}
		}
	}
	if len(want) == 0 || !maps.Equal(got, want) {
		t.Errorf("got\n%v, want\n%v", got, want)
	}
}

func countEachInstant(calls []trunkCall, start, end time.Time) map[groupHour]figures {
	type side struct {
		trunkCall
		egress bool
		freed  int64
	}
	sides := map[string][]side{}
	for _, c := range calls {
		freed := c.seized + c.duration
		if c.blocked || c.duration >= reach.Milliseconds() {
			freed = c.seized
		}
		sides[c.ingress] = append(sides[c.ingress], side{c, false, freed})
		sides[c.egress] = append(sides[c.egress], side{c, true, freed})
	}
	delete(sides, "")
	all := map[groupHour]figures{}
	for group, sides := range sides {
		for from := start.UnixMilli(); from < end.UnixMilli(); from += 3_600_000 {
			var f figures
			for _, s := range sides {
				switch {
				case s.seized < from || s.seized >= from+3_600_000:
				case !s.egress:
					f[2]++
				case s.blocked:
					f[0], f[1] = f[0]+1, f[1]+1
				default:
					f[0]++
				}
				// The most in use is at the hour's start, or at some call's.
				at := max(s.seized, from)
				if held := min(s.freed, from+3_600_000) - at; held > 0 {
					var inUse int64
					for _, other := range sides {
						if other.seized <= at && at < other.freed {
							inUse++
						}
					}
					f[3], f[4] = f[3]+held, max(f[4], inUse)
				}
			}
			if f != (figures{}) {
				all[groupHour{group, from / 1000}] = f
			}
		}
	}
	return all
}
