package carrier

import (
	"fmt"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"tollgate.example/tollgate/internal/files/sheet"
	"tollgate.example/tollgate/pkg/fault"
	"tollgate.example/tollgate/pkg/tariff"
)

const facilitiesFile = "facilities.csv"

// A Facility is something that a customer pays for by the month.
type Facility struct {
	ID, Item string
	// To gives its state and ILEC area. From is nil for a facility at one office.
	From, To *Office
	Quantity decimal.Decimal
	// Miles is zero unless the item is priced by the mile.
	Miles          int64
	BillingPercent decimal.Decimal
	// Span runs through the day of disconnection.
	Span
	// PIU is not valid where the account's applies.
	PIU decimal.NullDecimal
	// MinimumMonths is zero for the tariff's minimum period.
	MinimumMonths int
	// Discontinued says that the company ended the service for cause, so that the rest of its term falls due at once.
	Discontinued bool
	// Order names the order that it was installed on, if one is given.
	Order   string
	Outages []Outage

	account *Account
}

func (l *loader) readFacilities() {
	layout := sheet.Layout{
		Required: []string{"id", "customer", "item", "to_office", "start"},
		Optional: []string{"from_office", "quantity", "end", "piu", "miles", "billing_percent", "minimum_months", "order", "discontinued"},
	}
	l.readSheet(facilitiesFile, optional, layout, func(row *sheet.Row) {
		row.Need(layout.Required...)
		f := &Facility{
			ID: readID(row, "id"), Item: readItem(row, "item"), From: l.office(row, "from_office"), To: l.office(row, "to_office"),
			Quantity: readQuantity(row), BillingPercent: decimal.NewFromInt(100), Span: readSpan(row), PIU: l.readShare(row, facilitiesFile, "piu"),
			MinimumMonths: int(row.Int("minimum_months", 240)), Order: readID(row, "order"), Discontinued: row.Yes("discontinued"),
		}
		f.From, f.To = f.From.AsOf(f.Start), f.To.AsOf(f.Start)
		if percent := l.readShare(row, facilitiesFile, "billing_percent"); percent.Valid {
			f.BillingPercent = percent.Decimal
		}
		if f.Discontinued && row.Text("end") == "" {
			row.Fault("end", "is empty, and the facility is marked discontinued", "give its last day of service")
		}
		l.warnOfFacility(row, f)
		var state string
		if f.To != nil {
			state = f.To.State
		}
		f.account = l.accountIn(row, "to_office", state)
		if slices.Contains(l.checkItem(row, "item", f.Item, f.account, nil, tariff.PerMonth, tariff.PerMile), tariff.PerMile) {
			f.readMiles(row)
		}
		if key := strings.ToLower(f.ID); l.facilities[key] != nil {
			row.Fault("id", fault.Quote(f.ID)+" is listed twice", "give each row its own id")
		} else if f.ID != "" {
			l.facilities[key] = f
			f.account.Facilities = append(f.account.Facilities, f)
		}
	})
}

// warnOfFacility doubts a facility that is billed for days on which its customer or an office is not in force.
// It is no fault, since a customer may owe for a facility before its first call, or after its last.
func (l *loader) warnOfFacility(row *sheet.Row, f *Facility) {
	if !row.OK() {
		return
	}
	warn := func(column string, gap Span) {
		l.Warnings.Add(fault.Fault{File: facilitiesFile, Line: row.Line, Field: column,
			Problem: fmt.Sprintf("%s is not in force %s, and this facility is billed all the same", fault.Quote(row.Text(column)), gap.inWords()),
			Fix:     "give this row a start or an end that leaves those days out"})
	}
	if c := l.Customer(row.Text("customer")); c != nil {
		if gap, found := c.history.gap(f.Span); found {
			warn("customer", gap)
		}
	}
	for _, column := range []string{"from_office", "to_office"} {
		if o := l.Office(row.Code(column)); o != nil {
			if gap, found := o.site.gap(f.Span); found {
				warn(column, gap)
			}
		}
	}
}

func (f *Facility) readMiles(row *sheet.Row) {
	switch {
	case row.Text("miles") != "":
		f.Miles = row.Int("miles", 10_000)
	case row.Text("from_office") == "":
		row.Fault("from_office", "is empty, and "+f.Item+" is priced by the mile", "name the office at the other end, or give miles")
	case f.From == nil || f.From == f.To:
	case !f.From.located || !f.To.located:
		row.Fault("from_office", "the miles from it cannot be worked out", "give v and h for both offices in "+officesFile+", or give miles")
	default:
		f.Miles = f.From.milesTo(f.To)
	}
}

// facility returns the facility that a row names, or nil.
func (l *loader) facility(row *sheet.Row) *Facility {
	f := l.facilities[strings.ToLower(row.Text("facility"))]
	if f == nil && row.Text("facility") != "" {
		l.notIn(row, "facility", facilitiesFile)
	}
	return f
}
