package billing

import (
	"context"
	"slices"

	"golang.org/x/sync/errgroup"

	"tollgate.example/tollgate/internal/store"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/fault"
	"tollgate.example/tollgate/pkg/invoice"
	"tollgate.example/tollgate/pkg/usage"
)

// A Draft is a period's bill as it stands.
type Draft struct {
	// Period is the month that each customer's period starts in.
	Period     calendar.Period
	Summary    Summary
	Statements []usage.Statement
	Invoices   []invoice.Invoice

	// Sums are those of the period's calls.
	Sums []store.CardSum
	// Absent is what the draft is known to lack.
	Absent Absent

	store    *store.Store
	folder   *carrier.Folder
	books    *Books
	reckoner *reckoner
	// runs and reworked are what carry found.
	runs     store.Runs
	reworked []invoice.Rework
	// warnings are those that no invoice holds, and notes those that issuing makes untrue.
	warnings, notes fault.List
}

// Draft waits for the calls that are on their way, and works out a month's invoices as they would be issued now.
func (b *Books) Draft(ctx context.Context, month calendar.Period) (*Draft, error) {
	absent, err := b.Await(ctx)
	if err != nil {
		return nil, err
	}
	d, err := b.draft(ctx, month)
	if err != nil {
		return nil, err
	}
	d.Absent = absent
	return d, nil
}

// draft works from what is stored now.
func (b *Books) draft(ctx context.Context, month calendar.Period) (*Draft, error) {
	r, err := b.reckoner(ctx, b.currentSums)
	if err != nil {
		return nil, err
	}
	own, err := r.month(ctx, month)
	if err != nil {
		return nil, err
	}
	d := b.newDraft(month, r, own)
	var timeOuts, twice fault.List
	var earlier *earlierMonths
	var parts errgroup.Group
	parts.Go(func() (err error) {
		if d.Summary, err = b.summarize(ctx, month, own.sums); err != nil {
			return err
		}
		if timeOuts, err = b.timeOuts(ctx, month); err != nil {
			return err
		}
		twice, err = b.billedTwice(ctx, month)
		return err
	})
	if !b.Scratch {
		parts.Go(func() (err error) {
			earlier, err = d.readEarlier(ctx)
			return err
		})
	}
	if err := parts.Wait(); err != nil {
		return nil, err
	}
	d.warnings = slices.Concat(d.warnings, timeOuts, twice)
	if b.Scratch {
		return d, nil
	}
	return d, d.carry(earlier)
}

// newDraft has a month's own charges, as if no other had been issued.
func (b *Books) newDraft(month calendar.Period, r *reckoner, own reckoning) *Draft {
	d := &Draft{Period: month, Statements: own.statements, store: b.Store, folder: b.Folder, books: b, reckoner: r}
	d.Sums = slices.DeleteFunc(slices.Clone(own.sums), func(sum store.CardSum) bool { return !InPeriod(b.Folder, month, sum.Sum) })
	d.setInvoices(own.invoices)
	return d
}

// setInvoices keeps only the warnings of those that have nothing on them.
func (d *Draft) setInvoices(invoices []invoice.Invoice) {
	d.Invoices = nil
	for _, inv := range invoices {
		if inv.Empty() {
			d.warnings = slices.Concat(d.warnings, inv.Warnings)
		} else {
			d.Invoices = append(d.Invoices, inv)
		}
	}
}

// Unpriced reports whether some usage or other charge lacks a rate or a factor.
func (d *Draft) Unpriced() bool {
	return slices.ContainsFunc(d.Invoices, func(inv invoice.Invoice) bool { return len(inv.Unpriced) > 0 })
}

// Warnings returns the doubts about the calls, the carrier folder and the invoices, each once.
func (d *Draft) Warnings() fault.List {
	warnings := addNew(slices.Concat(d.Absent.Warnings(), d.Summary.Doubts, d.folder.Warnings, d.notes), d.warnings...)
	for _, inv := range d.Invoices {
		warnings = addNew(warnings, inv.Warnings...)
	}
	return warnings
}

func addNew(list fault.List, faults ...fault.Fault) fault.List {
	for _, f := range faults {
		if !slices.Contains(list, f) {
			list.Add(f)
		}
	}
	return list
}
