package rating

import (
	"encoding/json"
	"fmt"

	"github.com/cespare/xxhash/v2"
	"github.com/shopspring/decimal"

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
	// Unpriced says why there is no rate.
	Unpriced string `json:"unpriced,omitempty"`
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
// miles times billing percent for the transport facility, and otherwise one.
func Multiplier(e tariff.Element, link classify.Link) decimal.Decimal {
	if e != tariff.TransportFacility {
		return decimal.NewFromInt(1)
	}
	return decimal.RequireFromString(link.BillingPercent).Shift(-2).Mul(decimal.NewFromInt(link.Miles))
}
