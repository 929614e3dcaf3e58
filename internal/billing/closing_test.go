package billing

import (
	"testing"
	"time"

	"github.com/shopspring/decimal"

	"tollgate.example/tollgate/internal/store"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/invoice"
	"tollgate.example/tollgate/pkg/usage"
)

func TestSilence(t *testing.T) {
	first := calendar.On(2024, time.March, 1)
	// Each letter is a day: c has calls, - has none, and a space is one on which the switch has no trunk group.
	for days, want := range map[string]string{
		"":             "",
		"ccc":          "",
		"  cc":         "",
		"---":          "has no calls at all.",
		"c-c":          "has no calls on 1 day: Mar 2.",
		"--c- -":       "has no calls on 4 days: Mar 1 to Mar 2, Mar 4, Mar 6.",
		"-c-c-c-c-c-c": "has no calls on 6 days: Mar 1, Mar 3, Mar 5, Mar 7, Mar 9, and later.",
	} {
		var expected []calendar.Date
		calls := map[calendar.Date]int64{}
		for i, letter := range days {
			if letter != ' ' {
				expected = append(expected, first+calendar.Date(i))
			}
			if letter == 'c' {
				calls[first+calendar.Date(i)] = 1
			}
		}
		if got := silence(expected, calls); got != want {
			t.Errorf("%q: %q, want %q", days, got, want)
		}
	}
}

func TestLargeChanges(t *testing.T) {
	billed := func(amount string) []invoice.Invoice {
		if amount == "" {
			return nil
		}
		lines := []invoice.Line{{Kind: invoice.Usage, Amount: decimal.RequireFromString(amount)}}
		return []invoice.Invoice{{Lines: lines, Minutes: []usage.Minutes{{}}}}
	}
	folder := &carrier.Folder{Billing: carrier.Billing{LargeChange: 25}}
	for _, c := range []struct {
		before, now string
		want        Verdict
	}{
		{"100", "125", Passed}, {"100", "125.01", Review}, {"100", "74.99", Review}, {"100", "", Review},
		{"0.50", "1.49", Passed}, {"0.50", "1.50", Review}, {"", "100", Passed},
	} {
		if got := checkChanges(folder, billed(c.before), billed(c.now)); got.Verdict != c.want {
			t.Errorf("%v: got %+v", c, got)
		}
	}
}

func TestRecordsOnTheirWayDoNotBlock(t *testing.T) {
	now := time.Date(2024, time.April, 1, 9, 0, 0, 0, time.UTC)
	fresh, old := store.Shortfall{Missing: 1, Until: now.Add(-time.Second)}, store.Shortfall{Missing: 1, Until: now.Add(-time.Hour)}
	gone := store.Shortfall{Missing: 1, Until: now, Stored: true}
	for _, c := range []struct {
		lost []store.Shortfall
		want Verdict
	}{{nil, Passed}, {[]store.Shortfall{fresh}, Review}, {[]store.Shortfall{fresh, old}, Blocked}, {[]store.Shortfall{gone}, Blocked}} {
		if got := checkMissing(&carrier.Folder{}, Absent{Lost: c.lost}, nil, now); got.Verdict != c.want {
			t.Errorf("with %v the check is %v, want %s", c.lost, got, c.want)
		}
	}
}
