package usage

import (
	"math/big"

	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/tariff"
)

// A Count is some calls of one day that bear the charge for an option, by where they landed.
type Count struct {
	Option carrier.Option
	Day    calendar.Date
	Parts  []Part
}

// Count returns how many of the calls a rate is charged on.
func (s Sum) Count(per tariff.Per) int64 {
	switch c := &s.Card.Class; {
	case c.Direction != tariff.Originating || c.Blocked:
	case per == tariff.PerMessage:
		return s.Answered
	case per == tariff.PerAttempt:
		return s.WithANI
	case per == tariff.PerPayphoneCall && c.TollFree:
		return s.FromPayphones
	}
	return 0
}

func (f *factors) countOptions(sums []Sum) (counts []Count) {
	for _, option := range f.folder.Account(f.account.Customer, f.account.State).Options {
		for _, s := range sums {
			if calls := s.Count(option.Per); calls > 0 && option.Covers(s.Day) {
				counts = append(counts, Count{option, s.Day, f.of(s.Card).splitCalls(calls)})
			}
		}
	}
	return counts
}

// splitCalls places a count of access calls, by their jurisdiction or else the PIU.
func (f splitter) splitCalls(count int64) []Part {
	var s split
	s.access(tariff.Intrastate, f.byJurisdiction(&s, big.NewRat(count, 1)))
	return s.parts
}
