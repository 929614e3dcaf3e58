package carrier

import (
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"tollgate.example/tollgate/internal/files/sheet"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/tariff"
)

// The items of charges.csv that have a rule or an amount, not a rate.
const (
	Expedite        = "expedite"
	Move            = "move"
	Cancellation    = "cancellation"
	ReroutedTransit = "rerouted_transit"
	AdvancePayment  = "advance_payment"
	OtherCharge     = "other"
	OtherCredit     = "credit"
)

var ruledItems = []string{Expedite, Move, Cancellation, ReroutedTransit, AdvancePayment, OtherCharge, OtherCredit}

// A Charge is a row of charges.csv: something billed, or credited, once.
type Charge struct {
	Date     calendar.Date
	Item     string
	Quantity decimal.Decimal
	// Rate, if valid, is billed in place of any other. A row's amount is the rate of a quantity of one.
	Rate decimal.NullDecimal
	PIU  decimal.NullDecimal
	// Facility and Office may be nil.
	Facility           *Facility
	Office             *Office
	Order, Description string
	// DaysGained and StandardDays are those of an expedite; StandardDays is zero for the tariff's.
	DaysGained, StandardDays int64
	Line                     int64
}

func (l *loader) readCharges() {
	layout := sheet.Layout{
		Required: []string{"date", "customer", "state", "item"},
		Optional: []string{"quantity", "rate", "amount", "piu", "facility", "office", "order", "description", "days_gained", "standard_days"},
	}
	l.readSheet("charges.csv", optional, layout, func(row *sheet.Row) {
		row.Need(layout.Required...)
		a := l.account(row)
		c := Charge{
			Date: readDay(row, "date"), Item: readItem(row, "item"), Quantity: readQuantity(row), Rate: readNumber(row, "rate"),
			PIU:      l.readShare(row, "charges.csv", "piu"),
			Facility: l.facility(row), Office: l.office(row, "office"), Order: readID(row, "order"), Description: row.Text("description"),
			DaysGained: row.Int("days_gained", 365), StandardDays: row.Int("standard_days", 365), Line: row.Line,
		}
		c.Office = c.Office.AsOf(c.Date)
		if amount := readMoney(row, "amount"); amount.Valid {
			if amount.Decimal.IsNegative() {
				row.Fault("amount", "is negative", "give it with no sign, and the item credit")
			} else if c.Rate.Valid || !c.Quantity.Equal(decimal.NewFromInt(1)) {
				row.Fault("amount", "is given with a rate or a quantity", "give either an amount, or a quantity and a rate")
			}
			c.Rate = amount
		}
		if f := c.Facility; f != nil && a.Customer != "" && f.account.Customer != "" && f.account != a {
			row.Fault("facility", f.ID+" belongs to "+f.account.Customer+" in "+f.account.State, "mend the customer, state or facility")
		} else if f != nil && c.Office == nil {
			c.Office = f.To
		}
		l.checkCharge(row, a, &c)
		a.Charges = append(a.Charges, c)
	})
}

func (l *loader) checkCharge(row *sheet.Row, a *Account, c *Charge) {
	if !slices.Contains(ruledItems, c.Item) {
		l.checkItem(row, "item", c.Item, a, ruledItems, tariff.PerOnce)
		return
	}
	t := l.StateTariffs[a.State]
	if t == nil {
		return
	}
	t = t.On(l.Period(calendar.MonthOf(c.Date), a.Customer).Holding(c.Date).First)
	needAmount := func(why string) {
		if !c.Rate.Valid && row.OK() {
			row.Fault("amount", "is empty, and "+why, "give the amount")
		}
	}
	switch {
	case c.Item == AdvancePayment:
		if row.Need("order"); t.Terms.AdvancePayment == nil {
			needAmount(t.ID + " has no rule for this")
		}
		if slices.ContainsFunc(a.Charges, func(other Charge) bool { return other.Item == c.Item && strings.EqualFold(other.Order, c.Order) }) {
			row.Fault("order", "already has an advance payment", "keep one row for each order")
		}
	case c.Item == ReroutedTransit && t.Terms.ReroutedTransit == nil:
		row.Fault("item", t.ID+" has no rule for rerouted transit", "use the items other and credit")
	case c.Item == ReroutedTransit:
		row.Need("quantity", "rate")
	case c.Item == OtherCharge, c.Item == OtherCredit:
		row.Need("description")
		needAmount("this item has no rate")
	case c.Item == Cancellation:
		needAmount("a cancellation is billed at cost")
	case c.Item == Expedite && t.Terms.Expedite == nil, c.Item == Move && t.Terms.Move == nil:
		needAmount(t.ID + " has no rule for this")
	case c.Rate.Valid:
	case c.Item == Expedite:
		row.Need("order", "days_gained")
	case c.Item == Move:
		row.Need("facility")
		if c.Facility != nil && row.Text("quantity") == "" {
			c.Quantity = c.Facility.Quantity
		}
	}
}
