package store

import (
	"slices"

	"tollgate.example/tollgate/pkg/carrier"
)

// Customers are the rows of customer_history.
func (v viewFacts) Customers() string {
	var rows []*carrier.Customer
	for _, c := range v.folder.Customers {
		rows = append(rows, c.History()...)
	}
	return jsonRows(rows, func(c *carrier.Customer) []any { return []any{c.ID, c.Name, c.Kind, c.Start, c.End} })
}

// TrunkGroups are the rows of trunk_group_history.
func (v viewFacts) TrunkGroups() string {
	type row struct {
		cells []any
		carrier.Span
	}
	var rows []row
	for _, latest := range v.folder.TrunkGroups {
		for _, g := range latest.History() {
			cells := trunkGroupCells(g)
			// A group also changes where something that it leads to does, which the view does not show.
			if n := len(rows) - 1; n >= 0 && rows[n].End+1 == g.Start && slices.Equal(rows[n].cells, cells) {
				rows[n].End = g.End
			} else {
				rows = append(rows, row{cells, g.Span})
			}
		}
	}
	return jsonRows(rows, func(r row) []any { return append(r.cells, r.Start, r.End) })
}

func trunkGroupCells(g *carrier.TrunkGroup) []any {
	var customer, farEnd string
	if g.Customer != nil {
		customer = g.Customer.ID
	}
	if g.FarEnd != nil {
		farEnd = g.FarEnd.CLLI
	}
	return []any{g.Switch.CLLI, g.ID, customer, farEnd, g.Trunks, g.BHMC}
}
