package carrier

import (
	"cmp"
	"fmt"

	"github.com/shopspring/decimal"

	"tollgate.example/tollgate/internal/files/sheet"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/fault"
)

// PaymentKind says which way money went, and why.
type PaymentKind string

// The kinds of payment.
const (
	Paid            PaymentKind = "payment"
	Advanced        PaymentKind = "advance" // before service, and credited to the first bill
	Refunded        PaymentKind = "refund"  // of a credit balance, to the customer
	WrittenOff      PaymentKind = "write_off"
	Deposited       PaymentKind = "deposit"
	DepositApplied  PaymentKind = "deposit_applied" // to the account, as a payment
	DepositRefunded PaymentKind = "deposit_refunded"
)

// A Payment is a row of payments.csv.
type Payment struct {
	Date   calendar.Date
	Kind   PaymentKind
	Amount decimal.Decimal // above zero
	// Invoice is the number or period of the invoice that it pays; empty for the oldest.
	Invoice   string
	Reference string
	// Returned is the day on which the bank refused it; zero if it did not.
	Returned calendar.Date
	Line     int64
}

// DepositHeld returns the deposit that the company holds at the end of a day.
func (a *Account) DepositHeld(day calendar.Date) (held decimal.Decimal) {
	for _, p := range a.Payments {
		switch {
		case p.Date > day:
		case p.Kind == Deposited:
			held = held.Add(p.Amount)
		case p.Kind == DepositApplied, p.Kind == DepositRefunded:
			held = held.Sub(p.Amount)
		}
	}
	return held
}

func (l *loader) readPayments() {
	const file = "payments.csv"
	layout := sheet.Layout{Required: []string{"date", "customer", "state", "amount"}, Optional: []string{"kind", "invoice", "reference", "returned"}}
	l.readSheet(file, optional, layout, func(row *sheet.Row) {
		row.Need(layout.Required...)
		a := l.account(row)
		kind := row.Word("kind", string(Paid), string(Advanced), string(Refunded),
			string(WrittenOff), string(Deposited), string(DepositApplied), string(DepositRefunded))
		p := Payment{
			Date: readDay(row, "date"), Kind: cmp.Or(PaymentKind(kind), Paid), Amount: readMoney(row, "amount").Decimal,
			Invoice: readID(row, "invoice"), Reference: readID(row, "reference"), Returned: readDay(row, "returned"), Line: row.Line,
		}
		switch {
		case !row.OK():
			return
		case !p.Amount.IsPositive():
			row.Fault("amount", "is not above zero", "give it with no sign; money paid back has the kind refund")
		case p.Returned != 0 && (p.Kind != Paid && p.Kind != Advanced || p.Returned < p.Date):
			row.Fault("returned", "does not fit this row", "give it only for a payment, and not before its date")
		}
		for _, other := range a.Payments {
			if p.Reference != "" && other.Reference == p.Reference && other.Date == p.Date && other.Kind == p.Kind && other.Invoice == p.Invoice && other.Amount.Equal(p.Amount) {
				l.Warnings.Add(fault.Fault{File: file, Line: row.Line, Problem: fmt.Sprintf("is the same as line %d, and both count", other.Line), Fix: "remove one if it was entered twice"})
			}
		}
		a.Payments = append(a.Payments, p)
	})
	for _, a := range l.Accounts {
		for _, p := range a.Payments {
			if (p.Kind == DepositApplied || p.Kind == DepositRefunded) && a.DepositHeld(p.Date).IsNegative() {
				l.faults.Add(fault.Fault{File: file, Line: p.Line, Field: "amount", Problem: "is more than the deposit held on " + p.Date.String(), Fix: "enter the deposit, or mend the amount"})
			}
		}
	}
}
