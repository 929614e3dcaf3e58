package billing

import (
	"context"
	"fmt"
	"slices"
	"time"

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

	store  *store.Store
	folder *carrier.Folder
	source sumSource
	// runs and reworked are what carry found.
	runs     store.Runs
	reworked []invoice.Rework
	// warnings are those that no invoice holds, and notes those that issuing makes untrue.
	warnings, notes fault.List
}

// A StaleError says that some of a period's calls were rated under another carrier folder.
type StaleError struct {
	Period calendar.Period
	Calls  int64
}

func (e StaleError) Error() string {
	return fmt.Sprintf("%d calls of %s were rated under an earlier carrier folder, or lack their rate card; run 'tollgate rerate --period %[2]s' first", e.Calls, e.Period)
}

// Stale reports whether a sum's calls must be rated again before they can be billed.
func Stale(sum store.CardSum, folder *carrier.Folder) bool {
	return sum.Card == nil || !sum.Card.Current(folder.Basis)
}

// A sumSource adds up the calls of some days: from the calls themselves, or from the running totals.
type sumSource func(context.Context, calendar.Period, *time.Location) ([]store.CardSum, error)

// currentSums returns the sums of all the periods that start in a month, or a StaleError.
func currentSums(ctx context.Context, source sumSource, folder *carrier.Folder, period calendar.Period) ([]store.CardSum, error) {
	sums, err := source(ctx, folder.Days(period), folder.Company.Zone)
	stale := StaleError{Period: period}
	for _, sum := range sums {
		if Stale(sum, folder) {
			stale.Calls += sum.Calls
		}
	}
	if err == nil && stale.Calls > 0 {
		return nil, stale
	}
	return sums, err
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
	sums, err := currentSums(ctx, b.Store.Sums, b.Folder, month)
	if err != nil {
		return nil, err
	}
	d := b.newDraft(month, sums, b.Store.Sums)
	if d.Summary, err = b.summarize(ctx, month, sums); err != nil {
		return nil, err
	}
	if b.Scratch {
		return d, nil
	}
	earlier, err := d.readEarlier(ctx)
	if err != nil {
		return nil, err
	}
	return d, d.carry(earlier)
}

// newDraft bills a month by itself, as if no other had been issued.
func (b *Books) newDraft(month calendar.Period, sums []store.CardSum, source sumSource) *Draft {
	d := &Draft{Period: month, store: b.Store, folder: b.Folder, source: source}
	d.Sums = slices.DeleteFunc(slices.Clone(sums), func(sum store.CardSum) bool { return !InPeriod(b.Folder, month, sum.Sum) })
	d.Statements = statementsFrom(b.Folder, month, d.Sums)
	d.setInvoices(invoice.Draft(b.Folder, month, d.Statements))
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
	warnings := addNew(slices.Concat(d.Absent.Warnings(), d.folder.Warnings, d.notes), d.warnings...)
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
