package draft

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"tollgate.example/tollgate/internal/documents"
	"tollgate.example/tollgate/internal/store"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/fault"
	"tollgate.example/tollgate/pkg/invoice"
)

// Issue numbers and freezes the invoices of each period that starts in a month and has ended, unless
// that is done already. It returns how many it issued, and what the company should know of them.
func Issue(ctx context.Context, db *store.Store, folder *carrier.Folder, month calendar.Period) (issued int, warnings fault.List, err error) {
	now, err := db.Now(ctx)
	if err != nil {
		return 0, nil, err
	}
	today, periods := calendar.Of(now.In(folder.Company.Zone)), folder.Periods(month)
	if first := periods[0]; today < first.BillDate() {
		return 0, nil, fmt.Errorf("%s has not ended, and can be issued from %s; until then use 'tollgate invoice draft'", month, first.BillDate())
	}
	for _, period := range periods {
		if today < period.BillDate() {
			warnings.Add(fault.Fault{Problem: fmt.Sprintf("the period from %s has not ended", period.First), Fix: "issue again on or after " + period.BillDate().String()})
			continue
		}
		count, doubts, err := issuePeriod(ctx, db, folder, period)
		if err != nil {
			return issued, warnings, err
		}
		issued, warnings = issued+count, append(warnings, doubts...)
	}
	return issued, warnings, nil
}

// issuePeriod goes round once more each time that another run gets in first.
func issuePeriod(ctx context.Context, db *store.Store, folder *carrier.Folder, period calendar.Period) (issued int, warnings fault.List, err error) {
	isThis := func(run store.Run) bool { return run.Period == period }
	for {
		if runs, err := db.Runs(ctx); err != nil || slices.ContainsFunc(runs, isThis) {
			return 0, nil, err
		}
		d, err := Make(ctx, db, folder, monthOf(period))
		if err == nil {
			err = d.Carry(ctx)
		}
		if err != nil || slices.ContainsFunc(d.runs, isThis) {
			return 0, nil, err
		}
		d.Invoices = slices.DeleteFunc(d.Invoices, func(inv invoice.Invoice) bool { return inv.Period != period })
		first, err := d.inTurn(period)
		if err = errors.Join(err, d.priced()); err != nil || first && len(d.Invoices) == 0 {
			// A first run with nothing in it is a wrong month, and would oblige every month since.
			return 0, nil, err
		}
		if won, err := d.freeze(ctx, period); err != nil {
			return 0, nil, err
		} else if !won {
			continue
		}
		if d.warnings = nil; d.Summary.Held > 0 {
			d.warnings.Add(fault.Fault{Problem: fmt.Sprintf("%d calls of %s are held", d.Summary.Held, d.Period), Fix: "once they are released, the next invoices will bill them"})
		}
		return len(d.Invoices), d.Warnings(), nil
	}
}

// inTurn refuses a period that does not follow the last one issued on its bill day, since each
// balance starts from the one before.
func (d *Draft) inTurn(period calendar.Period) (first bool, err error) {
	for _, run := range slices.Backward(d.runs) {
		if period.Holding(run.Period.First) != run.Period {
			continue
		}
		if next := run.Period.Add(1); next != period {
			return false, fmt.Errorf("periods are issued in order: the last was %s, so the next is %s", run.Period, next)
		}
		return false, nil
	}
	return true, nil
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

// Print writes issued invoices to a folder as they were first written, and returns their pages.
func Print(ctx context.Context, db *store.Store, dir string, invoices []invoice.Invoice) (paths []string, err error) {
	stored := make([]documents.Document, len(invoices))
	for i := range invoices {
		stored[i].Invoice = &invoices[i]
		if stored[i].Files, err = db.InvoiceFiles(ctx, invoices[i].Number); err != nil {
			return nil, err
		}
	}
	return documents.Save(dir, stored)
}
