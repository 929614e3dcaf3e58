package invoice

import (
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/shopspring/decimal"

	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/classify"
	"tollgate.example/tollgate/pkg/rating"
	"tollgate.example/tollgate/pkg/tariff"
	"tollgate.example/tollgate/pkg/usage"
)

// A price is a rate of a tariff or contract, for something other than usage.
type price struct {
	tariff.Charge
	source string
}

// price returns an item's rate, or nil if the item is not priced that way.
func (d *drafter) price(item string, per tariff.Per, j tariff.Jurisdiction, office *carrier.Office, day calendar.Date) (*price, error) {
	subject, area := carrier.Subject{Item: item, Per: per, Jurisdiction: j}, ""
	if office != nil {
		subject.Office, area = office.CLLI, office.AsOf(day).ILECArea
	}
	t := d.tariff
	if j == tariff.Interstate {
		t = d.folder.Interstate
	}
	var row *tariff.Charge
	var err error
	switch {
	case t == nil:
		err = errors.New("the company has no interstate tariff; add it to tariffs/ and name it in tollgate.yaml")
	case t.ChargesFor(item) == nil:
		err = fmt.Errorf("%s has no rate for the %s share of %s; add one under charges, which may be 0, or check the PIU", t.ID, j, item)
	default:
		row, err = t.Charge(item, per, area, day)
	}
	if contract := d.account.Contract(subject, day); contract != nil {
		agreed := price{source: rating.Contract}
		if row != nil {
			agreed.Charge = *row // its units and free miles still hold
		}
		agreed.Rate, agreed.Additional, agreed.Section = decimal.NewNullDecimal(contract.Rate), decimal.NullDecimal{}, contract.ID
		return &agreed, nil
	}
	if row != nil {
		d.warnOfDoubt(row.Tariff, item, row.Rate.Decimal, row.Doubt)
		return &price{*row, row.Tariff}, nil
	}
	if (t == nil || t.ChargesFor(item) == nil) && d.agreedWhole(subject, day) {
		return nil, nil
	}
	return nil, err
}

// agreedWhole reports whether a contract prices an item, and the state tariff knows of no such
// rate for it either: so a contract for a monthly rate alone means that there is no installation.
func (d *drafter) agreedWhole(s carrier.Subject, day calendar.Date) bool {
	if slices.ContainsFunc(d.tariff.ChargesFor(s.Item), func(c tariff.Charge) bool { return c.Per == s.Per }) {
		return false
	}
	for _, s.Per = range []tariff.Per{tariff.PerMonth, tariff.PerMile, tariff.PerOnce} {
		if d.account.Contract(s, day) != nil {
			return true
		}
	}
	return false
}

// A share is the part of a charge that falls in one jurisdiction.
type share struct {
	jurisdiction tariff.Jurisdiction
	percent      decimal.Decimal
	// why says where the PIU came from; it is empty for a charge that is not split.
	why string
}

var whole = []share{{jurisdiction: tariff.Intrastate, percent: hundred}}

// splits reports whether the PIU divides an item. One that only a contract prices is not divided.
func (d *drafter) splits(item string) bool {
	rows := d.tariff.ChargesFor(item)
	if rows == nil && d.folder.Interstate != nil {
		rows = d.folder.Interstate.ChargesFor(item)
	}
	return slices.ContainsFunc(rows, func(c tariff.Charge) bool { return c.ByPIU })
}

// A splitBy is what decides how a charge is split: its item, any PIU of its own, and any facility that it is for.
type splitBy struct {
	item     string
	piu      decimal.NullDecimal
	facility *carrier.Facility
}

func splitOf(f *carrier.Facility) splitBy { return splitBy{f.Item, f.PIU, f} }

// shares divides a charge by its own PIU, or else by the account's for the period that holds a day.
func (d *drafter) shares(by splitBy, day calendar.Date) ([]share, error) {
	if by.piu.Valid {
		return byPIU(by.piu.Decimal, "given for this charge"), nil
	}
	if !d.splits(by.item) {
		return whole, nil
	}
	first := d.Period.Holding(day).First
	piu, ok := d.developedPIU(by.facility, first)
	if !ok {
		piu, ok = usage.PIU(d.folder, &classify.Class{Payer: d.Customer, State: d.State}, first)
	}
	if !ok {
		return nil, fmt.Errorf("there is no piu for this customer in %s on %s, and the tariff has no default; give one on its row, or in factors.csv",
			d.State, first)
	}
	return byPIU(piu.Percent, piu.Source), nil
}

// developedPIU returns the last quarter's, if a facility is split by that in a period that starts on a day.
func (d *drafter) developedPIU(f *carrier.Facility, first calendar.Date) (piu usage.Applied, ok bool) {
	terms, quarter := &d.tariff.On(first).Terms, usage.Quarter(first)
	if f == nil || !terms.DevelopedPIU || f.Start >= quarter.First || slices.Contains(terms.ReportedPIUItems, f.Item) {
		return usage.Applied{}, false
	}
	return d.developed(d.Account, usage.Quarter(quarter.First-1))
}

func byPIU(piu decimal.Decimal, source string) []share {
	why := fmt.Sprintf("The PIU is %s%%: %s.", piu, source)
	shares := []share{{tariff.Intrastate, hundred.Sub(piu), why}, {tariff.Interstate, piu, why}}
	return slices.DeleteFunc(shares, func(s share) bool { return s.percent.IsZero() })
}

// extend completes a line that has its quantity and rate, for a share and a part of a month.
func (s share) extend(line Line, months *big.Rat) Line {
	line.Jurisdiction = s.jurisdiction
	if !s.percent.Equal(hundred) {
		line.Percent = s.percent.String()
	}
	if line.working = slices.Clone(line.working); s.why != "" {
		line.working = append(line.working, s.why)
	}
	line.Amount = cents(line.Quantity.Mul(line.Rate).Mul(s.percent).Shift(-2), months)
	line.working = append(line.working, line.formula())
	return line
}

var once = big.NewRat(1, 1)

// inWholeUnits raises a line's quantity to the units that its rate is billed in.
func (p *price) inWholeUnits(line Line) Line {
	if p.LeastUnits > 0 {
		line.Quantity = decimal.Max(line.Quantity.Ceil(), decimal.NewFromInt(p.LeastUnits))
		line.working = append(slices.Clone(line.working), fmt.Sprintf("It is billed in whole units, and at least %d.", p.LeastUnits))
	}
	return line
}

// tiers turns a line into one for the first unit and one for the others, where their rates differ.
// before is the quantity that comes ahead of the line's own.
func (p *price) tiers(line Line, before decimal.Decimal) (lines []Line) {
	line.Rate, line.Tariff, line.Section = p.Rate.Decimal, p.source, p.Section
	if p.Unit != "" {
		line.Description += ", per " + p.Unit
	}
	line.USOC = p.USOC
	line.Description += usocNote(p.USOC)
	if !p.Additional.Valid {
		return []Line{line}
	}
	first, others := line, line
	first.Quantity = decimal.Min(line.Quantity, decimal.Max(one.Sub(before), decimal.Zero))
	first.Description += ", first"
	others.Quantity, others.Rate = line.Quantity.Sub(first.Quantity), p.Additional.Decimal
	others.Description += ", additional"
	return slices.DeleteFunc([]Line{first, others}, func(l Line) bool { return l.Quantity.IsZero() })
}

// firstError keeps one cause for a charge whose shares may each have one.
func firstError(kept *error, err error) {
	if *kept == nil {
		*kept = err
	}
}
