package usage

import (
	"cmp"
	"maps"
	"math/big"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"tollgate.example/tollgate/pkg/classify"
	"tollgate.example/tollgate/pkg/rating"
	"tollgate.example/tollgate/pkg/tariff"
)

// An Item says what usage a line is for.
type Item struct {
	EndOffice    string
	Service      tariff.Service
	Direction    tariff.Direction
	TollFree     bool
	Jurisdiction tariff.Jurisdiction
	Element      tariff.Element
}

func (a Item) compare(b Item) int {
	tollFree := func(i Item) int {
		if i.TollFree {
			return 1
		}
		return 0
	}
	return cmp.Or(
		cmp.Compare(a.EndOffice, b.EndOffice), cmp.Compare(a.Service, b.Service), cmp.Compare(a.Direction, b.Direction),
		cmp.Compare(tollFree(a), tollFree(b)), cmp.Compare(a.Jurisdiction, b.Jurisdiction), cmp.Compare(a.Element, b.Element))
}

// A Line is one usage charge on an invoice.
type Line struct {
	Item
	// Link has the miles and billing percent of transport by the mile, and is otherwise zero.
	Link classify.Link
	Rate decimal.Decimal
	// Quantity is rounded to two places, and Amount is worked out from it, so that a calculator agrees.
	Quantity, Amount decimal.Decimal
	// Tariff and Section cite where the rate is printed; several places are joined by semicolons.
	Tariff, Section string
	// Event is what the line is counted on; it is empty for minutes.
	Event tariff.Element
	// Own is set for an element that its tariff declares.
	Own tariff.OwnElement
	// USOCs are the billing codes of its rates, in order.
	USOCs []string
	// Doubted is one of its charges whose rate is doubtful, or nil.
	Doubted *rating.Charge
	// Cards holds the exact quantity that each card's calls put into the line.
	Cards map[*rating.Card]*big.Rat `json:"-"`
}

// Unpriced is usage that lacks a rate or a factor. Its Element is empty if no element can be priced.
type Unpriced struct {
	Item
	// Unit is what Quantity counts.
	Unit     string
	Quantity decimal.Decimal
	Cause    string
}

type lineKey struct {
	Item
	link classify.Link
	rate string
}

type unpricedKey struct {
	Item
	unit, cause string
}

type citation struct{ tariff, section string }

// A ledger gathers exact quantities into lines.
type ledger struct {
	lines     map[lineKey]*Line
	citations map[lineKey][]citation
	unpriced  map[unpricedKey]*big.Rat
}

func newLedger() *ledger {
	return &ledger{lines: map[lineKey]*Line{}, citations: map[lineKey][]citation{}, unpriced: map[unpricedKey]*big.Rat{}}
}

// add charges the parts of a card's count of an event, or of its minutes if event is empty.
func (l *ledger) add(card *rating.Card, event tariff.Element, parts []Part) {
	class := &card.Class
	for _, part := range parts {
		item := Item{class.EndOffice, part.Service, class.Direction, class.TollFree, part.Jurisdiction, event}
		if part.Unpriced != "" {
			addTo(l.unpriced, unpricedKey{item, unitOf(event), part.Unpriced}, part.Quantity)
			continue
		}
		for _, charge := range card.Charges {
			if charge.Event() != event || charge.Service != part.Service || charge.Jurisdiction != part.Jurisdiction {
				continue
			}
			item.Element = charge.Element
			switch units := charge.Units(class); {
			case units.IsZero():
			case charge.Unpriced != "":
				addTo(l.unpriced, unpricedKey{item, unitOf(event), charge.Unpriced}, part.Quantity)
			case !charge.Rate.IsZero():
				l.charge(card, item, charge, new(big.Rat).Mul(part.Quantity, units.Rat()))
			}
		}
	}
}

func unitOf(event tariff.Element) string {
	if event == tariff.Attempt {
		return string(tariff.AttemptUnit)
	}
	return event.Unit()
}

func (l *ledger) charge(card *rating.Card, item Item, charge rating.Charge, quantity *big.Rat) {
	key := lineKey{Item: item, rate: charge.Rate.String()}
	if link := rating.LinkOf(item.Element, &card.Class); item.Element.ByMile() {
		key.link = classify.Link{Miles: link.Miles, BillingPercent: link.BillingPercent}
	}
	line := l.lines[key]
	if line == nil {
		line = &Line{Item: item, Link: key.link, Rate: charge.Rate, Event: charge.Event(), Own: charge.Own, Cards: map[*rating.Card]*big.Rat{}}
		l.lines[key] = line
	}
	addTo(line.Cards, card, quantity)
	if at, have := slices.BinarySearch(line.USOCs, charge.USOC); !have && charge.USOC != "" {
		line.USOCs = slices.Insert(line.USOCs, at, charge.USOC)
	}
	if charge.Doubt != "" {
		line.Doubted = &charge
	}
	if cited := (citation{charge.Tariff, charge.Section}); !slices.Contains(l.citations[key], cited) {
		l.citations[key] = append(l.citations[key], cited)
	}
}

func addTo[K comparable](sums map[K]*big.Rat, key K, quantity *big.Rat) {
	if sums[key] == nil {
		sums[key] = new(big.Rat)
	}
	sums[key].Add(sums[key], quantity)
}

func (l *ledger) close() (lines []Line, unpriced []Unpriced) {
	for key, line := range l.lines {
		exact := new(big.Rat)
		for quantity := range maps.Values(line.Cards) {
			exact.Add(exact, quantity)
		}
		line.Quantity = round(exact, 2)
		line.Amount = line.Quantity.Mul(line.Rate).Mul(rating.Multiplier(line.Element, line.Link)).Round(2)
		line.Tariff, line.Section = cite(l.citations[key])
		lines = append(lines, *line)
	}
	slices.SortFunc(lines, func(a, b Line) int {
		return cmp.Or(a.compare(b.Item), cmp.Compare(a.Link.Miles, b.Link.Miles),
			cmp.Compare(a.Link.BillingPercent, b.Link.BillingPercent), a.Rate.Cmp(b.Rate))
	})
	for key, quantity := range l.unpriced {
		unpriced = append(unpriced, Unpriced{Item: key.Item, Unit: key.unit, Quantity: round(quantity, 2), Cause: key.cause})
	}
	slices.SortFunc(unpriced, func(a, b Unpriced) int { return cmp.Or(a.compare(b.Item), cmp.Compare(a.Cause, b.Cause)) })
	return lines, unpriced
}

func cite(citations []citation) (tariffs, sections string) {
	slices.SortFunc(citations, func(a, b citation) int {
		return cmp.Or(cmp.Compare(a.tariff, b.tariff), cmp.Compare(a.section, b.section))
	})
	var ids, numbers []string
	for _, c := range citations {
		ids, numbers = append(ids, c.tariff), append(numbers, c.section)
	}
	return strings.Join(slices.Compact(ids), "; "), strings.Join(numbers, "; ")
}
