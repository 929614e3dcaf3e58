// Package invoice puts a period's usage, other charges and credits on one bill for each account.
package invoice

import (
	"github.com/shopspring/decimal"

	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/usage"
)

// An Invoice is one account's bill for one period.
type Invoice struct {
	usage.Account
	Period    calendar.Period
	Statement usage.Statement
	Total     decimal.Decimal
}

// Draft returns the period's invoices, in order of account.
func Draft(_ *carrier.Folder, period calendar.Period, statements []usage.Statement) (invoices []Invoice) {
	for _, s := range statements {
		inv := Invoice{Account: s.Account, Period: period, Statement: s}
		for _, line := range s.Lines {
			inv.Total = inv.Total.Add(line.Amount)
		}
		invoices = append(invoices, inv)
	}
	return invoices
}
