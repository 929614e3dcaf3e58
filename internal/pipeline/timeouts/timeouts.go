// Package timeouts finds calls that a switch or a proxy probably ended by a timer, having missed their real ends.
package timeouts

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"tollgate.example/tollgate/internal/files/words"
	"tollgate.example/tollgate/pkg/fault"
)

// Shortest is the fewest seconds from answer to release that are suspected.
const Shortest = 1800

const (
	fewestCalls = 3
	// nearby is how many seconds on either side show how common such lengths are.
	nearby = 120
	// jitter is how many seconds a timer may be off its whole minute.
	jitter = 2
)

// A Tally counts long calls by their length. The zero Tally is empty.
type Tally struct{ calls map[length]int64 }

type length struct {
	clli    string
	seconds int64
}

// Add counts some calls of a switch that ran for so many seconds from answer to release.
func (t *Tally) Add(clli string, seconds, calls int64) {
	if past := (seconds + jitter) % 60; past <= 2*jitter {
		seconds += jitter - past
	}
	if seconds < Shortest {
		return
	}
	if t.calls == nil {
		t.calls = map[length]int64{}
	}
	t.calls[length{clli, seconds}] += calls
}

// Warnings names each length that several calls have, and more of them than have all the lengths near it together.
func (t *Tally) Warnings() (warnings fault.List) {
	lengths := slices.SortedFunc(maps.Keys(t.calls), func(a, b length) int {
		return cmp.Or(cmp.Compare(a.clli, b.clli), cmp.Compare(a.seconds, b.seconds))
	})
	for _, l := range lengths {
		if calls := t.calls[l]; calls >= fewestCalls && calls > t.near(l) {
			warnings.Add(fault.Fault{
				Problem: fmt.Sprintf("%s of %s each lasted %d seconds, which looks like a time-out and not a hang-up",
					words.Plural(calls, "call"), l.clli, l.seconds),
				Fix: "check the switch's limit on a call's length; to hold such calls, set hold_after under calls in tollgate.yaml",
			})
		}
	}
	return warnings
}

func (t *Tally) near(l length) (calls int64) {
	for off := int64(1); off <= nearby; off++ {
		calls += t.calls[length{l.clli, l.seconds - off}] + t.calls[length{l.clli, l.seconds + off}]
	}
	return calls
}
