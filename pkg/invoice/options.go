package invoice

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math/big"
	"slices"

	"github.com/shopspring/decimal"

	"tollgate.example/tollgate/pkg/tariff"
	"tollgate.example/tollgate/pkg/usage"
)

// An optionRate is one price, or one cause for having none, that an option's calls come under.
type optionRate struct {
	item                         string
	per                          tariff.Per
	jurisdiction                 tariff.Jurisdiction
	rate, source, section, cause string
}

func (a optionRate) compare(b optionRate) int {
	return cmp.Or(cmp.Compare(a.item, b.item), cmp.Compare(b.jurisdiction, a.jurisdiction), cmp.Compare(a.rate, b.rate),
		cmp.Compare(a.source, b.source), cmp.Compare(a.section, b.section), cmp.Compare(a.cause, b.cause))
}

var countedCalls = map[tariff.Per]string{
	tariff.PerMessage:      "answered originating calls",
	tariff.PerAttempt:      "originating calls with a calling or charge number",
	tariff.PerPayphoneCall: "answered toll-free calls from payphones",
}

// addOptions bills the calls that the account's options are charged on.
func (d *drafter) addOptions() {
	calls := map[optionRate]*big.Rat{}
	for _, count := range d.Statement.Counts {
		replaced := func(c tariff.Charge) bool { return c.Unless != "" && d.account.Has(c.Unless, count.Day) }
		if slices.ContainsFunc(d.tariff.ChargesFor(count.Option.Item), replaced) {
			continue
		}
		for _, part := range count.Parts {
			key := d.optionRate(count, part)
			calls[key] = new(big.Rat).Add(cmp.Or(calls[key], new(big.Rat)), part.Quantity)
		}
	}
	for _, key := range slices.SortedFunc(maps.Keys(calls), optionRate.compare) {
		line := Line{
			Kind: OneTime, Subject: Subject{Item: key.item, Jurisdiction: key.jurisdiction, From: d.Period.First, Through: d.Period.Last},
			Description: Title(key.item) + ", on " + countedCalls[key.per], Quantity: decimal.NewFromBigRat(calls[key], 2),
			Tariff: key.source, Section: key.section,
		}
		if key.cause != "" {
			d.addPriced(line, nil, errors.New(key.cause))
			continue
		}
		line.Rate = decimal.RequireFromString(key.rate)
		line.working = []string{fmt.Sprintf("options.csv has %s on. Of the %s on those days, %s are %s, by their numbers or else by the PIU.",
			key.item, countedCalls[key.per], line.Quantity, key.jurisdiction)}
		d.add(share{jurisdiction: key.jurisdiction, percent: hundred}.extend(line, once))
	}
}

func (d *drafter) optionRate(count usage.Count, part usage.Part) optionRate {
	key := optionRate{item: count.Option.Item, per: count.Option.Per, jurisdiction: part.Jurisdiction, cause: part.Unpriced}
	if !d.splits(key.item) {
		key.jurisdiction, key.cause = tariff.Intrastate, ""
	}
	if key.cause != "" {
		return key
	}
	switch p, err := d.price(key.item, key.per, key.jurisdiction, nil, count.Day); {
	case err != nil:
		key.cause = err.Error()
	case p == nil:
		key.cause = fmt.Sprintf("%s has no %s rate per %s; add one to the tariff or to contracts.csv", key.item, key.jurisdiction, key.per)
	default:
		key.rate, key.source, key.section = p.Rate.Decimal.String(), p.source, p.Section
	}
	return key
}
