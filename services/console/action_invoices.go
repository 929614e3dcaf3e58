package console

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"tollgate.example/tollgate/internal/billing"
	"tollgate.example/tollgate/internal/files/words"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/fault"
	"tollgate.example/tollgate/pkg/invoice"
	"tollgate.example/tollgate/services/console/internal/table"
)

var periodField = field{Name: "period", Label: "Month", Hint: "Write it as 2024-03.", Type: "month", Required: true}

func customerIDs(q *request) (ids []string) {
	for _, c := range q.folder.Customers {
		ids = append(ids, c.ID)
	}
	return ids
}

func (r *report) refuse(refused billing.Refused) {
	for _, one := range refused {
		r.Refusals = append(r.Refusals, sentence(fault.Fault{Problem: one.Problem, Fix: one.Fix}.Error()))
	}
}

func totalOf(invoices []invoice.Invoice) (total decimal.Decimal) {
	for i := range invoices {
		total = total.Add(invoices[i].Total)
	}
	return total
}

var documentColumns = []table.Column[invoice.Invoice]{
	table.Text("customer", func(inv *invoice.Invoice) any { return inv.Customer }).OffPage(),
	table.Text("customer_name", func(inv *invoice.Invoice) any { return inv.To.Name }).As("Customer"),
	table.Text("state", func(inv *invoice.Invoice) any { return inv.State }),
	table.Text("number", func(inv *invoice.Invoice) any { return inv.Number }).To(invoiceLink),
	table.Text("voids", func(inv *invoice.Invoice) any { return inv.Voids }).Minor(),
	table.Text("period", func(inv *invoice.Invoice) any { return inv.Period.String() }).Minor(),
	table.Day("bill_date", func(inv *invoice.Invoice) any { return inv.BillDate }).As("Billed").Minor(),
	table.Day("due_date", func(inv *invoice.Invoice) any { return inv.DueDate }).As("Due").Minor(),
	table.Money("total", func(inv *invoice.Invoice) any { return inv.Total }).Sum(),
}

var issueAction = &action[invoice.Invoice]{
	name: "issue", title: "Issue invoices", verb: "Issue", section: "/close", columns: documentColumns,
	about: "An issued invoice is numbered and never changes. It can only be voided, or adjusted by a later one.",
	fields: []field{
		periodField,
		{Name: "customer", Label: "Customer", Hint: "Leave it empty for all.", Type: "select", Empty: "all", options: customerIDs},
		{Name: "date", Label: "Issued on", Hint: "Leave it empty for today.", Type: "date"},
		{Name: "despite", Label: "Reason to issue all the same", Hint: "It is kept with the invoices.", Type: "text", Late: true},
		seenField,
	},
	run: func(q *request, confirmed bool) (*outcome[invoice.Invoice], error) {
		month, err := q.month()
		if err != nil {
			return nil, err
		}
		options := billing.IssueOptions{Despite: q.get("despite")}
		if options.Date, err = q.date(); err != nil {
			return nil, err
		}
		if id := q.get("customer"); id != "" {
			options.Customers = []string{id}
		}
		if confirmed {
			return issue(q, month, options)
		}
		return planIssue(q, month, options)
	},
}

func planIssue(q *request, month calendar.Period, options billing.IssueOptions) (*outcome[invoice.Invoice], error) {
	plan, err := q.books.PlanIssue(q.ctx, month, options)
	if err != nil {
		return nil, err
	}
	o := &outcome[invoice.Invoice]{rows: plan.Invoices}
	o.warn(plan.Warnings)
	o.refuse(plan.Refusals)
	o.seen = strings.Join(plan.Seen, ".")
	o.Ready = len(plan.Seen) > 0 && !slices.ContainsFunc(plan.Refusals, func(r billing.Refusal) bool { return !r.Overridable })
	if plan.Refusals == nil && options.Despite == "" {
		o.skip = []string{"despite"}
	}
	switch {
	case o.Ready && len(plan.Invoices) == 0:
		o.Summary = "There is no invoice left to number. This will mark " + monthName(month) + " as issued."
	case o.Ready:
		o.Summary = fmt.Sprintf("This will issue %s for %s, with a total of %s.",
			words.Plural(int64(len(plan.Invoices)), "invoice"), monthName(month), words.Dollars(totalOf(plan.Invoices)))
	case plan.Refusals != nil:
		o.Summary = monthName(month) + " cannot be issued yet."
	default:
		o.Summary = "There is nothing left to issue for " + monthName(month) + "."
	}
	o.Next = []anchor{{Text: "Back to the checks", Link: link("/close", "period", month.String())}}
	return o, nil
}

func issue(q *request, month calendar.Period, options billing.IssueOptions) (*outcome[invoice.Invoice], error) {
	seen := q.get("seen")
	if seen != "" {
		options.Seen = strings.Split(seen, ".")
	}
	issued, err := q.books.Issue(q.ctx, month, options)
	refused, isRefused := errors.AsType[billing.Refused](err)
	if err != nil && !isRefused {
		return nil, err
	}
	if err != nil && issued.Periods == 0 {
		o, err := planIssue(q, month, options)
		if err == nil && (o.Refusals == nil || seen != "" && seen != o.seen) {
			o.Refusals = slices.Insert(o.Refusals, 0, changedSinceShown)
		}
		return o, err
	}
	o := &outcome[invoice.Invoice]{rows: issued.Invoices}
	o.Done = issued.Periods > 0
	switch {
	case issued.New > 0:
		o.Summary = fmt.Sprintf("Issued %s for %s.", words.Plural(int64(issued.New), "invoice"), monthName(month))
	case o.Done:
		o.Summary = "Marked " + monthName(month) + " as issued, with no new invoice."
	default:
		o.Summary = "There is nothing left to issue for " + monthName(month) + "."
	}
	o.warn(issued.Warnings)
	o.refuse(refused)
	o.Next = []anchor{
		{Text: "See who owes what", Link: "/customers", Primary: true},
		{Text: "The invoices", Link: link("/invoices", "period", month.String())}, journalOf(month),
	}
	return o, nil
}

var voidAction = &action[invoice.Invoice]{
	name: "void", title: "Void an invoice", verb: "Void the invoice", danger: true, section: "/invoices", columns: documentColumns,
	about: "A numbered credit memo reverses it, and the account can then be issued again.",
	fields: []field{
		{Name: "invoice", Label: "Invoice", Hint: "An issued invoice's number.", Type: "text", Required: true},
		{Name: "reason", Label: "Reason", Hint: "It is printed on the credit memo.", Type: "text", Required: true, Late: true},
	},
	run: func(q *request, confirmed bool) (_ *outcome[invoice.Invoice], err error) {
		var v billing.Voided
		if confirmed {
			v, err = q.books.Void(q.ctx, q.get("invoice"), q.get("reason"))
		} else {
			v, err = q.books.PlanVoid(q.ctx, q.get("invoice"))
		}
		if err != nil {
			return nil, err
		}
		o := &outcome[invoice.Invoice]{rows: []invoice.Invoice{v.Invoice, v.Memo}}
		o.Ready, o.Done = v.New && !confirmed, v.New && confirmed
		if o.Ready {
			o.Summary = fmt.Sprintf("This will void %s, and credit %s with %s.", v.Invoice.Number, v.Invoice.To.Name, words.Dollars(v.Memo.Total.Neg()))
			o.Next = []anchor{{Text: "Back to the invoice", Link: invoiceLink(&v.Invoice)}}
			return o, nil
		}
		o.Summary = fmt.Sprintf("%s is void, by credit memo %s.", v.Invoice.Number, v.Memo.Number)
		o.Next = []anchor{
			{Text: "Issue it again", Link: actionLink("issue", "period", v.Invoice.Period.String(), "customer", v.Invoice.Customer), Primary: true},
			{Text: "The customer", Link: customerLink(v.Invoice.Customer)},
		}
		return o, nil
	},
}
