package carrier

import (
	"fmt"

	"github.com/shopspring/decimal"

	"tollgate.example/tollgate/internal/files/sheet"
	"tollgate.example/tollgate/pkg/calendar"
)

// An Account is all that the folder holds on one customer in one state.
type Account struct {
	Customer, State string
	// BAN is the billing account number; empty if the folder gives none.
	BAN string
	// OpeningBalance was owed, and due on OpeningDue, before the first invoice issued here.
	OpeningBalance decimal.Decimal
	OpeningDue     calendar.Date

	Contracts  []Contract
	Facilities []*Facility
	Charges    []Charge
	Options    []Option
	Payments   []Payment
	Disputes   []Dispute
}

type accountKey struct{ customer, state string }

// Account returns a customer's account in a state, which is empty if no file mentions it.
func (f *Folder) Account(customer, state string) *Account {
	if a := f.accounts[accountKey{customer, state}]; a != nil {
		return a
	}
	return &Account{Customer: customer, State: state}
}

// account returns the account that a row names by its customer and state. After a fault it is one
// that belongs to no folder.
func (l *loader) account(row *sheet.Row) *Account { return l.accountIn(row, "state", readState(row)) }

func (l *loader) accountIn(row *sheet.Row, column, state string) *Account {
	c := l.customer(row)
	if state != "" && l.StateTariffs[state] == nil && !l.unread[settingsFile] && row.OK() {
		row.Fault(column, "the company has no tariff in "+state, "name one under tariffs in "+settingsFile)
	}
	if c == nil || l.StateTariffs[state] == nil {
		return &Account{}
	}
	key := accountKey{c.ID, state}
	if l.accounts[key] == nil {
		l.accounts[key] = &Account{Customer: c.ID, State: state}
		l.Accounts = append(l.Accounts, l.accounts[key])
	}
	return l.accounts[key]
}

func (l *loader) readAccounts() {
	layout := sheet.Layout{Required: []string{"customer", "state"}, Optional: []string{"ban", "opening_balance", "opening_due"}}
	lines, bans := map[*Account]int64{}, map[string]int64{}
	l.readSheet("accounts.csv", optional, layout, func(row *sheet.Row) {
		row.Need(layout.Required...)
		a := l.account(row)
		a.BAN, a.OpeningBalance, a.OpeningDue = readID(row, "ban"), readMoney(row, "opening_balance").Decimal, row.Date("opening_due")
		if a.OpeningBalance.IsPositive() {
			row.Need("opening_due")
		}
		if line := lines[a]; line != 0 {
			row.Fault("customer", fmt.Sprintf("this account is also on line %d", line), "keep one row")
		} else if line := bans[a.BAN]; line != 0 && a.BAN != "" {
			row.Fault("ban", fmt.Sprintf("is also on line %d", line), "give each account its own")
		}
		lines[a], bans[a.BAN] = row.Line, row.Line
	})
	l.readAccountCodes()
}
