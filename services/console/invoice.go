package console

import (
	"net/http"
	"net/url"
	"strings"

	"tollgate.example/tollgate/internal/billing/documents"
	"tollgate.example/tollgate/internal/files/sheet"
	"tollgate.example/tollgate/internal/files/words"
	"tollgate.example/tollgate/pkg/invoice"
	"tollgate.example/tollgate/pkg/usage"
	"tollgate.example/tollgate/services/console/internal/table"
)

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

var invoiceSubtotals = &listing[documents.Subtotal]{
	name: "invoice-subtotals", title: "Subtotals", params: []string{"invoice"}, empty: "It has no charges.", rows: ofInvoice(documents.Subtotals),
	columns: []table.Column[documents.Subtotal]{
		table.Text("charges", func(s *documents.Subtotal) any { return s.Name }),
		table.Money("amount", func(s *documents.Subtotal) any { return s.Amount }).Sum(),
	},
}

var invoiceElements = &listing[documents.ElementTotal]{
	name: "invoice-elements", title: "Usage by rate element", params: []string{"invoice"}, empty: "It has no usage.", rows: ofInvoice(documents.ByElement),
	columns: []table.Column[documents.ElementTotal]{
		table.Text("element", func(e *documents.ElementTotal) any { return e.Element }).OffPage(),
		table.Text("element", func(e *documents.ElementTotal) any { return invoice.Title(e.Element) }).PageOnly(),
		table.Text("jurisdiction", func(e *documents.ElementTotal) any { return e.Jurisdiction }),
		table.Figure("quantity", func(e *documents.ElementTotal) any { return e.Quantity.StringFixed(2) }).Minor(),
		table.Money("amount", func(e *documents.ElementTotal) any { return e.Amount }).Sum(),
	},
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
		table.Text("factor", func(f *usage.Applied) any { return f.Name }).OffPage(),
		table.Text("factor", func(f *usage.Applied) any { return invoice.Title(f.Name) }).PageOnly(),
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

func (b *bill) facts() []fact {
	forward := "nothing brought forward"
	if before := b.AmountDue().Sub(b.Total); !before.IsZero() {
		forward = "with " + words.Dollars(before) + " brought forward"
	}
	total := fact{"Total", words.Dollars(b.Total), words.Plural(int64(len(b.Lines)), "line")}
	if b.Voids != "" {
		return []fact{total, {"Dated", b.BillDate.String(), ""}}
	}
	due := fact{"Due date", b.DueDate.String(), "billed " + b.BillDate.String()}
	if b.DaysLate > 0 {
		due.Detail = words.Plural(int64(b.DaysLate), "day") + " late"
	}
	facts := []fact{total, {"Amount due", words.Dollars(b.AmountDue()), forward}, due}
	if b.Number == "" {
		return facts
	}
	unpaid := fact{"Still unpaid", words.Dollars(b.Unpaid), "of this invoice's own charges"}
	if b.Disputed.IsPositive() {
		unpaid.Detail = words.Dollars(b.Disputed) + " of it is in dispute"
	}
	return append(facts, unpaid)
}

// kin lists the other documents that an invoice is tied to.
func (b *bill) kin() (kin []anchor) {
	add := func(text, number string) {
		kin = append(kin, anchor{Text: text, Link: "/invoices/" + url.PathEscape(number)})
	}
	if b.VoidedBy != "" {
		add("This invoice is void, by credit memo "+b.VoidedBy+".", b.VoidedBy)
	}
	if b.Voids != "" {
		add("This credit memo voids "+b.Voids+": "+b.Reason, b.Voids)
	}
	for _, number := range b.Replaces {
		add("This invoice replaces "+number+".", number)
	}
	return kin
}

func invoicePage(q *request) (*page, error) {
	inv, err := q.invoice()
	if err != nil {
		return nil, err
	}
	bills, err := q.bills([]invoice.Invoice{*inv})
	if err != nil {
		return nil, err
	}
	b := &bills[0]
	q.params.Set("period", inv.Period.String())
	p := &page{
		template: "invoice", Section: "/invoices", Title: inv.To.Name + ", " + inv.State, Badge: b.badge(), Facts: b.facts(),
		Subtitle: nameOf(inv) + " · account " + inv.BAN + " · " + inv.Period.First.String() + " to " + inv.Period.Last.String(),
		Trail:    []anchor{invoicesOf(inv), {Text: inv.To.Name, Link: customerLink(inv.Customer)}},
		Actions:  []anchor{{Text: "Download PDF", Link: b.link() + "/pdf"}, {Text: "Download workbook", Link: b.link() + "/xlsx"}},
		Parts: map[string]any{
			"Kin": b.kin(), "Unpriced": invoiceUnpriced.show(q), "Subtotals": invoiceSubtotals.show(q), "Elements": invoiceElements.show(q),
			"Lines": invoiceLines.show(q), "Minutes": invoiceMinutes.show(q), "Factors": invoiceFactors.show(q),
		},
	}
	if inv.Number != "" && inv.Voids == "" && inv.VoidedBy == "" {
		p.Actions = append(p.Actions, anchor{Text: "Void", Link: actionLink("void", "invoice", inv.Number)})
	}
	return p, nil
}

// documentTypes are the content types of an invoice's downloads, by extension.
var documentTypes = map[string]string{"pdf": "application/pdf", "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"}

// sendDocument sends an issued invoice as it was first written, or a draft as it stands.
func sendDocument(extension, contentType string) func(http.ResponseWriter, *request) error {
	return func(w http.ResponseWriter, q *request) error {
		inv, err := q.invoice()
		if err != nil {
			return err
		}
		if q.incomplete {
			return refuse(http.StatusConflict, "This draft would be incomplete. %s", strings.Join(q.notes, " "))
		}
		written := []documents.Document{{}}
		if inv.Number != "" {
			written[0].Files, err = q.books.Documents(q.ctx, inv)
		} else {
			written, err = documents.Render([]invoice.Invoice{*inv})
		}
		if err != nil {
			return err
		}
		file := &download{w: w, q: q, name: documents.Name(inv) + "." + extension, kind: contentType}
		_, err = file.Write(written[0].Files[extension])
		return err
	}
}
