package invoice

import (
	"fmt"
	"maps"
	"slices"

	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/tariff"
	"tollgate.example/tollgate/pkg/usage"
)

// History is what came before a month's invoices.
type History struct {
	// Issued holds every invoice and credit memo, oldest first. Settle picks those that a month follows.
	Issued []Invoice
	// Reworked holds the issued periods that are open to adjustment, as they would be drafted today.
	Reworked []Rework
	// LastMonth is last month's invoices, issued or drafted, to compare usage with.
	LastMonth []Invoice
}

// A Rework is an issued period drafted again.
type Rework struct {
	Period calendar.Period
	// Drafts may also hold invoices for other bill days, which are passed over.
	Drafts []Invoice
	// KeepUsage leaves usage as it was billed, for a period whose calls are no longer stored.
	KeepUsage bool
	// Covers picks the accounts that it adjusts. If nil, it adjusts them all.
	Covers func(usage.Account) bool
}

func (r *Rework) covers(account usage.Account) bool { return r.Covers == nil || r.Covers(account) }

// Settle completes a month's drafts with what follows from the past: adjustments, dispute credits,
// interest, late fees and the balance. An account with nothing new gets an invoice if it has any of those.
func (h *History) Settle(folder *carrier.Folder, month calendar.Period, drafts []Invoice) (invoices []Invoice, err error) {
	issued, accounts := byAccount(h.Issued), map[usage.Account]bool{}
	for account := range issued {
		accounts[account] = true
	}
	for _, a := range folder.Accounts {
		accounts[usage.Account{Customer: a.Customer, State: a.State}] = true
	}
	for _, r := range append(slices.Clone(h.Reworked), Rework{Drafts: drafts}) {
		for i := range r.Drafts {
			accounts[r.Drafts[i].Account] = true
		}
	}
	for _, account := range slices.SortedFunc(maps.Keys(accounts), usage.Account.Compare) {
		earlier := issued[account].before(month)
		if known, err := h.check(folder, month, account, earlier); err != nil {
			return nil, err
		} else if !known {
			continue
		}
		inv := blank(folder, month, account)
		if drafted := find(drafts, account); drafted != nil {
			*inv = *drafted
			inv.Lines, inv.Unpriced, inv.Warnings = slices.Clone(inv.Lines), slices.Clone(inv.Unpriced), slices.Clone(inv.Warnings)
		}
		inv.Replaces = earlier.voided(month)
		d := newDrafter(folder, inv)
		d.settle(earlier, h.Reworked)
		if before := find(h.LastMonth, account); before != nil {
			d.warnOfChange(before.Sum(Usage))
		}
		if !d.Empty() || len(d.Warnings) > 0 {
			invoices = append(invoices, *inv)
		}
	}
	return invoices, nil
}

// check refuses a change to the folder that would bill some days twice, or lose an account.
func (h *History) check(folder *carrier.Folder, month calendar.Period, account usage.Account, all documents) (known bool, err error) {
	customer := folder.Customer(account.Customer)
	known = customer != nil && customer.ID == account.Customer && folder.StateTariffs[account.State] != nil
	issued := all.standing(nil)
	if len(issued) == 0 {
		return known, nil
	}
	last := issued[len(issued)-1]
	open := slices.ContainsFunc(h.Reworked, func(r Rework) bool { return r.Period == last.Period })
	if !known && (open || !all[len(all)-1].AmountDue().IsZero()) {
		return false, fmt.Errorf("invoice %s is for customer %s in %s, and that account is still open; keep the customer in customers.csv, spelled the same, and the state's tariff in tollgate.yaml",
			last.Number, account.Customer, account.State)
	}
	if day := last.Period.First.Time().Day(); known && folder.Period(month, account.Customer) != month.OnBillDay(day) {
		return false, fmt.Errorf("invoice %s for %s has bill day %d, and an account's bill day cannot change once it is billed; set it back", last.Number, account.Customer, day)
	}
	return known, nil
}

func (d *drafter) settle(all documents, reworked []Rework) {
	issued := all.standing(d.Invoice)
	earliest := d.Period.First
	if len(issued) > 0 {
		earliest = min(earliest, issued[len(issued)-1].BillDate)
	}
	for _, r := range reworked {
		if r.Period == d.Period.Holding(r.Period.First) && r.covers(d.Account) {
			d.adjust(r, issued)
			earliest = min(earliest, r.Period.First)
		}
	}
	if d.Replaces != nil {
		// The corrected invoice has the whole period, so what later invoices added for it is taken back.
		d.adjust(Rework{Period: d.Period}, issued)
	}
	d.warnOfOldCharges(issued, earliest)
	d.creditDisputes(issued)
	d.addRefundInterest(issued)
	d.addLateFees(issued)
	d.finish()
	d.addBalance(all)
	d.warnOfOverpaidVoid(all)
	d.warnOfDeposit(issued)
}

// filed returns the state's tariff with the terms of every date.
func (d *drafter) filed() *tariff.Tariff { return d.folder.StateTariffs[d.State] }

// among returns the standing invoices and this one, by period.
func (d *drafter) among(issued []*Invoice) []*Invoice {
	all := append(slices.Clone(issued), d.Invoice)
	slices.SortStableFunc(all, byPeriod)
	return all
}

// lastDay returns the day through which fees and credits are worked out. That is the period's last,
// unless this invoice corrects a period that later ones have followed.
func (d *drafter) lastDay(issued []*Invoice) calendar.Date {
	if len(issued) == 0 {
		return d.Period.Last
	}
	return max(d.Period.Last, issued[len(issued)-1].Period.Last)
}

func find(invoices []Invoice, account usage.Account) *Invoice {
	for i := range invoices {
		if invoices[i].Account == account {
			return &invoices[i]
		}
	}
	return nil
}
