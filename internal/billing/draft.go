// Package billing works out a period's bill from the stored calls, and writes its files.
package billing

import (
	"context"
	"fmt"
	"slices"
	"time"

	"tollgate.example/tollgate/internal/store"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/classify"
	"tollgate.example/tollgate/pkg/fault"
	"tollgate.example/tollgate/pkg/invoice"
	"tollgate.example/tollgate/pkg/rating"
	"tollgate.example/tollgate/pkg/usage"
)

// A Summary counts the records in each state. They add up to Read.
type Summary struct {
	Read        int64 `json:"read"`
	Rejected    int64 `json:"rejected"`
	Duplicate   int64 `json:"duplicate"`
	OtherPeriod int64 `json:"other_period"`
	Held        int64 `json:"held"`
	NotBillable int64 `json:"not_billable"`
	Billed      int64 `json:"billed"`
}

// A Draft is a period's bill as it stands.
type Draft struct {
	// Period is the month that each customer's period starts in.
	Period     calendar.Period
	Summary    Summary
	Statements []usage.Statement
	Invoices   []invoice.Invoice

	store  *store.Store
	folder *carrier.Folder
	sums   sumSource
	held   map[uint64]*rating.Card
	// runs and reworked are what Carry found.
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

// Make drafts a period from what is stored now.
func Make(ctx context.Context, db *store.Store, folder *carrier.Folder, period calendar.Period) (*Draft, error) {
	counts, err := db.Counts(ctx, folder.Days(period), folder.Company.Zone)
	if err != nil {
		return nil, err
	}
	stored, err := currentSums(ctx, db.Sums, folder, period)
	if err != nil {
		return nil, err
	}
	d := &Draft{Period: period, store: db, folder: folder, sums: db.Sums, held: map[uint64]*rating.Card{}}
	s := &d.Summary
	s.Rejected, s.OtherPeriod = counts.Rejected, counts.Elsewhere
	for _, sum := range stored {
		if !inPeriod(folder, period, sum.Sum) {
			s.OtherPeriod += sum.Calls
			continue
		}
		switch sum.Card.Class.Outcome {
		case classify.Billed:
			s.Billed += sum.Calls
		case classify.NotBillable:
			s.NotBillable += sum.Calls
		case classify.Held:
			s.Held += sum.Calls
			d.held[sum.CardID] = sum.Card
		}
	}
	// Under live traffic, calls go on arriving after the count of what was read.
	distinct := s.Rejected + s.OtherPeriod + s.Held + s.NotBillable + s.Billed
	s.Read = max(counts.Read, distinct)
	s.Duplicate = s.Read - distinct

	d.Statements = statementsFrom(folder, period, stored)
	d.setInvoices(invoice.Draft(folder, period, d.Statements))
	return d, nil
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

// Warnings returns the doubts about the invoices, each once.
func (d *Draft) Warnings() fault.List {
	warnings := addNew(slices.Clone(d.notes), d.warnings...)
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

// NeedsAttention reports whether anything is rejected, held or unpriced.
func (d *Draft) NeedsAttention() bool {
	return d.Summary.Rejected > 0 || d.Summary.Held > 0 || d.Unpriced()
}
