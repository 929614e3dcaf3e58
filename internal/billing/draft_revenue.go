package billing

import (
	"cmp"
	"context"
	"slices"

	"tollgate.example/tollgate/internal/store"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/invoice"
)

// RefreshDraftRevenue works out the charges that are not yet issued, from the running totals, for SQL to read.
func (b *Books) RefreshDraftRevenue(ctx context.Context) error {
	runs, err := b.Store.Runs(ctx)
	if err != nil {
		return err
	}
	months, err := b.openMonths(ctx, runs)
	if err != nil {
		return err
	}
	var charges []store.DraftCharge
	for _, month := range months {
		running, err := b.Running(ctx, month)
		if err != nil {
			return err
		}
		for i := range running.Invoices {
			if inv := &running.Invoices[i]; runs.Issuer(inv.Period, inv.Account) == nil {
				charges = append(charges, draftCharges(inv, running.Stale > 0)...)
			}
		}
	}
	return b.Store.SetDraftCharges(ctx, charges)
}

// openMonths returns those that can still be issued, of the months that hold today, a call, or the next run.
func (b *Books) openMonths(ctx context.Context, runs store.Runs) (months []calendar.Period, err error) {
	days, err := b.Store.DaysWithCalls(ctx, b.Folder.Company.Zone)
	if err != nil {
		return nil, err
	}
	today, err := b.Today(ctx)
	if err != nil {
		return nil, err
	}
	for _, run := range runs {
		days = append(days, run.Period.First, run.Period.BillDate())
	}
	billDays := b.Folder.Periods(calendar.MonthOf(today))
	seen := map[calendar.Period]bool{}
	for _, day := range append(days, today) {
		for _, billDay := range billDays {
			period := billDay.Holding(day)
			if seen[period] {
				continue
			}
			seen[period] = true
			beforeBilling := len(runs) > 0 && monthOf(period).First < monthOf(runs[0].Period).First
			if !beforeBilling && !runs.Issued(period) {
				months = append(months, monthOf(period))
			}
		}
	}
	slices.SortFunc(months, func(a, b calendar.Period) int { return cmp.Compare(a.First, b.First) })
	return slices.Compact(months), nil
}

// draftCharges sums an invoice's lines over offices and rates. What is unpriced has a row with no amount.
func draftCharges(inv *invoice.Invoice, stale bool) (charges []store.DraftCharge) {
	var lacks string
	switch {
	case stale:
		lacks = "calls"
	case len(inv.Unpriced) > 0:
		lacks = "prices"
	}
	lines := slices.Clone(inv.Lines)
	for _, u := range inv.Unpriced {
		lines = append(lines, invoice.Line{Kind: u.Kind, Subject: u.Subject})
	}
	for _, l := range lines {
		subject := invoice.Subject{Item: l.Item, Service: l.Service, Jurisdiction: l.Jurisdiction}
		i := slices.IndexFunc(charges, func(c store.DraftCharge) bool { return c.Line.Kind == l.Kind && c.Line.Subject == subject })
		if i < 0 {
			i = len(charges)
			charges = append(charges, store.DraftCharge{
				Account: inv.Account, Period: inv.Period, Line: invoice.Line{Kind: l.Kind, Subject: subject}, Lacks: lacks,
			})
		}
		sum := &charges[i].Line
		sum.Quantity, sum.Amount = sum.Quantity.Add(l.Quantity), sum.Amount.Add(l.Amount)
	}
	return charges
}
