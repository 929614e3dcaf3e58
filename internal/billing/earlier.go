package billing

import (
	"context"
	"fmt"
	"slices"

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
	issued, err := d.store.Invoices(ctx, store.InvoiceFilter{})
	if err != nil {
		return nil, err
	}
	history := invoice.History{Issued: issued}
	expired, err := d.expired(ctx, d.Period)
	if err != nil {
		return nil, err
	}
	lastMonth, reworked := d.Period.Add(-1), map[calendar.Period]invoice.Rework{}
	for _, run := range runs {
		month := monthOf(run.Period)
		if run.Voids != "" || !isOpen(d.folder, d.Period, run) {
			continue
		}
		r, done := reworked[month]
		if !done {
			if r, err = d.rework(ctx, month); err != nil {
				return nil, err
			}
			reworked[month] = r
		}
		r.Period, r.Covers = run.Period, runs.Covers(run)
		history.Reworked = append(history.Reworked, r)
	}
	if r, done := reworked[lastMonth]; done && !r.KeepUsage {
		history.LastMonth = r.Drafts
	} else if history.LastMonth, err = d.roughly(ctx, lastMonth); err != nil {
		return nil, err
	}
	return &earlierMonths{runs, history, expired}, nil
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

func (d *Draft) expired(ctx context.Context, month calendar.Period) (bool, error) {
	start, end := d.folder.Days(month).Bounds(d.folder.Company.Zone)
	return d.store.HasExpired(ctx, start, end)
}

func (d *Draft) rework(ctx context.Context, month calendar.Period) (r invoice.Rework, err error) {
	if r.KeepUsage, err = d.expired(ctx, month); err != nil {
		return r, err
	}
	var again reckoning
	if r.KeepUsage {
		again, err = d.reckoner.bill(ctx, month, nil)
	} else {
		again, err = d.reckoner.month(ctx, month)
	}
	if err != nil {
		return r, fmt.Errorf("working %s out again, to adjust it: %w", month, err)
	}
	r.Drafts = again.invoices
	return r, nil
}
