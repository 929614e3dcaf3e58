package invoice

import (
	"fmt"
	"math/big"
	"slices"

	"tollgate.example/tollgate/internal/files/words"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/tariff"
)

// addMinimum bills what is left of the minimum period, at the rate on the day of disconnection.
func (d *drafter) addMinimum(f *carrier.Facility) {
	rule := d.tariff.Terms.MinimumPeriod
	months := max(f.MinimumMonths, rule.Months)
	last := f.Start.AddMonths(months) - 1
	left := int64(months) * tariff.DaysInMonth
	for period := d.Period.Holding(f.Start); period.First <= f.End; period = period.Add(1) {
		left -= daysServed(f.Span, period)
	}
	if left <= 0 || f.End >= last && !d.tariff.Terms.MinimumCountsDays {
		return
	}
	if f.End >= last {
		last = f.End + calendar.Date(left) // a short February left it under 30 days a month
	}
	line := monthlyLine(f, "rest of the minimum period", f.End+1, last)
	line.working = append(line.working, fmt.Sprintf("Its minimum period is %s (%s), of which %s are left.",
		words.Plural(int64(months), "month"), cite(d.tariff.ID, rule.Section), words.Plural(left, "day")))
	lines, err := d.monthly(f, line, f.End, big.NewRat(left, 1))
	d.addPriced(line, lines, err)
	if f.Discontinued {
		d.addPresentValue(line, lines, left)
	}
}

// addPresentValue discounts the charges for the days left of a term, which fall due at once. Each 30 days
// would have been due at their start, and the percent compounds monthly.
func (d *drafter) addPresentValue(line Line, charges []Line, days int64) {
	rule := d.tariff.Terms.Discontinuance
	if rule == nil || !rule.PresentValuePercent.Valid {
		return
	}
	percent := rule.PresentValuePercent.Decimal
	growth := new(big.Rat).Quo(percent.Rat(), big.NewRat(12*100, 1))
	growth.Add(growth, once)
	discount, worth := big.NewRat(1, 1), big.NewRat(1, 1)
	for left := days; left > 0; left -= tariff.DaysInMonth {
		discount.Sub(discount, new(big.Rat).Mul(worth, big.NewRat(min(left, tariff.DaysInMonth), days)))
		worth.Quo(worth, growth)
	}
	line.Description += fmt.Sprintf(", less the discount to present value at %s%%", percent)
	line.Quantity, line.Tariff, line.Section = one.Neg(), d.tariff.ID, rule.Section
	for _, j := range []tariff.Jurisdiction{tariff.Intrastate, tariff.Interstate} {
		base := total(slices.DeleteFunc(slices.Clone(charges), func(l Line) bool { return l.Jurisdiction != j }))
		shared := line
		shared.Rate = cents(base, discount)
		shared.working = append(slices.Clone(line.working),
			fmt.Sprintf("The %s charge of %s is worth %s%% less today, at %s%% a year compounded monthly.",
				j, words.Dollars(base), exact(new(big.Rat).Mul(discount, hundred.Rat())), percent))
		d.add(share{jurisdiction: j, percent: hundred}.extend(shared, once))
	}
}
