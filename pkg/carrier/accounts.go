package carrier

import (
	"fmt"

	"github.com/shopspring/decimal"

	"tollgate.example/tollgate/internal/sheet"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/fault"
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
}

// A Span is the days from Start through End. With no End it goes on.
type Span struct {
	Start, End calendar.Date
}

// Covers reports whether a day is in the span.
func (s Span) Covers(day calendar.Date) bool { return s.Start <= day && (s.End == 0 || day <= s.End) }

func (s Span) overlaps(other Span) bool { return s.Covers(other.Start) || other.Covers(s.Start) }

func readSpan(row *sheet.Row) Span {
	s := Span{readDay(row, "start"), readDay(row, "end")}
	if s.End != 0 && s.End < s.Start {
		row.Fault("end", "is before the start", "give the last day, or leave it empty")
	}
	return s
}

// readDay refuses years that can only be a slip, and would be billed for.
func readDay(row *sheet.Row, column string) calendar.Date {
	day := row.Date(column)
	if day != 0 && (day < calendar.On(1980, 1, 1) || column != "end" && day >= calendar.On(2100, 1, 1)) {
		row.Fault(column, day.String()+" is not between 1980 and 2099", "mend the year")
	}
	return day
}

var mostMoney = decimal.New(1, 10)

// readNumber reads a rate or quantity, which cannot be negative.
func readNumber(row *sheet.Row, column string) decimal.NullDecimal {
	n, ok := row.Decimal(column)
	if ok && (n.IsNegative() || n.GreaterThanOrEqual(mostMoney) || !n.Equal(n.Truncate(12))) {
		row.Fault(column, fault.Quote(row.Text(column))+" is out of range", "give a number from 0 to ten billion, with at most 12 decimals")
	}
	return decimal.NullDecimal{Decimal: n, Valid: ok}
}

func readMoney(row *sheet.Row, column string) decimal.NullDecimal {
	n, ok := row.Decimal(column)
	if ok && (n.Abs().GreaterThanOrEqual(mostMoney) || !n.Equal(n.Round(2))) {
		row.Fault(column, fault.Quote(row.Text(column))+" is not dollars and cents", "give at most two decimals, and under ten billion")
	}
	return decimal.NullDecimal{Decimal: n, Valid: ok}
}

// readQuantity reads how many there are: one, if the cell is empty.
func readQuantity(row *sheet.Row) decimal.Decimal {
	n := readNumber(row, "quantity")
	if !n.Valid {
		return decimal.NewFromInt(1)
	}
	if n.Decimal.IsZero() {
		row.Fault("quantity", "is zero", "give how many, or remove the row")
	}
	return n.Decimal
}

func readPIU(row *sheet.Row) decimal.NullDecimal {
	percent, ok := row.Percent("piu")
	return decimal.NullDecimal{Decimal: percent, Valid: ok}
}
