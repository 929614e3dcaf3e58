package carrier

import (
	"fmt"
	"strings"

	"github.com/shopspring/decimal"

	"tollgate.example/tollgate/internal/files/sheet"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/fault"
)

const trunkGroupsFile = "trunk_groups.csv"

// A TrunkGroup joins a switch to a customer, another office, or both. It holds for a span of days in which
// neither its row nor any row that it leads to changes, so one row of trunk_groups.csv may give several.
type TrunkGroup struct {
	Switch   *Office
	ID       string
	Customer *Customer // or nil
	FarEnd   *Office   // or nil
	// Trunks and BHMC (busy hour minutes of capacity) are 0 if not given.
	Trunks, BHMC int64
	// Miles run from Switch to FarEnd, for a group between a tandem and an end office.
	Miles          int64
	BillingPercent decimal.Decimal
	Intermediate   bool
	// TechPrefix is what the far side puts before each called number.
	TechPrefix string
	// HasFactors says that a factor which names the group has come into effect.
	HasFactors bool
	// Notices are those of every day.
	Notices  []Notice
	Blocking Threshold
	Span

	line    int64
	history *history[*TrunkGroup]
}

// TrunkGroup returns the switch's group with an id, in any letter case, as it is on its last day.
// It is nil if there is none, or if the office is nil.
func (o *Office) TrunkGroup(id string) *TrunkGroup {
	if o == nil {
		return nil
	}
	return o.site.group(id).latest()
}

func (s *site) group(id string) *history[*TrunkGroup] {
	if h := s.groups[id]; h != nil {
		return h
	}
	return s.groups[strings.ToLower(id)]
}

// On returns the group as it is on a day, or nil if it is not then in force. The group may be nil.
func (g *TrunkGroup) On(day calendar.Date) *TrunkGroup {
	if g == nil {
		return nil
	}
	return g.history.on(day)
}

// AsOf is On for a day on which the group need not be in force: it falls back on how it last was before
// the day, or else on how it first is.
func (g *TrunkGroup) AsOf(day calendar.Date) *TrunkGroup {
	if g == nil {
		return nil
	}
	return g.history.asOf(day)
}

// History returns the group over all its days, in order. The list must not be changed.
func (g *TrunkGroup) History() []*TrunkGroup { return g.history.rows }

// TrunkGroupsOn returns the groups that are in force on a day, as they then are.
func (f *Folder) TrunkGroupsOn(day calendar.Date) (groups []*TrunkGroup) {
	for _, latest := range f.TrunkGroups {
		if g := latest.On(day); g != nil {
			groups = append(groups, g)
		}
	}
	return groups
}

func (l *loader) readTrunkGroups() {
	layout := sheet.Layout{
		Required: []string{"switch", "id"},
		Optional: []string{
			"customer", "far_end", "trunks", "bhmc", "billing_percent", "intermediate", "tech_prefix", "blocking_percent", "min_attempts",
			"start", "end",
		},
	}
	l.readSheet(trunkGroupsFile, required, layout, func(row *sheet.Row) {
		row.Need(layout.Required...)
		g := &TrunkGroup{
			Switch:         l.office(row, "switch"),
			ID:             readID(row, "id"),
			Customer:       l.customer(row),
			FarEnd:         l.office(row, "far_end"),
			Trunks:         row.Int("trunks", 1_000_000),
			BHMC:           row.Int("bhmc", 60_000_000),
			BillingPercent: decimal.NewFromInt(100),
			Intermediate:   row.Yes("intermediate"),
			TechPrefix:     row.Text("tech_prefix"),
			Blocking:       l.readThreshold(row),
			line:           row.Line,
		}
		if percent := l.readShare(row, trunkGroupsFile, "billing_percent"); percent.Valid {
			g.BillingPercent = percent.Decimal
		}
		if row.Text("customer") == "" && row.Text("far_end") == "" {
			row.Fault("customer", "is empty, and so is far_end", "name a customer, a far end, or both")
		}
		l.addTrunkGroup(row, g)
	})
	for i, g := range l.TrunkGroups {
		// Stored calls hold the id, so a later row may not respell it.
		for _, later := range g.history.rows {
			later.ID = g.history.rows[0].ID
		}
		l.TrunkGroups[i] = g.history.latest()
	}
}

// trunkGroup returns the group that a row names by switch and trunk_group, or nil.
func (l *loader) trunkGroup(row *sheet.Row, at *Office) *TrunkGroup {
	if at == nil || row.Text("trunk_group") == "" {
		return nil
	}
	g := at.TrunkGroup(row.Text("trunk_group"))
	if g == nil {
		l.notIn(row, "trunk_group", trunkGroupsFile)
	}
	return g
}

func (g *TrunkGroup) customerID() string {
	if g.Customer == nil {
		return ""
	}
	return g.Customer.ID
}

// String names the group as SWITCH/ID.
func (g *TrunkGroup) String() string { return g.Switch.CLLI + "/" + g.ID }

// FindTrunkGroup returns the group named SWITCH/ID, or by its id alone if only one switch has it.
func (f *Folder) FindTrunkGroup(name string) (*TrunkGroup, error) {
	var found []*TrunkGroup
	for _, g := range f.TrunkGroups {
		if strings.EqualFold(g.String(), name) {
			return g, nil
		}
		if strings.EqualFold(g.ID, name) {
			found = append(found, g)
		}
	}
	switch len(found) {
	case 0:
		return nil, fmt.Errorf("%s has no trunk group %s; name one as SWITCH/ID", trunkGroupsFile, fault.Quote(name))
	case 1:
		return found[0], nil
	}
	return nil, fmt.Errorf("several switches have a trunk group %s; name one, such as %s", fault.Quote(name), found[0])
}
