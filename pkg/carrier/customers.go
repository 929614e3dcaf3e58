package carrier

import (
	"strings"

	"tollgate.example/tollgate/internal/files/sheet"
	"tollgate.example/tollgate/internal/files/text"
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

// A Customer is a carrier that the company bills.
type Customer struct {
	ID, Name string
	Kind     Kind
	CICs     []string
	BillTo
}

// Customer returns the customer with an id, in any letter case, or nil.
func (f *Folder) Customer(id string) *Customer { return f.customers[strings.ToLower(id)] }

// CustomerWithCIC returns the customer that has a four-digit carrier code, or nil.
func (f *Folder) CustomerWithCIC(cic string) *Customer { return f.cics[cic] }

func (l *loader) readCustomers() {
	layout := sheet.Layout{Required: []string{"id", "name", "kind"}, Optional: append([]string{"cics"}, billToColumns...)}
	l.readSheet(customersFile, required, layout, func(row *sheet.Row) {
		row.Need(layout.Required...)
		c := &Customer{
			ID:     readID(row, "id"),
			Name:   row.Text("name"),
			Kind:   Kind(row.Word("kind", string(IXC), string(LEC), string(CMRS), string(VoIP))),
			BillTo: readBillTo(row),
		}
		for cic := range strings.FieldsSeq(row.Text("cics")) {
			if len(cic) > 4 || !text.Digits(cic) {
				row.Fault("cics", fault.Quote(cic)+" is not a carrier code", "give four digits each, with spaces between")
				continue
			}
			// A spreadsheet drops leading zeros.
			cic = strings.Repeat("0", 4-len(cic)) + cic
			if other := l.cics[cic]; other != nil {
				row.Fault("cics", cic+" already belongs to "+other.ID, "give each code once")
			}
			l.cics[cic] = c
			c.CICs = append(c.CICs, cic)
		}
		if l.Customer(c.ID) != nil {
			row.Fault("id", fault.Quote(c.ID)+" is listed twice", "keep one row")
		} else if c.ID != "" {
			l.customers[strings.ToLower(c.ID)] = c
			l.Customers = append(l.Customers, c)
		}
	})
}

// customer returns the customer that a row names, or nil.
func (l *loader) customer(row *sheet.Row) *Customer {
	c := l.Customer(row.Text("customer"))
	if c == nil && row.Text("customer") != "" {
		l.notIn(row, "customer", customersFile)
	}
	return c
}
