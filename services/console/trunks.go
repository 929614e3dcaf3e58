package console

import (
	"fmt"
	"net/http"
	"slices"
	"time"

	"tollgate.example/tollgate/internal/files/words"
	"tollgate.example/tollgate/pkg/blocking"
	"tollgate.example/tollgate/pkg/calendar"
)

// A group is a trunk group's month, with its notice as it stands at the end of that month, or today.
type group struct {
	blocking.Status
	month                          calendar.Period
	hours                          []blocking.Hour
	busy                           blocking.Hour
	attempts, overflows, excessive int64
	days                           *chart
}

func (g *group) customer() string {
	if g.Group.Customer == nil {
		return ""
	}
	return g.Group.Customer.ID
}

func (g *group) farEnd() string {
	if g.Group.FarEnd == nil {
		return ""
	}
	return g.Group.FarEnd.CLLI
}

func (g *group) capacity() string {
	if g.Limit.CapacityMS == 0 {
		return ""
	}
	return minutes(g.Limit.CapacityMS)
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

var loadSeries = []series{{"Carried", "calm"}, {"Excessive hour", "alarm"}}

func (g *group) load(h blocking.Hour) []float64 {
	carried := h.Minutes().InexactFloat64()
	if g.Limit.Excessive(h) {
		return []float64{0, carried}
	}
	return []float64{carried, 0}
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
	all := make([]group, len(statuses))
	for i, status := range statuses {
		g := group{Status: status, month: month, hours: hours[status.Group]}
		busiest := make([]blocking.Hour, period.Last-period.First+1)
		for _, h := range g.hours {
			g.attempts, g.overflows = g.attempts+h.Attempts, g.overflows+h.Overflows
			if g.Limit.Excessive(h) {
				g.excessive++
			}
			if h.CarriedMS > g.busy.CarriedMS {
				g.busy = h
			}
			if day := &busiest[calendar.Of(h.Start.In(q.zone))-period.First]; h.CarriedMS > day.CarriedMS {
				*day = h
			}
		}
		stacks := make([]stack, len(busiest))
		for day, h := range busiest {
			stacks[day].values = g.load(h)
		}
		g.days = draw("The busiest hour of each day, against capacity.", "", loadSeries, stacks, g.Limit.Minutes().InexactFloat64())
		all[i] = g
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

var trunkGroups = &table[group]{
	name: "trunk-groups", title: "Trunk groups", params: []string{"period"}, rows: groups,
	about: "Load is the busiest hour's minutes as a share of capacity. An hour is excessive if it passes both the capacity and the blocking threshold.",
	empty: "trunk_groups.csv has no rows.",
	columns: []column[group]{
		col("switch", text, func(g *group) any { return g.Group.Switch.CLLI }).offPage(),
		col("trunk_group", text, func(g *group) any { return g.Group.ID }).offPage(),
		col("trunk_group", text, func(g *group) any { return g.Group }).pageOnly().
			to(func(g *group) string {
				return link("/trunk-group", "trunk_group", g.Group.String(), "period", g.month.String())
			}),
		col("customer", text, func(g *group) any { return g.customer() }).offPage(),
		col("customer_name", customer, func(g *group) any { return g.customer() }).as("Customer").minor(),
		col("far_end", text, func(g *group) any { return g.farEnd() }).minor(),
		col("trunks", count, func(g *group) any { return unlessZero(g.Group.Trunks) }).minor(),
		col("days", picture, func(g *group) any { return g.days }).as("Busy hour by day").minor().pageOnly(),
		col("busy_hour", instant, func(g *group) any { return g.busy.Start }).offPage(),
		col("busy_hour_minutes", figure, func(g *group) any { return minutes(g.busy.CarriedMS) }).offPage(),
		col("capacity_minutes", figure, func(g *group) any { return g.capacity() }).as("Capacity").minor(),
		col("load_percent", figure, func(g *group) any { return ratio(100*g.busy.CarriedMS, g.Limit.CapacityMS) }).as("Load %"),
		col("attempts", count, func(g *group) any { return g.attempts }).offPage(),
		col("overflows", count, func(g *group) any { return g.overflows }).minor(),
		col("excessive_hours", count, func(g *group) any { return g.excessive }).minor(),
		col("notice", badge, func(g *group) any { return g.State }),
		col("notified", day, func(g *group) any { return g.Notice.Notified }).offPage(),
		col("chargeable_from", day, func(g *group) any { return g.ChargeFrom }).offPage(),
		col("ordered", day, func(g *group) any { return g.Notice.Ordered }).offPage(),
		col("charged_overflows", count, func(g *group) any { return g.Charged }).offPage(),
		col("charges", money, func(g *group) any { return g.Charges }).offPage(),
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
	return &all[slices.Index(q.folder.TrunkGroups, wanted)], nil
}

// An hour is one of a group's.
type hour struct {
	blocking.Hour
	of *group
}

var trunkHours = &table[hour]{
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
	columns: []column[hour]{
		col("switch", text, func(h *hour) any { return h.of.Group.Switch.CLLI }).offPage(),
		col("trunk_group", text, func(h *hour) any { return h.of.Group.ID }).offPage(),
		col("hour", instant, func(h *hour) any { return h.Start }).to(func(h *hour) string {
			return link("/calls", "trunk_group", h.of.Group.String(), "from", h.Start.Format(time.RFC3339), "to", h.Start.Add(time.Hour).Format(time.RFC3339))
		}),
		col("incoming", count, func(h *hour) any { return h.Incoming }).minor(),
		col("attempts", count, func(h *hour) any { return h.Attempts }).minor(),
		col("overflows", count, func(h *hour) any { return h.Overflows }),
		col("blocking_percent", figure, func(h *hour) any { return ratio(100*h.Overflows, h.Attempts) }).as("Blocking %").minor(),
		col("minutes", figure, func(h *hour) any { return minutes(h.CarriedMS) }).minor(),
		col("load_percent", figure, func(h *hour) any { return ratio(100*h.CarriedMS, h.of.Limit.CapacityMS) }).as("Load %"),
		col("peak_trunks", count, func(h *hour) any { return h.Peak }).minor(),
		col("excessive", flag, func(h *hour) any { return h.of.Limit.Excessive(h.Hour) }).minor(),
	},
}

func (g *group) charts(q *request) (load, overflow *chart) {
	start, end := q.folder.Period(g.month, "").Bounds(q.zone)
	slot := func(t time.Time) int { return int(t.Sub(start) / time.Hour) }
	loads := make([]stack, slot(end)+1)
	for day := calendar.Of(start); day < calendar.Of(end); day += 7 {
		loads[slot(day.Start(q.zone))].tick = day.Time().Format("Jan 2")
	}
	overflows := slices.Clone(loads)
	for _, h := range g.hours {
		i, when := slot(h.Start), h.Start.In(q.zone).Format("Mon Jan 2 15:04: ")
		loads[i].values, loads[i].tip = g.load(h), when+words.Grouped(minutes(h.CarriedMS))+" minutes"
		overflows[i].values, overflows[i].tip = []float64{float64(h.Overflows)}, when+words.Plural(h.Overflows, "overflow")
	}
	load = draw("Minutes carried in each hour, against capacity. The table below has the figures.", "", loadSeries, loads, g.Limit.Minutes().InexactFloat64())
	if g.overflows > 0 {
		overflow = draw("Overflows in each hour.", "", []series{{"Calls that found the group full", "alarm"}}, overflows, 0)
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
		p.Subtitle = "To " + g.farEnd()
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
	if p.Parts = map[string]any{"Hours": trunkHours.show(q)}; len(g.hours) > 0 {
		p.Parts["Load"], p.Parts["Overflow"] = g.charts(q)
	}
	return p, nil
}
