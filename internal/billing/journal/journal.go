// Package journal turns issued invoices and payments into balanced entries for a general ledger.
package journal

import (
	"cmp"
	"slices"

	"github.com/shopspring/decimal"

	"tollgate.example/tollgate/internal/terminal"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/invoice"
	"tollgate.example/tollgate/pkg/usage"
)

// A Journal is entries in order of date.
type Journal []Entry

// An Entry is one event, whose postings add up to zero.
type Entry struct {
	// ID is the same whenever the journal is made, so that a ledger can tell an entry that it has had.
	ID   string
	Date calendar.Date
	usage.Account
	Reference, Description string
	Postings               []Posting
}

// A Posting is a debit to an account, or a credit if it is negative.
type Posting struct {
	Account Account
	Amount  decimal.Decimal
}

// Of returns every entry up to the end of a day.
func Of(folder *carrier.Folder, issued []invoice.Invoice, day calendar.Date) Journal {
	w := &writer{codes: folder.AccountCodes}
	posted := invoice.PostingDays(issued)
	for i := range issued {
		w.addInvoice(&issued[i], posted[issued[i].Number])
	}
	for _, account := range folder.Accounts {
		w.addPayments(account)
		w.addOpeningBalance(account, issued, day)
	}
	entries := slices.DeleteFunc(w.entries, func(e Entry) bool { return e.Date > day })
	slices.SortStableFunc(entries, func(a, b Entry) int { return cmp.Compare(a.Date, b.Date) })
	return entries
}

// Table lists the postings, one a row.
func (j Journal) Table() terminal.Table {
	table := terminal.Table{{"date", "account", "debit", "credit", "account_name", "entry", "customer", "state", "reference", "description"}}
	for _, e := range j {
		for _, p := range e.Postings {
			debit, credit := decimal.Max(p.Amount, decimal.Zero), decimal.Max(p.Amount.Neg(), decimal.Zero)
			table = append(table, []string{
				e.Date.String(), p.Account.Code, debit.StringFixed(2), credit.StringFixed(2), p.Account.Name,
				e.ID, e.Customer, e.State, e.Reference, e.Description,
			})
		}
	}
	return table
}

type writer struct {
	codes   []carrier.AccountCode
	entries []Entry
}

// move debits one account and credits another, which is the only way that an entry grows.
func (w *writer) move(e *Entry, debit, credit purpose, amount decimal.Decimal) {
	e.post(accountFor(w.codes, debit), amount)
	e.post(accountFor(w.codes, credit), amount.Neg())
}

func (e *Entry) post(account Account, amount decimal.Decimal) {
	if i := slices.IndexFunc(e.Postings, func(p Posting) bool { return p.Account == account }); i >= 0 {
		e.Postings[i].Amount = e.Postings[i].Amount.Add(amount)
		return
	}
	e.Postings = append(e.Postings, Posting{account, amount})
}

// add keeps an entry with its debits first, unless it comes to nothing.
func (w *writer) add(e Entry) {
	e.Postings = slices.DeleteFunc(e.Postings, func(p Posting) bool { return p.Amount.IsZero() })
	slices.SortStableFunc(e.Postings, func(a, b Posting) int {
		return cmp.Or(cmp.Compare(b.Amount.Sign(), a.Amount.Sign()), cmp.Compare(a.Account.Code, b.Account.Code))
	})
	if len(e.Postings) > 0 {
		w.entries = append(w.entries, e)
	}
}
