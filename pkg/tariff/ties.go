package tariff

import (
	"fmt"
	"maps"
	"slices"

	"tollgate.example/tollgate/internal/files/yamlfile"
	"tollgate.example/tollgate/pkg/calendar"
)

// checkTies tries every kind of call on the day each row begins, which is when a tie first shows.
func (t *Tariff) checkTies(rows []yamlfile.Node) {
	type rank struct {
		element Element
		narrow  int
		from    calendar.Date
	}
	tied := map[int]bool{}
	for _, fitting := range t.cases {
		first := map[rank]int{}
		for _, i := range fitting {
			r := &t.Rates[i]
			key := rank{r.Element, r.narrowness(), r.From}
			rival, seen := first[key]
			if !seen {
				first[key] = i
			} else if r.Element != "" && r.From != 0 && !tied[i] && t.best(fitting, r.Element, r.From) == &t.Rates[rival] {
				tied[i] = true
				rows[i].Fault(fmt.Sprintf("this %s rate ties with the one on line %d", r.Element, rows[rival].Line()),
					"narrow one of them, or change its date")
			}
		}
	}
}

// cases yields every kind of call that the tariff can tell apart, with the rows that fit it, in order.
func (t *Tariff) cases(yield func(Case, []int) bool) {
	// A national tariff has hundreds of areas, so each area's calls are tried on its rows alone.
	byArea := map[string][]int{"": nil}
	for i, r := range t.Rates {
		byArea[r.ILECArea] = append(byArea[r.ILECArea], i)
	}
	for _, area := range slices.Sorted(maps.Keys(byArea)) {
		rows := slices.Compact(slices.Sorted(slices.Values(slices.Concat(byArea[""], byArea[area]))))
		for _, c := range casesIn(area) {
			if !yield(c, slices.DeleteFunc(slices.Clone(rows), func(i int) bool { return !t.Rates[i].applies(c) })) {
				return
			}
		}
	}
}

func casesIn(area string) (cases []Case) {
	for _, c := range []Case{
		{Direction: Originating, Service: Access},
		{Direction: Originating, Service: Access, TollFree: true},
		{Direction: Terminating, Service: Access},
		{Direction: Terminating, Service: Transit},
		{Direction: Terminating, Service: Local},
	} {
		c.ILECArea = area
		for _, c.Owner = range []Owner{Company, Affiliate, Other} {
			for _, c.VoIP = range []bool{false, true} {
				cases = append(cases, c)
			}
		}
	}
	return cases
}
