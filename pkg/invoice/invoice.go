// Package invoice puts a period's usage, other charges and credits on one bill for each account,
// and carries each account from one bill to the next.
package invoice

import (
	"cmp"
	"slices"

	"github.com/shopspring/decimal"

	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/fault"
	"tollgate.example/tollgate/pkg/usage"
)

// An Invoice is one account's bill for one period. It holds all that its documents show.
// Issued ones are stored as JSON, so the names of its fields, and of those below it, never change.
type Invoice struct {
	// Number is empty until it is issued.
	Number string
	usage.Account
	BAN               string
	Period            calendar.Period
	BillDate, DueDate calendar.Date
	From, To          Party
	// Tariffs names each tariff that a line cites, by id.
	Tariffs map[string]string
	// Terms says in words what late payment costs, and how long a dispute may wait.
	Terms []string

	// IssuedOn is zero in a draft, and in an invoice from before the day was recorded.
	IssuedOn calendar.Date `json:",omitempty"`
	// Sequence orders an account's documents by when they were issued. Those without one came first.
	Sequence int `json:",omitempty"`
	// Voids makes it a credit memo, and is the number of the invoice that it reverses for a Reason.
	Voids, Reason string `json:",omitempty"`
	// Replaces makes it a corrected invoice, and holds the numbers of the period's void ones, oldest first.
	Replaces []string `json:",omitempty"`
	// VoidedBy is the number of the credit memo that has since voided it. It is on no document.
	VoidedBy string `json:"-"`

	Lines   []Line
	Minutes []usage.Minutes
	Factors []usage.Applied
	// Total is the sum of the lines.
	Total decimal.Decimal
	// Balance is nil for an invoice drafted with no history.
	Balance *Balance

	// Unpriced is what belongs on the invoice and has no price. It keeps it from being issued.
	Unpriced []Unpriced `json:"-"`
	// Warnings are for the company, and are on no document.
	Warnings  fault.List      `json:"-"`
	Statement usage.Statement `json:"-"`
}

// A Party is the company or its customer.
type Party struct {
	Name, OCN, ACNA  string
	CICs             []string
	Address, Contact []string
}

// Unpriced is a line that lacks a rate or a factor.
type Unpriced struct {
	Line
	Cause string
}

// Sum returns the total of the lines of one kind. Credits are negative.
func (inv *Invoice) Sum(kind Kind) (sum decimal.Decimal) {
	for i := range inv.Lines {
		if inv.Lines[i].Kind == kind {
			sum = sum.Add(inv.Lines[i].Amount)
		}
	}
	return sum
}

// AmountDue is the total, with the balance brought forward if there is one.
func (inv *Invoice) AmountDue() decimal.Decimal {
	if inv.Balance == nil {
		return inv.Total
	}
	return inv.Balance.Forward().Add(inv.Total)
}

// Empty reports whether there is nothing to send. A draft can be so, and still have warnings.
func (inv *Invoice) Empty() bool {
	return len(inv.Lines)+len(inv.Minutes)+len(inv.Unpriced) == 0 && (inv.Balance == nil || len(inv.Balance.Entries) == 0 && inv.AmountDue().IsZero())
}

// close orders and numbers the lines, and adds them up.
func (inv *Invoice) close() {
	slices.SortStableFunc(inv.Lines, func(a, b Line) int { return cmp.Compare(a.place(), b.place()) })
	for i := range inv.Lines {
		inv.Lines[i].Number = i + 1
	}
	inv.Total = total(inv.Lines)
}

func total(lines []Line) (sum decimal.Decimal) {
	for i := range lines {
		sum = sum.Add(lines[i].Amount)
	}
	return sum
}
