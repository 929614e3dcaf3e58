package carrier

import (
	"maps"
	"slices"
	"strings"

	"tollgate.example/tollgate/internal/files/sheet"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/fault"
)

// addTrunkGroup puts a row into its group's history, cut at each day on which something that it leads to changes.
func (l *loader) addTrunkGroup(row *sheet.Row, g *TrunkGroup) {
	var dated bool
	g.Span, dated = l.readDays(row)
	if g.Switch == nil || g.ID == "" {
		return
	}
	at := g.Switch.site
	g.history = at.group(g.ID)
	if g.history == nil {
		g.history = new(history[*TrunkGroup])
		at.groups[g.ID], at.groups[strings.ToLower(g.ID)] = g.history, g.history
		l.TrunkGroups = append(l.TrunkGroups, g)
	} else if !dated {
		return
	}
	if i := slices.IndexFunc(g.history.rows, func(other *TrunkGroup) bool { return other.overlaps(g.Span) }); i >= 0 {
		other := g.history.rows[i]
		faultOverlap(row, "id", fault.Quote(g.ID)+" of "+g.Switch.CLLI, g.Span, other.rowSpan(), other.line)
		return
	}
	if dated {
		l.checkInForce(g)
	}
	unlocated := map[string]bool{}
	for _, days := range g.cut(g.relatedChanges()) {
		part := g.during(days)
		for _, o := range part.measure() {
			unlocated[o.CLLI] = true
		}
		g.history.add(part)
	}
	for _, clli := range slices.Sorted(maps.Keys(unlocated)) {
		row.Fault("far_end", "the miles to it cannot be worked out", "give v and h for "+clli+" in "+officesFile)
	}
}

// rowSpan returns all the days of the line that the group came from.
func (g *TrunkGroup) rowSpan() Span {
	parts := slices.DeleteFunc(slices.Clone(g.history.rows), func(other *TrunkGroup) bool { return other.line != g.line })
	return Span{parts[0].Start, parts[len(parts)-1].End}
}

func (l *loader) checkInForce(g *TrunkGroup) {
	at := func(column string) fault.Fault {
		return fault.Fault{File: trunkGroupsFile, Line: g.line, Field: column}
	}
	inForce(l, at("switch"), g.Span, g.Switch.CLLI, officesFile, &g.Switch.site.history)
	if g.Customer != nil {
		inForce(l, at("customer"), g.Span, fault.Quote(g.Customer.ID), customersFile, g.Customer.history)
	}
	if g.FarEnd != nil {
		inForce(l, at("far_end"), g.Span, g.FarEnd.CLLI, officesFile, &g.FarEnd.site.history)
	}
}

// relatedChanges returns the days on which something that the group leads to changes.
func (g *TrunkGroup) relatedChanges() []calendar.Date {
	days := g.Switch.site.relatedChanges()
	if g.Customer != nil {
		days = append(days, g.Customer.history.changes()...)
	}
	if g.FarEnd != nil {
		days = append(days, g.FarEnd.site.relatedChanges()...)
	}
	return days
}

// during returns a copy of the group that leads to the rows of some of its days.
func (g *TrunkGroup) during(days Span) *TrunkGroup {
	part := *g
	part.Span = days
	part.Switch, part.Customer, part.FarEnd = g.Switch.AsOf(days.Start), g.Customer.AsOf(days.Start), g.FarEnd.AsOf(days.Start)
	return &part
}

// measure sets the miles of a group between a tandem and an end office, and returns the ends that have no coordinates.
func (g *TrunkGroup) measure() (unlocated []*Office) {
	if g.FarEnd == nil || g.FarEnd.Tandem == g.Switch.Tandem {
		return nil
	}
	near, far := g.Switch.trunkEnd(g.Start), g.FarEnd.trunkEnd(g.Start)
	g.Miles = near.milesTo(far)
	return slices.DeleteFunc([]*Office{near, far}, func(o *Office) bool { return o.located })
}

// markGroupsWithFactors sets HasFactors. A factor leaves alone the days before it, whose calls it cannot split.
func (l *loader) markGroupsWithFactors() {
	for _, factor := range l.Factors {
		named := l.Office(factor.Switch).TrunkGroup(factor.TrunkGroup)
		if named == nil {
			continue
		}
		var parts []*TrunkGroup
		for _, g := range named.History() {
			if g.HasFactors {
				parts = append(parts, g)
				continue
			}
			for _, days := range g.cut([]calendar.Date{factor.Effective}) {
				part := g.during(days)
				part.HasFactors = days.Start >= factor.Effective
				parts = append(parts, part)
			}
		}
		named.history.rows = parts
	}
	for i, g := range l.TrunkGroups {
		l.TrunkGroups[i] = g.history.latest()
	}
}
