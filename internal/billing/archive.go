package billing

import (
	"cmp"
	"context"
	"slices"
	"sync/atomic"

	"tollgate.example/tollgate/internal/store"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/invoice"
)

// An Archive is every issued invoice, with the runs that issued them. It is shared, and must not be changed.
type Archive struct {
	Runs     store.Runs
	Invoices []invoice.Invoice
}

// An ArchiveCache saves parsing years of invoices for each page. They change only when a run is added.
type ArchiveCache struct{ last atomic.Pointer[Archive] }

// Archive returns all that has been issued.
func (b *Books) Archive(ctx context.Context, cache *ArchiveCache) (*Archive, error) {
	for a := cache.last.Load(); ; {
		// Invoices that were read between two equal counts of the runs are those of exactly these runs.
		runs, err := b.Store.Runs(ctx)
		if err != nil {
			return nil, err
		}
		if a != nil && len(a.Runs) == len(runs) {
			cache.last.Store(a)
			return a, nil
		}
		a = &Archive{Runs: runs}
		if a.Invoices, err = b.Store.Invoices(ctx, store.InvoiceFilter{}); err != nil {
			return nil, err
		}
	}
}

// Closed reports whether each period that starts in a month stands issued for every account.
func (a *Archive) Closed(folder *carrier.Folder, month calendar.Period) bool {
	return !slices.ContainsFunc(folder.Periods(month), func(period calendar.Period) bool { return !a.Runs.Issued(period) })
}

// Issued returns a month's invoices and credit memos.
func (a *Archive) Issued(month calendar.Period) (invoices []invoice.Invoice) {
	for _, inv := range a.Invoices {
		if monthOf(inv.Period) == month {
			invoices = append(invoices, inv)
		}
	}
	return invoices
}

// Unissued returns those of some drafts whose accounts are still to be issued.
func (a *Archive) Unissued(drafts []invoice.Invoice) []invoice.Invoice {
	return slices.DeleteFunc(slices.Clone(drafts), func(inv invoice.Invoice) bool { return a.Runs.Issuer(inv.Period, inv.Account) != nil })
}

// Next returns the first month that is not wholly issued. There is none until billing has begun.
func (a *Archive) Next(folder *carrier.Folder) (month calendar.Period, begun bool) {
	if len(a.Runs) == 0 {
		return month, false
	}
	// An account that was passed over is caught up by adjustment, so only the last month issued can be part done.
	last := slices.MaxFunc(a.Runs, func(x, y store.Run) int { return cmp.Compare(x.Period.First, y.Period.First) })
	month = monthOf(last.Period)
	if a.Closed(folder, month) {
		return month.Add(1), true
	}
	return month, true
}
