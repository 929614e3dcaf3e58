package console

import (
	"cmp"
	"errors"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"tollgate.example/tollgate/internal/billing"
	"tollgate.example/tollgate/internal/billing/documents"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/fault"
	"tollgate.example/tollgate/pkg/invoice"
	"tollgate.example/tollgate/services/console/internal/table"
)

func nameOf(inv *invoice.Invoice) string { return cmp.Or(inv.Number, documents.Name(inv)) }

func invoiceLink(inv *invoice.Invoice) string { return "/invoices/" + url.PathEscape(nameOf(inv)) }

func statusOf(inv *invoice.Invoice) string {
	switch {
	case inv.Number != "":
		return "issued"
	case len(inv.Unpriced) > 0:
		return "unpriced"
	}
	return "draft"
}

// A bill is an invoice, and how it stands if it is issued.
type bill struct {
	*invoice.Invoice
	billing.InvoiceStatus
}

func (b *bill) link() string { return invoiceLink(b.Invoice) }

// badge is the one word that says most about it.
func (b *bill) badge() string { return cmp.Or(string(b.Status), statusOf(b.Invoice)) }

// bills gives invoices their statuses on the day that was asked for.
func (q *request) bills(invoices []invoice.Invoice) (bills []bill, err error) {
	var statuses map[string]billing.InvoiceStatus
	if slices.ContainsFunc(invoices, func(inv invoice.Invoice) bool { return inv.Number != "" }) {
		standings, err := q.standings()
		if err != nil {
			return nil, err
		}
		statuses = billing.StatusesOf(invoices, standings)
	}
	for i := range invoices {
		bills = append(bills, bill{&invoices[i], statuses[invoices[i].Number]})
	}
	return bills, nil
}

// ifIssued leaves out an amount that a draft does not have.
func (b *bill) ifIssued(amount decimal.Decimal) any {
	if b.Number == "" {
		return nil
	}
	return amount
}

// invoice returns the one that was asked for, by its number or its name as a draft.
func (q *request) invoice() (*invoice.Invoice, error) {
	return once(q, "invoice", func() (*invoice.Invoice, error) {
		name := q.get("invoice")
		if name == "" {
			return nil, refuse(http.StatusBadRequest, "Give invoice: an issued one's number, or a draft's name.")
		}
		found, err := q.books.Find(q.ctx, name, func(month calendar.Period) ([]invoice.Invoice, error) {
			if !mayHaveCalls(month) {
				return nil, nil
			}
			return q.drafts(month)
		})
		if _, missing := errors.AsType[billing.NotFound](err); missing {
			return nil, refuse(http.StatusNotFound, "There is no invoice %s. %s", fault.Quote(name), strings.Join(q.notes, " "))
		}
		return found, err
	})
}

// monthInvoices returns those issued for a month, and a draft for each account that is not issued.
func monthInvoices(q *request) ([]bill, error) {
	month, err := q.month()
	if err != nil {
		return nil, err
	}
	archive, err := q.archive()
	if err != nil {
		return nil, err
	}
	all := archive.Issued(month)
	if !archive.Closed(q.folder, month) {
		drafts, err := q.drafts(month)
		if err != nil {
			return nil, err
		}
		all = append(all, archive.Unissued(drafts)...)
	}
	return q.bills(slices.DeleteFunc(all, func(inv invoice.Invoice) bool { return !q.wants(inv.Customer) }))
}

var invoices = &listing[bill]{
	name: "invoices", title: "Invoices", params: []string{"period", "customer"}, rows: monthInvoices,
	about: "A draft follows the calls as they arrive. An issued invoice never changes.",
	empty: "Nobody owes anything for this month.",
	columns: []table.Column[bill]{
		table.Text("invoice", func(b *bill) any { return nameOf(b.Invoice) }).OffPage(),
		table.Text("customer", func(b *bill) any { return b.Customer }).OffPage(),
		table.Text("customer_name", func(b *bill) any { return b.To.Name }).As("Customer").To((*bill).link),
		table.Text("state", func(b *bill) any { return b.State }),
		table.Badge("status", func(b *bill) any { return statusOf(b.Invoice) }).OffPage(),
		table.Badge("status", func(b *bill) any { return b.badge() }).PageOnly(),
		table.Text("number", func(b *bill) any { return b.Number }).Minor(),
		table.Day("first_day", func(b *bill) any { return b.Period.First }).OffPage(),
		table.Day("last_day", func(b *bill) any { return b.Period.Last }).OffPage(),
		table.Day("due_date", func(b *bill) any { return b.DueDate }).As("Due").Minor(),
		table.Money("usage", func(b *bill) any { return b.Sum(invoice.Usage) }).Sum().Minor(),
		table.Money("other", func(b *bill) any { return b.Total.Sub(b.Sum(invoice.Usage)) }).As("Other charges").Sum().Minor(),
		table.Money("total", func(b *bill) any { return b.Total }).Sum(),
		table.Money("amount_due", func(b *bill) any { return b.AmountDue() }).OffPage(),
		table.Badge("payment_status", func(b *bill) any { return b.Status }).OffPage(),
		table.Money("unpaid", func(b *bill) any { return b.ifIssued(b.Unpaid) }).Sum().Minor(),
	},
}

func invoicesPage(q *request) (*page, error) {
	p := &page{template: "invoices", Section: "/invoices", Title: "Invoices"}
	month, err := q.forMonth(p, "customer", q.get("customer"))
	if id := q.get("customer"); id != "" {
		p.Title, p.Trail = q.customerName(id), []anchor{{Text: "All invoices", Link: link("/invoices", "period", month.String())}}
	}
	p.Actions = []anchor{{Text: "Close the month", Link: link("/close", "period", month.String())}}
	list := invoices.show(q)
	list.Title, p.Parts = monthName(month), map[string]any{"Invoices": list}
	return p, err
}
