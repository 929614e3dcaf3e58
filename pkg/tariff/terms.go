package tariff

import (
	"cmp"
	"time"

	"github.com/shopspring/decimal"

	"tollgate.example/tollgate/internal/files/yamlfile"
	"tollgate.example/tollgate/pkg/calendar"
)

// Terms are a tariff's rules for all but usage: payment, orders and outages.
// A rule that the tariff lacks is nil.
type Terms struct {
	due     dueRule
	LateFee *LateFee
	// DisputeDays run from the bill date. Zero is no limit.
	DisputeDays int
	// BackBillingMonths run from the first bill for a period. Zero is no limit.
	BackBillingMonths int
	RefundInterest    *RefundInterest
	Deposit           *Deposit

	MinimumPeriod MinimumPeriod
	// CreditDisconnections bills the last month whole in advance and credits its unused days
	// afterwards. Otherwise it is billed only through the day of disconnection.
	CreditDisconnections bool
	Expedite             *Expedite
	Move                 *Move
	ReroutedTransit      *ReroutedTransit
	Outages              *Outages
}

// A dueRule says when an invoice must be paid.
type dueRule struct {
	days int
	// byNextBill brings it forward to the next bill date, if that is sooner.
	byNextBill bool
	// businessDay moves it off a weekend or holiday.
	businessDay bool
}

// LateFeePer is how often a late fee is charged.
type LateFeePer string

// The ways to charge a late fee.
const (
	LateOnce    LateFeePer = "once"
	LateMonthly LateFeePer = "month" // for each month or part of one
	LateDaily   LateFeePer = "day"   // a thirtieth of the percent each day
)

// LateFee is the penalty on what is unpaid after its due date.
type LateFee struct {
	Percent decimal.Decimal
	Per     LateFeePer
	// OnFees charges it on unpaid late fees too.
	OnFees bool
	// DisputeGraceDays are the business days by which a timely dispute puts off the fee.
	DisputeGraceDays int
	Section          string
}

// RefundInterest is paid on what a customer overpaid through a billing error.
type RefundInterest struct {
	Percent            decimal.Decimal // a year
	AtLeastDepositRate bool
	Compound           bool // monthly
	// FreeDays is how soon a refund must come to bear none.
	FreeDays int
	// ClaimMonths is how soon after the due date it must be claimed. Zero is no limit.
	ClaimMonths int
	Section     string
}

// Deposit is the rule for money held as security.
type Deposit struct {
	// MostMonths limits it, in average monthly bills.
	MostMonths decimal.NullDecimal
	// InterestPercent is yearly. If not valid, the company gives the rate that its commission sets.
	InterestPercent decimal.NullDecimal
	// FreeDays is how long it may be held with no interest.
	FreeDays          int
	ReturnAfterMonths int
	Section           string
}

// MinimumPeriod is the least time that a facility is billed for.
type MinimumPeriod struct {
	Months  int
	Section string
}

// Expedite prices the days gained on an order's standard interval.
type Expedite struct {
	MostPercent decimal.Decimal
	Intervals   []Interval
	Section     string
}

// An Interval is the standard days to fill an order for up to some trunks.
type Interval struct{ Trunks, Days int64 }

// Move prices a move within one building, as a percent of the installation.
type Move struct {
	Percent decimal.Decimal
	Section string
}

// ReroutedTransit lets another tandem's charge take the place of the company's.
type ReroutedTransit struct{ Section string }

// DueDate returns the day by which a bill must be paid.
func (t *Tariff) DueDate(billDate calendar.Date) calendar.Date {
	rule := t.Terms.due
	due := billDate + calendar.Date(rule.days)
	if rule.byNextBill {
		due = min(due, billDate.AddMonths(1))
	}
	step := calendar.Date(-1)
	if day := due.Time().Weekday(); day == time.Sunday || day == time.Monday {
		step = 1
	}
	for rule.businessDay && !t.Rules.isBusinessDay(due) {
		due += step
	}
	// Short terms must not move back to before the bill.
	return max(due, billDate)
}

func (t *Tariff) readTerms(n yamlfile.Node) {
	section := func(n yamlfile.Node) string { return n.Get("section").Text() }
	due, minimum := n.Get("due"), n.Get("minimum_period")
	t.Terms = Terms{
		due:                  dueRule{due.Get("days").Int(30, 365), due.Get("by_next_bill").Bool(false), due.Get("business_day").Bool(false)},
		DisputeDays:          n.Get("dispute_days").Int(0, 3650),
		BackBillingMonths:    n.Get("back_billing_months").Int(0, 120),
		MinimumPeriod:        MinimumPeriod{minimum.Get("months").Int(1, 120), section(minimum)},
		CreditDisconnections: yamlfile.Word(n.Get("last_month"), "prorated", "credited") == "credited",
		Outages:              readOutages(n.Get("outages")),
	}
	if n := n.Get("late_fee"); n.Present() {
		t.Terms.LateFee = &LateFee{
			Percent:          n.Need("percent").Percent().Decimal,
			Per:              cmp.Or(yamlfile.Word(n.Get("per"), LateOnce, LateMonthly, LateDaily), LateMonthly),
			OnFees:           n.Get("on_fees").Bool(false),
			DisputeGraceDays: n.Get("dispute_grace_days").Int(0, 365),
			Section:          section(n),
		}
	}
	if n := n.Get("refund_interest"); n.Present() {
		t.Terms.RefundInterest = &RefundInterest{
			Percent:            n.Get("percent").Percent().Decimal,
			AtLeastDepositRate: n.Get("at_least_deposit_rate").Bool(false),
			Compound:           n.Get("compound").Bool(false),
			FreeDays:           n.Get("free_days").Int(0, 365),
			ClaimMonths:        n.Get("claim_months").Int(0, 120),
			Section:            section(n),
		}
	}
	if n := n.Get("deposit"); n.Present() {
		t.Terms.Deposit = &Deposit{
			MostMonths:        optionalDecimal(n.Get("most_months")),
			InterestPercent:   n.Get("interest_percent").Percent(),
			FreeDays:          n.Get("free_days").Int(0, 365),
			ReturnAfterMonths: n.Get("return_after_months").Int(0, 120),
			Section:           section(n),
		}
	}
	if n := n.Get("expedite"); n.Present() {
		t.Terms.Expedite = &Expedite{MostPercent: n.Need("most_percent").Percent().Decimal, Section: section(n)}
		for _, row := range n.Get("intervals").Items() {
			interval := Interval{int64(row.Need("trunks").Int(0, 1_000_000)), int64(row.Need("days").Int(0, 365))}
			if before := t.Terms.Expedite.Intervals; len(before) > 0 && interval.Trunks <= before[len(before)-1].Trunks {
				row.Fault("this interval is not for more trunks than the one before", "list the intervals from fewest trunks to most")
			}
			t.Terms.Expedite.Intervals = append(t.Terms.Expedite.Intervals, interval)
		}
	}
	if n := n.Get("move"); n.Present() {
		t.Terms.Move = &Move{n.Need("percent").Percent().Decimal, section(n)}
	}
	if n := n.Get("rerouted_transit"); n.Present() {
		t.Terms.ReroutedTransit = &ReroutedTransit{section(n)}
	}
}
