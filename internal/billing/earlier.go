package billing

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"

	"tollgate.example/tollgate/internal/store"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/fault"
	"tollgate.example/tollgate/pkg/invoice"
)

func monthOf(period calendar.Period) calendar.Period { return calendar.MonthOf(period.First) }

// isOpen reports whether a month's invoices adjust an issued period.
func isOpen(folder *carrier.Folder, month calendar.Period, run store.Run) bool {
	return run.Period.First < month.First && run.Period.First >= month.Add(-folder.Billing.AdjustMonths).First
}

// earlierMonths are what a month's drafts take from those before it. Using them does not change them.
type earlierMonths struct {
	runs    store.Runs
	history invoice.History
	// expired says that the month itself has lost calls to retention.
	expired bool
}

// readEarlier reads the earlier invoices, and works out again the months that are open to adjustment.
func (d *Draft) readEarlier(ctx context.Context) (*earlierMonths, error) {
	runs := d.reckoner.runs
	open := slices.DeleteFunc(slices.Clone(runs), func(run store.Run) bool { return run.Voids != "" || !isOpen(d.folder, d.Period, run) })
	expired, err := d.store.Expired(ctx)
	if err != nil {
		return nil, err
	}
	var history invoice.History
	var reworked map[calendar.Period]*invoice.Rework
	var both errgroup.Group
	both.Go(func() (err error) {
		history.Issued, err = d.store.Invoices(ctx, store.InvoiceFilter{})
		return err
	})
	both.Go(func() (err error) {
		reworked, err = d.rework(ctx, open, expired)
		return err
	})
	if err := both.Wait(); err != nil {
		return nil, err
	}
	for _, run := range open {
		r := *reworked[monthOf(run.Period)]
		r.Period, r.Covers = run.Period, runs.Covers(run)
		history.Reworked = append(history.Reworked, r)
	}
	lastMonth := d.Period.Add(-1)
	if r, done := reworked[lastMonth]; done && !r.KeepUsage {
		history.LastMonth = r.Drafts
	} else if history.LastMonth, err = d.roughly(ctx, lastMonth); err != nil {
		return nil, err
	}
	return &earlierMonths{runs, history, d.hasLost(d.Period, expired)}, nil
}

// roughly bills a month's usage from the running totals as they are, which will do for a warning.
func (d *Draft) roughly(ctx context.Context, month calendar.Period) ([]invoice.Invoice, error) {
	sums, err := d.books.runningSums(ctx, d.folder.Days(month))
	if err != nil || len(sums) == 0 {
		return nil, err
	}
	priced := d.reckoner.pricer(carrier.Edition).price(sums)
	return invoice.Draft(d.folder, month, statementsFrom(d.folder, month, priced)), nil
}

// carry adds to the invoices all that follows from those issued for earlier months.
func (d *Draft) carry(earlier *earlierMonths) error {
	history := earlier.history
	d.runs = earlier.runs
	if earlier.expired {
		d.warnings = addNew(slices.Clone(d.warnings), fault.Fault{Problem: fmt.Sprintf("retention has deleted calls of %s, so its usage may be short, and is never adjusted", d.Period),
			Fix: "if it is not yet issued, send them again first"})
	}
	invoices, err := history.Settle(d.folder, d.Period, d.Invoices)
	if err != nil {
		return err
	}
	d.reworked = history.Reworked
	d.setInvoices(invoices)
	d.addNotes()
	return nil
}

// addNotes says where the drafts are not what issuing them now would give, or are not fit to send.
func (d *Draft) addNotes() {
	d.notes = append(d.notes, d.orderNotes()...)
	if d.folder.Billing.RemitTo == nil && len(d.Invoices) > 0 {
		d.notes.Add(fault.Fault{File: "tollgate.yaml", Field: "remit_to", Problem: "is not given, so the invoices do not say where to pay", Fix: "add it under billing"})
	}
}

// hasLost reports whether retention has deleted calls of a month.
func (d *Draft) hasLost(month calendar.Period, expired store.Expired) bool {
	return expired.Within(d.folder.Days(month).Bounds(d.folder.Company.Zone))
}

// rework drafts the months of some runs again, as they would be today.
func (d *Draft) rework(ctx context.Context, runs store.Runs, expired store.Expired) (map[calendar.Period]*invoice.Rework, error) {
	reworked := map[calendar.Period]*invoice.Rework{}
	var stored calendar.Period // the days of the months that still have their calls
	for _, run := range runs {
		month := monthOf(run.Period)
		if reworked[month] != nil {
			continue
		}
		lost := d.hasLost(month, expired)
		reworked[month] = &invoice.Rework{KeepUsage: lost}
		if days := d.folder.Days(month); !lost {
			stored.First, stored.Last = min(cmp.Or(stored.First, days.First), days.First), max(stored.Last, days.Last)
		}
	}
	if stored.First != 0 {
		if err := d.reckoner.readAhead(ctx, stored); err != nil {
			return nil, fmt.Errorf("reading the issued months, to adjust them: %w", err)
		}
	}
	var months errgroup.Group
	months.SetLimit(runtime.GOMAXPROCS(0))
	for month, r := range reworked {
		months.Go(func() (err error) {
			var again reckoning
			if r.KeepUsage {
				again, err = d.reckoner.bill(ctx, month, nil)
			} else {
				again, err = d.reckoner.month(ctx, month)
			}
			if err != nil {
				return fmt.Errorf("working %s out again, to adjust it: %w", month, err)
			}
			r.Drafts = again.invoices
			return nil
		})
	}
	return reworked, months.Wait()
}
