package rating

import (
	"cmp"
	"encoding/json"
	"fmt"

	"github.com/cespare/xxhash/v2"
	"github.com/shopspring/decimal"

	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/classify"
	"tollgate.example/tollgate/pkg/tariff"
)

// A Card is a class of calls with every charge that they could bear. No call has a price by
// itself, because factors and the round-up depend on the whole period.
// It is stored as JSON, so the names in the tags never change.
type Card struct {
	Class   classify.Class `json:"class"`
	Timing  tariff.Timing  `json:"timing"`
	Charges []Charge       `json:"charges,omitempty"`
	// RulesFrom is the day of the last change in the state tariff's rules before the calls, or zero.
	RulesFrom calendar.Date `json:"rules_from,omitempty"`
	// The bases of the carrier folders that the classifier and the rater had at the time.
	ClassifiedUnder uint64 `json:"classified_under,string"`
	RatedUnder      uint64 `json:"rated_under,string"`
}

// A Charge is the price of one element, for that part of the usage which lands in its service and
// jurisdiction.
type Charge struct {
	Service      tariff.Service      `json:"service"`
	Jurisdiction tariff.Jurisdiction `json:"jurisdiction,omitempty"` // empty unless access
	// Element is empty where no element of the minutes can be priced.
	Element tariff.Element  `json:"element,omitempty"`
	Rate    decimal.Decimal `json:"rate"`
	Tariff  string          `json:"tariff,omitempty"`
	Section string          `json:"section,omitempty"`
	// Own is set for an element that its tariff declares.
	Own  tariff.OwnElement `json:"own,omitzero"`
	USOC string            `json:"usoc,omitempty"`
	// Doubt says why the rate may be wrong.
	Doubt string `json:"doubt,omitempty"`
	// Unpriced says why there is no rate.
	Unpriced string `json:"unpriced,omitempty"`
}

// Event returns what the charge is counted on: a kind of query, blocked calls, attempts, or nothing for minutes.
func (c *Charge) Event() tariff.Element {
	switch like := cmp.Or(c.Own.Like, c.Element); {
	case like.Unit() != "minute":
		return like
	case c.Own.Per == tariff.AttemptUnit:
		return tariff.Attempt
	}
	return ""
}

// Units returns how many of the rate's units there are in each minute or event of a class.
func (c *Charge) Units(class *classify.Class) decimal.Decimal {
	switch c.Own.Per {
	case tariff.HundredMinutesUnit:
		return decimal.New(1, -2)
	case tariff.TerminationUnit:
		return decimal.NewFromInt(terminations(c.Own.Like, class))
	}
	return decimal.NewFromInt(1)
}

// terminations counts the ends of an element's link that are the company's.
func terminations(e tariff.Element, class *classify.Class) (ends int64) {
	if e.OnRemoteLink() {
		return 2
	}
	if class.Link.Intermediate {
		return 0
	}
	if class.TandemOwner != "" {
		ends++
	}
	if class.Owner == tariff.Company {
		ends++
	}
	return ends
}

// each returns what the charge costs for one minute or event of a class.
func (c *Charge) each(class *classify.Class) decimal.Decimal {
	return c.Rate.Mul(c.Units(class)).Mul(Multiplier(c.Element, LinkOf(c.Element, class)))
}

// LinkOf returns the link that a built-in element is for.
func LinkOf(e tariff.Element, class *classify.Class) classify.Link {
	if e.OnRemoteLink() {
		return class.Remote
	}
	return class.Link
}

// Contract is what a charge cites as its tariff when a contract set its rate. Its section is the
// contract's id.
const Contract = "contract"

// JSON returns the card's stored form.
func (c *Card) JSON() []byte {
	data, err := json.Marshal(c)
	if err != nil {
		panic(fmt.Sprintf("rate card: %v", err))
	}
	return data
}

// ID names a card by its content, so that every copy of the rater agrees on it.
func (c *Card) ID() uint64 { return xxhash.Sum64(c.JSON()) }

// Current reports whether the card was made wholly under the folder with a basis.
func (c *Card) Current(basis uint64) bool {
	return c.ClassifiedUnder == basis && c.RatedUnder == basis
}

// Multiplier returns what an element's rate is multiplied by, beside its quantity:
// miles times billing percent for transport by the mile, and otherwise one.
func Multiplier(e tariff.Element, link classify.Link) decimal.Decimal {
	if !e.ByMile() {
		return decimal.NewFromInt(1)
	}
	return decimal.RequireFromString(link.BillingPercent).Shift(-2).Mul(decimal.NewFromInt(link.Miles))
}
