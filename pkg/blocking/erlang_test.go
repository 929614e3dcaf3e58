package blocking

import (
	"math"
	"testing"
)

// The loads are those of published Erlang B tables, to the precision that they print.
func TestErlangBMatchesTheTables(t *testing.T) {
	for _, c := range []struct {
		trunks                 int64
		share, erlangs, within float64
	}{
		{15, .01, 8.108, .0005}, {5, .005, 1.132, .0005}, {5, .01, 1.361, .0005}, {5, .02, 1.657, .0005},
		{10, .005, 4.0, .05}, {10, .01, 4.5, .05}, {10, .02, 5.1, .05}, {20, .01, 12.0, .05},
		{24, .005, 14.2, .05}, {24, .01, 15.3, .05}, {24, .02, 16.6, .05},
	} {
		if got := Offered(c.trunks, c.share); math.Abs(got-c.erlangs) > c.within {
			t.Errorf("%+v: %v erlangs", c, got)
		}
	}
	if got := trunksFor(55, .02); got != 66 {
		t.Errorf("55 erlangs at 2%% need %d trunks, want 66", got)
	}
}

func TestErlangBMatchesItsRecurrenceAtAnySize(t *testing.T) {
	for _, offered := range []float64{0.001, 1, 30, 900, 999_000, 5e6} {
		want := 1.0
		for trunks := int64(1); trunks <= 1_000_000; trunks++ {
			want = offered * want / (float64(trunks) + offered*want)
			if want < 1e-200 {
				want = 0
			}
			if trunks < 40 || trunks == 1000 || trunks == 1_000_000 {
				if got := ErlangB(trunks, offered); !(math.Abs(got-want) <= want*1e-9+1e-199) {
					t.Fatalf("%d trunks, %v erlangs: %v, want %v", trunks, offered, got, want)
				}
			}
		}
	}
	if got := trunksFor(0, .01); got != 0 {
		t.Errorf("no load needs %d trunks", got)
	}
}
