package store

import "tollgate.example/tollgate/pkg/carrier"

// Factors are the rows of that view.
func (v viewFacts) Factors() string {
	return jsonRows(v.folder.Factors, func(f carrier.Factor) []any {
		return []any{f.Customer, f.State, f.Name, f.Percent, f.Effective, f.EndOffice, f.Switch, f.TrunkGroup}
	})
}
