package billing

import (
	"fmt"
	"slices"
	"strings"

	"tollgate.example/tollgate/internal/store"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/fault"
	"tollgate.example/tollgate/pkg/invoice"
	"tollgate.example/tollgate/pkg/usage"
)

// begunOn returns the periods on a period's bill day that have a run, in order.
func begunOn(runs store.Runs, period calendar.Period) (periods []calendar.Period) {
	for _, run := range runs {
		if period.Holding(run.Period.First) == run.Period && !slices.Contains(periods, run.Period) {
			periods = append(periods, run.Period)
		}
	}
	return periods
}

// next returns the period whose turn it is on a period's bill day, since each balance starts from
// the one before, and whether any has been issued on that day.
func (d *Draft) next(period calendar.Period) (next calendar.Period, begun bool) {
	if periods := begunOn(d.runs, period); periods != nil {
		return periods[len(periods)-1].Add(1), true
	}
	// Billing starts with the first run's month, on every bill day.
	if len(d.runs) > 0 && monthOf(period).First < monthOf(d.runs[0].Period).First {
		return d.runs[0].Period.OnBillDay(period.First.Time().Day()), false
	}
	// A month issued on another bill day must not be passed over on this one: nothing would ever bill it.
	next = period
	for _, r := range d.reworked {
		for i := range r.Drafts {
			inv := &r.Drafts[i]
			onBillDay := period.Holding(inv.Period.First) == inv.Period
			if onBillDay && inv.Period.First < next.First && !inv.Empty() {
				next = inv.Period
			}
		}
	}
	return next, false
}

// turn refuses a period that is not the next to be issued, given the invoices that are left of it. One that is
// early has none, and billing had not begun: a run for what may be a wrong month would oblige every month since.
func (d *Draft) turn(period calendar.Period, left []invoice.Invoice) (early bool, refused Refused) {
	switch next, begun := d.next(period); {
	case d.runs.Begun(period):
	case len(left) == 0 && (next.First > period.First || next == period && !begun):
		return true, nil
	case next != period:
		problem := fmt.Sprintf("periods are issued in order, and the next is %s, from %s to %s", next, next.First, next.Last)
		return false, Refused{{Problem: problem, first: next}}
	}
	return false, nil
}

// issuedTo reports whether a period stands issued for each account of some customers, or with none, of all.
func issuedTo(runs store.Runs, period calendar.Period, customers []string) bool {
	if customers == nil {
		return runs.Issued(period)
	}
	for _, account := range runs.Voided(period) {
		if slices.Contains(customers, account.Customer) {
			return false
		}
	}
	return !slices.ContainsFunc(customers, func(id string) bool { return runs.Issuer(period, usage.Account{Customer: id}) == nil })
}

// unissued returns the drafts of a period that are still to be issued to some customers, or with none, to all.
func (d *Draft) unissued(period calendar.Period, customers []string) (invoices []invoice.Invoice) {
	for _, inv := range d.Invoices {
		chosen := customers == nil || slices.Contains(customers, inv.Customer)
		if chosen && inv.Period == period && d.runs.Issuer(period, inv.Account) == nil {
			invoices = append(invoices, inv)
		}
	}
	return invoices
}

// behind refuses to pass over an invoice of an earlier period that was held back, or is void and not corrected.
func behind(runs store.Runs, period calendar.Period, customers []string, draft func(month calendar.Period) (*Draft, error)) (Refused, error) {
	for _, earlier := range begunOn(runs, period) {
		if earlier.First >= period.First || issuedTo(runs, earlier, customers) {
			continue
		}
		d, err := draft(monthOf(earlier))
		if err != nil {
			return nil, err
		}
		if waiting := d.unissued(earlier, customers); waiting != nil {
			return Refused{{
				Problem: fmt.Sprintf("each account is issued in order, and %s is not issued for %s", earlier, accountNames(waiting)),
				Fix:     fmt.Sprintf("issue %s first, or name the other customers with --customer", earlier),
				first:   earlier,
			}}, nil
		}
	}
	return nil, nil
}

func accountNames(invoices []invoice.Invoice) string {
	const most = 10
	var names []string
	for _, inv := range invoices[:min(len(invoices), most)] {
		names = append(names, inv.Customer+" in "+inv.State)
	}
	if len(invoices) > most {
		names = append(names, fmt.Sprintf("and %d more", len(invoices)-most))
	}
	return strings.Join(names, ", ")
}

// orderNotes say where the drafts are not what issuing them now would give.
func (d *Draft) orderNotes() (notes fault.List) {
	const issuedFix = "any difference goes on the next invoices, and 'tollgate invoice print' gives those that were issued"
	for _, period := range d.folder.Periods(d.Period) {
		days := fmt.Sprintf("%s to %s", period.First, period.Last)
		next, _ := d.next(period)
		issued := d.invoicesWhere(period, func(account usage.Account) bool { return d.runs.Issuer(period, account) != nil })
		switch {
		case d.runs.Issued(period):
			notes.Add(fault.Fault{Problem: days + " is already issued, and this draft shows it as it is worked out today", Fix: issuedFix})
		case issued != nil:
			notes.Add(fault.Fault{Problem: days + " is already issued for " + accountNames(issued), Fix: issuedFix})
		case next.First < period.First:
			notes.Add(fault.Fault{Problem: fmt.Sprintf("the balances for %s leave out %s, which is not issued", days, next), Fix: "issue that first"})
		}
		for _, earlier := range begunOn(d.runs, period) {
			waiting := d.invoicesWhere(period, func(account usage.Account) bool { return d.runs.Issuer(earlier, account) == nil })
			if earlier.First < period.First && waiting != nil {
				notes.Add(fault.Fault{
					Problem: fmt.Sprintf("the balances for %s leave out %s, which is not issued for %s", days, earlier, accountNames(waiting)),
					Fix:     "issue that first",
				})
			}
		}
	}
	return notes
}

func (d *Draft) invoicesWhere(period calendar.Period, match func(usage.Account) bool) (invoices []invoice.Invoice) {
	for i := range d.Invoices {
		if inv := &d.Invoices[i]; inv.Period == period && match(inv.Account) {
			invoices = append(invoices, *inv)
		}
	}
	return invoices
}
