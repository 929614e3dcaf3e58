package notice

import (
	"context"
	"fmt"
	"slices"
	"time"

	"tollgate.example/tollgate/internal/billing"
	"tollgate.example/tollgate/pkg/blocking"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/carrier"
)

// A Review is how each trunk group that is in force on a day stands at its end.
type Review struct {
	Folder   *carrier.Folder
	Day      calendar.Date
	Statuses []blocking.Status
	// Absent is what the evidence is known to lack.
	Absent billing.Absent
}

// ReviewGroups waits for the calls that are on their way, and reviews each group. The zero day is today.
func ReviewGroups(ctx context.Context, books *billing.Books, day calendar.Date) (r Review, err error) {
	r = Review{Folder: books.Folder, Day: day}
	if day == 0 {
		if r.Day, err = books.Today(ctx); err != nil {
			return r, err
		}
	}
	if r.Absent, err = books.Await(ctx); err != nil {
		return r, err
	}
	// An edit of the folder may have changed which group a recent call used, or who pays for it.
	evidence := r.Day - calendar.Date(r.Folder.Alerts.EvidenceDays)
	for month := calendar.MonthOf(evidence); month.First <= r.Day; month = month.Add(1) {
		if _, err := books.Rerate(ctx, month, false); err != nil {
			return r, err
		}
	}
	if err := books.Store.UpdateTotals(ctx, time.Time{}); err != nil {
		return r, err
	}
	if err := books.Store.RefreshTrunkHours(ctx); err != nil {
		return r, err
	}
	r.Statuses, err = books.Store.BlockingStatus(ctx, r.Folder, r.Day)
	r.Statuses = slices.DeleteFunc(r.Statuses, func(s blocking.Status) bool { return !s.Group.Covers(r.Day) })
	return r, err
}

// Find returns the status of the group named SWITCH/ID, or by its id alone.
func (r Review) Find(name string) (*blocking.Status, error) {
	g, err := r.Folder.FindTrunkGroup(name)
	if err != nil {
		return nil, err
	}
	i := slices.IndexFunc(r.Statuses, func(s blocking.Status) bool { return s.Group == g.On(r.Day) })
	if i < 0 {
		return nil, fmt.Errorf("%s is not in force on %s; see its start and end in trunk_groups.csv", g, r.Day)
	}
	return &r.Statuses[i], nil
}
