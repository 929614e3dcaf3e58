package billing

import (
	"testing"

	"tollgate.example/tollgate/internal/store"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/invoice"
)

func TestWhichPeriodIsNext(t *testing.T) {
	march := calendar.MonthOf(calendar.On(2024, 3, 1))
	february, april, may := march.Add(-1), march.Add(1), march.Add(2)
	mid := func(month calendar.Period) calendar.Period { return month.OnBillDay(15) }
	charged := []invoice.Invoice{{Period: mid(march), Lines: make([]invoice.Line, 1)}}
	for _, c := range []struct {
		name   string
		issued []calendar.Period
		// reworked are the drafts of the months that are issued on some bill day.
		reworked    []invoice.Invoice
		asked, next calendar.Period
		begun       bool
	}{
		{"any month can be the first", nil, nil, may, may, false},
		{"the one after the last", []calendar.Period{march}, nil, april, april, true},
		{"none is skipped", []calendar.Period{march}, nil, may, april, true},
		{"none goes before the first", []calendar.Period{march}, nil, february, april, true},
		{"a correction does not turn the order back", []calendar.Period{march, april, march}, nil, may, may, true},
		{"each bill day has its own order", []calendar.Period{march, mid(march), april}, nil, mid(may), mid(april), true},
		{"a new bill day starts no earlier than the others", []calendar.Period{march}, nil, mid(february), mid(march), false},
		{"it passes a month with nothing to bill", []calendar.Period{march}, []invoice.Invoice{{Period: mid(march)}}, mid(april), mid(april), false},
		{"but not one with a charge", []calendar.Period{march}, charged, mid(april), mid(march), false},
		{"unless that is on another bill day", []calendar.Period{march}, charged, april.OnBillDay(20), april.OnBillDay(20), false},
	} {
		d := Draft{reworked: []invoice.Rework{{Drafts: c.reworked}}}
		for _, period := range c.issued {
			d.runs = append(d.runs, store.Run{Period: period})
		}
		next, begun := d.next(c.asked)
		if next != c.next || begun != c.begun {
			t.Errorf("%s: from %s and begun %t, want from %s and %t", c.name, next.First, begun, c.next.First, c.begun)
		}
	}
}
