package usage

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"

	"github.com/shopspring/decimal"

	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/classify"
	"tollgate.example/tollgate/pkg/rating"
	"tollgate.example/tollgate/pkg/tariff"
)

// Applied is a factor that split some of an account's usage.
type Applied struct {
	Name string
	// Percent is exact, but for the floor's, which is shown to four places.
	Percent decimal.Decimal
	// Source says where it came from, in words.
	Source string
	// Borrowed marks a default that the tariff does not print.
	Borrowed bool `json:"-"`
}

func distinct(factors []Applied) []Applied {
	compare := func(a, b Applied) int { return cmp.Or(cmp.Compare(a.Name, b.Name), cmp.Compare(a.Source, b.Source)) }
	slices.SortFunc(factors, compare)
	return slices.CompactFunc(factors, func(a, b Applied) bool { return compare(a, b) == 0 })
}

// factors finds an account's percentages for a period, and remembers the ones it gave out.
type factors struct {
	folder  *carrier.Folder
	first   calendar.Date
	account Account

	// all and byOffice are the period's originating calls.
	all      sample
	byOffice map[string]sample
	// terminatingMS is the period's terminating access time, and unknownMS the part with no jurisdiction.
	terminatingMS, unknownMS int64

	// rows remembers each search of the folder, since many classes make the same ones.
	rows    map[carrier.Factor]*carrier.Factor
	applied []Applied
}

var hundred = decimal.NewFromInt(100)

func newFactors(folder *carrier.Folder, first calendar.Date, account Account, tallies []*tally) *factors {
	f := &factors{folder: folder, first: first, account: account, byOffice: map[string]sample{}, rows: map[carrier.Factor]*carrier.Factor{}}
	for _, t := range tallies {
		c := &t.card.Class
		f.all = f.all.plus(c, t.ms)
		f.byOffice[c.EndOffice] = f.byOffice[c.EndOffice].plus(c, t.ms)
		if c.Direction == tariff.Terminating && bucketOf(c).service == tariff.Access {
			f.terminatingMS += t.ms
			f.unknownMS += t.ms * oneIf(c.Jurisdiction == tariff.Unknown)
		}
	}
	return f
}

// take returns the factors given out since it was last called.
func (f *factors) take() []Applied {
	applied := distinct(f.applied)
	f.applied = nil
	return applied
}

// A splitter applies an account's factors to one class of its calls.
type splitter struct {
	*factors
	class *classify.Class
	rules *tariff.Rules
}

func (f *factors) of(card *rating.Card) splitter {
	return splitter{f, &card.Class, rulesOf(f.folder, card)}
}

// PIU returns the reported or default PIU for a class of calls, in a period that starts on a day. It measures nothing.
// A class with only a payer and a state has the account's general PIU. ok is false if there is none.
func PIU(folder *carrier.Folder, class *classify.Class, first calendar.Date) (piu Applied, ok bool) {
	t := folder.StateTariffs[class.State]
	if t == nil {
		return Applied{}, false
	}
	s := splitter{newFactors(folder, first, Account{class.Payer, class.State}, nil), class, &t.On(first).Rules}
	if s.piu() == nil {
		return Applied{}, false
	}
	return s.applied[0], true
}

func (f *factors) apply(name carrier.FactorName, percent decimal.Decimal, source string) *big.Rat {
	f.applied = append(f.applied, Applied{Name: string(name), Percent: percent, Source: source})
	return fraction(percent)
}

// row returns the period's row of the same kind as a model, or nil.
func (f *factors) row(model carrier.Factor) *carrier.Factor {
	row, searched := f.rows[model]
	if !searched {
		row = f.folder.FactorLike(model, f.first)
		f.rows[model] = row
	}
	return row
}

// customerRow returns the customer's factor for the calls' trunk group, else for their end office, else for all its calls.
func (s splitter) customerRow(name carrier.FactorName) *carrier.Factor {
	general := carrier.Factor{Customer: s.account.Customer, State: s.account.State, Name: name}
	if !s.rules.NarrowFactors {
		return s.row(general)
	}
	byGroup, byOffice := general, general
	byGroup.Switch, byGroup.TrunkGroup = s.class.PayerGroup.Switch, s.class.PayerGroup.ID
	byOffice.EndOffice = s.class.EndOffice
	for _, narrowed := range []carrier.Factor{byGroup, byOffice} {
		if narrowed == general {
			continue
		}
		if row := s.row(narrowed); row != nil {
			return row
		}
	}
	return s.row(general)
}

// narrowing says which calls a row is for, if not for all.
func narrowing(row *carrier.Factor) string {
	switch {
	case row.TrunkGroup != "":
		return " for trunk group " + row.TrunkGroup + " of " + row.Switch
	case row.EndOffice != "":
		return " for " + row.EndOffice
	}
	return ""
}

// rowsFor returns the rows that a factor is taken from: the customer's, or else the one for all customers.
// A PVU takes both, since the row of no customer is the company's own share.
func (s splitter) rowsFor(name carrier.FactorName) (own, shared *carrier.Factor) {
	if name == carrier.Surrogate && !s.rules.Surrogate {
		return nil, nil
	}
	if own = s.customerRow(name); own == nil || name == carrier.PVU {
		shared = s.row(carrier.Factor{State: s.account.State, Name: name})
	}
	return own, shared
}

// reported returns the customer's factor, or else the one for all customers, or nil.
func (s splitter) reported(name carrier.FactorName) *big.Rat {
	switch own, shared := s.rowsFor(name); {
	case own != nil:
		return s.apply(name, own.Percent, "reported by the customer"+narrowing(own)+", effective "+own.Effective.String())
	case shared != nil:
		return s.apply(name, shared.Percent, "set for customers with no report, effective "+shared.Effective.String())
	}
	return nil
}

// reportedOr is reported, with a default behind it.
func (s splitter) reportedOr(name carrier.FactorName, fallback decimal.NullDecimal, borrowed bool) *big.Rat {
	if share := s.reported(name); share != nil || !fallback.Valid {
		return share
	}
	if !borrowed {
		return s.apply(name, fallback.Decimal, "the tariff's default")
	}
	const source = "the usual default, as the tariff prints none"
	s.applied = append(s.applied, Applied{Name: string(name), Percent: fallback.Decimal, Source: source, Borrowed: true})
	return fraction(fallback.Decimal)
}

// piu returns the interstate share of a call of unknown jurisdiction, or nil if there is none.
func (s splitter) piu() *big.Rat {
	switch {
	case s.class.PayerKind == carrier.CMRS:
		return s.wirelessPIU()
	case s.class.TollFree:
		if share := s.reported(carrier.PIUTollFree); share != nil {
			return share
		}
	case s.class.Direction == tariff.Terminating:
		if share := s.reported(carrier.PIUTerminating); share != nil {
			return share
		}
		if share := s.measured(); share != nil {
			return share
		}
	}
	return s.reportedOr(carrier.PIU, s.rules.DefaultPIU, false)
}

func (s splitter) wirelessPIU() *big.Rat {
	if s.rules.CMRSTerminatingPIU {
		if share := s.reported(carrier.PIUTerminating); share != nil {
			return share
		}
	}
	if s.rules.CMRSTakesDefaultPIU && s.rules.BorrowedCMRSPIU && s.rules.DefaultPIU.Valid {
		return s.reportedOr(carrier.PIU, s.rules.DefaultPIU, false)
	}
	return s.reportedOr(carrier.PIU, s.rules.DefaultCMRSPIU, s.rules.BorrowedCMRSPIU)
}

// measured returns the interstate share of the period's originating calls, or nil.
func (s splitter) measured() *big.Rat {
	const source = "measured on this period's originating calls"
	switch here := s.byOffice[s.class.EndOffice]; {
	case !s.rules.MeasuredPIU || s.all.ms == 0:
		return nil
	case s.rules.MeasuredByEndOffice && here.ms > 0:
		return s.apply(carrier.PIUTerminating, here.piu(), source+" at "+s.class.EndOffice)
	}
	return s.apply(carrier.PIUTerminating, s.all.piu(), source)
}

// floor returns the share of a call that is billed as intrastate for lacking a jurisdiction, or nil.
func (s splitter) floor() *big.Rat {
	c, floor := s.class, s.rules.UnknownFloor
	if !floor.Valid || s.unknownMS == 0 || c.PayerKind == carrier.CMRS || c.Direction != tariff.Terminating || c.Jurisdiction != tariff.Unknown {
		return nil
	}
	excess := rest(new(big.Rat).Mul(big.NewRat(s.terminatingMS, s.unknownMS), fraction(floor.Decimal)))
	if excess.Sign() <= 0 {
		return nil
	}
	s.apply("floor", round(new(big.Rat).Mul(excess, hundred.Rat()), 4),
		fmt.Sprintf("of unknown terminating time is over the %s%% floor, and so intrastate", floor.Decimal))
	return excess
}

// pvu returns the VoIP share of a call's intrastate access minutes.
func (s splitter) pvu() *big.Rat {
	if s.rules.VoIPRates == "" || s.class.Owner != tariff.Company {
		return new(big.Rat)
	}
	if s.class.PayerKind == carrier.VoIP {
		return s.apply(carrier.PVU, hundred, "the customer is a VoIP provider")
	}
	var customer, company decimal.Decimal
	var where string
	own, shared := s.rowsFor(carrier.PVU)
	if own != nil {
		customer, where = own.Percent, narrowing(own)
	}
	if shared != nil {
		company = shared.Percent
	}
	percent := customer.Add(company.Mul(hundred.Sub(customer)).Shift(-2))
	return s.apply(carrier.PVU, percent, fmt.Sprintf("the customer's %s%%%s, and the company's %s%% of the rest", customer, where, company))
}

func (f *factors) missing(name carrier.FactorName) string {
	return fmt.Sprintf("there is no %s for this customer in %s on %s, and the tariff has no default; add one to factors.csv", name, f.account.State, f.first)
}

func fraction(percent decimal.Decimal) *big.Rat { return percent.Shift(-2).Rat() }

func rest(share *big.Rat) *big.Rat { return new(big.Rat).Sub(big.NewRat(1, 1), share) }

// round rounds a fraction that is not negative, half up.
func round(r *big.Rat, places int32) decimal.Decimal { return decimal.NewFromBigRat(r, places) }
