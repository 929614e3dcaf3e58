package invoice

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/tariff"
)

// addAdvance bills an order's advance payment in the period of its date, and credits it as each of the
// order's facilities starts. What was paid for a part that is cancelled is never credited.
func (d *drafter) addAdvance(c carrier.Charge) {
	ordered := slices.DeleteFunc(slices.Clone(d.account.Facilities), func(f *carrier.Facility) bool { return !strings.EqualFold(f.Order, c.Order) })
	slices.SortStableFunc(ordered, func(a, b *carrier.Facility) int { return cmp.Compare(a.Start, b.Start) })
	if !d.Period.Contains(c.Date) && !slices.ContainsFunc(ordered, func(f *carrier.Facility) bool { return d.Period.Contains(f.Start) }) {
		return
	}
	line := chargeLine(c)
	line.Description += " on order " + c.Order
	if rule := d.tariff.Terms.AdvancePayment; rule != nil {
		line.Tariff, line.Section = d.tariff.ID, rule.Section
	}
	parts, err := d.advanceParts(c.Order, ordered)
	if err == nil && !c.Rate.Valid && len(ordered) == 0 {
		err = fmt.Errorf("order %s has no facilities, so its advance payment is not known; give the order on their rows in facilities.csv, or give the amount", c.Order)
	}
	if err != nil {
		d.addPriced(line, nil, err)
		return
	}
	left := c.Rate.Decimal.Mul(c.Quantity).Round(2)
	if !c.Rate.Valid {
		left = decimal.Sum(decimal.Zero, parts...)
		line.working = append(line.working, "It is the charge for the minimum period, and the one-time charges, of all on that order.")
	}
	noJurisdiction := share{percent: hundred}
	line.Quantity, line.Rate = one, left
	if d.Period.Contains(c.Date) {
		d.add(noJurisdiction.extend(line, once))
	}
	for i, f := range ordered {
		credit := line
		credit.Quantity, credit.Rate = one.Neg(), decimal.Min(left, parts[i])
		credit.Reference, credit.From = f.ID, f.Start
		credit.Description += ", credited at the start of service"
		left = left.Sub(credit.Rate)
		if d.Period.Contains(f.Start) {
			d.add(noJurisdiction.extend(credit, once))
		}
	}
}

// advanceParts returns each facility's part of an advance payment. The first has the order's own charges too.
func (d *drafter) advanceParts(order string, ordered []*carrier.Facility) (parts []decimal.Decimal, failed error) {
	priced := func(_ Line, lines []Line, err error) decimal.Decimal {
		firstError(&failed, err)
		return total(lines)
	}
	for _, f := range ordered {
		months := max(f.MinimumMonths, d.tariff.On(f.Start).Terms.MinimumPeriod.Months)
		line := monthlyLine(f, "", f.Start, f.Start)
		minimum, err := d.monthly(f, line, f.Start, big.NewRat(int64(months)*tariff.DaysInMonth, 1))
		parts = append(parts, priced(line, minimum, err).Add(priced(d.installation(f))))
	}
	if len(parts) == 0 {
		return nil, nil
	}
	for _, c := range d.orderCharges(order) {
		if c.Item != carrier.Cancellation {
			parts[0] = parts[0].Add(priced(d.charge(c)))
		}
	}
	return parts, failed
}
