// Package reconcile proves that a bill is complete: what was read, where each record ended, and
// what never came.
package reconcile

import (
	"context"
	"slices"
	"time"

	"tollgate.example/tollgate/internal/billing"
	"tollgate.example/tollgate/internal/store"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/cdr"
	"tollgate.example/tollgate/pkg/tariff"
)

// A Report covers one period, or all that is stored.
type Report struct {
	Sources []Source
	Days    []Day
	// Silent are the company's switches that have trunk groups, and no record at all.
	Silent []string
	Gaps   []Gap
	// Absent is what is known of, and is not in the store.
	Absent billing.Absent

	zone *time.Location
}

// A Source is a file or sender, over every time that it was read.
type Source struct {
	Name string
	store.Outcomes
	// Missing records were accepted, and never reached the store.
	Missing int64
}

// A Day is the calls that one switch seized on one day.
type Day struct {
	Switch string
	Day    calendar.Date
	store.Outcomes
}

// A Gap is a run of whole hours in which a switch seized no call.
type Gap struct {
	Switch     string
	Start, End time.Time
}

// Make reconciles the days that a month's invoices cover, or all time for the zero Period.
// It first waits for the calls that are on their way.
func Make(ctx context.Context, books *billing.Books, period calendar.Period) (*Report, error) {
	absent, err := books.Await(ctx)
	if err != nil {
		return nil, err
	}
	db, folder := books.Store, books.Folder
	r := &Report{Absent: absent, zone: folder.Company.Zone}
	start, end := cdr.Earliest.Time(), cdr.Latest.Time()
	if period != (calendar.Period{}) {
		start, end = folder.Days(period).Bounds(r.zone)
	}
	err = db.OutcomesBySource(ctx, start, end, func(name string, e store.Outcomes) { r.Sources = append(r.Sources, Source{Name: name, Outcomes: e}) })
	if err != nil {
		return nil, err
	}
	var short []uint64
	for _, l := range absent.Lost {
		short = append(short, l.Load)
		i := slices.IndexFunc(r.Sources, func(s Source) bool { return s.Name == l.Source })
		if i < 0 {
			i, r.Sources = len(r.Sources), append(r.Sources, Source{Name: l.Source})
		}
		source := &r.Sources[i]
		source.Missing += l.Missing
		if l.Stored {
			// They arrived, so they would otherwise pass for duplicates.
			source.Read -= min(l.Missing, source.Duplicate())
		}
	}

	hours := map[string][]time.Time{}
	var first, last time.Time
	err = db.OutcomesByHour(ctx, start, end, short, func(at string, hour time.Time, e store.Outcomes) {
		r.addHour(at, hour, e)
		hours[at] = append(hours[at], hour)
		if first.IsZero() || hour.Before(first) {
			first = hour
		}
		if hour.After(last) {
			last = hour
		}
	})
	if err != nil {
		return nil, err
	}
	if period == (calendar.Period{}) && !first.IsZero() {
		start, end = first, last.Add(time.Hour)
	}
	// The hour in progress is not yet a gap.
	if now := time.Now().Truncate(time.Hour); now.Before(end) {
		end = now
	}
	r.findSilence(folder, hours, start.Truncate(time.Hour), end.Truncate(time.Hour))
	return r, nil
}

func (r *Report) addHour(at string, hour time.Time, e store.Outcomes) {
	day := calendar.Of(hour.In(r.zone))
	if n := len(r.Days); n == 0 || r.Days[n-1].Switch != at || r.Days[n-1].Day != day {
		r.Days = append(r.Days, Day{Switch: at, Day: day})
	}
	add(&r.Days[len(r.Days)-1].Outcomes, e)
}

func add(sum *store.Outcomes, e store.Outcomes) {
	sum.Read += e.Read
	sum.Rejected += e.Rejected
	sum.OtherPeriod += e.OtherPeriod
	sum.Held += e.Held
	sum.NotBillable += e.NotBillable
	sum.Billed += e.Billed
	sum.Lost += e.Lost
}

func (r *Report) findSilence(folder *carrier.Folder, hours map[string][]time.Time, start, end time.Time) {
	first, last := calendar.Of(start.In(r.zone)), calendar.Of(end.Add(-1).In(r.zone))
	for _, office := range folder.Offices {
		heard := hours[office.CLLI]
		if len(heard) == 0 {
			inService := func(latest *carrier.TrunkGroup) bool {
				g := latest.AsOf(last)
				return g.Switch.CLLI == office.CLLI && g.Switch.Owner == tariff.Company && g.Start <= last && (g.End == 0 || g.End >= first)
			}
			if slices.ContainsFunc(folder.TrunkGroups, inService) {
				r.Silent = append(r.Silent, office.CLLI)
			}
			continue
		}
		next := start
		for _, hour := range append(heard, end) {
			if hour.After(end) {
				hour = end
			}
			if hour.After(next) {
				r.Gaps = append(r.Gaps, Gap{office.CLLI, next, hour})
			}
			next = hour.Add(time.Hour)
		}
	}
}
