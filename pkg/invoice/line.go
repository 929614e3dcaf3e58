package invoice

import (
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"tollgate.example/tollgate/internal/files/words"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/tariff"
)

// Kind is the part of an invoice that a line is in.
type Kind string

// The kinds.
const (
	Usage      Kind = "usage"
	Recurring  Kind = "recurring"
	OneTime    Kind = "one_time"
	Credit     Kind = "credit"
	Adjustment Kind = "adjustment"
	LateFee    Kind = "late_fee"
	Tax        Kind = "tax"
)

// place orders lines as the documents print them, with the corrections to usage in a table of their own.
func (l *Line) place() int {
	place := 2 * slices.Index([]Kind{Recurring, OneTime, Credit, LateFee, Adjustment, Tax, Usage}, l.Kind)
	if l.Corrects == Usage {
		place++
	}
	return place
}

// A Line is one amount on an invoice. Unless it corrects an earlier one, Amount is Quantity x Rate,
// times whichever of Miles, Percent and Fraction it has, rounded half up to the cent.
type Line struct {
	Number int
	Kind   Kind
	// Corrects is the kind of the earlier lines that this one makes good, if it does.
	Corrects Kind `json:",omitempty"`
	// Period is the month that it was earned in. It is empty for what arises from the account itself.
	Period string `json:",omitempty"`
	// Invoice is the number of the earlier invoice that it concerns.
	Invoice string `json:",omitempty"`

	Subject
	Description      string
	Quantity, Amount decimal.Decimal
	Rate             decimal.Decimal
	Tariff, Section  string
	// USOC is the billing code of its rate, if the tariff gives one.
	USOC string `json:",omitempty"`
	// Unit is what the quantity of unpriced usage counts.
	Unit string `json:"-"`
	// working is each step to the amount, in words. A usage line's comes from Invoice.Explain.
	working []string
}

// A Subject is what a line is for. A later correction has the same subject and rate.
type Subject struct {
	// Item is a usage element, the item of a charge, or the name of a tax.
	Item string
	// Reference is a facility, an order or a check.
	Reference     string              `json:",omitempty"`
	Office        string              `json:",omitempty"`
	Service       tariff.Service      `json:",omitempty"`
	Direction     tariff.Direction    `json:",omitempty"`
	TollFree      bool                `json:",omitempty"`
	Jurisdiction  tariff.Jurisdiction `json:",omitempty"`
	From, Through calendar.Date       `json:",omitempty"`
	// Miles is set only on transport by the minute and mile.
	Miles string `json:",omitempty"`
	// Percent is that transport's billing percent, or the share of a charge in its jurisdiction.
	Percent string `json:",omitempty"`
	// Fraction is the part of a month, such as 10/30.
	Fraction string `json:",omitempty"`
}

// String says what the line is for, and its amount.
func (l *Line) String() string {
	parts := []string{l.Description, l.Reference, l.Office, string(l.Direction), "", string(l.Jurisdiction), string(l.Service)}
	if l.TollFree {
		parts[4] = "toll-free"
	}
	if l.Corrects != "" && l.Period != "" {
		parts = append(parts, "adjusting "+l.Period)
	}
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), ", ") + ": " + words.Dollars(l.Amount)
}

// formula returns the sum that a reader can check with a calculator.
func (l *Line) formula() string {
	terms := []string{l.Quantity.String(), "$" + Rate(l.Rate)}
	if l.Kind == LateFee || l.Kind == Tax {
		terms = []string{words.Dollars(l.Quantity), l.Rate.Shift(2).String() + "%"}
	}
	if l.Miles != "" {
		terms = append(terms, l.Miles+" miles")
	}
	if l.Percent != "" {
		terms = append(terms, l.Percent+"%")
	}
	if l.Fraction != "" {
		terms = append(terms, l.Fraction+" of a month")
	}
	return strings.Join(terms, " x ") + " = " + words.Dollars(l.Amount)
}

// Months returns Fraction as a decimal, exact enough to check the amount by.
func (l *Line) Months() string {
	part, whole, ok := strings.Cut(l.Fraction, "/")
	if !ok {
		return ""
	}
	return decimal.RequireFromString(part).DivRound(decimal.RequireFromString(whole), 12).String()
}

// Citation says where the line's rate is printed.
func (l *Line) Citation() string { return cite(l.Tariff, l.Section) }

func cite(id, section string) string { return strings.TrimSpace(id + " " + section) }

// Rate writes a rate with all its digits, and at least the cents.
func Rate(rate decimal.Decimal) string {
	if rate.Equal(rate.Round(2)) {
		return rate.StringFixed(2)
	}
	return rate.String()
}

var (
	one     = decimal.NewFromInt(1)
	hundred = decimal.NewFromInt(100)
)

// cents multiplies exactly, and rounds once: half away from zero.
func cents(amount decimal.Decimal, by *big.Rat) decimal.Decimal {
	return decimal.NewFromBigRat(new(big.Rat).Mul(amount.Rat(), by), 2)
}

// ofMonth returns some days as a share of a month, and as the tariffs would write that share.
func ofMonth(days *big.Rat) (share *big.Rat, text string) {
	const halfHours = 1440
	share = new(big.Rat).Quo(days, big.NewRat(tariff.DaysInMonth, 1))
	if share.Cmp(big.NewRat(1, 1)) == 0 {
		return share, ""
	}
	if tenths := decimal.NewFromBigRat(days, 1); tenths.Rat().Cmp(days) == 0 {
		return share, fmt.Sprintf("%s/%d", tenths, tariff.DaysInMonth)
	}
	if count := new(big.Rat).Mul(share, big.NewRat(halfHours, 1)); count.IsInt() {
		return share, fmt.Sprintf("%s/%d", count.Num(), halfHours)
	}
	return share, share.String()
}

var spellings = map[string]string{
	"ds0": "DS0", "ds1": "DS1", "ds3": "DS3", "ani": "ANI", "bna": "BNA", "pic": "PIC", "lnp": "LNP", "ss7": "SS7", "stp": "STP", "hvac": "HVAC",
	"piu": "PIU", "plu": "PLU", "pvu": "PVU", "mta": "MTA", "voip": "VoIP", "npa": "NPA", "nxx": "NXX",
}

var joined = strings.NewReplacer("toll_free", "toll-free", "one_time", "one-time", "inter_mta", "interMTA", "host_remote", "host-remote")

// Title turns a name such as direct_trunk_ds1 into words.
func Title[Name ~string](name Name) string {
	words := strings.Split(joined.Replace(string(name)), "_")
	for i, word := range words {
		if spelled, ok := spellings[word]; ok {
			words[i] = spelled
		} else if i == 0 && word != "" {
			words[i] = strings.ToUpper(word[:1]) + word[1:]
		}
	}
	return strings.Join(words, " ")
}
