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
	"tollgate.example/tollgate/pkg/usage"
)

func monthOf(period calendar.Period) calendar.Period { return calendar.MonthOf(period.First) }

// isOpen reports whether a month's invoices adjust an issued period.
func isOpen(folder *carrier.Folder, month calendar.Period, run store.Run) bool {
	return run.Period.First < month.First && run.Period.First >= month.Add(-folder.Billing.AdjustMonths).First
}

// Months returns those whose calls a month's invoices are worked out from: the issued ones that
// are open to adjustment, and then itself.
func Months(ctx context.Context, db *store.Store, folder *carrier.Folder, month calendar.Period) (months []calendar.Period, err error) {
	runs, err := db.Runs(ctx)
	for _, run := range runs {
		if isOpen(folder, month, run) && !slices.Contains(months, monthOf(run.Period)) {
			months = append(months, monthOf(run.Period))
		}
	}
	return append(months, month), err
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
	// The runs are read first. If one is added after this, issuing under the next sequence fails.
	runs, err := d.store.Runs(ctx)
	if err != nil {
		return nil, err
	}
	var history invoice.History
	if history.Issued, err = d.store.Invoices(ctx, store.InvoiceFilter{Before: d.Period}); err != nil {
		return nil, err
	}
	expired, err := d.expired(ctx, d.Period)
	if err != nil {
		return nil, err
	}
	lastMonth, reworked := d.Period.Add(-1), map[calendar.Period]invoice.Rework{}
	for _, run := range runs {
		month := monthOf(run.Period)
		if !isOpen(d.folder, d.Period, run) {
			continue
		}
		r, done := reworked[month]
		if !done {
			if r, err = d.rework(ctx, month); err != nil {
				return nil, err
			}
			reworked[month] = r
		}
		r.Period = run.Period
		history.Reworked = append(history.Reworked, r)
	}
	if r, done := reworked[lastMonth]; done && !r.KeepUsage {
		history.LastMonth = r.Drafts
	} else if sums, err := currentSums(ctx, d.source, d.folder, lastMonth); err == nil && len(sums) > 0 {
		// Only a warning hangs on these, so stale calls do not stop the draft.
		history.LastMonth = invoicesFrom(d.folder, lastMonth, sums)
	}
	return &earlierMonths{runs, history, expired}, nil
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
	for _, period := range d.folder.Periods(d.Period) {
		days := fmt.Sprintf("%s to %s", period.First, period.Last)
		if next, _ := d.next(period); d.runs.Issued(period) {
			d.notes.Add(fault.Fault{Problem: days + " is already issued, and this draft shows it as it is worked out today",
				Fix: "any difference goes on the next invoices, and 'tollgate invoice print' gives those that were issued"})
		} else if next.First < period.First {
			d.notes.Add(fault.Fault{Problem: fmt.Sprintf("the balances for %s leave out %s, which is not issued", days, next), Fix: "issue that first"})
		}
	}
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
	var sums []store.CardSum
	if !r.KeepUsage {
		if sums, err = currentSums(ctx, d.source, d.folder, month); err != nil {
			return r, fmt.Errorf("working %s out again, to adjust it: %w", month, err)
		}
	}
	r.Drafts = invoicesFrom(d.folder, month, sums)
	return r, nil
}

func invoicesFrom(folder *carrier.Folder, month calendar.Period, stored []store.CardSum) []invoice.Invoice {
	return invoice.Draft(folder, month, statementsFrom(folder, month, stored))
}

func statementsFrom(folder *carrier.Folder, month calendar.Period, stored []store.CardSum) []usage.Statement {
	var sums []usage.Sum
	for _, sum := range stored {
		if InPeriod(folder, month, sum.Sum) {
			sums = append(sums, sum.Sum)
		}
	}
	return usage.Bill(folder, month, sums)
}

// InPeriod reports whether some calls are in their payer's period, or with none, the company's.
func InPeriod(folder *carrier.Folder, month calendar.Period, sum usage.Sum) bool {
	return folder.Period(month, sum.Card.Class.Payer).Contains(sum.Day)
}
