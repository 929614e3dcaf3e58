package console

import (
	"cmp"
	"fmt"
	"slices"

	"tollgate.example/tollgate/internal/files/words"
	"tollgate.example/tollgate/internal/store"
	"tollgate.example/tollgate/services/console/internal/chart"
	"tollgate.example/tollgate/services/console/internal/table"
)

var traffic = &listing[store.Minute]{
	name: "traffic", title: "Traffic now", about: "Calls by the minute in which they ended, over the last hour.",
	rows: func(q *request) ([]store.Minute, error) { return q.db.Minutes(q.ctx, q.now, 60) },
	columns: []table.Column[store.Minute]{
		table.Instant("minute", func(m *store.Minute) any { return m.Start }),
		table.Count("calls", func(m *store.Minute) any { return m.Calls }),
		table.Count("blocked", func(m *store.Minute) any { return m.Blocked }),
	},
}

var senders = &listing[store.Sender]{
	name: "switches", title: "Switches heard from", empty: "No switch has sent a record in the last day.",
	rows: func(q *request) ([]store.Sender, error) { return q.db.Senders(q.ctx, q.now) },
	columns: []table.Column[store.Sender]{
		table.Text("switch", func(s *store.Sender) any { return s.Switch }).To(func(s *store.Sender) string { return link("/calls", "switch", s.Switch) }),
		table.Count("records_in_5_minutes", func(s *store.Sender) any { return s.Recent }).As("Last 5 min"),
		table.Instant("last_received", func(s *store.Sender) any { return s.LastReceived }),
	},
}

func nowParts(q *request) map[string]any {
	parts := map[string]any{"Traffic": traffic.show(q), "Senders": senders.show(q)}
	all, _ := traffic.all(q) // show has kept any error
	if !slices.ContainsFunc(all, func(m store.Minute) bool { return m.Calls > 0 }) {
		return parts
	}
	stacks := make([]chart.Stack, len(all))
	for i, m := range all {
		clock := m.Start.In(q.zone).Format("15:04")
		stacks[i] = chart.Stack{
			Values: []float64{float64(m.Calls - m.Blocked), float64(m.Blocked)},
			Tip:    fmt.Sprintf("%s: %s, %s blocked", clock, words.Plural(m.Calls, "call"), words.Whole(m.Blocked)),
		}
		if m.Start.Minute()%15 == 0 {
			stacks[i].Tick = clock
		}
	}
	parts["Chart"] = chart.Draw("Calls in each minute of the last hour.", "", []chart.Series{{Name: "Carried", Tone: "calm"}, {Name: "Blocked", Tone: "alarm"}}, stacks)
	return parts
}

// nowPage is what the month's page asks for every few seconds.
func nowPage(q *request) (*page, error) {
	return &page{template: "now", Section: "/", Title: "Now", Parts: nowParts(q)}, nil
}

// A concern is something that needs a person.
type concern struct{ severity, what, link string }

var severities = []string{"critical", "warning", "info"}

var attention = &listing[concern]{
	name: "attention", title: "Needs attention", params: []string{"period"}, empty: "Nothing needs attention.", pageRows: 8,
	rows: concerns,
	columns: []table.Column[concern]{
		table.Badge("severity", func(c *concern) any { return c.severity }),
		table.Prose("what", func(c *concern) any { return c.what }).To(func(c *concern) string { return c.link }),
		table.Text("page", func(c *concern) any { return c.link }).OffPage(),
	},
}

func concerns(q *request) (all []concern, err error) {
	const mostIncidents = 1000
	add := func(severity, link, format string, args ...any) {
		all = append(all, concern{severity, fmt.Sprintf(format, args...), link})
	}
	month, err := q.thisMonth()
	if err != nil {
		return nil, err
	}
	period := month.Period.String()
	q.incomplete = false // calls that are catching up are a row of this table
	if broken := q.env.Folder.Broken(); broken != nil {
		add("critical", "", "An earlier carrier folder is in use, because %v", broken)
	}
	if month.CatchingUp+month.Stale > 0 {
		add("warning", "", "%s", catchingUp(month))
	}
	for i := range month.Invoices {
		if inv := &month.Invoices[i]; len(inv.Unpriced) > 0 {
			add("critical", invoiceLink(inv), "The invoice for %s in %s cannot be issued: %s.", inv.To.Name, inv.State, inv.Unpriced[0].Cause)
		}
	}
	archive, err := q.archive()
	if err != nil {
		return nil, err
	}
	if next, begun := archive.Next(q.folder); begun && q.folder.Days(next).BillDate() <= q.today() {
		add("warning", link("/close", "period", next.String()), "%s has ended, and is not yet closed.", monthName(next))
	}
	incidents, err := q.db.OpenIncidents(q.ctx, mostIncidents)
	if err != nil {
		return nil, err
	}
	for _, in := range incidents {
		var to string
		if group := in.Labels["trunk_group"]; group != "" {
			to = link("/trunk-group", "trunk_group", in.Labels["switch"]+"/"+group)
		}
		add(in.Severity, to, "%s", sentence(in.Summary))
	}
	if month.Summary.Held > 0 {
		add("warning", link("/held", "period", period), "%s held, with %s minutes at stake.", words.Plural(month.Summary.Held, "call"), words.Grouped(minutes(month.HeldMS)))
	}
	rejected, err := q.rejectedSince()
	if rejected > 0 {
		add("warning", link("/held", "period", period)+"#rejected", "%s rejected since the month began.", words.Plural(rejected, "record"))
	}
	for _, warning := range slices.Concat(q.folder.Warnings, month.Warnings()) {
		add("info", "", "%s", faultInWords(warning))
	}
	slices.SortStableFunc(all, func(a, b concern) int {
		return cmp.Compare(slices.Index(severities, a.severity), slices.Index(severities, b.severity))
	})
	return all, err
}
