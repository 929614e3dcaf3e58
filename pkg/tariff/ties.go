package tariff

import (
	"cmp"
	"fmt"
	"iter"
	"maps"
	"slices"

	"tollgate.example/tollgate/internal/files/yamlfile"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/fault"
)

// mostPlaces limits one element's zones, and its mileage bands, since every mix of them is tried.
const mostPlaces = 50

// mostRivals limits the rows of one element that fit one call, since each is tried against the rest.
const mostRivals = 1000

// checkRivals tries every kind of call on the days when a file's own rows begin and end. A tie is a fault,
// and a row that wins where a later one seems meant to is a warning.
func (t *Tariff) checkRivals(list yamlfile.Node) {
	own := t.rowsWhere(func(r *Rate) bool { return r.depth == 0 })
	nodes := map[*Rate]yamlfile.Node{}
	for i, row := range list.Items() {
		nodes[own[i]] = row
	}
	for _, e := range t.elementIDs() {
		rows := slices.DeleteFunc(slices.Clone(own), func(r *Rate) bool { return r.Element != e || r.From == 0 })
		if len(distinctOf(rows, zoneOf)) > mostPlaces+1 || len(distinctOf(rows, firstMile)) > mostPlaces+1 {
			list.Fault(fmt.Sprintf("%s has over %d zones or mileage bands", e, mostPlaces), "use ilec_area for places, and fewer bands")
			continue
		}
		tied, warned := map[*Rate]bool{}, map[*Rate]bool{}
		for _, fitting := range cases(rows) {
			if len(fitting) > mostRivals {
				list.Fault(fmt.Sprintf("over %d rows of %s fit one call", mostRivals, e), "remove the oldest")
				break
			}
			for _, r := range fitting {
				if rival := tieOf(r, fitting); rival != nil && !tied[r] {
					tied[r] = true
					nodes[r].Fault(fmt.Sprintf("this %s rate ties with the one on line %d", e, rival.line), "narrow one of them, or change its date")
				}
				if problem, fix := surprise(r, fitting); problem != "" && !warned[r] {
					warned[r] = true
					t.Warnings.Add(fault.Fault{File: t.file, Line: r.line, Field: "rates", Problem: problem, Fix: fix})
				}
			}
		}
	}
}

// tieOf returns an earlier row that ranks with r on a day when they would win, or nil.
func tieOf(r *Rate, fitting []*Rate) *Rate {
	rival := fitting[slices.IndexFunc(fitting, func(other *Rate) bool { return r.From == other.From && r.compare(other) == 0 })]
	if rival == r {
		return nil
	}
	days := []calendar.Date{r.From}
	for _, other := range fitting {
		if other.Through != 0 {
			days = append(days, other.Through+1)
		}
	}
	for _, day := range days {
		if r.inForce(day) && best(fitting, day) == rival {
			return rival
		}
	}
	return nil
}

// surprise says where an older row wins when r begins, or comes back when it ends.
func surprise(r *Rate, fitting []*Rate) (problem, fix string) {
	older := func(other *Rate) bool {
		return other != nil && other.From < r.From && (!other.Amount.Equal(r.Amount) || other.Mirrors != r.Mirrors)
	}
	if winner := best(fitting, r.From); older(winner) {
		return fmt.Sprintf("this %s rate from %s loses to the older, narrower one on line %d (%s)", r.Element, r.From, winner.line, winner.Scope),
			fmt.Sprintf("give that row 'through: %s' to end it, or repeat it from %s to keep it", r.From-1, r.From)
	}
	if r.Through == 0 {
		return "", ""
	}
	if next := best(fitting, r.Through+1); older(next) && next.narrowness() == r.narrowness() {
		return fmt.Sprintf("when this %s rate ends on %s, the older one on line %d applies again", r.Element, r.Through, next.line),
			fmt.Sprintf("give that row 'through: %s' to end it, or repeat it from %s to bring it back", r.From-1, r.Through+1)
	}
	return "", ""
}

func zoneOf(r *Rate) string { return r.Zone }

func firstMile(r *Rate) int64 {
	if r.miles == nil {
		return 0
	}
	return r.miles.least
}

// distinctOf returns the values that some rows have, and the zero value, in order.
func distinctOf[V cmp.Ordered](rows []*Rate, value func(*Rate) V) []V {
	var zero V
	found := map[V]bool{zero: true}
	for _, r := range rows {
		found[value(r)] = true
	}
	return slices.Sorted(maps.Keys(found))
}

// cases yields every kind of call that some rows can tell apart, with those that fit it, in order.
func cases(all []*Rate) iter.Seq2[Case, []*Rate] {
	return func(yield func(Case, []*Rate) bool) {
		// A national tariff has hundreds of areas, so each area's calls are tried on its rows alone.
		byArea := map[string][]int{"": nil}
		for i, r := range all {
			byArea[r.ILECArea] = append(byArea[r.ILECArea], i)
		}
		for _, area := range slices.Sorted(maps.Keys(byArea)) {
			var rows []*Rate
			for _, i := range slices.Compact(slices.Sorted(slices.Values(slices.Concat(byArea[""], byArea[area])))) {
				rows = append(rows, all[i])
			}
			for _, c := range casesIn(area, rows) {
				if !yield(c, slices.DeleteFunc(slices.Clone(rows), func(r *Rate) bool { return !r.applies(c) })) {
					return
				}
			}
		}
	}
}

func casesIn(area string, rows []*Rate) []Case {
	all := []Case{
		{ILECArea: area, Direction: Originating, Service: Access},
		{ILECArea: area, Direction: Originating, Service: Access, TollFree: true},
		{ILECArea: area, Direction: Terminating, Service: Access},
		{ILECArea: area, Direction: Terminating, Service: Transit},
		{ILECArea: area, Direction: Terminating, Service: Local},
	}
	all = cross(all, []Owner{Company, Affiliate, Other}, func(c *Case, owner Owner) { c.Owner = owner })
	all = cross(all, []bool{false, true}, func(c *Case, voip bool) { c.VoIP = voip })
	if slices.ContainsFunc(rows, func(r *Rate) bool { return r.Routing != "" }) {
		all = cross(all, []Routing{DirectRouted, TandemRouted}, func(c *Case, routing Routing) { c.Routing = routing })
	}
	all = cross(all, distinctOf(rows, zoneOf), func(c *Case, zone string) { c.Zone = zone })
	return cross(all, distinctOf(rows, firstMile), func(c *Case, miles int64) { c.Miles = miles })
}

// cross returns each case once with each value.
func cross[V any](cases []Case, values []V, set func(*Case, V)) (crossed []Case) {
	for _, c := range cases {
		for _, value := range values {
			set(&c, value)
			crossed = append(crossed, c)
		}
	}
	return crossed
}
