package invoice

import (
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/tariff"
)

// openingBalance stands for an invoice number where the debt is from before the first invoice.
const openingBalance = "opening balance"

// A debt is what one invoice rightly asked for: its total, less the credits that later ones gave on it.
type debt struct {
	number string
	// replaces holds the numbers of the void invoices whose payments and disputes it takes over.
	replaces    []string
	period      calendar.Period
	billed, due calendar.Date
	// fees is the part of the amount that is late fees.
	amount, fees decimal.Decimal
	disputes     []carrier.Dispute
}

// A ledger says which of an account's invoices its payments have settled.
type ledger struct {
	debts    []*debt
	receipts []receipt
	// today is the last day of which anything is known.
	today calendar.Date
	// known keeps each day's position, since every debt's late fees ask about the same days.
	known map[calendar.Date]position
}

// A receipt is money that came in and stayed. A refund is a negative one.
type receipt struct {
	date   calendar.Date
	amount decimal.Decimal
	// debt is the index of the one that it names, or -1.
	debt int
}

type position struct {
	left  []decimal.Decimal
	spare decimal.Decimal
}

// isNamed reports whether a name is an invoice's number or period, or the number of one that it replaces.
func isNamed(name, number string, period calendar.Period, replaces []string) bool {
	is := func(number string) bool { return strings.EqualFold(name, number) }
	return name != "" && (is(number) || name == period.String() || slices.ContainsFunc(replaces, is))
}

func named(issued []*Invoice, name string) *Invoice {
	for _, inv := range issued {
		if isNamed(name, inv.Number, inv.Period, inv.Replaces) {
			return inv
		}
	}
	return nil
}

// inWindow reports whether a dispute was opened in time.
func inWindow(t *tariff.Tariff, dispute carrier.Dispute, inv *Invoice) bool {
	days := disputeDays(t, inv)
	return days == 0 || dispute.Opened <= inv.CountsFrom()+calendar.Date(days)
}

// disputeDays returns the window under the terms of an invoice's own period, or zero for no limit.
func disputeDays(t *tariff.Tariff, inv *Invoice) int {
	if t == nil {
		return 0
	}
	return t.On(inv.Period.First).Terms.DisputeDays
}

func newLedger(account *carrier.Account, t *tariff.Tariff, invoices []*Invoice, today calendar.Date) *ledger {
	l := &ledger{today: today, known: map[calendar.Date]position{}}
	if !account.OpeningBalance.IsZero() {
		l.debts = append(l.debts, &debt{number: openingBalance, due: account.OpeningDue, amount: account.OpeningBalance})
	}
	for _, inv := range invoices {
		d := &debt{
			number: inv.name(), replaces: inv.Replaces, period: inv.Period, billed: inv.BillDate, due: inv.DueDate,
			amount: total(inv.Lines), fees: decimal.Max(inv.Sum(LateFee), decimal.Zero),
		}
		// What was billed in error was never owed, so it was never late.
		errors := overbilled(inv.Lines)
		for _, earlier := range l.debts {
			earlier.amount, d.amount = earlier.amount.Sub(errors[earlier.number]), d.amount.Add(errors[earlier.number])
		}
		for _, dispute := range account.Disputes {
			if isNamed(dispute.Invoice, inv.Number, inv.Period, inv.Replaces) && dispute.Opened <= today && inWindow(t, dispute, inv) {
				d.disputes = append(d.disputes, dispute)
			}
		}
		l.debts = append(l.debts, d)
	}
	for _, p := range account.Payments {
		// A returned check was never a payment.
		if p.Returned == 0 || p.Returned > today {
			pays := slices.IndexFunc(l.debts, func(d *debt) bool { return isNamed(p.Invoice, d.number, d.period, d.replaces) })
			l.receipts = append(l.receipts, receipt{p.Date, effect(p).Neg(), pays})
		}
	}
	return l
}

// overbilled returns what some lines give back, on balance, of each earlier invoice.
func overbilled(lines []Line) map[string]decimal.Decimal {
	credits := map[string]decimal.Decimal{}
	for i := range lines {
		if line := &lines[i]; line.Invoice != "" && line.Kind != LateFee && line.Item != refundInterest {
			credits[line.Invoice] = credits[line.Invoice].Sub(line.Amount)
		}
	}
	for number, credit := range credits {
		if !credit.IsPositive() {
			delete(credits, number)
		}
	}
	return credits
}

// disputed returns the part of a debt that is in dispute at the end of a day. A part that the
// customer has won stays so until the invoice that credits it.
func (d *debt) disputed(day calendar.Date) (sum decimal.Decimal) {
	for _, dispute := range d.disputes {
		switch {
		case day < dispute.Opened:
		case dispute.Resolved == 0 || day < dispute.Resolved:
			sum = sum.Add(dispute.Amount)
		case day <= d.period.Holding(dispute.Resolved).Last:
			sum = sum.Add(dispute.Credited)
		}
	}
	return sum
}

// unpaid returns what is left of each debt at the end of a day, and the credit left over. A payment
// goes to the invoice it names, then to the oldest, and to what is in dispute last.
func (l *ledger) unpaid(day calendar.Date) (left []decimal.Decimal, spare decimal.Decimal) {
	if p, known := l.known[day]; known {
		return p.left, p.spare
	}
	left = make([]decimal.Decimal, len(l.debts))
	for i, d := range l.debts {
		if d.amount.IsNegative() {
			// The last day's credits count, since an invoice is dated the day after its period.
			if d.billed <= day || day == l.today {
				spare = spare.Sub(d.amount)
			}
		} else {
			left[i] = d.amount
		}
	}
	pay := func(i int, from, keep decimal.Decimal) decimal.Decimal {
		part := decimal.Max(decimal.Min(from, left[i].Sub(keep)), decimal.Zero)
		left[i] = left[i].Sub(part)
		return from.Sub(part)
	}
	for _, r := range l.receipts {
		switch {
		case r.date > day:
		case r.debt >= 0:
			spare = spare.Add(pay(r.debt, r.amount, decimal.Zero))
		default:
			spare = spare.Add(r.amount)
		}
	}
	for i, d := range l.debts {
		if d.billed <= day {
			spare = pay(i, spare, d.disputed(day))
		}
	}
	for i := range l.debts {
		spare = pay(i, spare, decimal.Zero)
	}
	l.known[day] = position{left, spare}
	return left, spare
}

// effect returns what a row of payments.csv adds to the balance.
func effect(p carrier.Payment) decimal.Decimal {
	switch p.Kind {
	case carrier.Paid, carrier.Advanced, carrier.WrittenOff, carrier.DepositApplied:
		return p.Amount.Neg()
	case carrier.Refunded:
		return p.Amount
	}
	return decimal.Zero
}
