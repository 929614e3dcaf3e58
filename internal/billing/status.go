package billing

import (
	"context"

	"github.com/shopspring/decimal"

	"tollgate.example/tollgate/internal/store"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/invoice"
)

// A Status is where an issued invoice stands.
type Status string

// The statuses. Of those that fit an unpaid invoice, the one that is listed first is given.
const (
	StatusDisputed Status = "disputed"
	StatusOverdue  Status = "overdue"
	StatusPartPaid Status = "part paid"
	StatusOpen     Status = "open"
	StatusPaid     Status = "paid"
	StatusVoid     Status = "void"
	StatusMemo     Status = "credit memo"
)

// An InvoiceStatus is an invoice's status on some day, with the figures behind it.
type InvoiceStatus struct {
	Status           Status
	Unpaid, Disputed decimal.Decimal
	DaysLate         int
}

// Statuses returns each invoice's status by number, at the end of a day, or today for the zero day.
// customer, if not empty, picks one customer's.
func (b *Books) Statuses(ctx context.Context, customer string, day calendar.Date) (map[string]InvoiceStatus, error) {
	invoices, err := b.Invoices(ctx, store.InvoiceFilter{Customer: customer})
	if err != nil {
		return nil, err
	}
	standings, err := b.standingsOf(ctx, invoices, customer, day)
	return StatusesOf(invoices, standings), err
}

// StatusesOf is Statuses for invoices and standings that are in hand. It leaves out those issued after the standings' day.
func StatusesOf(invoices []invoice.Invoice, standings []invoice.Standing) map[string]InvoiceStatus {
	posted, open := map[string]bool{}, map[string]invoice.OpenItem{}
	for _, s := range standings {
		for _, e := range s.Activity {
			if e.What == invoice.InvoiceEntry || e.What == invoice.MemoEntry {
				posted[e.Reference] = true
			}
		}
		for _, item := range s.Open {
			open[item.Invoice] = item
		}
	}
	statuses := map[string]InvoiceStatus{}
	for i := range invoices {
		if inv := &invoices[i]; posted[inv.Number] {
			item := open[inv.Number]
			statuses[inv.Number] = InvoiceStatus{statusOf(inv, posted[inv.VoidedBy], item), item.Unpaid, item.Disputed, item.DaysLate}
		}
	}
	return statuses
}

func statusOf(inv *invoice.Invoice, void bool, item invoice.OpenItem) Status {
	switch {
	case inv.Voids != "":
		return StatusMemo
	case void:
		return StatusVoid
	case item.Unpaid.IsZero():
		return StatusPaid
	case item.Disputed.IsPositive():
		return StatusDisputed
	case item.DaysLate > 0:
		return StatusOverdue
	case item.Unpaid.LessThan(item.Amount):
		return StatusPartPaid
	}
	return StatusOpen
}
