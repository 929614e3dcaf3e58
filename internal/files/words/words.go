// Package words writes numbers, dollars and counts for people to read. Files for programs do not use it.
package words

import (
	"strconv"
	"strings"

	"github.com/shopspring/decimal"
)

// Grouped puts commas between the thousands of a decimal.
func Grouped(number string) string {
	whole, _, _ := strings.Cut(number, ".")
	for at := len(whole) - 3; at > 0 && number[at-1] != '-'; at -= 3 {
		number = number[:at] + "," + number[at:]
	}
	return number
}

// Whole writes a number such as 1,200.
func Whole(n int64) string { return Grouped(strconv.FormatInt(n, 10)) }

// Dollars writes an amount such as -$1,200.50.
func Dollars(amount decimal.Decimal) string {
	if amount.IsNegative() {
		return "-" + Dollars(amount.Neg())
	}
	return "$" + Grouped(amount.StringFixed(2))
}

// Plural writes a count with a noun that takes an s, such as 1 call or 1,200 calls.
func Plural(count int64, noun string) string { return Whole(count) + " " + Noun(count, noun) }

// Noun is Plural without the count.
func Noun(count int64, noun string) string {
	if count == 1 {
		return noun
	}
	return noun + "s"
}
