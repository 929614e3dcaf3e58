package demo

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/shopspring/decimal"

	"tollgate.example/tollgate/internal/files/sheet"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/invoice"
	"tollgate.example/tollgate/pkg/usage"
)

// A habit is how a customer pays its invoices.
type habit struct {
	// after is the days from the bill to the payment.
	after calendar.Date
	// percent is how much it pays of each month's invoices, in order, and then of all later ones.
	percent []int64
	// dispute is why it keeps back the rest, if it says.
	dispute string
}

// habits give the console's pages something of each kind to show.
var habits = map[string]habit{
	"bluestem":  {after: 16, percent: []int64{100}},
	"kestrel":   {after: 18, percent: []int64{100, 100, 100, 80}, dispute: "PIU is higher than was billed"},
	"tamarack":  {after: 19, percent: []int64{100, 40, 0}},
	"salt-run":  {after: 9, percent: []int64{100}},
	"larkspur":  {after: 44, percent: []int64{100, 100, 100, 0}},
	"quillwort": {after: 14, percent: []int64{100}},
}

// WritePayments writes what the customers have paid and disputed by a day, of all the invoices issued so far.
func WritePayments(dir string, issued []invoice.Invoice, today calendar.Date) error {
	var paid, disputed bytes.Buffer
	payments := sheet.NewWriter(&paid, "date", "customer", "state", "amount", "invoice", "reference")
	disputes := sheet.NewWriter(&disputed, "customer", "state", "invoice", "amount", "opened", "reason")
	earlier := map[usage.Account]int{}
	for i, inv := range issued {
		h, known := habits[inv.Customer]
		day := inv.BillDate + h.after
		if !known || day > today || !inv.Total.IsPositive() {
			continue
		}
		percent := h.percent[min(earlier[inv.Account], len(h.percent)-1)]
		earlier[inv.Account]++
		amount := inv.Total.Mul(decimal.New(percent, -2)).Round(2)
		if amount.IsPositive() {
			payments.Row(day.String(), inv.Customer, inv.State, amount.StringFixed(2), inv.Number, fmt.Sprint("ACH-", 4100+i))
		}
		if rest := inv.Total.Sub(amount); h.dispute != "" && rest.IsPositive() {
			disputes.Row(inv.Customer, inv.State, inv.Number, rest.StringFixed(2), day.String(), h.dispute)
		}
	}
	return errors.Join(payments.Flush(), disputes.Flush(),
		os.WriteFile(filepath.Join(dir, "payments.csv"), paid.Bytes(), 0o644),
		os.WriteFile(filepath.Join(dir, "disputes.csv"), disputed.Bytes(), 0o644))
}
