package console

import (
	"cmp"
	"maps"
	"slices"

	"github.com/shopspring/decimal"

	"tollgate.example/tollgate/internal/billing"
	"tollgate.example/tollgate/internal/files/words"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/invoice"
	"tollgate.example/tollgate/pkg/tariff"
	"tollgate.example/tollgate/pkg/usage"
	"tollgate.example/tollgate/services/console/internal/chart"
	"tollgate.example/tollgate/services/console/internal/table"
)

// jurisdictions are where usage can land, in the order shown.
var jurisdictions = []string{string(tariff.Interstate), string(tariff.Intrastate), string(tariff.VoIP), string(tariff.Transit), string(tariff.Local)}

// A revenue is the usage charges of one customer, jurisdiction or day.
type revenue struct {
	name           string
	day            calendar.Date
	calls, minutes int64
	parts          map[string]decimal.Decimal
	amount, all    decimal.Decimal
	// billed is all that is on a customer's invoices for the month, and lastMonth for the one before.
	billed, lastMonth decimal.Decimal
}

func (r *revenue) add(jurisdiction string, amount decimal.Decimal) {
	if r.parts == nil {
		r.parts = map[string]decimal.Decimal{}
	}
	r.parts[jurisdiction], r.amount = r.parts[jurisdiction].Add(amount), r.amount.Add(amount)
}

func (r *revenue) share() string {
	return ratio(r.amount.Shift(4).IntPart(), r.all.Shift(2).IntPart())
}

// priced drafts the month that was asked for, and notes any usage that its revenue lacks.
func (q *request) priced() (*billing.Running, error) {
	month, err := q.thisMonth()
	if err == nil && slices.ContainsFunc(month.Statements, func(s usage.Statement) bool { return len(s.Unpriced) > 0 }) {
		q.note(unpricedNote)
	}
	return month, err
}

// revenueBy adds up the month's usage lines, under the name that key gives each. The largest comes first.
func revenueBy(q *request, key func(customer, jurisdiction string) string) ([]revenue, error) {
	month, err := q.priced()
	if err != nil {
		return nil, err
	}
	byName := map[string]*revenue{}
	of := func(name string) *revenue {
		byName[name] = cmp.Or(byName[name], &revenue{name: name})
		return byName[name]
	}
	var all decimal.Decimal
	for _, s := range month.Statements {
		for _, line := range s.Lines {
			jurisdiction := billing.Jurisdiction(line.Item)
			of(key(s.Customer, jurisdiction)).add(jurisdiction, line.Amount)
			all = all.Add(line.Amount)
		}
		for _, m := range s.Minutes {
			if name := key(s.Customer, ""); name != "" {
				of(name).calls += m.Calls
				of(name).minutes += m.Minutes
			}
		}
	}
	var rows []revenue
	for r := range maps.Values(byName) {
		r.all = all
		rows = append(rows, *r)
	}
	slices.SortFunc(rows, func(a, b revenue) int { return cmp.Or(b.amount.Cmp(a.amount), cmp.Compare(a.name, b.name)) })
	return rows, nil
}

var revenueColumn = table.Money("revenue", func(r *revenue) any { return r.amount }).As("Usage").Sum()

var shareColumn = table.Figure("percent", func(r *revenue) any { return r.share() }).As("Share %").Minor()

// customerRevenue puts all that each customer is billed beside its usage, and adds those who have no calls.
func customerRevenue(q *request) ([]revenue, error) {
	rows, err := revenueBy(q, func(customer, _ string) string { return customer })
	if err != nil {
		return nil, err
	}
	trend, err := q.thisTrend()
	if err != nil {
		return nil, err
	}
	now, before := trend[len(trend)-1], trend[len(trend)-2]
	for _, id := range slices.Sorted(maps.Keys(now.ByCustomer)) {
		if !slices.ContainsFunc(rows, func(r revenue) bool { return r.name == id }) && !now.ByCustomer[id].Total().IsZero() {
			rows = append(rows, revenue{name: id})
		}
	}
	for i := range rows {
		rows[i].billed = now.ByCustomer[rows[i].name].Total()
		rows[i].lastMonth = before.ByCustomer[rows[i].name].Total()
	}
	slices.SortStableFunc(rows, func(a, b revenue) int { return b.billed.Cmp(a.billed) })
	return rows, nil
}

var revenueByCustomer = &listing[revenue]{
	name: "revenue-by-customer", title: "By customer", params: []string{"period"}, rows: customerRevenue,
	empty: "No customer is billed for this month.",
	columns: []table.Column[revenue]{
		table.Text("customer", func(r *revenue) any { return r.name }).OffPage(),
		table.Customer("customer_name", func(r *revenue) any { return r.name }).As("Customer").
			To(func(r *revenue) string { return customerLink(r.name) }),
		table.Count("calls", func(r *revenue) any { return r.calls }).Sum().Minor(),
		table.Count("minutes", func(r *revenue) any { return r.minutes }).Sum().Minor(),
		shareColumn.OffPage(), revenueColumn.Minor(),
		table.Money("all_revenue", func(r *revenue) any { return r.billed }).Sum(),
		table.Money("last_month", func(r *revenue) any { return r.lastMonth }).Minor(),
	},
}

var revenueByJurisdiction = &listing[revenue]{
	name: "revenue-by-jurisdiction", title: "Usage by jurisdiction", params: []string{"period"},
	empty: "No usage has been charged in this month.",
	rows: func(q *request) ([]revenue, error) {
		return revenueBy(q, func(_, jurisdiction string) string { return jurisdiction })
	},
	columns: []table.Column[revenue]{table.Text("jurisdiction", func(r *revenue) any { return r.name }), shareColumn, revenueColumn},
}

var revenueByDay = &listing[revenue]{
	name: "revenue-by-day", title: "Usage by day", params: []string{"period"},
	about: "Each invoice line is shared among the days that its calls were on, so the days add up to the month.",
	empty: "No usage has been charged in this month.",
	rows: func(q *request) (rows []revenue, err error) {
		month, err := q.priced()
		if err != nil || month.Summary.Billed == 0 {
			return nil, err
		}
		shares, days := month.RevenueByDay(), q.folder.Days(month.Period)
		for day := days.First; day <= days.Last; day++ {
			r := revenue{day: day}
			for jurisdiction, byDay := range shares {
				r.add(jurisdiction, byDay[day])
			}
			rows = append(rows, r)
		}
		return rows, nil
	},
	columns: slices.Concat(
		[]table.Column[revenue]{table.Day("day", func(r *revenue) any { return r.day }).
			To(func(r *revenue) string { return link("/calls", "from", r.day.String(), "to", r.day.String()) })},
		jurisdictionColumns(), []table.Column[revenue]{revenueColumn}),
}

func jurisdictionColumns() (columns []table.Column[revenue]) {
	for _, jurisdiction := range jurisdictions {
		columns = append(columns, table.Money(jurisdiction, func(r *revenue) any { return r.parts[jurisdiction] }).Sum().Minor())
	}
	return columns
}

func revenueChart(days []revenue) *chart.Chart {
	if len(days) == 0 {
		return nil
	}
	var legend []chart.Series
	for _, jurisdiction := range jurisdictions {
		if slices.ContainsFunc(days, func(r revenue) bool { return !r.parts[jurisdiction].IsZero() }) {
			legend = append(legend, chart.Series{Name: invoice.Title(jurisdiction), Tone: jurisdiction})
		}
	}
	stacks := make([]chart.Stack, len(days))
	for i, r := range days {
		stacks[i].Tip = r.day.Time().Format("Mon Jan 2: ") + words.Dollars(r.amount)
		if i%7 == 0 {
			stacks[i].Tick = r.day.Time().Format("Jan 2")
		}
		for _, s := range legend {
			stacks[i].Values = append(stacks[i].Values, r.parts[s.Tone].InexactFloat64())
		}
	}
	return chart.Draw("Usage by day and jurisdiction. The table below has the figures.", "$", legend, stacks)
}

func monthPage(q *request) (*page, error) {
	p := &page{template: "month", Section: "/"}
	if _, err := q.forMonth(p); err != nil {
		return nil, err
	}
	month, err := q.thisMonth()
	if err != nil {
		return nil, err
	}
	customers, err := revenueByCustomer.all(q)
	if err != nil {
		return nil, err
	}
	days, err := revenueByDay.all(q)
	if err != nil {
		return nil, err
	}
	owed, err := q.owed()
	if err != nil {
		return nil, err
	}
	trend, _ := q.thisTrend() // the customers' rows have read it
	stored, _ := q.months()   // and forMonth these
	var billedMinutes int64
	for _, r := range customers {
		billedMinutes += r.minutes
	}
	period := q.folder.Period(month.Period, "")
	p.Title, p.Subtitle = monthName(month.Period), period.First.String()+" to "+period.Last.String()
	p.Facts = []fact{
		revenueFact(trend, period.Contains(q.today())),
		{"Owed today", words.Dollars(owed.Owed()), words.Dollars(overdue(&owed)) + " is overdue"},
		{"Billed minutes", words.Whole(billedMinutes), "in " + words.Plural(month.Summary.Billed, "call")},
		{"Held calls", words.Whole(month.Summary.Held), words.Grouped(minutes(month.HeldMS)) + " minutes at stake"},
	}
	p.Parts = map[string]any{
		"New": len(stored) == 0, "Origin": q.origin, "Attention": attention.show(q), "Now": nowParts(q),
		"Year":  map[string]any{"Trend": revenueByMonth.show(q), "Chart": trendChart(yearOf(trend, ""))},
		"Chart": revenueChart(days), "Days": revenueByDay.show(q), "Kinds": revenueByKind.show(q),
		"Customers": revenueByCustomer.show(q), "Jurisdictions": revenueByJurisdiction.show(q),
	}
	return p, nil
}

// revenueFact gives no percent for a month that is still running, since part of one is not to be compared with a whole.
func revenueFact(trend []billing.MonthRevenue, running bool) fact {
	now, before := trend[len(trend)-1].All.Total(), trend[len(trend)-2].All.Total()
	f := fact{"Revenue", words.Dollars(now), "last month " + words.Dollars(before)}
	if running {
		f.Label += " so far"
	} else if change := changeFrom(before, now); change != "" {
		f.Detail = change + " from " + words.Dollars(before)
	}
	return f
}
