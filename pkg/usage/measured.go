package usage

import (
	"fmt"
	"math/big"

	"github.com/shopspring/decimal"

	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/classify"
	"tollgate.example/tollgate/pkg/tariff"
)

// A sample is the time of some originating calls whose jurisdiction is known.
type sample struct{ ms, interstateMS int64 }

// plus returns the sample with some calls added, if they are of its kind.
func (s sample) plus(c *classify.Class, ms int64) sample {
	if c.Direction == tariff.Originating && c.Jurisdiction != tariff.Unknown {
		s.ms += ms
		s.interstateMS += ms * oneIf(c.Jurisdiction == tariff.Interstate)
	}
	return s
}

// piu returns the interstate share as a whole percent. The sample must have some time.
func (s sample) piu() decimal.Decimal {
	return round(new(big.Rat).Mul(big.NewRat(s.interstateMS, s.ms), hundred.Rat()), 0)
}

// Measured holds each account's originating calls by calendar quarter, to develop PIUs from.
type Measured map[accountQuarter]sample

type accountQuarter struct {
	Account
	quarter calendar.Period
}

// Quarter returns the calendar quarter that holds a day.
func Quarter(day calendar.Date) calendar.Period {
	year, month, _ := day.Time().Date()
	first := month - (month-1)%3
	return calendar.Period{First: calendar.On(year, first, 1), Last: calendar.On(year, first+3, 0)}
}

// Add counts those of some sums that are billed and in a quarter.
func (m Measured) Add(quarter calendar.Period, sums []Sum) {
	for _, s := range sums {
		if c := &s.Card.Class; c.Outcome == classify.Billed && quarter.Contains(s.Day) {
			key := accountQuarter{Account{c.Payer, c.State}, quarter}
			m[key] = m[key].plus(c, s.MS())
		}
	}
}

// PIU returns the one developed from an account's calls in a quarter. ok is false if it had none to go by.
func (m Measured) PIU(account Account, quarter calendar.Period) (piu Applied, ok bool) {
	s := m[accountQuarter{account, quarter}]
	if s.ms == 0 {
		return Applied{}, false
	}
	source := fmt.Sprintf("developed from the originating calls of %s through %s", quarter.First, quarter.Last)
	return Applied{Name: string(carrier.PIU), Percent: s.piu(), Source: source}, true
}
