package classify

import (
	"math"
	"slices"
	"sort"

	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/cdr"
)

// An era is a run of days in which nothing that classification reads changes.
type era struct {
	first       calendar.Date
	from, until cdr.Instant
}

// erasOf returns eras that hold all time, in order.
func erasOf(folder *carrier.Folder) []era {
	changes := folder.Numbering.Changes()
	note := func(first, last calendar.Date) {
		if first != 0 {
			changes = append(changes, first)
		}
		if last != 0 {
			changes = append(changes, last+1)
		}
	}
	for _, fact := range folder.Facts() {
		note(fact.First, fact.Last)
	}
	// A route gives a group's capacity too, which no fact holds.
	for _, latest := range folder.TrunkGroups {
		for _, g := range latest.History() {
			note(g.Start, g.End)
		}
	}
	slices.Sort(changes)
	eras := []era{{from: math.MinInt64, until: math.MaxInt64}}
	for _, day := range slices.Compact(changes) {
		start := cdr.At(day.Start(folder.Company.Zone))
		eras[len(eras)-1].until = start
		eras = append(eras, era{first: day, from: start, until: math.MaxInt64})
	}
	return eras
}

func (c *Classifier) eraOf(seized cdr.Instant) *era {
	return &c.eras[sort.Search(len(c.eras)-1, func(i int) bool { return seized < c.eras[i].until })]
}

// Era returns the longest time around a seizure in which no row of the folder starts or ends: from one
// instant, up to but not including another. A Path holds for the calls of one era.
func (c *Classifier) Era(seized cdr.Instant) (from, until cdr.Instant) {
	e := c.eraOf(seized)
	return e.from, e.until
}
