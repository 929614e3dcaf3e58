package billing

import (
	"maps"
	"math/big"
	"slices"

	"github.com/shopspring/decimal"

	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/rating"
	"tollgate.example/tollgate/pkg/tariff"
	"tollgate.example/tollgate/pkg/usage"
)

// Jurisdiction names where a line's usage landed: its jurisdiction, or its service if that is not access.
func Jurisdiction(item usage.Item) string {
	if item.Jurisdiction == "" {
		return string(item.Service)
	}
	return string(item.Jurisdiction)
}

// A stake is what one card's minutes, or its events of one kind, earned in a jurisdiction.
type stake struct {
	card         *rating.Card
	event        tariff.Element
	jurisdiction string
}

// Units returns how many a sum has of the event that a line is counted on, or else its milliseconds.
func (r *Running) Units(sum usage.Sum, event tariff.Element) int64 {
	if event.Unit() == "minute" && event != tariff.Attempt {
		return sum.MS()
	}
	return sum.Events(r.folder, event)
}

// RevenueByDay shares out the amount of each usage line among the days, in proportion to the time,
// queries or blocked calls that each put on it. A jurisdiction's days add up to its lines exactly.
func (r *Running) RevenueByDay() map[string]map[calendar.Date]decimal.Decimal {
	const places = 12
	totals, stakes := map[string]decimal.Decimal{}, map[stake]decimal.Decimal{}
	for _, statement := range r.Statements {
		for _, line := range statement.Lines {
			key, exact := stake{event: line.Event, jurisdiction: Jurisdiction(line.Item)}, new(big.Rat)
			totals[key.jurisdiction] = totals[key.jurisdiction].Add(line.Amount)
			for _, quantity := range line.Cards {
				exact.Add(exact, quantity)
			}
			each := new(big.Rat).Quo(line.Amount.Rat(), exact)
			for card, quantity := range line.Cards {
				key.card = card
				stakes[key] = stakes[key].Add(decimal.NewFromBigRat(new(big.Rat).Mul(each, quantity), places))
			}
		}
	}
	sums := map[*rating.Card][]usage.Sum{}
	for _, sum := range r.Sums {
		sums[sum.Card] = append(sums[sum.Card], sum.Sum)
	}
	byDay := map[string]map[calendar.Date]decimal.Decimal{}
	for jurisdiction := range totals {
		byDay[jurisdiction] = map[calendar.Date]decimal.Decimal{}
	}
	for key, amount := range stakes {
		var all int64
		for _, sum := range sums[key.card] {
			all += r.Units(sum, key.event)
		}
		days, each := byDay[key.jurisdiction], amount.DivRound(decimal.NewFromInt(all), 2*places)
		for _, sum := range sums[key.card] {
			days[sum.Day] = days[sum.Day].Add(each.Mul(decimal.NewFromInt(r.Units(sum, key.event))))
		}
	}
	for jurisdiction, days := range byDay {
		toCents(days, totals[jurisdiction])
	}
	return byDay
}

// toCents rounds the running sum rather than each day, so that no cent is made or lost.
func toCents(days map[calendar.Date]decimal.Decimal, total decimal.Decimal) {
	var sofar, given decimal.Decimal
	for i, day := range slices.Sorted(maps.Keys(days)) {
		if sofar = sofar.Add(days[day]); i == len(days)-1 {
			sofar = total
		}
		days[day], given = sofar.Round(2).Sub(given), sofar.Round(2)
	}
}
