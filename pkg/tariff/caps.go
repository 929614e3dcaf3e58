package tariff

import (
	"fmt"
	"slices"

	"github.com/shopspring/decimal"

	"tollgate.example/tollgate/pkg/calendar"
)

// A federalCap limits what some elements of a call may cost together.
type federalCap struct {
	what      string
	direction Direction
	tollFree  bool
	elements  []Element
	from      calendar.Date
	most      string
	rule      string
}

// federalCaps holds only the limits that are one figure for every kind of carrier, each from the
// day on which that became so. Of those for one thing, the latest comes first.
var federalCaps = []federalCap{
	{"a toll-free query", Originating, true, []Element{TollFreeQuery}, calendar.On(2023, 7, 1), "0.0002", "FCC 20-143"},
	{"a toll-free query", Originating, true, []Element{TollFreeQuery}, calendar.On(2022, 7, 1), "0.002224", "FCC 20-143"},
	{"a toll-free query", Originating, true, []Element{TollFreeQuery}, calendar.On(2021, 7, 1), "0.004248", "FCC 20-143"},
	{"a toll-free minute of tandem switching and transport", Originating, true, tandemElements, calendar.On(2021, 7, 1), "0.001", "FCC 20-143"},
	{"a toll-free minute at the end office", Originating, true, endOfficeElements, calendar.On(2023, 7, 1), "0", "FCC 20-143"},
	{"a terminating minute at the end office", Terminating, false, endOfficeElements, calendar.On(2020, 7, 1), "0", "47 CFR 51.907 to 51.911"},
}

var (
	tandemElements    = []Element{TandemSwitching, Transport, TransportTermination, TransportFacility, CommonMultiplexing}
	endOfficeElements = []Element{EndOfficeSwitching, CarrierCommonLine, CommonTrunkPort}
)

// OverFederalCaps says in words each way in which an access call's costs on a day pass a federal cap.
func OverFederalCaps(c Case, day calendar.Date, costs map[Element]decimal.Decimal) (excesses []string) {
	var tested []string
	for _, limit := range federalCaps {
		if limit.direction != c.Direction || limit.tollFree != c.TollFree || limit.from > day || slices.Contains(tested, limit.what) {
			continue
		}
		tested = append(tested, limit.what)
		var cost decimal.Decimal
		for _, e := range limit.elements {
			cost = cost.Add(costs[e])
		}
		if cost.GreaterThan(decimal.RequireFromString(limit.most)) {
			excesses = append(excesses, fmt.Sprintf("%s costs $%s, above the federal cap of $%s since %s (%s)", limit.what, cost, limit.most, limit.from, limit.rule))
		}
	}
	return excesses
}

// OverFederalCaps is the same test of the latest rates that the tariff itself prints, over one mile.
func (t *Tariff) OverFederalCaps() (excesses []string) {
	latest := calendar.On(9999, 1, 1)
	for c, fitting := range cases(t.rowsWhere(func(r *Rate) bool { return r.inForce(latest) })) {
		if c.Service != Access {
			continue
		}
		mirrored := !c.VoIP && slices.ContainsFunc(t.On(latest).Rules.Mirrors, func(m Mirror) bool { return m.Fits(c) })
		costs := map[Element]decimal.Decimal{}
		for _, e := range usageElements {
			rows := slices.DeleteFunc(slices.Clone(fitting), func(r *Rate) bool { return r.Element != e })
			if rate := best(rows, latest); rate != nil && (!mirrored || e.Unit() != "minute") {
				costs[e] = rate.Amount
			}
		}
		excesses = append(excesses, OverFederalCaps(c, latest, costs)...)
	}
	slices.Sort(excesses)
	return slices.Compact(excesses)
}
