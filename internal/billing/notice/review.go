package notice

import (
	"context"
	"time"

	"tollgate.example/tollgate/internal/billing"
	"tollgate.example/tollgate/pkg/blocking"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/carrier"
)

// A Review is how every trunk group stands at the end of a day.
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
	if err := books.Store.UpdateTotals(ctx, time.Time{}); err != nil {
		return r, err
	}
	if err := books.Store.RefreshTrunkHours(ctx); err != nil {
		return r, err
	}
	r.Statuses, err = books.Store.BlockingStatus(ctx, r.Folder, r.Day)
	return r, err
}
