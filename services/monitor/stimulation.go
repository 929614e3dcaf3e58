package monitor

import (
	"fmt"

	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/tariff"
	"tollgate.example/tollgate/pkg/usage"
)

// The triggers of 47 CFR 61.3(bbb), on interstate minutes in a calendar month.
const (
	competitiveRatio, rateOfReturnRatio, revenueSharingRatio = 6, 10, 3
	rateOfReturnMS                                           = 500_000 * 60_000
	// An end office that met its ratio is deemed to stimulate until it has been below for six months.
	stimulationMonths = 6
	// fewestMS is not in the rule. It keeps the first calls of a month from being judged as a ratio.
	fewestMS = 1000 * 60_000
)

// interstate is the interstate time of one month.
type interstate struct{ terminatingMS, originatingMS int64 }

func (t interstate) plus(u interstate) interstate {
	return interstate{t.terminatingMS + u.terminatingMS, t.originatingMS + u.originatingMS}
}

func (t interstate) meets(ratio int64) bool {
	return t.terminatingMS >= fewestMS && t.terminatingMS >= ratio*t.originatingMS
}

func (t interstate) String() string {
	return fmt.Sprintf("%d interstate terminating minutes against %d originating", t.terminatingMS/60_000, t.originatingMS/60_000)
}

// monthsBefore returns the first day of an earlier month.
func monthsBefore(d calendar.Date, months int) calendar.Date {
	return calendar.Of(calendar.MonthOf(d).First.Time().AddDate(0, -months, 0))
}

func judgeStimulation(folder *carrier.Folder, sums []usage.Sum, today calendar.Date, r *report) {
	type key struct {
		office string // empty for the whole company
		month  calendar.Date
	}
	times := map[key]interstate{}
	for _, s := range sums {
		t, c := interstateTime(folder, s)
		for _, k := range []key{{c, monthsBefore(s.Day, 0)}, {"", monthsBefore(s.Day, 0)}} {
			times[k] = times[k].plus(t)
		}
	}
	at := func(office string, monthsAgo int) interstate {
		return times[key{office, monthsBefore(today, monthsAgo)}]
	}
	met := func(about labels, who string, monthsAgo int, how string) {
		r.find(finding{alert: accessStimulation, labels: about, summary: fmt.Sprintf("%s meets the federal %s test for access stimulation in %s: %s.",
			who, about["test"], calendar.MonthOf(monthsBefore(today, monthsAgo)), how)})
	}

	for _, latest := range folder.Offices {
		o := latest.On(today)
		if o == nil || o.Tandem || o.Owner != tariff.Company {
			continue
		}
		if t := at(o.CLLI, 0); t.originatingMS > 0 {
			r.set(terminatingRatio, share(t.terminatingMS, t.originatingMS), o.CLLI)
		}
		for ago := 0; ago <= stimulationMonths; ago++ {
			t := at(o.CLLI, ago)
			quarter := t.plus(at(o.CLLI, ago+1)).plus(at(o.CLLI, ago+2))
			if !folder.Alerts.RateOfReturn && t.meets(competitiveRatio) {
				met(labels{"end_office": o.CLLI, "test": "6:1"}, o.CLLI, ago, t.String())
				break
			}
			if folder.Alerts.RateOfReturn && quarter.meets(rateOfReturnRatio) && quarter.terminatingMS >= 3*rateOfReturnMS {
				met(labels{"end_office": o.CLLI, "test": "10:1"}, o.CLLI, ago, quarter.String()+" in the three months to its end")
				break
			}
		}
	}
	if !folder.Alerts.RevenueSharing {
		return
	}
	for ago := 0; ago <= stimulationMonths; ago++ {
		if t := at("", ago); t.meets(revenueSharingRatio) {
			met(labels{"test": "3:1"}, folder.Company.Name, ago, t.String())
			break
		}
	}
	doubled := func(now, then int64) bool { return then >= fewestMS && now > 2*then }
	for ago := 0; ago <= stimulationMonths; ago++ {
		if t, then := at("", ago), at("", ago+12); doubled(t.terminatingMS, then.terminatingMS) || doubled(t.originatingMS, then.originatingMS) {
			met(labels{"test": "growth"}, folder.Company.Name, ago, fmt.Sprintf("%s, from %s a year before", t, then))
			break
		}
	}
}

// interstateTime returns a sum's interstate access time, if it was at one of the company's end offices.
// Time of unknown jurisdiction, such as most toll-free calls', goes by the reported PIU, or else by half:
// to leave it out would understate the originating side.
func interstateTime(folder *carrier.Folder, s usage.Sum) (t interstate, office string) {
	c, ms := &s.Card.Class, s.MS()
	if c.Owner != tariff.Company || c.Service != tariff.Access || c.Jurisdiction == tariff.Intrastate {
		return t, ""
	}
	if c.Jurisdiction == tariff.Unknown {
		ms /= 2
		if piu, ok := usage.PIU(folder, c, monthsBefore(s.Day, 0)); ok {
			ms = s.MS() * piu.Percent.Shift(2).IntPart() / 10_000
		}
	}
	if c.Direction == tariff.Terminating {
		return interstate{terminatingMS: ms}, c.EndOffice
	}
	return interstate{originatingMS: ms}, c.EndOffice
}
