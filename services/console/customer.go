package console

import (
	"cmp"
	"net/http"
	"slices"
	"strings"

	"tollgate.example/tollgate/internal/files/words"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/fault"
	"tollgate.example/tollgate/pkg/invoice"
	"tollgate.example/tollgate/pkg/usage"
	"tollgate.example/tollgate/services/console/internal/table"
)

// An owned is a row of the carrier folder, with the account that it belongs to.
type owned[T any] struct {
	row     T
	account *carrier.Account
}

// ofAccounts makes a table's rows from the accounts of the customer that was asked for. The latest day comes first.
func ofAccounts[T any](rows func(*carrier.Account) []T, day func(T) calendar.Date) func(*request) ([]owned[T], error) {
	return func(q *request) (all []owned[T], err error) {
		until, err := q.date()
		for _, account := range q.folder.Accounts {
			for _, row := range rows(account) {
				if q.wants(account.Customer) && (q.get("date") == "" || day(row) <= until) {
					all = append(all, owned[T]{row, account})
				}
			}
		}
		slices.SortStableFunc(all, func(a, b owned[T]) int { return cmp.Compare(day(b.row), day(a.row)) })
		return all, err
	}
}

func withAccount[T any](columns ...table.Column[owned[T]]) []table.Column[owned[T]] {
	return slices.Concat([]table.Column[owned[T]]{
		table.Text("customer", func(o *owned[T]) any { return o.account.Customer }).OffPage(), columns[0],
		table.Text("state", func(o *owned[T]) any { return o.account.State }).Minor(),
	}, columns[1:])
}

type (
	payment  = owned[carrier.Payment]
	dispute  = owned[carrier.Dispute]
	facility = owned[*carrier.Facility]
)

var payments = &listing[payment]{
	name: "payments", title: "Payments", params: []string{"customer", "date"}, empty: "No payment is entered in payments.csv.", pageRows: 8,
	rows: ofAccounts(func(a *carrier.Account) []carrier.Payment { return a.Payments }, func(p carrier.Payment) calendar.Date { return p.Date }),
	columns: withAccount(
		table.Day("date", func(p *payment) any { return p.row.Date }),
		table.Badge("kind", func(p *payment) any { return p.row.Kind }),
		table.Text("reference", func(p *payment) any { return p.row.Reference }).Minor(),
		table.Text("invoice", func(p *payment) any { return p.row.Invoice }).Minor(),
		table.Day("returned", func(p *payment) any { return p.row.Returned }),
		table.Money("amount", func(p *payment) any { return p.row.Amount }),
	),
}

var disputes = &listing[dispute]{
	name: "disputes", title: "Disputes", params: []string{"customer", "date"}, empty: "No dispute is entered in disputes.csv.", pageRows: 8,
	rows: ofAccounts(func(a *carrier.Account) []carrier.Dispute { return a.Disputes }, func(d carrier.Dispute) calendar.Date { return d.Opened }),
	columns: withAccount(
		table.Day("opened", func(d *dispute) any { return d.row.Opened }),
		table.Text("invoice", func(d *dispute) any { return d.row.Invoice }),
		table.Prose("reason", func(d *dispute) any { return d.row.Reason }).Minor(),
		table.Day("resolved", func(d *dispute) any { return d.row.Resolved }).Minor(),
		table.Money("credited", func(d *dispute) any {
			if d.row.Resolved == 0 {
				return nil
			}
			return d.row.Credited
		}).Minor(),
		table.Money("amount", func(d *dispute) any { return d.row.Amount }),
	),
}

func clli(office *carrier.Office) string {
	if office == nil {
		return ""
	}
	return office.CLLI
}

var facilities = &listing[facility]{
	name: "facilities", title: "Facilities", params: []string{"customer", "date"}, empty: "No facility is entered in facilities.csv.", pageRows: 20,
	rows: ofAccounts(func(a *carrier.Account) []*carrier.Facility { return a.Facilities }, func(f *carrier.Facility) calendar.Date { return f.Start }),
	columns: withAccount(
		table.Text("id", func(f *facility) any { return f.row.ID }).As("Facility"),
		table.Text("item", func(f *facility) any { return f.row.Item }).OffPage(),
		table.Text("description", func(f *facility) any { return invoice.Title(f.row.Item) }),
		table.Text("from_office", func(f *facility) any { return clli(f.row.From) }).As("From").Minor(),
		table.Text("to_office", func(f *facility) any { return clli(f.row.To) }).As("To").Minor(),
		table.Figure("quantity", func(f *facility) any { return f.row.Quantity.String() }),
		table.Day("start", func(f *facility) any { return f.row.Start }).Minor(),
		table.Day("end", func(f *facility) any { return f.row.End }).Minor(),
	),
}

// A factor is a row of factors.csv, and how it stands on a day.
type factor struct {
	carrier.Factor
	status string
}

func (f *factor) scope() string {
	switch {
	case f.TrunkGroup != "":
		return f.Switch + "/" + f.TrunkGroup
	case f.Customer == "" && f.Name == carrier.PVU:
		return "the company's own"
	case f.Customer == "":
		return "all who report none"
	}
	return f.EndOffice
}

// factorRows lists a customer's own rows, and those of no customer.
func factorRows(q *request) (rows []factor, err error) {
	day, err := q.date()
	var asked string
	if c := q.folder.Customer(q.get("customer")); c != nil {
		asked = c.ID
	}
	for i := range q.folder.Factors {
		if f := &q.folder.Factors[i]; f.Customer == "" || q.wants(f.Customer) {
			customer := cmp.Or(f.Customer, asked)
			first := q.folder.Period(q.monthOf(day, customer), customer).First
			rows = append(rows, factor{*f, usage.Standing(q.folder, f, customer, first)})
		}
	}
	slices.SortStableFunc(rows, func(a, b factor) int {
		return cmp.Or(cmp.Compare(b.Customer, a.Customer), cmp.Compare(a.State, b.State), cmp.Compare(a.Name, b.Name), cmp.Compare(b.Effective, a.Effective))
	})
	return rows, err
}

var factors = &listing[factor]{
	name: "factors", title: "Factors", params: []string{"customer", "date"}, empty: "No factor is entered in factors.csv.", rows: factorRows, pageRows: 20,
	columns: []table.Column[factor]{
		table.Text("customer", func(f *factor) any { return f.Customer }).OffPage(),
		table.Text("factor", func(f *factor) any { return f.Name }).OffPage(),
		table.Text("factor", func(f *factor) any { return invoice.Title(f.Name) }).PageOnly(),
		table.Text("state", func(f *factor) any { return f.State }),
		table.Text("applies_to", func(f *factor) any { return f.scope() }).As("For").Minor(),
		table.Figure("percent", func(f *factor) any { return f.Percent.String() }).As("%"),
		table.Day("received", func(f *factor) any { return f.Received }).Minor(),
		table.Day("effective", func(f *factor) any { return f.Effective }),
		table.Badge("status", func(f *factor) any { return f.status }),
	},
}

var customerGroups = &listing[carrier.TrunkGroup]{
	name: "customer-trunk-groups", title: "Trunk groups", params: []string{"customer"}, empty: "No trunk group is entered in trunk_groups.csv.", pageRows: 20,
	rows: func(q *request) (rows []carrier.TrunkGroup, err error) {
		for _, latest := range q.folder.TrunkGroups {
			for _, g := range latest.History() {
				if g.Customer != nil && q.wants(g.Customer.ID) {
					rows = append(rows, *g)
				}
			}
		}
		return rows, nil
	},
	columns: []table.Column[carrier.TrunkGroup]{
		table.Text("customer", func(g *carrier.TrunkGroup) any { return g.Customer.ID }).OffPage(),
		table.Text("switch", func(g *carrier.TrunkGroup) any { return g.Switch.CLLI }).OffPage(),
		table.Text("trunk_group", func(g *carrier.TrunkGroup) any { return g.ID }).OffPage(),
		table.Text("trunk_group", func(g *carrier.TrunkGroup) any { return g.String() }).PageOnly().To(func(g *carrier.TrunkGroup) string {
			if g.End != 0 {
				return link("/trunk-group", "trunk_group", g.String(), "period", calendar.MonthOf(g.End).String())
			}
			return link("/trunk-group", "trunk_group", g.String())
		}),
		table.Text("far_end", func(g *carrier.TrunkGroup) any { return clli(g.FarEnd) }).Minor(),
		table.Count("trunks", func(g *carrier.TrunkGroup) any { return unlessZero(g.Trunks) }),
		table.Count("bhmc", func(g *carrier.TrunkGroup) any { return unlessZero(g.BHMC) }).As("Busy hour minutes").Minor(),
		table.Day("start", func(g *carrier.TrunkGroup) any { return g.Start }),
		table.Day("end", func(g *carrier.TrunkGroup) any { return g.End }),
	},
}

var issuedInvoices = &listing[bill]{
	name: "issued-invoices", title: "Invoices", params: []string{"customer", "date"}, empty: "None has been issued.", pageRows: 12,
	rows: func(q *request) ([]bill, error) {
		archive, err := q.archive()
		if err != nil {
			return nil, err
		}
		day, _ := q.date() // bills returns its error
		wanted := slices.DeleteFunc(slices.Clone(archive.Invoices), func(inv invoice.Invoice) bool { return !q.wants(inv.Customer) || inv.BillDate > day })
		slices.Reverse(wanted)
		return q.bills(wanted)
	},
	columns: []table.Column[bill]{
		table.Text("customer", func(b *bill) any { return b.Customer }).OffPage(),
		table.Text("number", func(b *bill) any { return b.Number }).To((*bill).link),
		table.Text("period", func(b *bill) any { return b.Period.String() }).OffPage(),
		table.Text("period", func(b *bill) any { return monthName(b.Period) }).Minor().PageOnly(),
		table.Text("state", func(b *bill) any { return b.State }).Minor(),
		table.Badge("payment_status", func(b *bill) any { return b.Status }).As("Status"),
		table.Day("bill_date", func(b *bill) any { return b.BillDate }).As("Billed").Minor(),
		table.Day("due_date", func(b *bill) any { return b.DueDate }).As("Due").Minor(),
		table.Count("days_late", func(b *bill) any { return unlessZero(int64(b.DaysLate)) }).Minor(),
		table.Money("total", func(b *bill) any { return b.Total }).Minor(),
		table.Money("disputed", func(b *bill) any { return b.Disputed }).OffPage(),
		table.Money("unpaid", func(b *bill) any { return b.Unpaid }),
	},
}

// about says who a customer is, in one line.
func (c *customer) about(day calendar.Date) string {
	if c.row == nil {
		return "No longer in customers.csv"
	}
	parts := []string{c.kindInWords(), c.id}
	for _, code := range [][2]string{{"CIC", strings.Join(c.row.CICs, ", ")}, {"ACNA", c.row.ACNA}, {"OCN", c.row.OCN}} {
		if code[1] != "" {
			parts = append(parts, code[0]+" "+code[1])
		}
	}
	if c.row.Start > day {
		parts = append(parts, "starts on "+c.row.Start.String())
	} else if !c.row.Covers(day) {
		parts = append(parts, "left on "+c.row.End.String())
	}
	return strings.Join(parts, " · ")
}

func customerPage(q *request) (*page, error) {
	all, err := customers.all(q)
	if err != nil {
		return nil, err
	}
	i := slices.IndexFunc(all, func(c customer) bool { return strings.EqualFold(c.id, q.get("customer")) })
	if i < 0 {
		return nil, refuse(http.StatusNotFound, "There is no customer %s.", fault.Quote(q.get("customer")))
	}
	c := &all[i]
	day, _ := q.date() // the customers were listed by it
	month := q.monthOf(day, "")
	q.params.Set("period", month.String())
	return &page{
		template: "customer", Section: "/customers", Title: q.customerName(c.id), Badge: c.standing(), Subtitle: c.about(day), AsOf: day.String(),
		Trail: []anchor{{Text: "Customers", Link: link("/customers", "date", q.get("date"))}},
		Actions: []anchor{
			{Text: "Calls", Link: link("/calls", "customer", c.id)},
			{Text: "This month's drafts", Link: link("/invoices", "period", month.String(), "customer", c.id)},
		},
		Facts: append(balanceFacts(c.Aging, c.daysLate), fact{"Year's revenue", words.Dollars(c.yearTotal()), "twelve months, with drafts"}),
		Parts: map[string]any{
			"Trend": revenueByMonth.show(q), "Chart": trendChart(c.year), "Aging": aging.show(q).Without("customer_name"), "Strip": agingStrip(c.Aging),
			"Invoices": issuedInvoices.show(q), "Payments": payments.show(q), "Disputes": disputes.show(q),
			"Factors": factors.show(q), "Facilities": facilities.show(q), "Groups": customerGroups.show(q),
		},
	}, nil
}
