package carrier

import (
	"fmt"
	"strings"

	"github.com/shopspring/decimal"

	"tollgate.example/tollgate/internal/files/sheet"
	"tollgate.example/tollgate/pkg/fault"
)

const trunkGroupsFile = "trunk_groups.csv"

// A TrunkGroup joins a switch to a customer, another office, or both.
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
	Notices    []Notice
	Blocking   Threshold
}

// TrunkGroup returns the switch's group with an id, in any letter case, or nil.
func (o *Office) TrunkGroup(id string) *TrunkGroup {
	if g := o.groups[id]; g != nil {
		return g
	}
	return o.groups[strings.ToLower(id)]
}

func (l *loader) readTrunkGroups() {
	layout := sheet.Layout{
		Required: []string{"switch", "id"},
		Optional: []string{"customer", "far_end", "trunks", "bhmc", "billing_percent", "intermediate", "tech_prefix", "blocking_percent", "min_attempts"},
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
		}
		if percent, ok := row.Percent("billing_percent"); ok {
			g.BillingPercent = percent
		}
		if row.Text("customer") == "" && row.Text("far_end") == "" {
			row.Fault("customer", "is empty, and so is far_end", "name a customer, a far end, or both")
		}
		if g.Switch == nil || g.ID == "" {
			return
		}
		if g.FarEnd != nil && g.FarEnd.Tandem != g.Switch.Tandem {
			for _, o := range []*Office{g.Switch, g.FarEnd} {
				if !o.located {
					row.Fault("far_end", "the miles to it cannot be worked out", "give v and h for "+o.CLLI+" in "+officesFile)
				}
			}
			g.Miles = g.Switch.milesTo(g.FarEnd)
		}
		if g.Switch.TrunkGroup(g.ID) != nil {
			row.Fault("id", fault.Quote(g.ID)+" is listed twice for "+g.Switch.CLLI, "keep one row")
			return
		}
		g.Switch.groups[g.ID], g.Switch.groups[strings.ToLower(g.ID)] = g, g
		l.TrunkGroups = append(l.TrunkGroups, g)
	})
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
