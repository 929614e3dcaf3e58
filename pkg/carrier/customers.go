package carrier

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"tollgate.example/tollgate/internal/files/sheet"
	"tollgate.example/tollgate/internal/files/text"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/fault"
)

const customersFile = "customers.csv"

// Kind is what sort of carrier a customer is.
type Kind string

// The kinds.
const (
	IXC  Kind = "ixc"  // long distance
	LEC  Kind = "lec"  // local wireline
	CMRS Kind = "cmrs" // wireless
	VoIP Kind = "voip"
)

// A Customer is a carrier that the company bills, as one row of customers.csv has it.
type Customer struct {
	ID, Name string
	Kind     Kind
	CICs     []string
	// NonCarrier marks one that the FCC has not classed as a carrier, and Incumbent the incumbent local
	// carrier. They count only under a tariff that has a rule for them.
	NonCarrier, Incumbent bool
	BillTo
	Span

	line    int64
	history *history[*Customer]
}

// Customer returns the latest row of the customer with an id, in any letter case, or nil.
// One that has left is still found.
func (f *Folder) Customer(id string) *Customer { return f.customers[strings.ToLower(id)].latest() }

// CustomerWithCIC returns the latest row to have a four-digit carrier code, or nil.
func (f *Folder) CustomerWithCIC(cic string) *Customer { return f.cics[cic].latest() }

// CustomerWithCICOn returns the customer that has a four-digit carrier code on a day, or nil.
func (f *Folder) CustomerWithCICOn(cic string, day calendar.Date) *Customer {
	return f.cics[cic].on(day)
}

// On returns the customer's row that is in force on a day, or nil. The customer may be nil.
func (c *Customer) On(day calendar.Date) *Customer {
	if c == nil {
		return nil
	}
	return c.history.on(day)
}

// AsOf is On for a day on which the customer need not be in force: it falls back on the last row before
// the day, or else the first.
func (c *Customer) AsOf(day calendar.Date) *Customer {
	if c == nil {
		return nil
	}
	return c.history.asOf(day)
}

// History returns all the customer's rows, in order. The list must not be changed.
func (c *Customer) History() []*Customer { return c.history.rows }

func (l *loader) readCustomers() {
	layout := sheet.Layout{
		Required: []string{"id", "name", "kind"},
		Optional: slices.Concat([]string{"cics", "non_carrier", "incumbent"}, billToColumns, spanColumns),
	}
	l.readSheet(customersFile, required, layout, func(row *sheet.Row) {
		row.Need(layout.Required...)
		c := &Customer{
			ID:         readID(row, "id"),
			Name:       row.Text("name"),
			Kind:       Kind(row.Word("kind", string(IXC), string(LEC), string(CMRS), string(VoIP))),
			CICs:       readCICs(row),
			NonCarrier: row.Yes("non_carrier"),
			Incumbent:  row.Yes("incumbent"),
			BillTo:     readBillTo(row),
			line:       row.Line,
		}
		if c.NonCarrier && c.Kind == IXC {
			row.Fault("non_carrier", "an ixc is a carrier", "leave it empty, or change the kind")
		}
		if c.Incumbent && (c.NonCarrier || c.Kind != LEC && c.Kind != "") {
			row.Fault("incumbent", "only a local carrier can be the incumbent",
				"leave it empty, or make this a customer of kind lec that is not a non_carrier")
		}
		if l.addCustomer(row, c) {
			l.addCICs(row, c)
		}
	})
	for i, c := range l.Customers {
		// Stored calls and invoices hold the id, so a later row may not respell it.
		for _, later := range c.history.rows {
			later.ID = c.history.rows[0].ID
		}
		l.Customers[i] = c.history.latest()
	}
}

func readCICs(row *sheet.Row) (cics []string) {
	for cic := range strings.FieldsSeq(row.Text("cics")) {
		if len(cic) > 4 || !text.Digits(cic) {
			row.Fault("cics", fault.Quote(cic)+" is not a carrier code", "give four digits each, with spaces between")
			continue
		}
		// A spreadsheet drops leading zeros.
		cics = append(cics, strings.Repeat("0", 4-len(cic))+cic)
	}
	return cics
}

func (l *loader) addCustomer(row *sheet.Row, c *Customer) (added bool) {
	var dated bool
	c.Span, dated = l.readDays(row)
	key := strings.ToLower(c.ID)
	c.history = l.customers[key]
	switch {
	case c.ID == "", c.history != nil && !dated:
		return false
	case c.history == nil:
		c.history = new(history[*Customer])
		l.customers[key] = c.history
		l.Customers = append(l.Customers, c)
	default:
		l.checkBillDay(row, c, c.history.latest())
	}
	other, added := c.history.add(c)
	if !added {
		faultOverlap(row, "id", fault.Quote(c.ID), c.Span, other.Span, other.line)
	}
	return added
}

// checkBillDay refuses a change of bill day, as the periods on either side of it would overlap or leave days out.
func (l *loader) checkBillDay(row *sheet.Row, c, other *Customer) {
	if cmp.Or(c.BillDay, l.Billing.BillDay) != cmp.Or(other.BillDay, l.Billing.BillDay) {
		row.Fault("bill_day", fmt.Sprintf("line %d gives this customer another", other.line), "give all its rows the same bill day")
	}
}

func (l *loader) addCICs(row *sheet.Row, c *Customer) {
	for _, cic := range c.CICs {
		if l.cics[cic] == nil {
			l.cics[cic] = new(history[*Customer])
		}
		if other, added := l.cics[cic].add(c); !added {
			row.Fault("cics", fmt.Sprintf("%s already belongs to %s %s, by line %d", cic, other.ID, c.shared(other.Span).inWords(), other.line),
				"give each code to one customer at a time")
		}
	}
}

// customer returns the latest row of the customer that a row names, or nil.
func (l *loader) customer(row *sheet.Row) *Customer {
	c := l.Customer(row.Text("customer"))
	if c == nil && row.Text("customer") != "" {
		l.notIn(row, "customer", customersFile)
	}
	return c
}
