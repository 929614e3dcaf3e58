package console

import (
	"slices"

	"github.com/shopspring/decimal"

	"tollgate.example/tollgate/internal/billing"
	"tollgate.example/tollgate/internal/files/words"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/invoice"
	"tollgate.example/tollgate/services/console/internal/chart"
	"tollgate.example/tollgate/services/console/internal/table"
)

// trend returns the revenue of the twelve months that end with one, and notes what it lacks.
func (q *request) trend(last calendar.Period) ([]billing.MonthRevenue, error) {
	return once(q, "trend "+last.String(), func() ([]billing.MonthRevenue, error) {
		archive, err := q.archive()
		if err != nil {
			return nil, err
		}
		trend, err := q.books.Trend(q.ctx, last, archive, q, &q.service.caches.trend)
		for _, m := range trend {
			if m.Unpriced {
				q.note(unpricedNote)
			}
			if m.Uncarried != nil {
				q.noteUncarried(m.Uncarried)
			}
		}
		return trend, err
	})
}

// thisTrend ends with the month that was asked for.
func (q *request) thisTrend() ([]billing.MonthRevenue, error) {
	month, err := q.month()
	if err != nil {
		return nil, err
	}
	return q.trend(month)
}

// A monthRevenue is a month's, of one customer or of all.
type monthRevenue struct {
	*billing.MonthRevenue
	revenue billing.Revenue
}

func (m *monthRevenue) status() string {
	switch {
	case m.Issued > 0 && m.Drafts > 0:
		return "part issued"
	case m.Issued > 0:
		return "issued"
	case m.Drafts > 0:
		return "draft"
	}
	return ""
}

// yearOf picks a customer's part of a trend, or with no customer, all of it.
func yearOf(trend []billing.MonthRevenue, customer string) (year []monthRevenue) {
	for i := range trend {
		m := monthRevenue{&trend[i], trend[i].All}
		if customer != "" {
			m.revenue = m.ByCustomer[customer]
		}
		year = append(year, m)
	}
	return year
}

var kindNames = map[invoice.Kind]string{
	invoice.Usage: "Usage", invoice.Recurring: "Monthly charges", invoice.OneTime: "One-time charges",
	invoice.LateFee: "Late fees", invoice.Adjustment: "Adjustments", invoice.Credit: "Credits",
}

var revenueByMonth = &listing[monthRevenue]{
	name: "revenue-by-month", title: "Revenue over twelve months", params: []string{"period", "customer"},
	about: "All that is on each month's invoices but tax. A pale bar is not yet wholly issued.",
	rows: func(q *request) ([]monthRevenue, error) {
		trend, err := q.thisTrend()
		id := q.get("customer")
		if c := q.folder.Customer(id); c != nil {
			id = c.ID
		}
		return yearOf(trend, id), err
	},
	columns: slices.Concat([]table.Column[monthRevenue]{
		table.Text("period", func(m *monthRevenue) any { return m.Month.String() }).
			To(func(m *monthRevenue) string { return link("/", "period", m.Month.String()) }),
		table.Badge("status", func(m *monthRevenue) any { return m.status() }),
	}, kindColumns(), []table.Column[monthRevenue]{table.Money("revenue", func(m *monthRevenue) any { return m.revenue.Total() }).Sum()}),
}

func kindColumns() (columns []table.Column[monthRevenue]) {
	for _, kind := range billing.RevenueKinds {
		columns = append(columns, table.Money(string(kind), func(m *monthRevenue) any { return m.revenue[kind] }).As(kindNames[kind]).Sum().Minor())
	}
	return columns
}

// A change is one kind of revenue in a month, and in the month before.
type change struct {
	kind        invoice.Kind
	now, before decimal.Decimal
}

var revenueByKind = &listing[change]{
	name: "revenue-by-kind", title: "Beside last month", params: []string{"period"}, empty: "Nothing is billed for either month.",
	rows: func(q *request) (rows []change, err error) {
		trend, err := q.thisTrend()
		if err != nil {
			return nil, err
		}
		now, before := trend[len(trend)-1].All, trend[len(trend)-2].All
		for _, kind := range billing.RevenueKinds {
			if !now[kind].IsZero() || !before[kind].IsZero() {
				rows = append(rows, change{kind, now[kind], before[kind]})
			}
		}
		return rows, nil
	},
	columns: []table.Column[change]{
		table.Text("kind", func(c *change) any { return c.kind }).OffPage(),
		table.Text("kind", func(c *change) any { return kindNames[c.kind] }).PageOnly(),
		table.Money("last_month", func(c *change) any { return c.before }).Sum(),
		table.Money("revenue", func(c *change) any { return c.now }).As("This month").Sum(),
		table.Money("change", func(c *change) any { return c.now.Sub(c.before) }).Sum().Minor(),
	},
}

var trendSeries = []chart.Series{{Name: "Usage", Tone: "usage"}, {Name: "Monthly charges", Tone: "recurring"}, {Name: "Other, less credits", Tone: "other"}}

// trendChart returns nil for a year with no revenue.
func trendChart(year []monthRevenue) *chart.Chart {
	if !slices.ContainsFunc(year, func(m monthRevenue) bool { return !m.revenue.Total().IsZero() }) {
		return nil
	}
	stacks := make([]chart.Stack, len(year))
	for i, m := range year {
		total, usage, recurring := m.revenue.Total(), m.revenue[invoice.Usage], m.revenue[invoice.Recurring]
		// Credits come off the top, so that a bar is as high as the month's revenue.
		usage = decimal.Min(usage, total)
		recurring = decimal.Min(recurring, total.Sub(usage))
		stacks[i] = chart.Stack{
			Values: []float64{usage.InexactFloat64(), recurring.InexactFloat64(), total.Sub(usage).Sub(recurring).InexactFloat64()},
			Tick:   m.Month.First.Time().Format("Jan"), Tip: monthName(m.Month) + ": " + words.Dollars(total), Pale: m.Drafts > 0,
		}
	}
	return chart.Draw("Revenue by month. The table below has the figures.", "$", trendSeries, stacks)
}

func trendSpark(year []monthRevenue) *chart.Chart {
	stacks := make([]chart.Stack, len(year))
	for i, m := range year {
		total := m.revenue.Total()
		stacks[i] = chart.Stack{Values: []float64{total.InexactFloat64()}, Tip: monthName(m.Month) + ": " + words.Dollars(total), Pale: m.Drafts > 0}
	}
	return chart.Draw("Revenue in each of twelve months.", "$", []chart.Series{{Tone: "calm"}}, stacks)
}
