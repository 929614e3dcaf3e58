package journal

import (
	"fmt"

	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/invoice"
	"tollgate.example/tollgate/pkg/usage"
)

// paymentPostings are the account that each kind of payment debits, and the one that it credits.
var paymentPostings = map[carrier.PaymentKind][2]purpose{
	carrier.Paid:            {cash, receivables},
	carrier.Advanced:        {cash, receivables},
	carrier.Refunded:        {receivables, cash},
	carrier.WrittenOff:      {writeOffs, receivables},
	carrier.Deposited:       {cash, deposits},
	carrier.DepositApplied:  {deposits, receivables},
	carrier.DepositRefunded: {deposits, cash},
}

func (w *writer) addPayments(a *carrier.Account) {
	account := usage.Account{Customer: a.Customer, State: a.State}
	counts := map[string]int{}
	for _, p := range a.Payments {
		// A line number would change whenever a row is put in above.
		id := fmt.Sprintf("%s-%s %s %s", a.Customer, a.State, p.Kind, p.Date)
		counts[id]++
		id = fmt.Sprint(id, " ", counts[id])
		sides := paymentPostings[p.Kind]
		paid := Entry{ID: id, Date: p.Date, Account: account, Reference: p.Reference, Description: invoice.Title(p.Kind)}
		w.move(&paid, sides[0], sides[1], p.Amount)
		w.add(paid)
		if p.Returned != 0 {
			returned := Entry{ID: id + " returned", Date: p.Returned, Account: account, Reference: p.Reference, Description: "Payment returned"}
			w.move(&returned, sides[1], sides[0], p.Amount)
			w.add(returned)
		}
	}
}

// addOpeningBalance dates the entry before all else, since the balance is owed on any day that is asked about.
func (w *writer) addOpeningBalance(a *carrier.Account, issued []invoice.Invoice, day calendar.Date) {
	if a.OpeningDue != 0 {
		day = min(day, a.OpeningDue)
	}
	if len(issued) > 0 {
		day = min(day, issued[0].Period.First)
	}
	for _, p := range a.Payments {
		day = min(day, p.Date)
	}
	e := Entry{
		ID: a.Customer + "-" + a.State + " opening", Date: day,
		Account: usage.Account{Customer: a.Customer, State: a.State}, Description: "Opening balance",
	}
	w.move(&e, receivables, opening, a.OpeningBalance)
	w.add(e)
}
