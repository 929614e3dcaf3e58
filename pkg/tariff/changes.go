package tariff

import (
	"fmt"
	"slices"

	"tollgate.example/tollgate/internal/files/yamlfile"
	"tollgate.example/tollgate/pkg/calendar"
)

// mostChanges is several a year for a lifetime.
const mostChanges = 200

// A change is the tariff as it stands from a day on.
type change struct {
	from   calendar.Date
	tariff *Tariff
}

// On returns the tariff with the rules and terms in force on a day. Its rates and charges are those of every day.
func (t *Tariff) On(day calendar.Date) *Tariff {
	inForce := t
	for _, c := range t.changes {
		if c.from <= day {
			inForce = c.tariff
		}
	}
	return inForce
}

// Changes returns the days on which the tariff's rules or terms change, in order. On(0) is the tariff before the first.
func (t *Tariff) Changes() (days []calendar.Date) {
	for _, c := range t.changes {
		if c.from != 0 {
			days = append(days, c.from)
		}
	}
	return days
}

// readVersions lays a file's rules and terms, and then its changes, over those of the tariff that it builds on.
func (t *Tariff) readVersions(top yamlfile.Node, base *Tariff) {
	rows := top.Get("changes").Items()
	if len(rows) > mostChanges {
		top.Get("changes").Fault(fmt.Sprintf("has over %d entries", mostChanges), "join those of one day, and remove the oldest")
		rows = nil
	}
	var days []calendar.Date
	for i, row := range rows {
		days = append(days, row.Need("from").Date())
		if i > 0 && days[i] <= days[i-1] {
			row.Get("from").Fault("is not after the change before it", "list the changes from the earliest, one for each day")
		}
	}
	all := slices.Compact(slices.Sorted(slices.Values(slices.Concat(days, base.Changes()))))
	t.setVersions(all, func(version *Tariff, day calendar.Date) {
		version.Rules, version.Terms = base.On(day).Rules, base.On(day).Terms
		version.readSettings(top)
		for i, row := range rows {
			if days[i] <= day {
				version.readSettings(row)
			}
		}
	})
}

// readSettings replaces the rules and terms that a node gives, and leaves the rest.
func (t *Tariff) readSettings(n yamlfile.Node) {
	t.Rules.read(n.Get("rules"))
	t.Terms.read(n.Get("terms"))
}

// setVersions makes a version of the tariff for each day, and has set fill in its rules and terms.
// The tariff itself is the version of day zero.
func (t *Tariff) setVersions(days []calendar.Date, set func(version *Tariff, day calendar.Date)) {
	t.changes = make([]change, len(days)+1)
	set(t, 0)
	t.changes[0] = change{0, t}
	for i, day := range days {
		version := *t
		set(&version, day)
		t.changes[i+1] = change{day, &version}
	}
}

// defaults returns the rules and terms of a tariff that gives none.
func defaults() *Tariff { return &Tariff{Rules: defaultRules(), Terms: defaultTerms()} }
