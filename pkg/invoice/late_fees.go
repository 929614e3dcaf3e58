package invoice

import (
	"fmt"
	"math/big"

	"github.com/shopspring/decimal"

	"tollgate.example/tollgate/internal/files/words"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/tariff"
)

// addLateFees adds every fee earned so far, less those billed. So a payment entered late, or a
// dispute won, takes its fee back.
func (d *drafter) addLateFees(issued []*Invoice) {
	var owed []Line
	all := d.among(issued)
	l := newLedger(d.account, d.filed(), all, d.lastDay(issued))
	// An opening balance already holds the fees from before the first invoice.
	since := all[0].Period.First
	for i, debt := range l.debts {
		// A debt keeps the terms that it was billed under. This invoice's own has not been asked for yet.
		t := d.filed().On(max(debt.period.First, since))
		if t.Terms.LateFee != nil && debt.period != d.Period {
			owed = append(owed, d.lateFees(t, l, i, since)...)
		}
	}
	d.Lines = append(d.Lines, difference(owed, billed(issued, func(l *Line) bool { return l.Kind == LateFee }))...)
}

// An arrear is an amount that was late for some days.
type arrear struct {
	amount        decimal.Decimal
	from, through calendar.Date
}

func (d *drafter) lateFees(t *tariff.Tariff, l *ledger, i int, since calendar.Date) (lines []Line) {
	rule, debt := t.Terms.LateFee, l.debts[i]
	var arrears []arrear
	for n, day := 1, debt.due; day <= l.today && debt.amount.IsPositive(); n++ {
		late, paid := lateOn(t, l, i, day)
		last := len(arrears) - 1
		switch {
		case day < since || !late.IsPositive():
		case rule.Per == tariff.LateDaily && last >= 0 && arrears[last].through == day && arrears[last].amount.Equal(late) && d.Period.Holding(day).First != day:
			arrears[last].through++
		default:
			arrears = append(arrears, arrear{late, day + 1, day + 1})
		}
		if paid || rule.Per == tariff.LateOnce {
			break
		}
		if day++; rule.Per == tariff.LateMonthly {
			day = debt.due.AddMonths(n)
		}
	}
	for _, a := range arrears {
		name, months := debt.number, once
		if name != openingBalance {
			name = "invoice " + name
		}
		line := Line{
			Kind: LateFee, Invoice: debt.number, Subject: Subject{Item: string(LateFee), From: a.from},
			Description: "Late fee on " + name + ", due " + debt.due.Time().Format("Jan 2, 2006"),
			Quantity:    a.amount, Rate: rule.Percent.Shift(-2), Tariff: t.ID, Section: rule.Section,
			working: []string{fmt.Sprintf("At the end of %s, %s of %s was unpaid and could bear the fee.", a.from-1, words.Dollars(a.amount), name)},
		}
		if rule.Per == tariff.LateDaily {
			line.Through = a.through
			months, line.Fraction = ofMonth(big.NewRat(int64(a.through-a.from)+1, 1))
		}
		lines = append(lines, share{percent: hundred}.extend(line, months))
	}
	return lines
}

// lateOn returns the part of a debt that bears the fee for being unpaid at the end of a day, and
// whether all of the debt was paid by then.
func lateOn(t *tariff.Tariff, l *ledger, i int, day calendar.Date) (late decimal.Decimal, paid bool) {
	rule, debt := t.Terms.LateFee, l.debts[i]
	owing := func(day calendar.Date) decimal.Decimal {
		left, _ := l.unpaid(day)
		if rule.OnFees {
			return left[i]
		}
		return decimal.Max(left[i].Sub(debt.fees), decimal.Zero)
	}
	late = owing(day)
	paid = late.IsZero()
	var timely, undecided decimal.Decimal
	for _, dispute := range debt.disputes {
		open := dispute.Resolved == 0 || dispute.Resolved > l.today
		if open && dispute.Opened <= day {
			undecided = undecided.Add(dispute.Amount)
		}
		if dispute.Opened <= debt.due {
			timely = timely.Add(dispute.Amount)
		}
	}
	// A customer who disputed in time and paid the rest has some days more.
	if grace := t.Rules.AddBusinessDays(debt.due, rule.DisputeGraceDays); day < grace && !paid && late.LessThanOrEqual(timely) {
		if grace > l.today {
			return decimal.Zero, false
		}
		late = owing(grace)
	}
	return late.Sub(undecided), paid
}
