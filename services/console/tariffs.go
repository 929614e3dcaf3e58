package console

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/invoice"
	"tollgate.example/tollgate/pkg/tariff"
	"tollgate.example/tollgate/services/console/internal/table"
)

// A rate is one row of a tariff that is in force.
type rate struct {
	// where is a state, or interstate.
	where, tariff string
	// name is empty unless the tariff gives the item one.
	item, name, scope     string
	amount, more, unit    string
	from, through         calendar.Date
	section, usoc, remark string
}

// inForce lists, of each of the company's tariffs, the latest row for each thing that has begun.
func inForce(rows func(*tariff.Tariff) []rate) func(*request) ([]rate, error) {
	return func(q *request) (all []rate, err error) {
		day, err := q.date()
		add := func(where string, t *tariff.Tariff) {
			begun := slices.DeleteFunc(rows(t.On(day)), func(r rate) bool { return r.from > day || r.through != 0 && r.through < day })
			for _, r := range begun {
				if !slices.ContainsFunc(begun, func(later rate) bool {
					return later.from > r.from && later.item == r.item && later.scope == r.scope && later.unit == r.unit
				}) {
					r.where, r.tariff = where, t.ID
					all = append(all, r)
				}
			}
		}
		if q.folder.Interstate != nil {
			add(string(tariff.Interstate), q.folder.Interstate)
		}
		for _, state := range slices.Sorted(maps.Keys(q.folder.StateTariffs)) {
			add(state, q.folder.StateTariffs[state])
		}
		return all, err
	}
}

func usageRates(t *tariff.Tariff) (rows []rate) {
	for _, r := range t.Rates {
		row := rate{
			item: string(r.Element), scope: r.String(), amount: invoice.Rate(r.Amount), unit: t.Unit(r.Element),
			from: r.From, through: r.Through, section: r.Section, usoc: r.USOC, remark: r.Doubt,
		}
		if own, declared := t.Elements[r.Element]; declared {
			row.name = own.Name
		}
		if r.VoIP {
			row.scope = strings.TrimSuffix("VoIP, "+row.scope, ", ")
		}
		if r.Mirrors {
			row.amount, row.remark = "", "at the interstate rate"
		}
		rows = append(rows, row)
	}
	for _, m := range t.Rules.Mirrors {
		rows = append(rows, rate{item: "all elements", scope: m.String(), unit: "minute", from: m.From, section: m.Section, remark: "at the interstate rates"})
	}
	return rows
}

func otherRates(t *tariff.Tariff) (rows []rate) {
	for _, c := range t.Charges {
		row := rate{item: c.Item, unit: strings.ReplaceAll(string(c.Per), "_", " "), from: c.From, section: c.Section, usoc: c.USOC}
		row.remark = "the filing prints no price"
		if c.ILECArea != "" {
			row.scope = "ILEC area " + c.ILECArea
		}
		if c.Rate.Valid {
			row.amount, row.remark = invoice.Rate(c.Rate.Decimal), c.Unit
		}
		if c.Doubt != "" {
			row.remark = strings.TrimPrefix(row.remark+"; "+c.Doubt, "; ")
		}
		if c.Additional.Valid {
			row.more = invoice.Rate(c.Additional.Decimal)
		}
		rows = append(rows, row)
	}
	return rows
}

var rateColumns = []table.Column[rate]{
	table.Text("jurisdiction", func(r *rate) any { return r.where }),
	table.Text("tariff", func(r *rate) any { return r.tariff }).Minor(),
	table.Text("item", func(r *rate) any { return r.item }).OffPage(),
	table.Text("description", func(r *rate) any { return cmp.Or(r.name, invoice.Title(r.item)) }),
	table.Text("applies_to", func(r *rate) any { return r.scope }),
	table.Figure("rate", func(r *rate) any { return r.amount }).As("Rate, $"),
	table.Figure("each_additional", func(r *rate) any { return r.more }).Minor(),
	table.Text("per", func(r *rate) any { return r.unit }).Minor(),
	table.Day("from", func(r *rate) any { return r.from }).Minor(),
	table.Text("section", func(r *rate) any { return r.section }).Minor(),
	table.Prose("remark", func(r *rate) any { return r.remark }).Minor(),
	table.Day("through", func(r *rate) any { return r.through }).Minor(),
	table.Text("usoc", func(r *rate) any { return r.usoc }).As("USOC").Minor(),
}

var rates = &listing[rate]{
	name: "rates", title: "Usage rates", params: []string{"date"}, columns: rateColumns, rows: inForce(usageRates),
	about: "Where two rows fit a call, the narrower one wins. A customer's contract comes before either.",
	empty: "No usage rate had begun on this day.",
}

var charges = &listing[rate]{
	name: "charges", title: "Facilities, orders and options", params: []string{"date"}, columns: rateColumns, rows: inForce(otherRates),
	empty: "No such rate had begun on this day.",
}

func tariffsPage(q *request) (*page, error) {
	day, err := q.date()
	q.params.Set("date", day.String())
	return &page{
		template: "tariffs", Section: "/tariffs", Title: "Tariffs", Subtitle: "The rates in force on " + dayName(day),
		Actions: []anchor{{Text: "Compare a rate change", Link: actionLink("compare", "period", q.monthOf(q.today(), "").Add(-1).String())}},
		Parts:   map[string]any{"Date": day, "Rates": rates.show(q), "Charges": charges.show(q)},
	}, err
}
