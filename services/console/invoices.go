package console

import (
	"cmp"
	"errors"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"tollgate.example/tollgate/internal/billing"
	"tollgate.example/tollgate/internal/billing/documents"
	"tollgate.example/tollgate/internal/files/sheet"
	"tollgate.example/tollgate/internal/files/words"
	"tollgate.example/tollgate/internal/store"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/fault"
	"tollgate.example/tollgate/pkg/invoice"
	"tollgate.example/tollgate/pkg/usage"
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

// drafts returns a month's invoices as they would be issued now.
func (q *request) drafts(month calendar.Period) ([]invoice.Invoice, error) {
	return once(q, "drafts "+month.String(), func() ([]invoice.Invoice, error) {
		running, err := q.running(month)
		if err != nil {
			return nil, err
		}
		carried, err := running.Carried(q.ctx, q.cache)
		if err != nil {
			// An earlier month may be stale, or the folder at odds with what was issued.
			q.incomplete = true
			q.note("Balances, adjustments and late fees are left out of the drafts: " + err.Error() + ".")
			return running.Invoices, q.ctx.Err()
		}
		return carried, nil
	})
}

func (q *request) runs() (store.Runs, error) {
	return once(q, "runs", func() (store.Runs, error) { return q.db.Runs(q.ctx) })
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

// monthInvoices returns those issued for a month, and a draft for each period that is not issued.
func monthInvoices(q *request) ([]invoice.Invoice, error) {
	month, err := q.month()
	if err != nil {
		return nil, err
	}
	// The runs are read first, so that a period issued meanwhile is listed once.
	runs, err := q.runs()
	if err != nil {
		return nil, err
	}
	all, err := q.db.Invoices(q.ctx, store.InvoiceFilter{Month: month})
	open := func(period calendar.Period) bool { return !runs.Issued(period) }
	all = slices.DeleteFunc(all, func(inv invoice.Invoice) bool { return open(inv.Period) })
	if err == nil && slices.ContainsFunc(q.folder.Periods(month), open) {
		var drafts []invoice.Invoice
		drafts, err = q.drafts(month)
		all = append(all, slices.DeleteFunc(slices.Clone(drafts), func(inv invoice.Invoice) bool { return !open(inv.Period) })...)
	}
	wanted := q.get("customer")
	return slices.DeleteFunc(all, func(inv invoice.Invoice) bool { return wanted != "" && !strings.EqualFold(inv.Customer, wanted) }), err
}

var invoices = &listing[invoice.Invoice]{
	name: "invoices", title: "Invoices", params: []string{"period", "customer"}, rows: monthInvoices,
	about: "A draft follows the calls as they arrive. An issued invoice never changes.",
	empty: "Nobody owes anything for this month.",
	columns: []table.Column[invoice.Invoice]{
		table.Text("invoice", func(inv *invoice.Invoice) any { return nameOf(inv) }).OffPage(),
		table.Text("customer", func(inv *invoice.Invoice) any { return inv.Customer }).OffPage(),
		table.Text("customer_name", func(inv *invoice.Invoice) any { return inv.To.Name }).As("Customer").To(invoiceLink),
		table.Text("state", func(inv *invoice.Invoice) any { return inv.State }),
		table.Badge("status", func(inv *invoice.Invoice) any { return statusOf(inv) }).Minor(),
		table.Text("number", func(inv *invoice.Invoice) any { return inv.Number }).Minor(),
		table.Day("first_day", func(inv *invoice.Invoice) any { return inv.Period.First }).OffPage(),
		table.Day("last_day", func(inv *invoice.Invoice) any { return inv.Period.Last }).OffPage(),
		table.Day("due_date", func(inv *invoice.Invoice) any { return inv.DueDate }).As("Due").Minor(),
		table.Money("usage", func(inv *invoice.Invoice) any { return inv.Sum(invoice.Usage) }).Sum().Minor(),
		table.Money("other", func(inv *invoice.Invoice) any { return inv.Total.Sub(inv.Sum(invoice.Usage)) }).As("Other charges").Sum().Minor(),
		table.Money("total", func(inv *invoice.Invoice) any { return inv.Total }).Sum(),
		table.Money("amount_due", func(inv *invoice.Invoice) any { return inv.AmountDue() }).Sum().Minor(),
	},
}

func invoicesPage(q *request) (*page, error) {
	p := &page{template: "invoices", Section: "/invoices", Title: "Invoices"}
	month, err := q.forMonth(p, "customer", q.get("customer"))
	if id := q.get("customer"); id != "" {
		p.Title, p.Trail = q.customerName(id), []anchor{{Text: "All invoices", Link: link("/invoices", "period", month.String())}}
	}
	list := invoices.show(q)
	list.Title, p.Parts = monthName(month), map[string]any{"Invoices": list}
	return p, err
}

// ofInvoice makes a table's rows from the invoice that was asked for.
func ofInvoice[T any](rows func(*invoice.Invoice) []T) func(*request) ([]T, error) {
	return func(q *request) ([]T, error) {
		inv, err := q.invoice()
		if err != nil {
			return nil, err
		}
		return rows(inv), nil
	}
}

var invoiceMinutes = &listing[usage.Minutes]{
	name: "invoice-minutes", title: "Minutes by end office", params: []string{"invoice"}, empty: "It has no usage.",
	rows: ofInvoice(func(inv *invoice.Invoice) []usage.Minutes { return inv.Minutes }),
	columns: []table.Column[usage.Minutes]{
		table.Text("end_office", func(m *usage.Minutes) any { return m.EndOffice }),
		table.Text("service", func(m *usage.Minutes) any { return m.Service }),
		table.Count("calls", func(m *usage.Minutes) any { return m.Calls }).Sum().Minor(),
		table.Figure("seconds", func(m *usage.Minutes) any { return sheet.Seconds(m.MS) }).Sum().Minor(),
		table.Count("minutes", func(m *usage.Minutes) any { return m.Minutes }).Sum(),
	},
}

var invoiceFactors = &listing[usage.Applied]{
	name: "invoice-factors", title: "Factors", params: []string{"invoice"}, empty: "No factor was needed.",
	rows: ofInvoice(func(inv *invoice.Invoice) []usage.Applied { return inv.Factors }),
	columns: []table.Column[usage.Applied]{
		table.Text("factor", func(f *usage.Applied) any { return f.Name }),
		table.Figure("percent", func(f *usage.Applied) any { return f.Percent.String() }),
		table.Prose("source", func(f *usage.Applied) any { return f.Source }),
	},
}

var invoiceUnpriced = &listing[invoice.Unpriced]{
	name: "invoice-unpriced", title: "Unpriced", params: []string{"invoice"},
	about: "These are not in the total, and the invoice cannot be issued until each has a price.",
	rows:  ofInvoice(func(inv *invoice.Invoice) []invoice.Unpriced { return inv.Unpriced }),
	columns: []table.Column[invoice.Unpriced]{
		table.Text("description", func(u *invoice.Unpriced) any { return u.Description }),
		table.Text("office", func(u *invoice.Unpriced) any { return u.Office }).Minor(),
		table.Text("direction", func(u *invoice.Unpriced) any { return u.Direction }).Minor(),
		table.Text("jurisdiction", func(u *invoice.Unpriced) any { return u.Jurisdiction }).Minor(),
		table.Figure("quantity", func(u *invoice.Unpriced) any { return quantityOf(&u.Line) }),
		table.Prose("cause", func(u *invoice.Unpriced) any { return u.Cause }),
	},
}

func invoicesOf(inv *invoice.Invoice) anchor {
	return anchor{Text: "Invoices, " + monthName(inv.Period), Link: link("/invoices", "period", inv.Period.String())}
}

func invoicePage(q *request) (*page, error) {
	inv, err := q.invoice()
	if err != nil {
		return nil, err
	}
	q.params.Set("period", inv.Period.String())
	forward := "nothing brought forward"
	if before := inv.AmountDue().Sub(inv.Total); !before.IsZero() {
		forward = "with " + words.Dollars(before) + " brought forward"
	}
	return &page{
		template: "invoice", Section: "/invoices", Title: inv.To.Name + ", " + inv.State, Badge: statusOf(inv),
		Subtitle: nameOf(inv) + " · account " + inv.BAN + " · " + inv.Period.First.String() + " to " + inv.Period.Last.String(),
		Trail:    []anchor{invoicesOf(inv)}, Actions: []anchor{{Text: "Download PDF", Link: invoiceLink(inv) + "/pdf"}},
		Facts: []fact{
			{"Usage", words.Dollars(inv.Sum(invoice.Usage)), "before other charges and taxes"},
			{"Total", words.Dollars(inv.Total), words.Plural(int64(len(inv.Lines)), "line")},
			{"Amount due", words.Dollars(inv.AmountDue()), forward},
			{"Due date", inv.DueDate.String(), "billed " + inv.BillDate.String()},
		},
		Parts: map[string]any{
			"Unpriced": invoiceUnpriced.show(q), "Lines": invoiceLines.show(q), "Minutes": invoiceMinutes.show(q), "Factors": invoiceFactors.show(q),
		},
	}, nil
}

// sendPDF sends an issued invoice as it was first written, or a draft as it stands.
func sendPDF(w http.ResponseWriter, q *request) error {
	inv, err := q.invoice()
	if err != nil {
		return err
	}
	if q.incomplete {
		return refuse(http.StatusConflict, "This draft would be incomplete. %s", strings.Join(q.notes, " "))
	}
	written := []documents.Document{{}}
	if inv.Number != "" {
		written[0].Files, err = q.db.InvoiceFiles(q.ctx, inv.Number)
	} else {
		written, err = documents.Render([]invoice.Invoice{*inv})
	}
	if err == nil {
		_, err = (&download{w: w, q: q, name: documents.Name(inv) + ".pdf", kind: "application/pdf"}).Write(written[0].Files["pdf"])
	}
	return err
}
