// Package blocking deals with calls that found every circuit of a trunk group busy. It says how many circuits
// a load needs (the Erlang B formula), whether an hour had too many such calls, and when they may be charged.
package blocking

import (
	"math"
	"sort"
)

// ErlangB returns the share of random calls that find every trunk busy, when so many erlangs are
// offered and a blocked call goes away.
func ErlangB(trunks int64, offered float64) float64 {
	if offered <= 0 {
		return 0
	}
	// The series for 1/B, from the last trunk down, settles or overflows in about √trunks terms.
	sum, term := 1.0, 1.0
	for n := trunks; n > 0 && term > sum*1e-17 && !math.IsInf(sum, 1); n-- {
		term *= float64(n) / offered
		sum += term
	}
	return 1 / sum
}

// Offered returns the erlangs at which so many trunks block a share of calls, below 1.
func Offered(trunks int64, share float64) float64 {
	// No more can be carried than there are trunks.
	low, high := 0.0, float64(trunks)/(1-share)
	for range 60 {
		if middle := (low + high) / 2; ErlangB(trunks, middle) > share {
			high = middle
		} else {
			low = middle
		}
	}
	return low
}

// trunksFor returns the fewest trunks that block at most a share, above 0, of the erlangs offered.
func trunksFor(offered, share float64) int64 {
	most := 1
	for ErlangB(int64(most), offered) > share {
		most *= 2
	}
	return int64(sort.Search(most, func(n int) bool { return ErlangB(int64(n), offered) <= share }))
}
