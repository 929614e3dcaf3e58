package invoice

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/shopspring/decimal"

	"tollgate.example/tollgate/internal/files/words"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/fault"
	"tollgate.example/tollgate/pkg/tariff"
)

// creditDisputes credits what the customer has won so far, less what was credited before.
func (d *drafter) creditDisputes(issued []*Invoice) {
	var won []Line
	known, today := issued, d.lastDay(issued)
	if d.Replaces != nil {
		known = d.among(issued)
	}
	for _, dispute := range d.account.Disputes {
		inv, decided := named(known, dispute.Invoice), dispute.Resolved != 0 && dispute.Resolved <= today
		doubt := func(field, problem, fix string) {
			d.warn(fault.Fault{File: "disputes.csv", Line: dispute.Line, Field: field, Problem: problem, Fix: fix})
		}
		switch {
		case dispute.Opened > today:
			continue
		case inv == nil:
			doubt("invoice", fault.Quote(dispute.Invoice)+" is not an invoice issued to this account, so the dispute has no effect", "give its number or period")
			continue
		case !decided && !inWindow(d.filed(), dispute, inv):
			doubt("opened", fmt.Sprintf("is over %d days after the bill, so late fees go on", disputeDays(d.filed(), inv)), "resolve it, with or without a credit")
		case !decided && dispute.Amount.GreaterThan(inv.Total):
			doubt("amount", "is more than the invoice's "+words.Dollars(inv.Total), "check the amount and the invoice")
		}
		if !decided || dispute.Credited.IsZero() {
			continue
		}
		line := Line{
			Kind: Credit, Invoice: inv.name(), Subject: Subject{Item: disputeCredit, From: dispute.Opened, Through: dispute.Resolved},
			Description: "Dispute of invoice " + inv.name(), Quantity: one.Neg(), Rate: dispute.Credited, Amount: dispute.Credited.Neg(),
			working: []string{fmt.Sprintf("Line %d of disputes.csv credits %s of the %s disputed on %s.", dispute.Line, words.Dollars(dispute.Credited), words.Dollars(dispute.Amount), dispute.Opened)},
		}
		if dispute.Reason != "" {
			line.Description += ": " + dispute.Reason
		}
		if won = append(won, line); overbilled(won)[inv.name()].GreaterThan(inv.Total) {
			d.Unpriced = append(d.Unpriced, Unpriced{line, fmt.Sprintf("the credits for disputes are more than the invoice's %s; mend line %d of disputes.csv", words.Dollars(inv.Total), dispute.Line)})
			won = won[:len(won)-1]
		}
	}
	d.Lines = append(d.Lines, difference(won, billed(issued, func(l *Line) bool { return l.Item == disputeCredit && l.Period == "" }))...)
}

// addRefundInterest pays interest on the part of this invoice's corrections that the customer had paid.
func (d *drafter) addRefundInterest(issued []*Invoice) {
	rule := d.tariff.Terms.RefundInterest
	if rule == nil {
		return
	}
	l, credits := newLedger(d.account, d.filed(), issued, d.lastDay(issued)), overbilled(d.Lines)
	var days []calendar.Date
	for _, p := range d.account.Payments {
		if p.Date <= l.today {
			days = append(days, p.Date)
		}
	}
	slices.Sort(days)
	for i, debt := range l.debts {
		credit := credits[debt.number]
		if credit.IsZero() || rule.ClaimMonths > 0 && d.claimed(debt) > debt.due.AddMonths(rule.ClaimMonths) {
			continue
		}
		var counted decimal.Decimal
		for _, day := range days {
			left, _ := l.unpaid(day)
			overpaid := decimal.Min(credit, debt.amount).Sub(left[i])
			if day = max(day, debt.billed); overpaid.GreaterThan(counted) {
				d.addInterest(debt.number, overpaid.Sub(counted), day)
				counted = overpaid
			}
		}
	}
}

// claimed returns the day on which the credit that this invoice gives on a debt was asked for.
func (d *drafter) claimed(debt *debt) calendar.Date {
	day := d.BillDate // the company found the error itself
	for _, line := range d.Lines {
		if line.Item == disputeCredit && line.Invoice == debt.number {
			day = min(day, line.From)
		}
	}
	return day
}

func (d *drafter) addInterest(number string, overpaid decimal.Decimal, paid calendar.Date) {
	rule := d.tariff.Terms.RefundInterest
	if d.BillDate-paid <= calendar.Date(rule.FreeDays) {
		return
	}
	line := Line{
		Kind: Credit, Invoice: number, Subject: Subject{Item: refundInterest, From: paid, Through: d.BillDate}, Quantity: one.Neg(),
		Description: fmt.Sprintf("Interest on %s overpaid on invoice %s", words.Dollars(overpaid), number), Tariff: d.tariff.ID, Section: rule.Section,
	}
	percent := rule.Percent
	if deposit := d.depositPercent(); rule.AtLeastDepositRate && deposit.Valid {
		percent = decimal.Max(percent, deposit.Decimal)
	} else if rule.AtLeastDepositRate && percent.IsZero() {
		d.Unpriced = append(d.Unpriced, Unpriced{line, errNoDepositRate.Error()})
		return
	}
	growth, how := interest(percent, rule.Compound, paid, d.BillDate)
	line.Rate = cents(overpaid, growth)
	line.Amount = line.Rate.Neg()
	line.working = []string{fmt.Sprintf("%s paid on %s, at %s%% a year %s, earns %s.", words.Dollars(overpaid), paid, percent, how, words.Dollars(line.Rate))}
	if !line.Amount.IsZero() {
		d.Lines = append(d.Lines, line)
	}
}

// interest returns what a dollar earns between two days.
func interest(percent decimal.Decimal, compound bool, from, to calendar.Date) (earned *big.Rat, how string) {
	yearly := percent.Shift(-2).Rat()
	if !compound {
		days := int64(to-from) + 1
		return yearly.Mul(yearly, big.NewRat(days, daysInYear)), "for " + words.Plural(days, "day")
	}
	worth, months := big.NewRat(1, 1), 0
	grow := func(days int64) {
		gain := new(big.Rat).Mul(yearly, big.NewRat(days, 12*tariff.DaysInMonth))
		worth.Add(worth, gain.Mul(gain, worth))
	}
	for ; from.AddMonths(months+1) <= to; months++ {
		grow(tariff.DaysInMonth)
	}
	days := int64(to - from.AddMonths(months))
	grow(days)
	return worth.Sub(worth, once), fmt.Sprintf("compounded monthly for %s and %s", words.Plural(int64(months), "month"), words.Plural(days, "day"))
}
