package console

import (
	"fmt"
	"net/http"
	"slices"
	"time"

	"tollgate.example/tollgate/internal/files/words"
	"tollgate.example/tollgate/pkg/blocking"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/services/console/internal/chart"
	"tollgate.example/tollgate/services/console/internal/table"
)

// A group is a trunk group's month, with its notice as it stands at the end of that month, or today.
type group struct {
	blocking.Status
	month                          calendar.Period
	hours                          []blocking.Hour
	busy                           blocking.Hour
	attempts, overflows, excessive int64
	days                           *chart.Chart
}

func (g *group) customer() string {
	if g.Group.Customer == nil {
		return ""
	}
	return g.Group.Customer.ID
}

// capacityMS is that of the busy hour's own day, so that trunks added or removed since do not change its load.
func (g *group) capacityMS() int64 {
	if g.busy.CarriedMS == 0 {
		return g.Limit.CapacityMS
	}
	return g.LimitAt(g.busy).CapacityMS
}

func (g *group) capacity() string {
	if g.capacityMS() == 0 {
		return ""
	}
	return minutes(g.capacityMS())
}

// standing says in words where the group's notice has got to.
func (g *group) standing() string {
	switch n := g.Notice; {
	case g.State == blocking.Due:
		return "send one with 'tollgate blocking notice'"
	case g.State == blocking.Cleared:
		return "capacity ordered " + n.Ordered.String()
	case g.State == blocking.Chargeable && n.Notified == 0:
		return "the tariff needs no notice"
	case g.State == blocking.Chargeable:
		return fmt.Sprintf("sent %s, charged from %s", n.Notified, g.ChargeFrom)
	case g.State != blocking.None:
		return fmt.Sprintf("sent %s, %s left to order", n.Notified, words.Plural(int64(g.DaysLeft), "day"))
	}
	return "none is needed"
}

var loadSeries = []chart.Series{{Name: "Carried", Tone: "calm"}, {Name: "Excessive hour", Tone: "alarm"}}

func (g *group) load(h blocking.Hour) []float64 {
	carried := h.Minutes().InexactFloat64()
	if g.LimitAt(h).Excessive(h) {
		return []float64{0, carried}
	}
	return []float64{carried, 0}
}

// capacityLine is the height of a day's capacity in a chart. It is zero outside the days that the group is in force.
func (g *group) capacityLine(q *request, day calendar.Date) float64 {
	if g.Group.On(day) == nil {
		return 0
	}
	return g.LimitAt(blocking.Hour{Start: day.Start(q.zone)}).Minutes().InexactFloat64()
}

func groups(q *request) ([]group, error) {
	month, err := q.month()
	if err != nil {
		return nil, err
	}
	period := q.folder.Period(month, "")
	statuses, err := q.db.BlockingStatus(q.ctx, q.folder, min(period.Last, q.today()))
	if err != nil {
		return nil, err
	}
	start, end := period.Bounds(q.zone)
	hours, err := q.db.TrunkHours(q.ctx, q.folder, start, end)
	inForce := func(g *carrier.TrunkGroup) bool {
		return g.Start <= period.Last && (g.End == 0 || g.End >= period.First)
	}
	var all []group
	for _, status := range statuses {
		if !slices.ContainsFunc(status.Group.History(), inForce) {
			continue
		}
		g := group{Status: status, month: month, hours: hours[status.Group]}
		busiest := make([]blocking.Hour, period.Last-period.First+1)
		for _, h := range g.hours {
			g.attempts, g.overflows = g.attempts+h.Attempts, g.overflows+h.Overflows
			if g.LimitAt(h).Excessive(h) {
				g.excessive++
			}
			if h.CarriedMS > g.busy.CarriedMS {
				g.busy = h
			}
			if day := &busiest[calendar.Of(h.Start.In(q.zone))-period.First]; h.CarriedMS > day.CarriedMS {
				*day = h
			}
		}
		stacks := make([]chart.Stack, len(busiest))
		for day, h := range busiest {
			stacks[day].Values, stacks[day].Limit = g.load(h), g.capacityLine(q, period.First+calendar.Date(day))
		}
		g.days = chart.Draw("The busiest hour of each day, against capacity.", "", loadSeries, stacks)
		all = append(all, g)
	}
	return all, err
}

// unlessZero leaves out a count that was not given, or that would only be noise.
func unlessZero(n int64) any {
	if n == 0 {
		return nil
	}
	return n
}

var trunkGroups = &listing[group]{
	name: "trunk-groups", title: "Trunk groups", params: []string{"period"}, rows: groups,
	about: "Load is the busiest hour's minutes as a share of that day's capacity. " +
		"An hour is excessive if it passes both the capacity and the blocking threshold.",
	empty: "trunk_groups.csv has no rows.",
	columns: []table.Column[group]{
		table.Text("switch", func(g *group) any { return g.Group.Switch.CLLI }).OffPage(),
		table.Text("trunk_group", func(g *group) any { return g.Group.ID }).OffPage(),
		table.Text("trunk_group", func(g *group) any { return g.Group }).PageOnly().
			To(func(g *group) string {
				return link("/trunk-group", "trunk_group", g.Group.String(), "period", g.month.String())
			}),
		table.Text("customer", func(g *group) any { return g.customer() }).OffPage(),
		table.Customer("customer_name", func(g *group) any { return g.customer() }).As("Customer").Minor(),
		table.Text("far_end", func(g *group) any { return clli(g.Group.FarEnd) }).Minor(),
		table.Count("trunks", func(g *group) any { return unlessZero(g.Group.Trunks) }).Minor(),
		table.Picture("days", func(g *group) any { return g.days }).As("Busy hour by day").Minor().PageOnly(),
		table.Instant("busy_hour", func(g *group) any { return g.busy.Start }).OffPage(),
		table.Figure("busy_hour_minutes", func(g *group) any { return minutes(g.busy.CarriedMS) }).OffPage(),
		table.Figure("capacity_minutes", func(g *group) any { return g.capacity() }).As("Capacity").Minor(),
		table.Figure("load_percent", func(g *group) any { return ratio(100*g.busy.CarriedMS, g.capacityMS()) }).As("Load %"),
		table.Count("attempts", func(g *group) any { return g.attempts }).OffPage(),
		table.Count("overflows", func(g *group) any { return g.overflows }).Minor(),
		table.Count("excessive_hours", func(g *group) any { return g.excessive }).Minor(),
		table.Badge("notice", func(g *group) any { return g.State }),
		table.Day("notified", func(g *group) any { return g.Notice.Notified }).OffPage(),
		table.Day("chargeable_from", func(g *group) any { return g.ChargeFrom }).OffPage(),
		table.Day("ordered", func(g *group) any { return g.Notice.Ordered }).OffPage(),
		table.Count("charged_overflows", func(g *group) any { return g.Charged }).OffPage(),
		table.Money("charges", func(g *group) any { return g.Charges }).OffPage(),
	},
}

func trunkGroupsPage(q *request) (*page, error) {
	p := &page{template: "trunk-groups", Section: "/trunk-groups", Title: "Trunk groups"}
	month, err := q.forMonth(p)
	list := trunkGroups.show(q)
	list.Title, p.Parts = monthName(month), map[string]any{"Groups": list}
	return p, err
}

func (q *request) group() (*group, error) {
	wanted, err := q.folder.FindTrunkGroup(q.get("trunk_group"))
	if err != nil {
		return nil, refuse(http.StatusNotFound, "%s", sentence(err.Error()))
	}
	all, err := trunkGroups.all(q)
	if err != nil {
		return nil, err
	}
	i := slices.IndexFunc(all, func(g group) bool { return g.Group.String() == wanted.String() })
	if i < 0 {
		return nil, refuse(http.StatusNotFound, "%s is not in force in that month; see its start and end in trunk_groups.csv.", wanted)
	}
	return &all[i], nil
}

// An hour is one of a group's.
type hour struct {
	blocking.Hour
	of *group
}

var trunkHours = &listing[hour]{
	name: "trunk-group-hours", title: "Hours", params: []string{"trunk_group", "period"}, pageRows: 48,
	empty: "It carried no calls in this month.",
	rows: func(q *request) (hours []hour, err error) {
		g, err := q.group()
		if err != nil {
			return nil, err
		}
		for _, h := range slices.Backward(g.hours) {
			h.Start = h.Start.In(q.zone)
			hours = append(hours, hour{h, g})
		}
		return hours, nil
	},
	columns: []table.Column[hour]{
		table.Text("switch", func(h *hour) any { return h.of.Group.Switch.CLLI }).OffPage(),
		table.Text("trunk_group", func(h *hour) any { return h.of.Group.ID }).OffPage(),
		table.Instant("hour", func(h *hour) any { return h.Start }).To(func(h *hour) string {
			return link("/calls", "trunk_group", h.of.Group.String(), "from", h.Start.Format(time.RFC3339), "to", h.Start.Add(time.Hour).Format(time.RFC3339))
		}),
		table.Count("incoming", func(h *hour) any { return h.Incoming }).Minor(),
		table.Count("attempts", func(h *hour) any { return h.Attempts }).Minor(),
		table.Count("overflows", func(h *hour) any { return h.Overflows }),
		table.Figure("blocking_percent", func(h *hour) any { return ratio(100*h.Overflows, h.Attempts) }).As("Blocking %").Minor(),
		table.Figure("minutes", func(h *hour) any { return minutes(h.CarriedMS) }).Minor(),
		table.Figure("load_percent", func(h *hour) any { return ratio(100*h.CarriedMS, h.of.LimitAt(h.Hour).CapacityMS) }).As("Load %"),
		table.Count("peak_trunks", func(h *hour) any { return h.Peak }).Minor(),
		table.Flag("excessive", func(h *hour) any { return h.of.LimitAt(h.Hour).Excessive(h.Hour) }).Minor(),
	},
}

func (g *group) charts(q *request) (load, overflow *chart.Chart) {
	start, end := q.folder.Period(g.month, "").Bounds(q.zone)
	slot := func(t time.Time) int { return int(t.Sub(start) / time.Hour) }
	loads := make([]chart.Stack, slot(end)+1)
	for day := calendar.Of(start); day < calendar.Of(end); day += 7 {
		loads[slot(day.Start(q.zone))].Tick = day.Time().Format("Jan 2")
	}
	overflows := slices.Clone(loads)
	for day := calendar.Of(start); day < calendar.Of(end); day++ {
		limit := g.capacityLine(q, day)
		for i := slot(day.Start(q.zone)); i < slot((day + 1).Start(q.zone)); i++ {
			loads[i].Limit = limit
		}
	}
	for _, h := range g.hours {
		i, when := slot(h.Start), h.Start.In(q.zone).Format("Mon Jan 2 15:04: ")
		loads[i].Values, loads[i].Tip = g.load(h), when+words.Grouped(minutes(h.CarriedMS))+" minutes"
		overflows[i].Values, overflows[i].Tip = []float64{float64(h.Overflows)}, when+words.Plural(h.Overflows, "overflow")
	}
	load = chart.Draw("Minutes carried in each hour, against capacity. The table below has the figures.", "", loadSeries, loads)
	if g.overflows > 0 {
		overflow = chart.Draw("Overflows in each hour.", "", []chart.Series{{Name: "Calls that found the group full", Tone: "alarm"}}, overflows)
	}
	return load, overflow
}

func trunkGroupPage(q *request) (*page, error) {
	p := &page{template: "trunk-group", Section: "/trunk-groups"}
	if _, err := q.forMonth(p, "trunk_group", q.get("trunk_group")); err != nil {
		return nil, err
	}
	g, err := q.group()
	if err != nil {
		return nil, err
	}
	for _, warning := range g.Warnings {
		q.note(sentence(warning))
	}
	capacity := "no capacity is given"
	if g.capacity() != "" {
		capacity = "against a capacity of " + words.Grouped(g.capacity())
	}
	p.Title, p.Subtitle = g.Group.String(), q.customerName(g.customer())
	if p.Subtitle == "" {
		p.Subtitle = "To " + clli(g.Group.FarEnd)
	}
	if g.Group.Trunks > 0 {
		p.Subtitle += " · " + words.Plural(g.Group.Trunks, "trunk")
	}
	p.Trail = []anchor{{Text: "Trunk groups", Link: link("/trunk-groups", "period", g.month.String())}}
	p.Facts = []fact{
		{"Busy hour minutes", words.Grouped(minutes(g.busy.CarriedMS)), capacity},
		{"Overflows", words.Whole(g.overflows), "of " + words.Plural(g.attempts, "attempt") + "; " + words.Plural(g.excessive, "excessive hour")},
		{"Notice", string(g.State), g.standing()},
		{"Blocking charges", words.Dollars(g.Charges), "for " + words.Plural(g.Charged, "overflow")},
	}
	p.Parts = map[string]any{"Hours": trunkHours.show(q)}
	if len(g.hours) > 0 {
		p.Parts["Load"], p.Parts["Overflow"] = g.charts(q)
	}
	return p, nil
}
