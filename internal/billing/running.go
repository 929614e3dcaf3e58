package billing

import (
	"context"

	"tollgate.example/tollgate/internal/billing/corrections"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/classify"
)

// A Running is a draft from the running totals, which are some seconds behind the calls. It is for
// looking at, not for issuing. Of its Summary only Billed, NotBillable and Held are counted.
type Running struct {
	*Draft
	// CatchingUp counts the calls on which an edit of the folder has yet to be tried. They are in
	// the figures with their old classes, and most often few of them will change.
	CatchingUp int64
	// Stale counts those of them that are left out, since their customer or state has left the folder.
	Stale int64
	// HeldMS runs from seizure to release.
	HeldMS int64
}

// Running drafts a month by itself, at a cost that does not grow with its calls.
func (b *Books) Running(ctx context.Context, month calendar.Period) (*Running, error) {
	days := b.Folder.Days(month)
	stored, err := b.Store.RunningSums(ctx, days, b.Folder.Company.Zone)
	if err != nil {
		return nil, err
	}
	survey, err := corrections.NewSurveyor(b.Store, b.Folder).Survey(ctx, days, stored)
	if err != nil {
		return nil, err
	}
	// A month that retention has deleted has totals, and no calls to catch up.
	start, end := days.Bounds(b.Folder.Company.Zone)
	expired, err := b.Store.HasExpired(ctx, start, end)
	if err != nil {
		return nil, err
	}
	r := &Running{}
	if !expired {
		r.CatchingUp = survey.Doubtful()
	}
	for _, sum := range stored {
		if !canBill(b.Folder, sum.Card) {
			r.Stale += sum.Calls
		}
	}
	reckoner, err := b.reckoner(ctx, b.runningSums)
	if err != nil {
		return nil, err
	}
	own, err := reckoner.bill(ctx, month, billable(b.Folder, stored))
	if err != nil {
		return nil, err
	}
	r.Draft = b.newDraft(month, reckoner, own)
	for _, sum := range r.Sums {
		r.Summary.add(sum)
		if sum.Card.Class.Outcome == classify.Held {
			r.HeldMS += sum.SeizedMS
		}
	}
	return r, nil
}

// A Cache keeps the earlier months of the month last drafted. They are years of invoices and reworked
// months, which seldom change while the month's own calls stream in.
type Cache struct {
	// lock is held by the one request that may use the rest. Unlike a mutex, it can be given up on.
	lock    chan struct{}
	key     cacheKey
	earlier *earlierMonths
}

// A cacheKey is all that the earlier months are worked out from.
type cacheKey struct {
	folder *carrier.Folder
	month  calendar.Period
	stamp  uint64
}

// NewCache returns an empty cache, which is safe for many goroutines.
func NewCache() *Cache { return &Cache{lock: make(chan struct{}, 1)} }

// Carried returns the draft with its balances, adjustments and late fees.
func (r *Running) Carried(ctx context.Context, cache *Cache) (*Draft, error) {
	select {
	case cache.lock <- struct{}{}:
		defer func() { <-cache.lock }()
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	// Read first, so that a change during the work is seen next time.
	_, end := r.folder.Days(r.Period.Add(-1)).Bounds(r.folder.Company.Zone)
	stamp, err := r.store.Stamp(ctx, end)
	if err != nil {
		return nil, err
	}
	key := cacheKey{r.folder, r.Period, stamp}
	if key != cache.key {
		earlier, err := r.readEarlier(ctx)
		if err != nil {
			return nil, err
		}
		cache.key, cache.earlier = key, earlier
	}
	carried := *r.Draft
	err = carried.carry(cache.earlier)
	return &carried, err
}
