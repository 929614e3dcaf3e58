package billing

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"tollgate.example/tollgate/internal/store"
	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/fault"
	"tollgate.example/tollgate/pkg/rating"
	"tollgate.example/tollgate/pkg/tariff"
	"tollgate.example/tollgate/pkg/usage"
)

// ParsePercent reads a change in rates, such as -33% or +2.5%.
func ParsePercent(text string) (decimal.Decimal, error) {
	number, hasSign := strings.CutSuffix(strings.TrimSpace(text), "%")
	percent, err := decimal.NewFromString(number)
	if !hasSign || !plainNumber.MatchString(number) || err != nil || percent.LessThan(decimal.NewFromInt(-100)) {
		return percent, fmt.Errorf("%s is not a change in rates; write a percent from -100%% up, such as -33%% or +2.5%%", fault.Quote(text))
	}
	return percent, nil
}

var plainNumber = regexp.MustCompile(`^[-+]?\d{1,6}(\.\d{1,6})?$`)

// Jurisdictions are those that a proposal can be narrowed to.
var Jurisdictions = []string{
	string(tariff.Interstate), string(tariff.Intrastate), string(tariff.VoIP), string(tariff.Transit), string(tariff.Local),
}

// Elements lists the usage elements that a proposal can be narrowed to, in order.
func Elements(folder *carrier.Folder) []string {
	elements := []string{string(tariff.CappedTandemTransport)}
	for _, t := range folder.Tariffs {
		for _, rate := range t.Rates {
			if rate.Element != tariff.AffiliateCap {
				elements = append(elements, string(rate.Element))
			}
		}
	}
	slices.Sort(elements)
	return slices.Compact(elements)
}

// Check refuses a misspelt name, which would otherwise show that the change costs nothing.
func (p Proposal) Check(folder *carrier.Folder) error {
	if p.Jurisdiction != "" && !slices.Contains(Jurisdictions, p.Jurisdiction) {
		return fmt.Errorf("there is no jurisdiction %s; use one of %s", fault.Quote(p.Jurisdiction), strings.Join(Jurisdictions, ", "))
	}
	if elements := Elements(folder); p.Element != "" && !slices.Contains(elements, p.Element) {
		return fmt.Errorf("no tariff has a usage element %s; use one of %s", fault.Quote(p.Element), strings.Join(elements, ", "))
	}
	return nil
}

// scale returns the sums with the proposal's percent added to the rates on their cards.
func (p Proposal) scale(sums []store.CardSum) []store.CardSum {
	factor := decimal.NewFromInt(1).Add(p.Percent.Shift(-2))
	scaled, cards := slices.Clone(sums), map[*rating.Card]*rating.Card{}
	for i, sum := range sums {
		if cards[sum.Card] == nil {
			card := *sum.Card
			card.Charges = slices.Clone(card.Charges)
			for j, charge := range card.Charges {
				if p.covers(charge) {
					card.Charges[j].Rate = charge.Rate.Mul(factor)
				}
			}
			cards[sum.Card] = &card
		}
		scaled[i].Card = cards[sum.Card]
	}
	return scaled
}

func (p Proposal) covers(charge rating.Charge) bool {
	landed := Jurisdiction(usage.Item{Service: charge.Service, Jurisdiction: charge.Jurisdiction})
	return (p.Jurisdiction == "" || p.Jurisdiction == landed) && (p.Element == "" || p.Element == string(charge.Element))
}
