package usage

import (
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/classify"
)

// Standing says what a row of factors.csv does for a customer in the period that starts on a day. It is
// "in force", "to come", "replaced" by a later row like it, or "not used", where the tariff has no use
// for it or the customer's own row outranks it. The row must be one of the folder's own.
func Standing(folder *carrier.Folder, row *carrier.Factor, customer string, first calendar.Date) string {
	switch {
	case row.Effective > first:
		return "to come"
	case folder.FactorLike(*row, first) != row:
		return "replaced"
	}
	if t := folder.StateTariffs[row.State]; t != nil {
		calls := classify.Class{EndOffice: row.EndOffice, PayerGroup: classify.Group{Switch: row.Switch, ID: row.TrunkGroup}}
		s := splitter{newFactors(folder, first, Account{customer, row.State}, nil), &calls, &t.On(first).Rules}
		if own, shared := s.rowsFor(row.Name); row == own || row == shared {
			return "in force"
		}
	}
	return "not used"
}
