package carrier

import (
	"github.com/shopspring/decimal"

	"tollgate.example/tollgate/internal/files/sheet"
	"tollgate.example/tollgate/pkg/calendar"
)

// A Dispute is a customer's claim against part of an invoice.
type Dispute struct {
	// Invoice is its number or period.
	Invoice string
	Amount  decimal.Decimal
	// Resolved is zero while the dispute is open.
	Opened, Resolved calendar.Date
	// Credited is the part that the customer won.
	Credited decimal.Decimal
	Reason   string
	Line     int64
}

func (l *loader) readDisputes() {
	layout := sheet.Layout{Required: []string{"customer", "state", "invoice", "amount", "opened"}, Optional: []string{"resolved", "credited", "reason"}}
	l.readSheet("disputes.csv", optional, layout, func(row *sheet.Row) {
		row.Need(layout.Required...)
		a := l.account(row)
		d := Dispute{
			Invoice: readID(row, "invoice"), Amount: readMoney(row, "amount").Decimal, Opened: readDay(row, "opened"),
			Resolved: readDay(row, "resolved"), Credited: readMoney(row, "credited").Decimal, Reason: row.Text("reason"), Line: row.Line,
		}
		switch {
		case !row.OK():
		case !d.Amount.IsPositive():
			row.Fault("amount", "is not above zero", "give the amount in dispute, with no sign")
		case d.Resolved != 0 && d.Resolved < d.Opened:
			row.Fault("resolved", "is before it was opened", "mend one of the dates")
		case d.Credited.IsNegative() || d.Credited.GreaterThan(d.Amount):
			row.Fault("credited", "is not part of the amount", "give from 0 to "+d.Amount.StringFixed(2))
		case d.Resolved == 0 && d.Credited.IsPositive():
			row.Fault("resolved", "is empty, and there is a credit", "give the day of the decision")
		}
		a.Disputes = append(a.Disputes, d)
	})
}
