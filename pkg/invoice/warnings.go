package invoice

import (
	"fmt"

	"github.com/shopspring/decimal"

	"tollgate.example/tollgate/internal/files/words"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/fault"
	"tollgate.example/tollgate/pkg/rating"
	"tollgate.example/tollgate/pkg/tariff"
)

// warnOfCaps tests the rates that the period's calls were really billed at.
func (d *drafter) warnOfCaps() {
	billed := map[*rating.Card]map[tariff.Jurisdiction]map[tariff.Element]decimal.Decimal{}
	for _, line := range d.Statement.Lines {
		for card := range line.Cards {
			if billed[card] == nil {
				billed[card] = map[tariff.Jurisdiction]map[tariff.Element]decimal.Decimal{}
			}
			if billed[card][line.Jurisdiction] == nil {
				billed[card][line.Jurisdiction] = map[tariff.Element]decimal.Decimal{}
			}
			billed[card][line.Jurisdiction][line.Element] = line.Rate.Mul(rating.Multiplier(line.Element, line.Link))
		}
	}
	for _, s := range d.Statement.Shares {
		call := tariff.Case{Direction: s.Card.Class.Direction, TollFree: s.Card.Class.TollFree}
		for _, j := range []tariff.Jurisdiction{tariff.Intrastate, tariff.VoIP, tariff.Interstate} {
			for _, excess := range tariff.OverFederalCaps(call, d.Period.Last, billed[s.Card][j]) {
				// It names no customer, so that a draft says it once for the state.
				d.warn(fault.Fault{File: string(j) + " usage in " + d.State, Problem: excess, Fix: "it is billed as filed, so check for a later filing"})
			}
		}
	}
}

// warnOfLateFactors names the reports that are in hand and not yet in use.
func (d *drafter) warnOfLateFactors() {
	if len(d.Statement.Shares) == 0 {
		return
	}
	for _, f := range d.folder.Factors {
		if f.State == d.State && (f.Customer == d.Customer || f.Customer == "") && f.Received <= d.Period.Last && f.Effective > d.Period.First {
			if late := d.folder.Late(f); late != nil {
				d.warn(*late)
			}
		}
	}
}

// warnOfChange compares usage with last month's.
func (d *drafter) warnOfChange(before decimal.Decimal) {
	if now := d.Sum(Usage); d.folder.Billing.IsLarge(now.Sub(before), before) {
		d.warnf("check for missing or doubled files, and for a new rate or factor",
			"usage is %s, a large change from last month's %s", words.Dollars(now), words.Dollars(before))
	}
}

// warnOfOldCharges names the rows of charges.csv that were never billed, and are dated before the
// earliest day that still can be.
func (d *drafter) warnOfOldCharges(issued []*Invoice, earliest calendar.Date) {
	for _, c := range d.account.Charges {
		if c.Date < earliest && billed(issued, func(l *Line) bool { return l.Item == c.Item && l.From == c.Date }) == nil {
			d.warn(fault.Fault{File: "charges.csv", Line: c.Line, Field: "date",
				Problem: "is on no issued invoice, and this one reaches back only to " + earliest.String(), Fix: "give a later date, or remove the row if it was billed elsewhere"})
		}
	}
}

// warnOfDoubt says that a rate which is billed may be wrong, unless the operator has confirmed it.
func (d *drafter) warnOfDoubt(tariffID, item string, rate decimal.Decimal, doubt string) {
	if doubt == "" || d.folder.Billing.Confirms(tariffID, item, rate) {
		return
	}
	d.warn(fault.Fault{
		File:    "tariff " + tariffID,
		Problem: fmt.Sprintf("the %s rate of %s is billed, and is doubtful: %s", item, Rate(rate), doubt),
		Fix: fmt.Sprintf("check it against the filing, then mend it, "+
			"or add {tariff: %s, item: %s, rate: %s} to billing.confirmed_rates in tollgate.yaml",
			tariffID, item, Rate(rate)),
	})
}

// warnOfBorrowedFactors names each default that split some usage, and that the tariff does not print.
func (d *drafter) warnOfBorrowedFactors() {
	for _, f := range d.Factors {
		if f.Borrowed {
			d.warnf("add the customer's report to factors.csv",
				"there is no %s for this wireless customer, and %s prints no default, so %s%% is borrowed from another tariff",
				f.Name, d.tariff.ID, f.Percent)
		}
	}
}
