package usage

import (
	"slices"

	"github.com/shopspring/decimal"

	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/classify"
	"tollgate.example/tollgate/pkg/tariff"
)

// OverflowCharged reports whether calls of a class on a day bear the blocking charge.
func OverflowCharged(folder *carrier.Folder, rules *tariff.Rules, class *classify.Class, day calendar.Date) bool {
	if class.Overflow == (classify.Group{}) {
		return false
	}
	if !rules.BlockingNeedsNotice {
		return true
	}
	// A stored call may name a switch or a group that has since left the folder.
	group := folder.Office(class.Overflow.Switch).TrunkGroup(class.Overflow.ID)
	return group != nil && class.Direction == tariff.Originating &&
		slices.ContainsFunc(group.Notices, func(n carrier.Notice) bool { return n.Chargeable(day, rules.BlockingNoticeDays) })
}

// OverflowCost returns how many of a sum's calls bear a blocking charge, and what they cost before any rounding.
// unpriced says why some of that has no price. The company must have a tariff in the calls' state.
func OverflowCost(folder *carrier.Folder, s Sum) (calls int64, cost decimal.Decimal, unpriced string) {
	calls = s.Events(folder, tariff.BlockedCall)
	if calls == 0 || !charges(s.Card, tariff.BlockedCall) {
		return 0, decimal.Zero, ""
	}
	account := Account{s.Card.Class.Payer, s.Card.Class.State}
	period := folder.Period(calendar.MonthOf(s.Day), account.Customer).Holding(s.Day)
	ledger := newLedger()
	ledger.add(s.Card, tariff.BlockedCall, newFactors(folder, period.First, account, nil).of(s.Card).splitEvents(tariff.BlockedCall, calls))
	lines, lacking := ledger.close()
	for _, line := range lines {
		cost = cost.Add(line.Quantity.Mul(line.Rate))
	}
	if len(lacking) > 0 {
		unpriced = lacking[0].Cause
	}
	return calls, cost, unpriced
}
