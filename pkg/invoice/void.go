package invoice

import (
	"cmp"
	"slices"

	"tollgate.example/tollgate/internal/files/words"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/usage"
)

// documents are an account's invoices and credit memos in order of issue, the void ones too.
// Each starts from the amount due on the one before.
type documents []*Invoice

func byAccount(invoices []Invoice) map[usage.Account]documents {
	accounts := map[usage.Account]documents{}
	for i := range invoices {
		accounts[invoices[i].Account] = append(accounts[invoices[i].Account], &invoices[i])
	}
	for _, all := range accounts {
		slices.SortStableFunc(all, func(a, b *Invoice) int { return cmp.Compare(a.Sequence, b.Sequence) })
	}
	return accounts
}

func (all documents) memoFor(number string) *Invoice {
	for _, inv := range all {
		if inv.Voids != "" && inv.Voids == number {
			return inv
		}
	}
	return nil
}

func (all documents) stands(inv *Invoice) bool {
	return inv.Voids == "" && all.memoFor(inv.Number) == nil
}

// before returns the documents that a month's invoice follows.
func (all documents) before(month calendar.Period) documents {
	for i, inv := range all {
		if month.Contains(inv.Period.First) && all.stands(inv) {
			return all[:i]
		}
	}
	if all.voided(month) != nil {
		// A corrected invoice comes after all the others, even those of later months.
		return all
	}
	return slices.DeleteFunc(slices.Clone(all), func(inv *Invoice) bool { return inv.Period.First >= month.First })
}

// voided returns the numbers of a month's void invoices, oldest first.
func (all documents) voided(month calendar.Period) (numbers []string) {
	for _, inv := range all {
		if inv.Voids != "" && month.Contains(inv.Period.First) {
			numbers = append(numbers, inv.Voids)
		}
	}
	return numbers
}

// standing returns the invoices that count as billed, by period. Where one of their lines concerns a
// void invoice, it names the corrected one instead. That may be the draft, if there is one.
func (all documents) standing(draft *Invoice) (invoices []*Invoice) {
	successors := map[string]string{}
	follow := func(inv *Invoice) {
		for _, number := range inv.Replaces {
			successors[number] = inv.name()
		}
	}
	for _, inv := range all {
		if all.stands(inv) {
			invoices = append(invoices, inv)
			follow(inv)
		}
	}
	if draft != nil {
		follow(draft)
	}
	for i, inv := range invoices {
		invoices[i] = inv.renaming(successors)
	}
	slices.SortStableFunc(invoices, byPeriod)
	return invoices
}

func byPeriod(a, b *Invoice) int { return cmp.Compare(a.Period.First, b.Period.First) }

// renaming returns the invoice, or a copy if any of its lines names an invoice that has a successor.
func (inv *Invoice) renaming(successors map[string]string) *Invoice {
	if len(successors) == 0 || !slices.ContainsFunc(inv.Lines, func(l Line) bool { return successors[l.Invoice] != "" }) {
		return inv
	}
	renamed := *inv
	renamed.Lines = slices.Clone(inv.Lines)
	for i := range renamed.Lines {
		line := &renamed.Lines[i]
		line.Invoice = cmp.Or(successors[line.Invoice], line.Invoice)
	}
	return &renamed
}

// name is the invoice's number. Until a corrected invoice has one, it goes by that of the void one.
func (inv *Invoice) name() string { return cmp.Or(inv.Number, inv.Replaced()) }

// Replaced returns the number of the void invoice that this one corrects, if there is one.
func (inv *Invoice) Replaced() string {
	if len(inv.Replaces) == 0 {
		return ""
	}
	return inv.Replaces[len(inv.Replaces)-1]
}

// CreditMemo returns the document that voids one of the issued invoices: each of its lines, reversed.
// Payments are left as they are. The memo has no number yet.
func CreditMemo(issued []Invoice, void *Invoice, day calendar.Date, reason string) Invoice {
	memo := Invoice{
		Account: void.Account, BAN: void.BAN, Period: void.Period, BillDate: day, DueDate: day, IssuedOn: day,
		From: void.From, To: void.To, Tariffs: void.Tariffs, Voids: void.Number, Reason: reason, Total: void.Total.Neg(),
	}
	for _, line := range void.Lines {
		line.Quantity, line.Amount = line.Quantity.Neg(), line.Amount.Neg()
		memo.Lines = append(memo.Lines, line)
	}
	all := byAccount(issued)[void.Account]
	memo.Balance = &Balance{Previous: all[len(all)-1].AmountDue()}
	return memo
}

// PostingDays returns the day on which each invoice or credit memo enters its account's balance, by
// number. That is an invoice's bill date. A memo and a corrected invoice count from their own day,
// so that a void leaves earlier balances as they were.
func PostingDays(issued []Invoice) map[string]calendar.Date {
	days := map[string]calendar.Date{}
	for _, all := range byAccount(issued) {
		for _, inv := range all {
			switch void := inv.Replaced(); {
			case inv.Voids != "":
				days[inv.Number] = max(inv.IssuedOn, days[inv.Voids])
			case void != "":
				days[inv.Number] = max(inv.IssuedOn, days[void])
				// A corrected invoice may be dated in the past, and the two must never stand together.
				if memo := all.memoFor(void); memo != nil {
					days[memo.Number] = min(days[memo.Number], days[inv.Number])
				}
			default:
				days[inv.Number] = inv.BillDate
			}
		}
	}
	return days
}

// warnOfLateIncrease says when a corrected invoice asks for more than an adjustment would be allowed to.
func (d *drafter) warnOfLateIncrease(all documents) {
	months, more := d.tariff.Terms.BackBillingMonths, d.Total.Add(all.memoFor(d.Replaced()).Total)
	if months > 0 && d.IssuedOn > d.BillDate.AddMonths(months) && more.IsPositive() {
		d.warnf("check that the tariff allows it", "the corrected invoice is %s more than %s, and is past the back-billing limit of %d months",
			words.Dollars(more), d.Replaced(), months)
	}
}

// warnOfOverpaidVoid says that refund interest may be owed, since only a credit line earns it.
func (d *drafter) warnOfOverpaidVoid(all documents) {
	rule := d.tariff.Terms.RefundInterest
	if rule == nil || d.Replaces == nil || !d.AmountDue().IsNegative() {
		return
	}
	if excess := all.memoFor(d.Replaced()).Total.Add(d.Total).Neg(); excess.IsPositive() {
		d.warnf("refund it soon, or enter the interest of "+cite(d.tariff.ID, rule.Section)+" as a credit in charges.csv",
			"void invoice %s asked for %s too much and the account is in credit, but no interest on that is worked out",
			d.Replaced(), words.Dollars(excess))
	}
}
