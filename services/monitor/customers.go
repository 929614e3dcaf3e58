package monitor

import (
	"context"
	"fmt"
	"math"
	"time"

	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/classify"
	"tollgate.example/tollgate/pkg/tariff"
	"tollgate.example/tollgate/pkg/usage"
)

const piuDays = 30

// checkTraffic looks at the mix of calls, which moves slowly.
func (s *Service) checkTraffic(ctx context.Context, folder *carrier.Folder, now time.Time, r *report) error {
	numbers, err := s.store.CallingNumbers(ctx, now.Add(-day), now.Add(clockSkew))
	if err != nil {
		return err
	}
	today := dayOf(folder, now)
	for _, n := range numbers {
		c := folder.Customer(n.Customer).AsOf(today)
		if c == nil || c.ID != n.Customer {
			continue // its calls have yet to be re-rated
		}
		r.set(customerNumberless, share(n.Missing, n.Calls), c.ID)
		if n.Calls >= folder.Alerts.MinCalls && over(n.Missing, n.Calls, folder.Alerts.NumberlessPercent) {
			r.find(finding{
				alert: callingNumberMissing, labels: labels{"customer": c.ID},
				summary: fmt.Sprintf("%.1f%% of the last day's %d calls from %s had no calling number.", 100*share(n.Missing, n.Calls), n.Calls, c.Name),
			})
		}
	}
	sums, err := s.store.AccessTime(ctx, folder, monthsBefore(today, stimulationMonths+12), today-piuDays, today)
	if err == nil {
		judgePIU(folder, sums, today, r)
		judgeStimulation(folder, sums, today, r)
	}
	return err
}

// judgePIU compares each reported PIU with the customer's calls whose jurisdiction is known.
func judgePIU(folder *carrier.Folder, sums []usage.Sum, today calendar.Date, r *report) {
	type key struct {
		usage.Account
		factor carrier.FactorName
	}
	type sample struct{ calls, ms, interstateMS int64 }
	samples := map[key]sample{}
	for _, s := range sums {
		c := &s.Card.Class
		// Toll-free calls have a factor of their own, and are placed only where the switch records the translation.
		if s.Day < today-piuDays || !isKnownAccess(c) || c.TollFree {
			continue
		}
		k := key{usage.Account{Customer: c.Payer, State: c.State}, carrier.PIU}
		if c.Direction == tariff.Terminating && c.PayerKind == carrier.IXC {
			k.factor = carrier.PIUTerminating
		}
		sum := samples[k]
		sum.calls, sum.ms = sum.calls+s.Calls, sum.ms+s.MS()
		if c.Jurisdiction == tariff.Interstate {
			sum.interstateMS += s.MS()
		}
		samples[k] = sum
	}
	for k, s := range samples {
		reported := folder.Factor(k.Customer, k.State, k.factor, calendar.MonthOf(today).First)
		if reported == nil || s.ms == 0 {
			continue
		}
		said, measured := reported.Percent.Shift(-2).InexactFloat64(), share(s.interstateMS, s.ms)
		r.set(reportedPIU, said, k.Customer, k.State, string(k.factor))
		r.set(measuredPIU, measured, k.Customer, k.State, string(k.factor))
		// A few long calls can sway a small sample. This is about two standard errors.
		chance := 1.6 / math.Sqrt(float64(s.calls))
		if s.calls >= folder.Alerts.MinCalls && math.Abs(measured-said) > folder.Alerts.PIUPoints.Shift(-2).InexactFloat64()+chance {
			r.find(finding{
				alert: piuMismatch, labels: labels{"customer": k.Customer, "state": k.State, "factor": string(k.factor)},
				summary: fmt.Sprintf("%s reported a %s of %s%% for %s, but %d calls of the last %d days measure %.0f%%.",
					k.Customer, k.factor, reported.Percent, k.State, s.calls, piuDays, 100*measured),
			})
		}
	}
}

func isKnownAccess(c *classify.Class) bool {
	return c.Outcome == classify.Billed && c.Service == tariff.Access && c.Jurisdiction != tariff.Unknown
}
