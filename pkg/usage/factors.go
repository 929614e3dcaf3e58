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
	"tollgate.example/tollgate/pkg/tariff"
)

// Applied is a factor that split some of an account's usage.
type Applied struct {
	Name string
	// Percent is exact, but for the floor's, which is shown to four places.
	Percent decimal.Decimal
	// Source says where it came from, in words.
	Source string
}

func distinct(factors []Applied) []Applied {
	compare := func(a, b Applied) int { return cmp.Or(cmp.Compare(a.Name, b.Name), cmp.Compare(a.Source, b.Source)) }
	slices.SortFunc(factors, compare)
	return slices.CompactFunc(factors, func(a, b Applied) bool { return compare(a, b) == 0 })
}

// factors finds an account's percentages, and remembers the ones it gave out.
type factors struct {
	folder  *carrier.Folder
	first   calendar.Date
	account Account
	rules   *tariff.Rules

	measured decimal.NullDecimal
	// excess is the share of each unknown terminating call that is over the floor, or nil.
	excess *big.Rat

	rows    map[rowKey]*carrier.Factor
	applied []Applied
}

type rowKey struct {
	customer string
	name     carrier.FactorName
}

var hundred = decimal.NewFromInt(100)

func newFactors(folder *carrier.Folder, period calendar.Period, account Account, rules *tariff.Rules, tallies []*tally) *factors {
	f := &factors{folder: folder, first: period.First, account: account, rules: rules, rows: map[rowKey]*carrier.Factor{}}
	var known, interstate, terminating, unknown int64
	for _, t := range tallies {
		switch c := &t.card.Class; {
		case c.Direction == tariff.Originating && c.Jurisdiction != tariff.Unknown:
			known += t.ms
			if c.Jurisdiction == tariff.Interstate {
				interstate += t.ms
			}
		case c.Direction == tariff.Terminating && bucketOf(c).service == tariff.Access:
			terminating += t.ms
			if c.Jurisdiction == tariff.Unknown {
				unknown += t.ms
			}
		}
	}
	if rules.MeasuredPIU && known > 0 {
		f.measured = decimal.NewNullDecimal(round(new(big.Rat).Mul(big.NewRat(interstate, known), hundred.Rat()), 0))
	}
	if rules.UnknownFloor.Valid && unknown > 0 {
		allowed := new(big.Rat).Mul(big.NewRat(terminating, unknown), fraction(rules.UnknownFloor.Decimal))
		if excess := rest(allowed); excess.Sign() > 0 {
			f.excess = excess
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

func (f *factors) apply(name string, percent decimal.Decimal, source string) *big.Rat {
	f.applied = append(f.applied, Applied{Name: name, Percent: percent, Source: source})
	return fraction(percent)
}

func (f *factors) row(customer string, name carrier.FactorName) *carrier.Factor {
	row, ok := f.rows[rowKey{customer, name}]
	if !ok {
		row = f.folder.Factor(customer, f.account.State, name, f.first)
		f.rows[rowKey{customer, name}] = row
	}
	return row
}

// reported returns the customer's factor, or else the one for all customers, or nil.
func (f *factors) reported(name carrier.FactorName) *big.Rat {
	if row := f.row(f.account.Customer, name); row != nil {
		return f.apply(string(name), row.Percent, "reported by the customer, effective "+row.Effective.String())
	}
	if row := f.row("", name); row != nil {
		return f.apply(string(name), row.Percent, "set for customers with no report, effective "+row.Effective.String())
	}
	return nil
}

// reportedOr is reported, with the tariff's default behind it.
func (f *factors) reportedOr(name carrier.FactorName, fallback decimal.NullDecimal) *big.Rat {
	share := f.reported(name)
	if share == nil && fallback.Valid {
		return f.apply(string(name), fallback.Decimal, "the tariff's default")
	}
	return share
}

// piu returns the interstate share of a call of unknown jurisdiction, or nil if there is none.
func (f *factors) piu(c *classify.Class) *big.Rat {
	switch {
	case c.PayerKind == carrier.CMRS:
		return f.reportedOr(carrier.PIU, f.rules.DefaultCMRSPIU)
	case c.TollFree:
		if share := f.reported(carrier.PIUTollFree); share != nil {
			return share
		}
	case c.Direction == tariff.Terminating:
		if share := f.reported(carrier.PIUTerminating); share != nil {
			return share
		}
		if f.measured.Valid {
			return f.apply(string(carrier.PIUTerminating), f.measured.Decimal, "measured on this period's originating calls")
		}
	}
	return f.reportedOr(carrier.PIU, f.rules.DefaultPIU)
}

// floor returns the share of a call that is billed as intrastate for lacking a jurisdiction, or nil.
func (f *factors) floor(c *classify.Class) *big.Rat {
	if f.excess == nil || c.PayerKind == carrier.CMRS || c.Direction != tariff.Terminating || c.Jurisdiction != tariff.Unknown {
		return nil
	}
	f.apply("floor", round(new(big.Rat).Mul(f.excess, hundred.Rat()), 4),
		fmt.Sprintf("of unknown terminating time is over the %s%% floor, and so intrastate", f.rules.UnknownFloor.Decimal))
	return f.excess
}

// pvu returns the VoIP share of a call's intrastate access minutes.
func (f *factors) pvu(c *classify.Class) *big.Rat {
	if f.rules.VoIPRates == "" || c.Owner != tariff.Company {
		return new(big.Rat)
	}
	if c.PayerKind == carrier.VoIP {
		return f.apply(string(carrier.PVU), hundred, "the customer is a VoIP provider")
	}
	var customer, company decimal.Decimal
	if row := f.row(f.account.Customer, carrier.PVU); row != nil {
		customer = row.Percent
	}
	if row := f.row("", carrier.PVU); row != nil {
		company = row.Percent
	}
	percent := customer.Add(company.Mul(hundred.Sub(customer)).Shift(-2))
	return f.apply(string(carrier.PVU), percent, fmt.Sprintf("the customer's %s%%, and the company's %s%% of the rest", customer, company))
}

func (f *factors) missing(name carrier.FactorName) string {
	return fmt.Sprintf("there is no %s for this customer in %s on %s, and the tariff has no default; add one to factors.csv", name, f.account.State, f.first)
}

func fraction(percent decimal.Decimal) *big.Rat { return percent.Shift(-2).Rat() }

func rest(share *big.Rat) *big.Rat { return new(big.Rat).Sub(big.NewRat(1, 1), share) }

// round rounds a fraction that is not negative, half up.
func round(r *big.Rat, places int32) decimal.Decimal { return decimal.NewFromBigRat(r, places) }
