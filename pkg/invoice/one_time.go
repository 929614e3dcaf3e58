package invoice

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"tollgate.example/tollgate/internal/files/words"
	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/tariff"
)

// addCharges bills the installations of the period, and its rows of charges.csv.
func (d *drafter) addCharges() {
	for _, f := range d.account.Facilities {
		if d.Period.Contains(f.Start) {
			d.addPriced(d.installation(f))
		}
	}
	var rerouted decimal.Decimal
	for _, c := range d.account.Charges {
		switch {
		case c.Item == carrier.AdvancePayment:
			d.addAdvance(c)
		case !d.Period.Contains(c.Date):
		case c.Item == carrier.ReroutedTransit:
			rerouted = rerouted.Add(c.Quantity)
			d.addPriced(d.reroutedTransit(c, rerouted))
		default:
			d.addPriced(d.charge(c))
		}
	}
}

func (d *drafter) installation(f *carrier.Facility) (what Line, lines []Line, err error) {
	what = facilityLine(OneTime, f, "installation")
	what.From = f.Start
	before := d.ahead(f, func(other *carrier.Facility) bool { return f.Order != "" && strings.EqualFold(other.Order, f.Order) })
	lines, err = d.onceBy(what, splitOf(f), f.To, before)
	return what, lines, err
}

// once prices a line by an item's one-time rate. An item with none gives no lines.
func (d *drafter) once(line Line, item string, piu decimal.NullDecimal, office *carrier.Office, before decimal.Decimal) ([]Line, error) {
	return d.onceBy(line, splitBy{item: item, piu: piu}, office, before)
}

// onceBy is once for a charge that may be for a facility.
func (d *drafter) onceBy(line Line, by splitBy, office *carrier.Office, before decimal.Decimal) (lines []Line, failed error) {
	shares, failed := d.shares(by, line.From)
	for _, s := range shares {
		p, err := d.price(by.item, tariff.PerOnce, s.jurisdiction, office, line.From)
		if firstError(&failed, err); p == nil {
			continue
		}
		for _, tier := range p.tiers(p.inWholeUnits(line), before) {
			lines = append(lines, s.extend(tier, once))
		}
	}
	return lines, failed
}

func chargeLine(c carrier.Charge) Line {
	line := Line{
		Kind: OneTime, Subject: Subject{Item: c.Item, Reference: c.Order, From: c.Date}, Quantity: c.Quantity, Description: Title(c.Item),
		working: []string{fmt.Sprintf("Line %d of charges.csv has %s %s on %s.", c.Line, c.Quantity, c.Item, c.Date)},
	}
	if c.Facility != nil {
		line.Reference = c.Facility.ID
	}
	if c.Office != nil {
		line.Office = c.Office.CLLI
	}
	if c.Item == carrier.OtherCharge || c.Item == carrier.OtherCredit {
		line.Description = c.Description
	} else if c.Description != "" {
		line.Description += ": " + c.Description
	}
	return line
}

func (d *drafter) charge(c carrier.Charge) (what Line, lines []Line, err error) {
	what = chargeLine(c)
	if !c.PIU.Valid && c.Facility != nil {
		c.PIU = c.Facility.PIU
	}
	switch {
	case c.Rate.Valid:
		lines = atOwnRate(what, c)
	case c.Item == carrier.Expedite:
		lines, err = d.expedite(what, c)
	case c.Item == carrier.Move:
		lines, err = d.move(what, c)
	default:
		if lines, err = d.onceBy(what, splitBy{c.Item, c.PIU, c.Facility}, c.Office, decimal.Zero); lines == nil && err == nil {
			err = fmt.Errorf("%s has no one-time rate on %s; give one on its row in charges.csv", c.Item, c.Date)
		}
	}
	return what, lines, err
}

func atOwnRate(line Line, c carrier.Charge) (lines []Line) {
	if line.Rate = c.Rate.Decimal; c.Item == carrier.OtherCredit {
		line.Kind, line.Quantity = Credit, line.Quantity.Neg()
	}
	line.working = append(line.working, "That row gives the price.")
	shares := whole
	if c.PIU.Valid {
		shares = byPIU(c.PIU.Decimal, "given for this charge")
	}
	for _, s := range shares {
		lines = append(lines, s.extend(line, once))
	}
	return lines
}

func (d *drafter) move(line Line, c carrier.Charge) (lines []Line, err error) {
	rule := d.tariff.On(d.Period.Holding(c.Date).First).Terms.Move
	line.Description += fmt.Sprintf(" within the building, at %s%% of installation", rule.Percent)
	installation, err := d.onceBy(line, splitBy{c.Facility.Item, c.PIU, c.Facility}, c.Office, decimal.Zero)
	if installation == nil && err == nil {
		// A facility with no installation rate of its own was installed at the general one.
		installation, err = d.onceBy(line, splitBy{"installation", c.PIU, c.Facility}, c.Office, decimal.Zero)
	}
	return d.partOf(installation, line, rule.Percent.Shift(-2).Rat(), rule.Section), err
}

func (d *drafter) expedite(line Line, c carrier.Charge) ([]Line, error) {
	rule := d.tariff.Terms.Expedite
	var order []Line
	var failed error
	gather := func(_ Line, lines []Line, err error) {
		order = append(order, lines...)
		firstError(&failed, err)
	}
	for _, f := range d.account.Facilities {
		if strings.EqualFold(f.Order, c.Order) {
			gather(d.installation(f))
		}
	}
	for _, other := range d.orderCharges(c.Order) {
		gather(d.charge(other))
	}
	standard := c.StandardDays
	for _, interval := range rule.Intervals {
		if c.Quantity.LessThanOrEqual(decimal.NewFromInt(interval.Trunks)) {
			standard = cmp.Or(standard, interval.Days)
		}
	}
	switch {
	case failed != nil:
		return nil, failed
	case order == nil:
		return nil, fmt.Errorf("order %s has no one-time charges, and an expedite is a share of those; give the order on their rows", c.Order)
	case standard == 0:
		return nil, fmt.Errorf("%s has no standard interval for %s trunks; give standard_days in charges.csv", d.tariff.ID, c.Quantity)
	}
	part := big.NewRat(c.DaysGained, standard)
	line.Description += fmt.Sprintf(", %d of %d days gained", c.DaysGained, standard)
	if most := rule.MostPercent.Shift(-2).Rat(); part.Cmp(most) > 0 {
		part = most
		line.Description += fmt.Sprintf(", limited to %s%%", rule.MostPercent)
	}
	return d.partOf(order, line, part, rule.Section), nil
}

// orderCharges returns the rows of charges.csv that are for the work on an order.
func (d *drafter) orderCharges(order string) []carrier.Charge {
	derived := []string{carrier.Expedite, carrier.AdvancePayment, carrier.OtherCredit, carrier.ReroutedTransit}
	return slices.DeleteFunc(slices.Clone(d.account.Charges), func(c carrier.Charge) bool {
		return !strings.EqualFold(c.Order, order) || slices.Contains(derived, c.Item)
	})
}

// partOf prices a line as a part of other charges, in each of their jurisdictions.
func (d *drafter) partOf(charges []Line, line Line, part *big.Rat, section string) (lines []Line) {
	for _, j := range []tariff.Jurisdiction{tariff.Intrastate, tariff.Interstate} {
		base := total(slices.DeleteFunc(slices.Clone(charges), func(l Line) bool { return l.Jurisdiction != j }))
		shared := line
		shared.Jurisdiction, shared.Tariff, shared.Section = j, d.tariff.ID, section
		shared.Quantity, shared.Rate, shared.Amount = one, cents(base, part), cents(base, part)
		shared.working = append(slices.Clone(line.working),
			fmt.Sprintf("The %s one-time charges come to %s, and %s of that is %s.", j, words.Dollars(base), part.RatString(), words.Dollars(shared.Amount)))
		lines = append(lines, shared)
	}
	return lines
}

// reroutedTransit takes the company's own rate off minutes that another tandem carried, and passes
// on what that tandem charged. soFar is the period's rerouted minutes, with these.
func (d *drafter) reroutedTransit(c carrier.Charge, soFar decimal.Decimal) (what Line, lines []Line, err error) {
	what = chargeLine(c)
	var minutes, cost decimal.Decimal
	for _, u := range d.Statement.Lines {
		if u.Element == tariff.TransitMinute {
			minutes, cost = minutes.Add(u.Quantity), cost.Add(u.Quantity.Mul(u.Rate))
		}
	}
	if soFar.GreaterThan(minutes) {
		return what, nil, fmt.Errorf("%s minutes are rerouted and only %s are billed as transit; mend line %d of charges.csv", soFar, minutes, c.Line)
	}
	what.Service, what.Tariff, what.Section = tariff.Transit, d.tariff.ID, d.tariff.Terms.ReroutedTransit.Section
	theirs, ours := what, what
	theirs.Rate, theirs.Description = c.Rate.Decimal, what.Description+", at the other tandem's rate"
	ours.Kind, ours.Quantity, ours.Rate = Credit, c.Quantity.Neg(), cost.DivRound(minutes, 12)
	ours.Description += ", less the transit rate billed"
	noJurisdiction := share{percent: hundred}
	return what, []Line{noJurisdiction.extend(theirs, once), noJurisdiction.extend(ours, once)}, nil
}
