package corrections

import (
	"slices"
	"testing"
	"time"

	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/carrier"
)

func TestDifference(t *testing.T) {
	day := func(d int) calendar.Date { return calendar.On(2024, time.March, d) }
	group := func(first, last calendar.Date, hash uint64) carrier.Fact {
		return carrier.Fact{Switch: "S", Group: "10", First: first, Last: last, Hash: hash}
	}
	about := subject{clli: "S", group: "10"}
	always := []carrier.Fact{group(0, 0, 7)}
	for _, c := range []struct {
		name          string
		before, after []carrier.Fact
		want          []change
	}{
		{"nothing changed", always, always, nil},
		{"a row cut in two", always, []carrier.Fact{group(0, day(14), 7), group(day(15), 0, 7)}, nil},
		{"handed over", always, []carrier.Fact{group(0, day(14), 7), group(day(15), 0, 8)}, []change{{about, day(15), dusk}}},
		{"given an end", always, []carrier.Fact{group(0, day(14), 7)}, []change{{about, day(15), dusk}}},
		{"given a start", always, []carrier.Fact{group(day(15), 0, 7)}, []change{{about, dawn, day(14)}}},
		{"added for one day", nil, []carrier.Fact{group(day(3), day(3), 7)}, []change{{about, day(3), day(3)}}},
		{"removed", always, nil, []change{{about, dawn, dusk}}},
		{"the day of a handover moved",
			[]carrier.Fact{group(0, day(14), 7), group(day(15), 0, 8)},
			[]carrier.Fact{group(0, day(19), 7), group(day(20), 0, 8)}, []change{{about, day(15), day(19)}}},
	} {
		if got := difference(c.before, c.after); !slices.Equal(got, c.want) {
			t.Errorf("%s: got %v, want %v", c.name, got, c.want)
		}
	}
}

func TestSpansByMonth(t *testing.T) {
	march, february := calendar.On(2024, time.March, 1), calendar.On(2024, time.February, 1)
	got := spansByMonth([]calendar.Date{march + 20, march + 2, march, february + 5})
	want := []calendar.Period{{First: march, Last: march + 20}, {First: february + 5, Last: february + 5}}
	if !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
