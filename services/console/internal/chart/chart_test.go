package chart

import (
	"slices"
	"testing"
)

func TestLimitsFollowTheStacks(t *testing.T) {
	got := Draw("", "", nil, []Stack{{}, {Limit: 10}, {Limit: 10}, {Limit: 40}, {}}).Limits
	want := []Level{{"20.00%", "60.00%", "75.00%"}, {"60.00%", "80.00%", "0.00%"}}
	if !slices.Equal(got, want) {
		t.Errorf("the lines are %v, want %v", got, want)
	}
}
