package console

import (
	"cmp"
	"fmt"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"time"

	"tollgate.example/tollgate/internal/files/words"
	"tollgate.example/tollgate/internal/kafka/wire"
	"tollgate.example/tollgate/internal/store"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/fault"
	"tollgate.example/tollgate/pkg/invoice"
	"tollgate.example/tollgate/pkg/tariff"
	"tollgate.example/tollgate/services/console/internal/table"
)

// A line is one of an invoice's, with its invoice.
type line struct {
	*invoice.Line
	of *invoice.Invoice
}

func (l *line) link() string { return invoiceLink(l.of) + "/lines/" + strconv.Itoa(l.Number) }

// adjusts returns the month that the line corrects, if it corrects one.
func (l *line) adjusts() string {
	if l.Corrects == "" {
		return ""
	}
	return l.Period
}

func isUsage(l *invoice.Line) bool { return l.Kind == invoice.Usage || l.Corrects == invoice.Usage }

func quantityOf(l *invoice.Line) string {
	if isUsage(l) {
		return l.Quantity.StringFixed(2)
	}
	return l.Quantity.String()
}

var invoiceLines = &listing[line]{
	name: "invoice-lines", title: "Lines", params: []string{"invoice"}, empty: "It has no lines.",
	about: "Open a line for the steps to its amount, and the calls behind it.",
	rows: ofInvoice(func(inv *invoice.Invoice) (lines []line) {
		for i := range inv.Lines {
			lines = append(lines, line{&inv.Lines[i], inv})
		}
		return lines
	}),
	columns: []table.Column[line]{
		table.Count("line", func(l *line) any { return int64(l.Number) }).As("#"),
		table.Text("customer", func(l *line) any { return l.of.Customer }).OffPage(),
		table.Text("kind", func(l *line) any { return l.Kind }).OffPage(),
		table.Text("for_period", func(l *line) any { return l.Period }).OffPage(),
		table.Text("item", func(l *line) any { return l.Item }).OffPage(),
		table.Prose("description", func(l *line) any { return l.Description }).To((*line).link),
		table.Text("adjusts", func(l *line) any { return l.adjusts() }).Minor(),
		table.Text("reference", func(l *line) any { return l.Reference }).Minor(),
		table.Text("office", func(l *line) any { return l.Office }).Minor(),
		table.Text("service", func(l *line) any { return l.Service }).OffPage(),
		table.Text("direction", func(l *line) any { return l.Direction }).Minor(),
		table.Flag("toll_free", func(l *line) any { return l.TollFree }).Minor(),
		table.Text("jurisdiction", func(l *line) any { return l.Jurisdiction }).OffPage(),
		table.Text("jurisdiction", func(l *line) any { return cmp.Or(string(l.Jurisdiction), string(l.Service)) }).Minor().PageOnly(),
		table.Day("from", func(l *line) any { return l.From }).OffPage(),
		table.Day("through", func(l *line) any { return l.Through }).OffPage(),
		table.Figure("quantity", func(l *line) any { return quantityOf(l.Line) }).Minor(),
		table.Figure("rate", func(l *line) any { return invoice.Rate(l.Rate) }).Minor(),
		table.Figure("miles", func(l *line) any { return l.Miles }).Minor(),
		table.Figure("percent", func(l *line) any { return l.Percent }).As("%").Minor(),
		table.Figure("months", func(l *line) any { return l.Months() }).Minor(),
		table.Money("amount", func(l *line) any { return l.Amount }).Sum(),
		table.Text("tariff", func(l *line) any { return l.Tariff }).Minor(),
		table.Text("section", func(l *line) any { return l.Section }).Minor(),
	},
}

func (q *request) line() (line, error) {
	inv, err := q.invoice()
	if err != nil {
		return line{}, err
	}
	number, err := strconv.Atoi(q.get("line"))
	if err != nil || number < 1 || number > len(inv.Lines) {
		return line{}, refuse(http.StatusNotFound, "%s has no line %s; it has %s.", nameOf(inv), fault.Quote(q.get("line")), words.Plural(int64(len(inv.Lines)), "line"))
	}
	return line{&inv.Lines[number-1], inv}, nil
}

// A stage is one numbered step of an explanation.
type stage struct {
	number int64
	text   string
}

func numbered(steps []string) (stages []stage) {
	for i, step := range steps {
		stages = append(stages, stage{int64(i + 1), step})
	}
	return stages
}

var stageColumns = []table.Column[stage]{
	table.Count("step", func(s *stage) any { return s.number }),
	table.Prose("text", func(s *stage) any { return s.text }),
}

var lineSteps = &listing[stage]{
	name: "line-explanation", title: "How the amount is worked out", params: []string{"invoice", "line"}, columns: stageColumns,
	empty: "This line has no steps.",
	rows: func(q *request) ([]stage, error) {
		l, err := q.line()
		if err != nil {
			return nil, err
		}
		if l.of.Number == "" {
			return numbered(l.of.Explain(l.Line)), nil
		}
		stored, err := q.db.Explanations(q.ctx, l.of.Number)
		return numbered(stored[l.Number]), err
	},
}

// narrowToLine limits a search to the calls that are behind a line, as they are stored now.
func (q *request) narrowToLine(search *store.Search) error {
	l, err := q.line()
	search.Cards = []uint64{}
	if err != nil || !isUsage(l.Line) {
		return err
	}
	month, err := calendar.ParsePeriod(l.Period)
	if err != nil {
		return err
	}
	running, err := q.Running(month)
	if err != nil {
		return err
	}
	i := slices.IndexFunc(running.Invoices, func(inv invoice.Invoice) bool { return inv.Account == l.of.Account })
	if i < 0 || running.Invoices[i].UsageBehind(l.Line) == nil {
		q.note("None of the calls, as they are rated now, is on this line.")
		return nil
	}
	period, behind := running.Invoices[i].Period, running.Invoices[i].UsageBehind(l.Line)
	if l.Kind == invoice.Usage && !behind.Quantity.Equal(l.Quantity) {
		q.note(fmt.Sprintf("The calls below now come to %s, where %s was billed. The next invoice adjusts for that.", words.Grouped(behind.Quantity.StringFixed(2)), words.Grouped(quantityOf(l.Line))))
	}
	search.Queries = map[tariff.Element]uint8{tariff.TollFreeQuery: wire.TollFreeQuery, tariff.LNPQuery: wire.LNPQuery}[behind.Event]
	search.Gaps = map[uint64][][2]time.Time{}
	for _, sum := range running.Sums {
		if behind.Cards[sum.Card] != nil && !slices.Contains(search.Cards, sum.CardID) {
			search.Cards = append(search.Cards, sum.CardID)
		}
	}
	for _, sum := range running.Sums {
		// A stored card may have another price on some days, and an overflow is charged only on those that its notice allows.
		elsewhere := behind.Cards[sum.Card] == nil || behind.Event == tariff.BlockedCall && running.Units(sum.Sum, behind.Event) == 0
		if elsewhere && slices.Contains(search.Cards, sum.CardID) {
			search.Gaps[sum.CardID] = append(search.Gaps[sum.CardID], [2]time.Time{sum.Day.Start(q.zone), (sum.Day + 1).Start(q.zone)})
		}
	}
	start, end := period.Bounds(q.zone)
	search.From = slices.MaxFunc([]time.Time{search.From, start}, time.Time.Compare)
	search.Until = slices.MinFunc([]time.Time{cmp.Or(search.Until, end), end}, time.Time.Compare)
	return nil
}

func linePage(q *request) (*page, error) {
	l, err := q.line()
	if err != nil {
		return nil, err
	}
	q.params.Set("period", l.of.Period.String())
	p := &page{
		template: "line", Section: "/invoices", Title: fmt.Sprintf("Line %d: %s", l.Number, l.Description), Subtitle: strings.TrimPrefix(l.String(), l.Description+", "),
		Trail: []anchor{invoicesOf(l.of), {Text: l.of.To.Name + ", " + l.of.State, Link: invoiceLink(l.of)}},
		Facts: []fact{
			{"Quantity", words.Grouped(quantityOf(l.Line)), ""}, {"Rate", "$" + invoice.Rate(l.Rate), ""}, {"Amount", words.Dollars(l.Amount), ""},
		},
		Parts: map[string]any{"Steps": lineSteps.show(q)},
	}
	if l.Section != "" {
		p.Facts = append(p.Facts, fact{"Section", l.Section, l.Tariff})
	}
	if isUsage(l.Line) {
		behind := calls.show(q)
		behind.Title, behind.Empty, p.Parts["Calls"] = "The calls behind it", "No stored call is behind this line. Call detail is deleted once it is past retention.", behind
	}
	return p, nil
}
