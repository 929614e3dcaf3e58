package store

import "tollgate.example/tollgate/pkg/carrier"

// Customers are the rows of that view.
func (v viewFacts) Customers() string {
	return jsonRows(v.folder.Customers, func(c *carrier.Customer) []any { return []any{c.ID, c.Name, c.Kind} })
}

// TrunkGroups are the rows of that view.
func (v viewFacts) TrunkGroups() string {
	return jsonRows(v.folder.TrunkGroups, func(g *carrier.TrunkGroup) []any {
		var customer, farEnd string
		if g.Customer != nil {
			customer = g.Customer.ID
		}
		if g.FarEnd != nil {
			farEnd = g.FarEnd.CLLI
		}
		return []any{g.Switch.CLLI, g.ID, customer, farEnd, g.Trunks, g.BHMC}
	})
}
