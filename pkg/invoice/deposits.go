package invoice

import (
	"cmp"
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/shopspring/decimal"

	"tollgate.example/tollgate/internal/files/words"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/tariff"
)

// The items that come from payments and disputes.
const (
	returnedCheck   = "returned_check"
	depositInterest = "deposit_interest"
	refundInterest  = "refund_interest"
	disputeCredit   = "dispute"
)

const daysInYear = 365

// addPaymentCharges bills the period's returned checks, and credits the interest on each deposit
// that it gave back.
func (d *drafter) addPaymentCharges() {
	payments := slices.Clone(d.account.Payments)
	slices.SortStableFunc(payments, func(a, b carrier.Payment) int { return cmp.Compare(a.Date, b.Date) })
	held := slices.DeleteFunc(slices.Clone(payments), func(p carrier.Payment) bool { return p.Kind != carrier.Deposited })
	for _, p := range payments {
		if d.Period.Contains(p.Returned) {
			d.addReturnedCheck(p)
		}
		// The oldest deposit is given back first.
		for left := p.Amount; (p.Kind == carrier.DepositApplied || p.Kind == carrier.DepositRefunded) && left.IsPositive(); {
			part := decimal.Min(left, held[0].Amount)
			if d.Period.Contains(p.Date) {
				d.addDepositInterest(part, held[0].Date, p.Date)
			}
			if left, held[0].Amount = left.Sub(part), held[0].Amount.Sub(part); held[0].Amount.IsZero() {
				held = held[1:]
			}
		}
	}
}

func (d *drafter) addReturnedCheck(p carrier.Payment) {
	subject := carrier.Subject{Item: returnedCheck, Per: tariff.PerOnce, Jurisdiction: tariff.Intrastate}
	if d.tariff.ChargesFor(returnedCheck) == nil && d.account.Contract(subject, p.Returned) == nil {
		return // not every tariff charges for one
	}
	line := Line{
		Kind: OneTime, Subject: Subject{Item: returnedCheck, Reference: p.Reference, From: p.Returned}, Description: Title(returnedCheck), Quantity: one,
		working: []string{fmt.Sprintf("The payment of %s on line %d of payments.csv was returned on %s.", words.Dollars(p.Amount), p.Line, p.Returned)},
	}
	lines, err := d.once(line, returnedCheck, decimal.NullDecimal{}, nil, decimal.Zero)
	d.addPriced(line, lines, err)
}

var errNoDepositRate = errors.New("the tariff leaves the interest on deposits to the commission; give billing.deposit_interest in tollgate.yaml, which may be 0")

// depositPercent returns the yearly interest on deposits, if the tariff or the company gives it.
func (d *drafter) depositPercent() decimal.NullDecimal {
	if rule := d.tariff.Terms.Deposit; rule != nil && rule.InterestPercent.Valid {
		return rule.InterestPercent
	}
	return d.folder.Billing.DepositInterest
}

func (d *drafter) addDepositInterest(amount decimal.Decimal, from, through calendar.Date) {
	rule, percent, days := d.tariff.Terms.Deposit, d.depositPercent(), int64(through-from)+1
	if rule == nil || days <= int64(rule.FreeDays) {
		return
	}
	line := Line{
		Kind: Credit, Subject: Subject{Item: depositInterest, From: from, Through: through}, Quantity: one.Neg(), Tariff: d.tariff.ID, Section: rule.Section,
		Description: "Interest on a deposit of " + words.Dollars(amount),
	}
	if !percent.Valid {
		d.addPriced(line, nil, errNoDepositRate)
		return
	}
	line.Rate = cents(amount.Mul(percent.Decimal).Shift(-2), big.NewRat(days, daysInYear))
	line.Amount = line.Rate.Neg()
	line.Description += fmt.Sprintf(", at %s%% a year for %s", percent.Decimal, words.Plural(days, "day"))
	line.working = []string{fmt.Sprintf("%s x %s%% x %d/%d = %s", words.Dollars(amount), percent.Decimal, days, daysInYear, words.Dollars(line.Rate))}
	d.add(line)
}

// warnOfDeposit says when a deposit is larger, or older, than the tariff allows.
func (d *drafter) warnOfDeposit(issued []*Invoice) {
	rule, held := d.tariff.Terms.Deposit, d.Balance.Deposit
	if rule == nil || !held.IsPositive() {
		return
	}
	const averaged = 3
	sum, months := d.Total, one
	for _, inv := range issued[max(len(issued)-averaged+1, 0):] {
		sum, months = sum.Add(inv.Total), months.Add(one)
	}
	if most := sum.Mul(rule.MostMonths.Decimal).DivRound(months, 2); rule.MostMonths.Valid && held.GreaterThan(most) {
		d.warnf("check it against "+cite(d.tariff.ID, rule.Section), "the deposit of %s is over %s times the average bill, or %s", words.Dollars(held), rule.MostMonths.Decimal, words.Dollars(most))
	}
	if rule.ReturnAfterMonths > 0 && d.account.DepositHeld(d.BillDate.AddMonths(-rule.ReturnAfterMonths)).IsPositive() {
		d.warnf("return it if the customer has paid promptly ("+cite(d.tariff.ID, rule.Section)+")", "a deposit has been held for over %d months", rule.ReturnAfterMonths)
	}
}
