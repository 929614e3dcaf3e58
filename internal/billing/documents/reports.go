package documents

import (
	"strconv"

	"github.com/shopspring/decimal"

	"tollgate.example/tollgate/internal/terminal"
	"tollgate.example/tollgate/pkg/invoice"
)

func age(i int) func(*invoice.Aging) string {
	return func(a *invoice.Aging) string { return a.Ages[i].StringFixed(2) }
}

var agingColumns = []field[invoice.Aging]{
	{"not_due", age(0)}, {"late_1_30", age(1)}, {"late_31_60", age(2)}, {"late_61_90", age(3)}, {"late_over_90", age(4)},
	{"balance", func(a *invoice.Aging) string { return a.Owed().StringFixed(2) }},
	{"disputed", func(a *invoice.Aging) string { return a.Disputed.StringFixed(2) }},
	{"deposit", func(a *invoice.Aging) string { return a.Deposit.StringFixed(2) }},
}

// Register lists invoices, one a row.
func Register(invoices []invoice.Invoice) terminal.Table {
	report := terminal.Table{{"number", "period", "customer", "state", "bill_date", "due_date", "total", "amount_due", "issued_on", "note"}}
	for i := range invoices {
		inv := &invoices[i]
		report = append(report, []string{
			inv.Number, inv.Period.String(), inv.Customer, inv.State, inv.BillDate.String(), inv.DueDate.String(),
			inv.Total.StringFixed(2), inv.AmountDue().StringFixed(2), inv.IssuedOn.String(), voidNote(inv),
		})
	}
	return report
}

func voidNote(inv *invoice.Invoice) string {
	switch {
	case inv.VoidedBy != "":
		return "void, by " + inv.VoidedBy
	case inv.Voids != "":
		return "credit memo for " + inv.Voids
	case inv.Replaces != nil:
		return "replaces " + inv.Replaced()
	}
	return ""
}

// AgedBalances lists what each account owes, by how late it is.
func AgedBalances(standings []invoice.Standing) terminal.Table {
	report := terminal.Table{append([]string{"customer", "state"}, names(agingColumns)...)}
	for _, s := range standings {
		report = append(report, append([]string{s.Customer, s.State}, cells(agingColumns, &s.Aging)...))
	}
	return report
}

// OpenItems lists the invoices that are not wholly paid.
func OpenItems(standings []invoice.Standing) terminal.Table {
	report := terminal.Table{{"customer", "state", "invoice", "bill_date", "due_date", "days_late", "amount", "unpaid", "disputed"}}
	for _, s := range standings {
		for _, item := range s.Open {
			report = append(report, []string{
				s.Customer, s.State, item.Invoice, item.BillDate.String(), item.DueDate.String(), strconv.Itoa(item.DaysLate),
				item.Amount.StringFixed(2), item.Unpaid.StringFixed(2), item.Disputed.StringFixed(2),
			})
		}
	}
	return report
}

// Activity lists each account's invoices and payments, with a running balance.
func Activity(standings []invoice.Standing) terminal.Table {
	report := terminal.Table{append(append([]string{"customer", "state"}, names(entryColumns)...), "balance")}
	for _, s := range standings {
		var balance decimal.Decimal
		for _, e := range s.Activity {
			balance = balance.Add(e.Amount)
			report = append(report, append(append([]string{s.Customer, s.State}, cells(entryColumns, &e)...), balance.StringFixed(2)))
		}
	}
	return report
}
