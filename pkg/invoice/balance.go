package invoice

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/fault"
	"tollgate.example/tollgate/pkg/usage"
)

// A Balance carries an account from its last invoice to this one.
type Balance struct {
	// Previous is what the last invoice asked for.
	Previous decimal.Decimal
	// Entries are the payments and their like that no earlier invoice showed.
	Entries []Entry
	// Through is the last day whose entries have been shown, if that is after the period.
	Through calendar.Date `json:",omitempty"`
	Aging
}

// An Entry moves the balance without being a charge. A payment's Amount is negative.
type Entry struct {
	// Date is zero for the opening balance.
	Date            calendar.Date
	What, Reference string
	Amount          decimal.Decimal
	// Correction says that an earlier invoice showed the entry with another amount.
	Correction bool `json:",omitempty"`
}

// InvoiceEntry and MemoEntry are the What of a document in a Standing's activity.
const (
	InvoiceEntry = "Invoice"
	MemoEntry    = "Credit memo"
)

// Forward is the balance before this invoice's charges.
func (b *Balance) Forward() decimal.Decimal {
	forward := b.Previous
	for _, e := range b.Entries {
		forward = forward.Add(e.Amount)
	}
	return forward
}

// Paid is what came in since the last invoice, or was written off, less what was refunded or returned.
func (b *Balance) Paid() (paid decimal.Decimal) {
	for _, e := range b.Entries {
		if e.Date != 0 {
			paid = paid.Sub(e.Amount)
		}
	}
	return paid
}

// BeforePayments is Previous, with the opening balance if that is new or has changed.
func (b *Balance) BeforePayments() decimal.Decimal { return b.Forward().Add(b.Paid()) }

// Aging sorts what an account owes on a day by how late it is.
type Aging struct {
	// Ages holds what is not yet due, and then what is 1 to 30, 31 to 60, 61 to 90 and over 90 days
	// late. The first is less any credit not yet used.
	Ages [5]decimal.Decimal
	// Disputed is part of those. Deposit is held apart from them.
	Disputed, Deposit decimal.Decimal
}

// Owed is the account's balance.
func (a *Aging) Owed() decimal.Decimal { return decimal.Sum(decimal.Zero, a.Ages[:]...) }

// An OpenItem is an invoice that is not wholly paid.
type OpenItem struct {
	Invoice           string
	BillDate, DueDate calendar.Date
	// Amount is its total, less the credits that later invoices gave on it.
	Amount, Unpaid, Disputed decimal.Decimal
	DaysLate                 int
}

// age returns the account as it stands at the end of the ledger's last day, with lateness counted to a day.
func (l *ledger) age(account *carrier.Account, day calendar.Date) (aging Aging, open []OpenItem) {
	left, spare := l.unpaid(l.today)
	aging.Ages[0], aging.Deposit = spare.Neg(), account.DepositHeld(l.today)
	for i, d := range l.debts {
		if left[i].IsZero() {
			continue
		}
		item := OpenItem{d.number, d.billed, d.due, d.amount, left[i], decimal.Zero, max(int(day-d.due), 0)}
		for _, dispute := range d.disputes {
			if dispute.Resolved == 0 || dispute.Resolved > l.today {
				item.Disputed = decimal.Min(item.Disputed.Add(dispute.Amount), item.Unpaid)
			}
		}
		age := min((item.DaysLate+29)/30, len(aging.Ages)-1)
		aging.Ages[age], aging.Disputed = aging.Ages[age].Add(item.Unpaid), aging.Disputed.Add(item.Disputed)
		open = append(open, item)
	}
	return aging, open
}

// A Standing is an account on some day.
type Standing struct {
	usage.Account
	Aging
	Open []OpenItem
	// Activity is every invoice and entry up to that day, in order. It adds up to the balance.
	Activity []Entry
}

// Standings returns each account that has an invoice, a payment or a balance by the end of a day.
func Standings(folder *carrier.Folder, issued []Invoice, day calendar.Date) (standings []Standing) {
	accounts, posted := byAccount(issued), PostingDays(issued)
	for _, a := range folder.Accounts {
		key := usage.Account{Customer: a.Customer, State: a.State}
		accounts[key] = slices.Clip(accounts[key])
	}
	for _, key := range slices.SortedFunc(maps.Keys(accounts), usage.Account.Compare) {
		account := folder.Account(key.Customer, key.State)
		invoices := slices.DeleteFunc(accounts[key], func(inv *Invoice) bool { return posted[inv.Number] > day })
		s := Standing{Account: key, Activity: entries(account, day)}
		s.Aging, s.Open = newLedger(account, folder.StateTariffs[key.State], invoices.standing(nil), day).age(account, day)
		for _, inv := range invoices {
			entry := Entry{Date: posted[inv.Number], What: InvoiceEntry, Reference: inv.Number, Amount: inv.Total}
			if inv.Voids != "" {
				entry.What = MemoEntry
			}
			s.Activity = append(s.Activity, entry)
		}
		slices.SortStableFunc(s.Activity, byDate)
		if len(s.Activity) > 0 || !s.Deposit.IsZero() {
			standings = append(standings, s)
		}
	}
	return standings
}

func byDate(a, b Entry) int { return cmp.Compare(a.Date, b.Date) }

// entries returns all that has moved an account's balance by the end of a day, invoices aside.
func entries(account *carrier.Account, day calendar.Date) (entries []Entry) {
	if !account.OpeningBalance.IsZero() {
		entries = append(entries, Entry{What: "Opening balance", Amount: account.OpeningBalance})
	}
	for _, p := range account.Payments {
		if amount := effect(p); p.Date <= day && !amount.IsZero() {
			entries = append(entries, Entry{Date: p.Date, What: paymentTitle(p.Kind), Reference: p.Reference, Amount: amount})
		}
		if p.Returned != 0 && p.Returned <= day {
			entries = append(entries, Entry{Date: p.Returned, What: "Payment returned", Reference: p.Reference, Amount: p.Amount})
		}
	}
	return entries
}

func paymentTitle(kind carrier.PaymentKind) string {
	if kind == carrier.Advanced {
		return "Advance payment"
	}
	return Title(kind)
}

// showsThrough returns the last day whose entries the invoice shows. A corrected invoice has those up
// to its own day, so that it does not ask again for what was paid on the void one.
func (d *drafter) showsThrough(all documents) calendar.Date {
	through := d.Period.Last
	if d.Replaces != nil {
		through = max(through, cmp.Or(d.IssuedOn, all.memoFor(d.Replaced()).IssuedOn))
	}
	for _, inv := range all {
		through = max(through, inv.Period.Last, inv.Balance.Through)
	}
	return through
}

// addBalance shows each entry once, on the first invoice drafted after it was entered, and its
// difference if it is later changed or removed.
func (d *drafter) addBalance(all documents) {
	through := d.showsThrough(all)
	b := &Balance{Entries: entries(d.account, through)}
	if through > d.Period.Last {
		b.Through = through
	}
	for _, inv := range all {
		b.Previous = inv.AmountDue()
		for _, shown := range inv.Balance.Entries {
			shown.Amount, shown.Correction = shown.Amount.Neg(), true
			b.Entries = append(b.Entries, shown)
		}
	}
	var net []Entry
	for _, e := range b.Entries {
		if i := slices.IndexFunc(net, func(n Entry) bool { return n.Date == e.Date && n.What == e.What && n.Reference == e.Reference }); i >= 0 {
			net[i].Amount, net[i].Correction = net[i].Amount.Add(e.Amount), e.Correction
		} else {
			net = append(net, e)
		}
	}
	b.Entries = slices.DeleteFunc(net, func(e Entry) bool { return e.Amount.IsZero() })
	slices.SortStableFunc(b.Entries, byDate)
	issued, agedOn := d.among(all.standing(d.Invoice)), d.BillDate
	if d.Replaces != nil {
		agedOn = max(agedOn, d.IssuedOn)
	}
	b.Aging, _ = newLedger(d.account, d.filed(), issued, through).age(d.account, agedOn)
	d.Balance = b

	for _, p := range d.account.Payments {
		shown := slices.ContainsFunc(b.Entries, func(e Entry) bool { return e.Date == p.Date && e.Reference == p.Reference })
		if shown && p.Invoice != "" && named(issued, p.Invoice) == nil && !strings.EqualFold(p.Invoice, openingBalance) {
			d.warn(fault.Fault{File: "payments.csv", Line: p.Line, Field: "invoice",
				Problem: fault.Quote(p.Invoice) + " is not an invoice issued to this account, so the payment goes to the oldest", Fix: "give its number or period"})
		}
	}
}
