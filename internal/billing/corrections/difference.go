package corrections

import (
	"cmp"
	"slices"

	"tollgate.example/tollgate/internal/store"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/carrier"
)

// A subject is what a fact is about. The zero subject is every call.
type subject struct{ clli, group, cic, prefix string }

// A change is some days on which two networks say different things of a subject.
type change struct {
	subject
	first, last calendar.Date
}

// The days before and after any call.
const (
	dawn calendar.Date = 0
	dusk calendar.Date = 1 << 20
)

// everything is the difference from a network that is not on record.
var everything = []change{{first: dawn, last: dusk}}

// difference returns the changes between two lists of facts. A row that was only cut in two, or given
// an end, differs on none of the days that it still covers.
func difference(before, after []carrier.Fact) (changes []change) {
	type edge struct {
		subject
		day calendar.Date
	}
	// Each fact adds its hash on its first day and takes it off after its last. The two lists have
	// opposite signs, so the running sum is zero on just the days when they agree.
	steps := map[edge]uint64{}
	step := func(at edge, by uint64) {
		steps[at] += by
		if steps[at] == 0 {
			delete(steps, at)
		}
	}
	add := func(f carrier.Fact, hash uint64) {
		about := subject{f.Switch, f.Group, f.CIC, f.Prefix}
		step(edge{about, f.First}, hash)
		step(edge{about, cmp.Or(f.Last, dusk) + 1}, -hash)
	}
	for _, f := range before {
		add(f, f.Hash)
	}
	for _, f := range after {
		add(f, -f.Hash)
	}

	days := map[subject][]calendar.Date{}
	for at := range steps {
		days[at.subject] = append(days[at.subject], at.day)
	}
	for about, edges := range days {
		slices.Sort(edges)
		var sum uint64
		for i, day := range edges[:len(edges)-1] {
			sum += steps[edge{about, day}]
			if sum != 0 {
				changes = append(changes, change{about, day, edges[i+1] - 1})
			}
		}
	}
	return changes
}

func (c change) covers(day calendar.Date) bool { return c.first <= day && day <= c.last }

// scopeOf returns the scope of the calls that some changes could touch.
func scopeOf(subjects map[subject]bool, folders ...*carrier.Folder) (scope store.Scope) {
	for s := range subjects {
		switch {
		case s.group != "":
			scope.GroupSwitches, scope.Groups = append(scope.GroupSwitches, s.clli), append(scope.Groups, s.group)
		case s.clli != "":
			scope.Switches = append(scope.Switches, s.clli)
		case s.cic != "":
			scope.CICs = append(scope.CICs, s.cic)
		case s.prefix != "":
			scope.Prefixes = append(scope.Prefixes, s.prefix)
		default:
			scope.Everything = true
		}
	}
	for _, folder := range folders {
		for _, office := range folder.Offices {
			for _, row := range office.History() {
				scope.HomeNPAs = append(scope.HomeNPAs, row.HomeNPA)
			}
		}
	}
	scope.HomeNPAs = slices.Compact(slices.Sorted(slices.Values(scope.HomeNPAs)))
	return scope
}
