package billing

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"sync"

	"tollgate.example/tollgate/internal/store"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/invoice"
	"tollgate.example/tollgate/pkg/usage"
)

// A reckoner works out months' own charges under one folder, each as if no other month had been issued.
// It reads the sums of any days once, so use it for one draft. Several months can be billed at once.
type reckoner struct {
	folder *carrier.Folder
	source sumSource
	db     *store.Store
	// runs say which edition of the tariffs' reading each issued period keeps.
	runs store.Runs
	// first are the first release's invoices, which say how it read the factors.
	first []invoice.Invoice
	// alter, if set, changes a month's priced sums before they are billed.
	alter func([]store.CardSum) []store.CardSum

	// mu is held to use the source, and what is remembered here.
	mu      sync.Mutex
	read    map[calendar.Period][]store.CardSum
	pricers map[int]*pricer
}

func newReckoner(db *store.Store, folder *carrier.Folder, runs store.Runs, first []invoice.Invoice, source sumSource) *reckoner {
	return &reckoner{
		db: db, folder: folder, source: source, runs: runs, first: first,
		read: map[calendar.Period][]store.CardSum{}, pricers: map[int]*pricer{},
	}
}

// A reckoning is a month's own charges.
type reckoning struct {
	// sums are those of all the month's days, with their cards priced afresh. Some may be outside their payer's period.
	sums       []store.CardSum
	statements []usage.Statement
	invoices   []invoice.Invoice
}

// readAhead reads some issued days in one go. That is far quicker than a month at a time.
func (r *reckoner) readAhead(ctx context.Context, days calendar.Period) error {
	if err := r.db.FoldDays(ctx, days, r.folder.Company.Zone); err != nil {
		return err
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	_, err := r.sums(ctx, days)
	return err
}

func (r *reckoner) sums(ctx context.Context, days calendar.Period) ([]store.CardSum, error) {
	if sums, done := r.read[days]; done {
		return sums, nil
	}
	for span, all := range r.read {
		if span.Contains(days.First) && span.Contains(days.Last) {
			r.read[days] = within(all, days)
			return r.read[days], nil
		}
	}
	sums, err := r.source(ctx, days)
	if err == nil {
		r.read[days] = sums
	}
	return sums, err
}

func within(all []store.CardSum, days calendar.Period) (sums []store.CardSum) {
	for i := range all {
		if days.Contains(all[i].Day) {
			sums = append(sums, all[i])
		}
	}
	return sums
}

// issuedUnder returns the edition that a period was first issued under, or would be now.
func (r *reckoner) issuedUnder(period calendar.Period) int {
	i := slices.IndexFunc(r.runs, func(run store.Run) bool { return run.Period == period })
	if i < 0 {
		return carrier.Edition
	}
	return r.runs[i].Edition
}

// edition returns the reading of the tariffs that a period is billed under: the one that it was first
// issued under, unless the operator has asked for the corrected one.
func (r *reckoner) edition(period calendar.Period) int {
	return r.folder.EditionFor(monthOf(period), r.issuedUnder(period))
}

func (r *reckoner) pricer(edition int) *pricer {
	if r.pricers[edition] == nil {
		folder := r.folder.Reading(edition)
		if edition == firstEdition {
			folder = widenFactors(folder, r.first)
		}
		r.pricers[edition] = newPricer(folder)
	}
	return r.pricers[edition]
}

// month bills a month's stored calls.
func (r *reckoner) month(ctx context.Context, month calendar.Period) (reckoning, error) {
	r.mu.Lock()
	sums, err := r.sums(ctx, r.folder.Days(month))
	r.mu.Unlock()
	if err != nil {
		return reckoning{}, err
	}
	// Catching up leaves no such class, unless the database has lost the calls behind the totals.
	if i := slices.IndexFunc(sums, func(sum store.CardSum) bool { return !canBill(r.folder, sum.Card) }); i >= 0 {
		return reckoning{}, fmt.Errorf("the totals of %s name a customer or a state that the carrier folder lacks, "+
			"and their calls are not stored; run 'tollgate reconcile'", sums[i].Day)
	}
	return r.bill(ctx, month, sums)
}

// A reading is the edition of a period, and that of the period before, which billed its facilities in advance.
type reading struct{ edition, before int }

// bill bills each customer under the reading of its period. A month has several only if an upgrade came between two bill days.
func (r *reckoner) bill(ctx context.Context, month calendar.Period, sums []store.CardSum) (all reckoning, err error) {
	readings := map[calendar.Period]reading{}
	var distinct []reading
	for _, period := range append(r.folder.Periods(month), r.folder.Period(month, "")) {
		readings[period] = r.readingOf(period)
		if !slices.Contains(distinct, readings[period]) {
			distinct = append(distinct, readings[period])
		}
	}
	for _, under := range distinct {
		one, err := r.billUnder(ctx, under, month, sums)
		if err != nil || len(distinct) == 1 {
			return one, err
		}
		other := func(customer string) bool { return readings[r.folder.Period(month, customer)] != under }
		all.sums = append(all.sums, slices.DeleteFunc(one.sums, func(s store.CardSum) bool { return other(s.Card.Class.Payer) })...)
		all.statements = append(all.statements, slices.DeleteFunc(one.statements, func(s usage.Statement) bool { return other(s.Customer) })...)
		all.invoices = append(all.invoices, slices.DeleteFunc(one.invoices, func(inv invoice.Invoice) bool { return other(inv.Customer) })...)
	}
	slices.SortFunc(all.statements, func(a, b usage.Statement) int { return a.Compare(b.Account) })
	slices.SortFunc(all.invoices, func(a, b invoice.Invoice) int { return a.Compare(b.Account) })
	return all, nil
}

func (r *reckoner) readingOf(period calendar.Period) reading {
	edition, before := r.edition(period), period.Add(-1)
	// With no invoice before it, a period's advance charges are split as its own are.
	if !slices.ContainsFunc(r.runs, func(run store.Run) bool { return run.Period == before }) {
		return reading{edition, edition}
	}
	return reading{edition, r.edition(before)}
}

func (r *reckoner) billUnder(ctx context.Context, under reading, month calendar.Period, stored []store.CardSum) (reckoning, error) {
	r.mu.Lock()
	p := r.pricer(under.edition)
	measured, err := r.measure(ctx, p, month)
	// The month before billed this one's facilities in advance, so credits are split as it split them.
	before := invoice.Before{Calls: measured, Reading: r.pricer(under.before).folder}
	sums := p.price(stored)
	r.mu.Unlock()
	if err != nil {
		return reckoning{}, err
	}
	if r.alter != nil {
		sums = r.alter(sums)
	}
	statements := statementsFrom(p.folder, month, sums)
	return reckoning{sums, statements, invoice.DraftWith(p.folder, month, statements, before)}, nil
}

// measure reads the earlier quarters whose calls split a month's facilities, if any do.
func (r *reckoner) measure(ctx context.Context, p *pricer, month calendar.Period) (usage.Measured, error) {
	for _, quarter := range invoice.QuartersNeeded(p.folder, month) {
		if p.quarters[quarter] {
			continue
		}
		var sums []usage.Sum
		// A month at a time, since those sums have most often been read for adjustments.
		for days := calendar.MonthOf(quarter.First); days.First <= quarter.Last; days = days.Add(1) {
			stored, err := r.sumsOrTotals(ctx, days)
			if err != nil {
				return nil, err
			}
			for _, sum := range p.price(billable(p.folder, stored)) {
				sums = append(sums, sum.Sum)
			}
		}
		p.measured.Add(quarter, sums)
		p.quarters[quarter] = true
	}
	return maps.Clone(p.measured), nil
}

// sumsOrTotals falls back on the totals, which outlive retention. Otherwise a quarter would seem to have
// had no calls once they were deleted, and the facilities that it had split would be adjusted.
func (r *reckoner) sumsOrTotals(ctx context.Context, days calendar.Period) ([]store.CardSum, error) {
	zone := r.folder.Company.Zone
	start, end := days.Bounds(zone)
	expired, err := r.db.HasExpired(ctx, start, end)
	switch {
	case err != nil:
		return nil, err
	case expired:
		return r.db.RunningSums(ctx, days, zone)
	}
	return r.sums(ctx, days)
}

func statementsFrom(folder *carrier.Folder, month calendar.Period, stored []store.CardSum) []usage.Statement {
	sums := make([]usage.Sum, 0, len(stored))
	var period calendar.Period
	for i, sum := range stored {
		if i == 0 || sum.Card != stored[i-1].Card {
			period = folder.Period(month, sum.Card.Class.Payer)
		}
		if period.Contains(sum.Day) {
			sums = append(sums, sum.Sum)
		}
	}
	return usage.Bill(folder, month, sums)
}
