package store

import (
	"testing"

	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/usage"
)

func TestIssuer(t *testing.T) {
	march := calendar.MonthOf(calendar.On(2024, 3, 1))
	april := march.Add(1)
	all := func(period calendar.Period) Run { return Run{Period: period} }
	only := func(period calendar.Period, id string) Run { return Run{Period: period, Customers: []string{id}} }
	void := func(state string) Run { return Run{Period: march, Customers: []string{"a"}, State: state, Voids: "N"} }
	for _, c := range []struct {
		name string
		runs Runs
		// issuer is the run under which a's March in WV stands issued, or 0. whole is for every account.
		issuer uint32
		whole  bool
	}{
		{"nothing issued", nil, 0, false},
		{"everyone", Runs{all(march)}, 1, true},
		{"this customer", Runs{only(march, "a")}, 1, false},
		{"another customer", Runs{only(march, "b")}, 0, false},
		{"this customer, then the rest", Runs{only(march, "a"), all(march)}, 1, true},
		{"another, then the rest", Runs{only(march, "b"), all(march)}, 2, true},
		{"passed with nothing to bill", Runs{only(march, "b"), all(april)}, 1, true},
		{"not passed by another's April", Runs{only(march, "b"), only(april, "b")}, 0, false},
		{"not passed on another bill day", Runs{only(march, "b"), all(april.OnBillDay(15))}, 0, false},
		{"before billing began", Runs{all(april)}, 0, false},
		{"void", Runs{all(march), void("WV")}, 0, false},
		{"void in another state", Runs{all(march), void("VA")}, 1, false},
		{"void after April", Runs{all(march), all(april), void("WV")}, 0, false},
		{"corrected", Runs{all(march), void("WV"), only(march, "a")}, 3, true},
	} {
		for i := range c.runs {
			c.runs[i].Sequence = uint32(i + 1)
		}
		var issuer uint32
		if run := c.runs.Issuer(march, usage.Account{Customer: "a", State: "WV"}); run != nil {
			issuer = run.Sequence
		}
		if whole := c.runs.Issued(march); issuer != c.issuer || whole != c.whole {
			t.Errorf("%s: run %d and whole %t, want %d and %t", c.name, issuer, whole, c.issuer, c.whole)
		}
	}
}
