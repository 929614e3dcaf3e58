package billing

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"tollgate.example/tollgate/internal/billing/documents"
	"tollgate.example/tollgate/internal/store"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/fault"
	"tollgate.example/tollgate/pkg/invoice"
)

// Issued is what came of issuing a month.
type Issued struct {
	// Invoices are all of the month's, and New counts those that were issued just now.
	Invoices []invoice.Invoice
	New      int
	// Warnings are what the company should know of them.
	Warnings fault.List
}

// Issue numbers and freezes the invoices of each period that starts in a month and has ended, unless
// that is done already. One bill day's refusal does not hold up another's, so there can be both
// new invoices and an error.
func (b *Books) Issue(ctx context.Context, month calendar.Period) (issued Issued, err error) {
	absent, err := b.Await(ctx)
	if err != nil {
		return issued, err
	}
	issued.Warnings = slices.Concat(absent.Warnings(), b.Folder.Warnings)
	today, err := b.Today(ctx)
	if err != nil {
		return issued, err
	}
	periods := b.Folder.Periods(month)
	if first := periods[0]; today < first.BillDate() {
		return issued, fmt.Errorf("%s has not ended, and can be issued from %s; until then use 'tollgate invoice draft'", month, first.BillDate())
	}
	var refusals []error
	for _, period := range periods {
		if today < period.BillDate() {
			issued.Warnings.Add(fault.Fault{Problem: fmt.Sprintf("the period from %s has not ended", period.First), Fix: "issue again on or after " + period.BillDate().String()})
			continue
		}
		count, doubts, err := b.issuePeriod(ctx, period)
		if err != nil && !slices.ContainsFunc(refusals, func(other error) bool { return other.Error() == err.Error() }) {
			refusals = append(refusals, err)
		}
		issued.New += count
		issued.Warnings = addNew(issued.Warnings, doubts...)
	}
	issued.Invoices, err = b.Invoices(ctx, store.InvoiceFilter{Month: month})
	return issued, errors.Join(append(refusals, err)...)
}

// issuePeriod goes round once more each time that another run gets in first.
func (b *Books) issuePeriod(ctx context.Context, period calendar.Period) (issued int, warnings fault.List, err error) {
	for {
		if runs, err := b.Store.Runs(ctx); err != nil || runs.Issued(period) {
			return 0, nil, err
		}
		d, err := b.draft(ctx, monthOf(period))
		if err != nil || d.runs.Issued(period) {
			return 0, nil, err
		}
		d.Invoices = slices.DeleteFunc(d.Invoices, func(inv invoice.Invoice) bool { return inv.Period != period })
		switch next, begun := d.next(period); {
		case len(d.Invoices) == 0 && (next.First > period.First || next == period && !begun):
			// Billing had not begun. A run for what may be a wrong month would oblige every month since.
			return 0, d.warnings, nil
		case next != period:
			return 0, nil, fmt.Errorf("periods are issued in order, and the next is %s, from %s to %s", next, next.First, next.Last)
		}
		if err := d.priced(); err != nil {
			return 0, nil, err
		}
		if won, err := d.freeze(ctx, period); err != nil {
			return 0, nil, err
		} else if !won {
			continue
		}
		d.notes = nil
		if d.Summary.Held > 0 {
			d.notes.Add(fault.Fault{Problem: fmt.Sprintf("%d calls of %s are held", d.Summary.Held, d.Period), Fix: "once they are released, the next invoices will bill them"})
		}
		return len(d.Invoices), d.Warnings(), nil
	}
}

// next returns the period whose turn it is on a period's bill day, since each balance starts from
// the one before, and whether any has been issued on that day.
func (d *Draft) next(period calendar.Period) (next calendar.Period, begun bool) {
	for _, run := range slices.Backward(d.runs) {
		if period.Holding(run.Period.First) == run.Period {
			return run.Period.Add(1), true
		}
	}
	// Billing starts with the first run's month, on every bill day.
	if len(d.runs) > 0 && monthOf(period).First < monthOf(d.runs[0].Period).First {
		return d.runs[0].Period.OnBillDay(period.First.Time().Day()), false
	}
	// A month issued on another bill day must not be passed over on this one: nothing would ever bill it.
	next = period
	for _, r := range d.reworked {
		for i := range r.Drafts {
			if inv := &r.Drafts[i]; inv.Period.First < next.First && period.Holding(inv.Period.First) == inv.Period && !inv.Empty() {
				next = inv.Period
			}
		}
	}
	return next, false
}

func (d *Draft) priced() error {
	const most = 10
	var causes []string
	for _, inv := range d.Invoices {
		for _, u := range inv.Unpriced {
			if cause := fmt.Sprintf("%s in %s: %s", inv.Customer, inv.State, u.Cause); !slices.Contains(causes, cause) {
				causes = append(causes, cause)
			}
		}
	}
	if causes == nil {
		return nil
	}
	return fmt.Errorf("%s cannot be issued while anything is unpriced; 'tollgate invoice draft' lists it all in unpriced.csv:\n  %s",
		d.Period, strings.Join(causes[:min(len(causes), most)], "\n  "))
}

func (d *Draft) freeze(ctx context.Context, period calendar.Period) (won bool, err error) {
	run := store.Run{Sequence: 1, Period: period, LastSerial: int64(d.folder.Billing.FirstInvoice) - 1}
	if len(d.runs) > 0 {
		last := d.runs[len(d.runs)-1]
		run.Sequence, run.LastSerial = last.Sequence+1, max(run.LastSerial, last.LastSerial)
	}
	for i := range d.Invoices {
		run.LastSerial++
		d.Invoices[i].Number = fmt.Sprintf("%s%06d", d.folder.Billing.InvoicePrefix, run.LastSerial)
	}
	rendered, err := documents.Render(d.Invoices)
	if err != nil {
		return false, err
	}
	files := make([]map[string][]byte, len(rendered))
	for i, document := range rendered {
		files[i] = document.Files
	}
	return d.store.Issue(ctx, run, d.Invoices, files)
}
