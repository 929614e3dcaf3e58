package invoice

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/shopspring/decimal"

	"tollgate.example/tollgate/internal/files/words"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/tariff"
)

// addFacilities bills each facility from the period it starts in: the rest of that period, and
// then always the next one in advance.
func (d *drafter) addFacilities() {
	next, credited := d.Period.Add(1), d.tariff.Terms.CreditDisconnections
	for _, f := range d.account.Facilities {
		if f.Start > d.Period.Last {
			continue
		}
		// The minimum goes on the invoice that settles the last day.
		settles := d.Period.Contains(f.End) && (credited || d.Period.Contains(f.Start)) || next.Contains(f.End) && !credited
		switch days := daysServed(f.Span, d.Period); {
		case d.Period.Contains(f.Start):
			d.addDays(f, f.Span, d.Period, "from the start of service")
		case credited && d.Period.Contains(f.End) && days < tariff.DaysInMonth:
			unused := monthlyLine(f, "unused days after disconnection", f.End+1, d.Period.Last)
			unused.Quantity = unused.Quantity.Neg()
			d.asBilled(f).addMonthly(f, unused, f.End, tariff.DaysInMonth-days)
		}
		if advance := f.Span; advance.Covers(next.First) {
			if credited {
				advance.End = 0
			}
			d.addDays(f, advance, next, "in advance")
		}
		if settles {
			d.addMinimum(f)
		}
	}
}

// asBilled returns a drafter that prices a facility's days in this period under the reading that billed them,
// so that a credit matches the charge.
func (d *drafter) asBilled(f *carrier.Facility) *drafter {
	if d.Period.Contains(f.Start) {
		return d
	}
	earlier := newDrafter(d.lastMonth, d.Invoice)
	earlier.developed = d.developed
	return earlier
}

func clip(span carrier.Span, period calendar.Period) calendar.Period {
	served := calendar.Period{First: max(span.Start, period.First), Last: period.Last}
	if span.End != 0 {
		served.Last = min(span.End, period.Last)
	}
	return served
}

// daysServed counts a whole period as 30 days, however long it is, and a part by its days.
func daysServed(span carrier.Span, period calendar.Period) int64 {
	served := clip(span, period)
	if served == period {
		return tariff.DaysInMonth
	}
	return max(int64(served.Last-served.First)+1, 0)
}

// addDays bills a span's days in a period, with a line for each rate that they were under.
func (d *drafter) addDays(f *carrier.Facility, span carrier.Span, period calendar.Period, why string) {
	served, left := clip(span, period), daysServed(span, period)
	from := served.First
	for _, change := range d.rateChanges(f, served) {
		days := min(int64(change-from), left)
		d.addMonthly(f, monthlyLine(f, why, from, change-1), from, days)
		from, left = change, left-days
	}
	if span.End == served.Last {
		why += ", through disconnection"
	}
	d.addMonthly(f, monthlyLine(f, why, from, served.Last), from, left)
}

// rateChanges returns the days after the first on which one of a facility's monthly rates changes.
func (d *drafter) rateChanges(f *carrier.Facility, days calendar.Period) (changes []calendar.Date) {
	rows := d.tariff.ChargesFor(f.Item)
	if d.folder.Interstate != nil {
		rows = append(rows, d.folder.Interstate.ChargesFor(f.Item)...)
	}
	for _, row := range rows {
		changes = append(changes, row.From)
	}
	for _, c := range d.account.Contracts {
		if c.Item == f.Item {
			changes = append(changes, c.Start, c.End+1)
		}
	}
	rates := func(day calendar.Date) (rates []string) {
		lines, _ := d.monthly(f, monthlyLine(f, "", day, day), day, big.NewRat(tariff.DaysInMonth, 1)) // with no rate, no line
		for _, line := range lines {
			rates = append(rates, line.formula())
		}
		return rates
	}
	slices.Sort(changes)
	return slices.DeleteFunc(slices.Compact(changes), func(day calendar.Date) bool {
		return day <= days.First || day > days.Last || slices.Equal(rates(day-1), rates(day))
	})
}

func facilityLine(kind Kind, f *carrier.Facility, why string) Line {
	place, service := "at "+f.To.CLLI, "since "+f.Start.String()
	if f.From != nil && f.From != f.To {
		place = "from " + f.From.CLLI + " to " + f.To.CLLI
	}
	if f.End != 0 {
		service = "from " + f.Start.String() + " through " + f.End.String()
	}
	return Line{
		Kind: kind, Subject: Subject{Item: f.Item, Reference: f.ID, Office: f.To.CLLI}, Quantity: f.Quantity,
		Description: Title(f.Item) + ", " + why,
		working:     []string{fmt.Sprintf("Facility %s is %s %s %s, in service %s.", f.ID, f.Quantity, f.Item, place, service)},
	}
}

func monthlyLine(f *carrier.Facility, why string, from, through calendar.Date) Line {
	line := facilityLine(Recurring, f, why)
	line.From, line.Through = from, through
	return line
}

func (d *drafter) addMonthly(f *carrier.Facility, line Line, day calendar.Date, days int64) {
	if days > 0 {
		lines, err := d.monthly(f, line, day, big.NewRat(days, 1))
		d.addPriced(line, lines, err)
	}
}

// monthly prices some days of a facility at the rates in force on one day. A negative quantity
// makes it a credit.
func (d *drafter) monthly(f *carrier.Facility, line Line, day calendar.Date, days *big.Rat) (lines []Line, failed error) {
	var months *big.Rat
	months, line.Fraction = ofMonth(days)
	sign := decimal.NewFromInt(int64(line.Quantity.Sign()))
	line.Quantity = line.Quantity.Abs()
	shares, failed := d.shares(splitOf(f), day)
	for _, s := range shares {
		shared := line
		p, err := d.monthlyPrice(f, &shared, s.jurisdiction, day)
		if firstError(&failed, err); err != nil {
			continue
		}
		if d.tariff.Terms.WholeMonthlyUnits {
			shared = p.inWholeUnits(shared)
		}
		var before decimal.Decimal
		if p.Additional.Valid {
			before = d.ahead(f, func(other *carrier.Facility) bool { return other.Covers(day) })
		}
		for _, tier := range p.tiers(shared, before) {
			tier.Quantity = tier.Quantity.Mul(sign)
			lines = append(lines, s.extend(tier, months))
		}
	}
	return lines, failed
}

// monthlyPrice returns a unit's fixed rate and its mileage as one, and tells the line how.
func (d *drafter) monthlyPrice(f *carrier.Facility, line *Line, j tariff.Jurisdiction, day calendar.Date) (*price, error) {
	fixed, err := d.price(f.Item, tariff.PerMonth, j, f.To, day)
	if err != nil {
		return nil, err
	}
	perMile, err := d.price(f.Item, tariff.PerMile, j, f.To, day)
	switch {
	case err != nil:
		return nil, err
	case fixed == nil && perMile == nil:
		return nil, fmt.Errorf("%s has no %s monthly rate on %s; add one to the tariff or to contracts.csv", f.Item, j, day)
	case fixed == nil:
		fixed = &price{tariff.Charge{Section: perMile.Section}, perMile.source}
	default:
		line.working = append(slices.Clone(line.working), fmt.Sprintf("The monthly rate is $%s (%s).", Rate(fixed.Rate.Decimal), cite(fixed.source, fixed.Section)))
	}
	if perMile == nil {
		return fixed, nil
	}
	miles := max(f.Miles-perMile.FreeMiles, 0)
	mileage := perMile.Rate.Decimal.Mul(decimal.NewFromInt(miles)).Mul(f.BillingPercent).Shift(-2)
	sum := fmt.Sprintf("%s x $%s", words.Plural(miles, "mile"), Rate(perMile.Rate.Decimal))
	if !f.BillingPercent.Equal(hundred) {
		sum += " x " + f.BillingPercent.String() + "%"
	}
	line.Description += fmt.Sprintf(" ($%s + %s)", Rate(fixed.Rate.Decimal), sum)
	line.working = append(slices.Clone(line.working), fmt.Sprintf("It is %s long. Mileage adds %s = $%s a month (%s).",
		words.Plural(f.Miles, "mile"), sum, Rate(mileage), cite(perMile.source, perMile.Section)))
	fixed.Rate.Decimal, fixed.Additional.Decimal = fixed.Rate.Decimal.Add(mileage), fixed.Additional.Decimal.Add(mileage)
	if perMile.source != fixed.source {
		fixed.Section += "; " + cite(perMile.source, perMile.Section)
	} else if perMile.Section != fixed.Section {
		fixed.Section += "; " + perMile.Section
	}
	return fixed, nil
}

// ahead returns the quantity of the same item, among some facilities, that comes before f.
func (d *drafter) ahead(f *carrier.Facility, among func(*carrier.Facility) bool) (quantity decimal.Decimal) {
	for _, other := range d.account.Facilities {
		if other.Item == f.Item && (other.Start < f.Start || other.Start == f.Start && other.ID < f.ID) && among(other) {
			quantity = quantity.Add(other.Quantity)
		}
	}
	return quantity
}
