package console

import (
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"tollgate.example/tollgate/internal/files/words"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/invoice"
	"tollgate.example/tollgate/services/console/internal/chart"
	"tollgate.example/tollgate/services/console/internal/table"
)

// A customer is one's accounts on a day, added up.
type customer struct {
	id string
	// row is nil for one who has invoices and is no longer in customers.csv.
	row *carrier.Customer
	invoice.Aging
	states      []string
	daysLate    int
	lastPayment calendar.Date
	// year is its revenue by month.
	year []monthRevenue
}

func customerLink(id string) string { return "/customers/" + url.PathEscape(id) }

func overdue(a *invoice.Aging) decimal.Decimal { return decimal.Sum(decimal.Zero, a.Ages[1:]...) }

func addAging(to *invoice.Aging, a invoice.Aging) {
	for i, amount := range a.Ages {
		to.Ages[i] = to.Ages[i].Add(amount)
	}
	to.Disputed = to.Disputed.Add(a.Disputed)
	to.Deposit = to.Deposit.Add(a.Deposit)
}

func (c *customer) add(s invoice.Standing, account *carrier.Account, day calendar.Date) {
	addAging(&c.Aging, s.Aging)
	c.states = append(c.states, s.State)
	for _, item := range s.Open {
		c.daysLate = max(c.daysLate, item.DaysLate)
	}
	for _, p := range account.Payments {
		if p.Kind == carrier.Paid && p.Date <= day && (p.Returned == 0 || p.Returned > day) {
			c.lastPayment = max(c.lastPayment, p.Date)
		}
	}
}

func (c *customer) standing() string {
	switch {
	case overdue(&c.Aging).GreaterThan(c.Disputed):
		return "overdue"
	case c.Disputed.IsPositive():
		return "disputed"
	case c.Owed().IsPositive():
		return "open"
	case c.Owed().IsNegative():
		return "in credit"
	case c.states == nil:
		return "not billed yet"
	}
	return "paid"
}

func (c *customer) kind() string {
	if c.row == nil {
		return ""
	}
	return string(c.row.Kind)
}

func (c *customer) kindInWords() string {
	kinds := map[carrier.Kind]string{carrier.IXC: "Long distance", carrier.LEC: "Local", carrier.CMRS: "Wireless", carrier.VoIP: "VoIP"}
	return kinds[carrier.Kind(c.kind())]
}

func (c *customer) yearTotal() (total decimal.Decimal) {
	for _, m := range c.year {
		total = total.Add(m.revenue.Total())
	}
	return total
}

// standings returns every account as it stands on the day that was asked for.
func (q *request) standings() ([]invoice.Standing, error) {
	return once(q, "standings", func() ([]invoice.Standing, error) {
		day, err := q.date()
		if err != nil {
			return nil, err
		}
		archive, err := q.archive()
		if err != nil {
			return nil, err
		}
		return invoice.Standings(q.folder, archive.Invoices, day), nil
	})
}

// owed adds up every account.
func (q *request) owed() (all invoice.Aging, err error) {
	standings, err := q.standings()
	for _, s := range standings {
		addAging(&all, s.Aging)
	}
	return all, err
}

func customerRows(q *request) (rows []customer, err error) {
	standings, err := q.standings()
	if err != nil {
		return nil, err
	}
	day, _ := q.date() // standings has read it
	if !inRange(day.Time()) {
		return nil, refuse(http.StatusBadRequest, "%s is not a day from 1980 to 2099.", day)
	}
	trend, err := q.trend(q.monthOf(day, ""))
	if err != nil {
		return nil, err
	}
	for _, c := range q.folder.Customers {
		rows = append(rows, customer{id: c.ID, row: c.AsOf(day)})
	}
	for _, s := range standings {
		i := slices.IndexFunc(rows, func(c customer) bool { return strings.EqualFold(c.id, s.Customer) })
		if i < 0 {
			i = len(rows)
			rows = append(rows, customer{id: s.Customer})
		}
		rows[i].add(s, q.folder.Account(s.Customer, s.State), day)
	}
	for i := range rows {
		rows[i].year = yearOf(trend, rows[i].id)
	}
	slices.SortStableFunc(rows, func(a, b customer) int { return b.Owed().Cmp(a.Owed()) })
	return rows, nil
}

// ages names each of invoice.Aging's ages, as a column and for a reader.
var ages = [5]struct{ column, label string }{
	{"not_due", "Not yet due"}, {"late_1_30", "1 to 30 days late"},
	{"late_31_60", "31 to 60"}, {"late_61_90", "61 to 90"}, {"late_over_90", "Over 90"},
}

var customers = &listing[customer]{
	name: "customers", title: "Who owes what", params: []string{"date"}, rows: customerRows,
	about: "A balance is the issued invoices less the payments. The year's revenue includes drafts.",
	empty: "customers.csv has no rows.",
	columns: []table.Column[customer]{
		table.Text("customer", func(c *customer) any { return c.id }).OffPage(),
		table.Customer("customer_name", func(c *customer) any { return c.id }).As("Customer").
			To(func(c *customer) string { return customerLink(c.id) }),
		table.Text("kind", func(c *customer) any { return c.kind() }).OffPage(),
		table.Text("kind", func(c *customer) any { return c.kindInWords() }).Minor().PageOnly(),
		table.Badge("status", func(c *customer) any { return c.standing() }),
		table.Picture("year", func(c *customer) any { return trendSpark(c.year) }).As("Twelve months").Minor().PageOnly(),
		table.Money("year_revenue", func(c *customer) any { return c.yearTotal() }).As("Year's revenue").Sum().Minor(),
		table.Day("last_payment", func(c *customer) any { return c.lastPayment }).Minor(),
		table.Count("days_late", func(c *customer) any { return unlessZero(int64(c.daysLate)) }).Minor(),
		table.Money("disputed", func(c *customer) any { return c.Disputed }).Sum().Minor(),
		table.Money("overdue", func(c *customer) any { return overdue(&c.Aging) }).Sum().Minor(),
		table.Money("balance", func(c *customer) any { return c.Owed() }).Sum(),
	},
}

var aging = &listing[invoice.Standing]{
	name: "aging", title: "Aging", params: []string{"customer", "date"},
	about: "Each account's balance, by how late it is. An account is one customer in one state.",
	empty: "No invoice has been issued, and nothing is owed.",
	rows: func(q *request) ([]invoice.Standing, error) {
		standings, err := q.standings()
		return slices.DeleteFunc(slices.Clone(standings), func(s invoice.Standing) bool { return !q.wants(s.Customer) }), err
	},
	columns: slices.Concat([]table.Column[invoice.Standing]{
		table.Text("customer", func(s *invoice.Standing) any { return s.Customer }).OffPage(),
		table.Customer("customer_name", func(s *invoice.Standing) any { return s.Customer }).As("Customer").
			To(func(s *invoice.Standing) string { return customerLink(s.Customer) }),
		table.Text("state", func(s *invoice.Standing) any { return s.State }),
	}, ageColumns(), []table.Column[invoice.Standing]{
		table.Money("disputed", func(s *invoice.Standing) any { return s.Disputed }).OffPage(),
		table.Money("deposit", func(s *invoice.Standing) any { return s.Deposit }).OffPage(),
		table.Money("balance", func(s *invoice.Standing) any { return s.Owed() }).Sum(),
	}),
}

func ageColumns() (columns []table.Column[invoice.Standing]) {
	for i, age := range ages {
		columns = append(columns, table.Money(age.column, func(s *invoice.Standing) any { return s.Ages[i] }).As(age.label).Sum().Minor())
	}
	return columns
}

// wants reports whether a customer is the one that was asked for, if any was.
func (q *request) wants(customer string) bool {
	return q.get("customer") == "" || strings.EqualFold(customer, q.get("customer"))
}

func agingStrip(a invoice.Aging) *chart.Strip {
	var parts []chart.Part
	for i, amount := range a.Ages {
		series := chart.Series{Name: ages[i].label, Tone: fmt.Sprint("age", i)}
		parts = append(parts, chart.Part{Series: series, Value: amount.InexactFloat64(), Text: words.Dollars(amount)})
	}
	return chart.Divide("The balance by how late it is. The figures follow.", parts)
}

func balanceFacts(a invoice.Aging, daysLate int) []fact {
	balance, late := fact{Label: "Balance", Value: words.Dollars(a.Owed()), Detail: "issued, less paid"}, "nothing is late"
	if !a.Deposit.IsZero() {
		balance.Detail = "and " + words.Dollars(a.Deposit) + " is held on deposit"
	}
	if daysLate > 0 {
		late = "the oldest by " + words.Plural(int64(daysLate), "day")
	}
	return []fact{balance, {"Overdue", words.Dollars(overdue(&a)), late}, {"In dispute", words.Dollars(a.Disputed), "part of the balance"}}
}

func customersPage(q *request) (*page, error) {
	rows, err := customers.all(q)
	if err != nil {
		return nil, err
	}
	owed, _ := q.owed() // the rows were made from the same standings
	day, _ := q.date()
	var year decimal.Decimal
	var daysLate int
	for _, c := range rows {
		year = year.Add(c.yearTotal())
		daysLate = max(daysLate, c.daysLate)
	}
	return &page{
		template: "customers", Section: "/customers", Title: "Customers", Subtitle: "As they stand on " + dayName(day), AsOf: day.String(),
		Actions: []anchor{{Text: "Download the journal", Link: link("/v1/journal.csv", "date", q.get("date"))}},
		Facts:   append(balanceFacts(owed, daysLate), fact{"Year's revenue", words.Dollars(year), "from " + words.Plural(int64(len(rows)), "customer")}),
		Parts:   map[string]any{"Customers": customers.show(q), "Aging": aging.show(q), "Strip": agingStrip(owed)},
	}, nil
}
