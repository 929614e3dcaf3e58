package store

import (
	"slices"
	"testing"
)

func TestBridgedFillsOnlyShortGaps(t *testing.T) {
	inHours := func(numbers ...int64) (h hours) {
		for _, n := range numbers {
			h = append(h, n*hourSeconds)
		}
		return h
	}
	if got, want := inHours(1, 2, 5, 30, 32).bridged(), inHours(1, 2, 3, 4, 5, 30, 31, 32); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
