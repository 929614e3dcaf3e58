package tariff

import (
	"cmp"
	"strings"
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

	// DevelopedPIU splits a facility, after the quarter it starts in, by the last quarter's originating calls.
	DevelopedPIU bool
	// ReportedPIUItems keep the reported PIU all the same.
	ReportedPIUItems []string
	// WholeMonthlyUnits applies a charge's LeastUnits to monthly rates too.
	WholeMonthlyUnits bool

	MinimumPeriod MinimumPeriod
	// MinimumCountsDays holds a facility to 30 billed days a month, even if it lasts to the calendar's end of its minimum.
	MinimumCountsDays bool
	// CreditDisconnections bills the last month whole in advance and credits its unused days
	// afterwards. Otherwise it is billed only through the day of disconnection.
	CreditDisconnections bool
	Expedite             *Expedite
	Move                 *Move
	ReroutedTransit      *ReroutedTransit
	Outages              *Outages
	Discontinuance       *Discontinuance
	AdvancePayment       *AdvancePayment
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

// Discontinuance is the rule for ending the service of a customer that does not pay.
type Discontinuance struct {
	// NoticeDays is the least written notice. It is zero where the filing leaves that to the commission's rules.
	NoticeDays int
	// Also says what else the company must do first.
	Also string
	// PresentValuePercent, if valid, is the yearly discount on the rest of a term, which falls due at once.
	PresentValuePercent decimal.NullDecimal
	Section             string
}

// AdvancePayment lets an order's minimum period and one-time charges be billed ahead, and credited when service starts.
type AdvancePayment struct{ Section string }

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

func defaultTerms() Terms {
	return Terms{due: dueRule{days: 30}, MinimumPeriod: MinimumPeriod{Months: 1}, MinimumCountsDays: true, WholeMonthlyUnits: true}
}

func section(n yamlfile.Node) string { return n.Get("section").Text() }

// read replaces the terms that a node gives, each as a whole.
func (t *Terms) read(n yamlfile.Node) {
	t.readPayment(n)
	t.readFacilities(n)
	t.readOrders(n)
}

func (t *Terms) readFacilities(n yamlfile.Node) {
	t.DevelopedPIU = n.Get("developed_piu").Bool(t.DevelopedPIU)
	t.WholeMonthlyUnits = n.Get("whole_monthly_units").Bool(t.WholeMonthlyUnits)
	t.MinimumCountsDays = n.Get("minimum_counts_days").Bool(t.MinimumCountsDays)
	if list := n.Get("reported_piu_items"); list.Present() {
		t.ReportedPIUItems = nil
		for _, item := range list.Items() {
			t.ReportedPIUItems = append(t.ReportedPIUItems, strings.ToLower(item.Text()))
		}
	}
	if n := n.Get("minimum_period"); n.Present() {
		t.MinimumPeriod = MinimumPeriod{n.Get("months").Int(1, 120), section(n)}
	}
	if word := yamlfile.Word(n.Get("last_month"), "prorated", "credited"); word != "" {
		t.CreditDisconnections = word == "credited"
	}
	if n := n.Get("outages"); n.Present() {
		t.Outages = readOutages(n)
	}
}

func (t *Terms) readPayment(n yamlfile.Node) {
	t.DisputeDays = n.Get("dispute_days").Int(t.DisputeDays, 3650)
	t.BackBillingMonths = n.Get("back_billing_months").Int(t.BackBillingMonths, 120)
	if n := n.Get("due"); n.Present() {
		t.due = dueRule{n.Get("days").Int(30, 365), n.Get("by_next_bill").Bool(false), n.Get("business_day").Bool(false)}
	}
	if n := n.Get("discontinuance"); n.Present() {
		t.Discontinuance = &Discontinuance{
			NoticeDays:          n.Get("notice_days").Int(0, 365),
			Also:                n.Get("also").Text(),
			PresentValuePercent: n.Get("present_value_percent").Percent(),
			Section:             section(n),
		}
	}
	if n := n.Get("late_fee"); n.Present() {
		t.LateFee = &LateFee{
			Percent:          n.Need("percent").Percent().Decimal,
			Per:              cmp.Or(yamlfile.Word(n.Get("per"), LateOnce, LateMonthly, LateDaily), LateMonthly),
			OnFees:           n.Get("on_fees").Bool(false),
			DisputeGraceDays: n.Get("dispute_grace_days").Int(0, 365),
			Section:          section(n),
		}
	}
	if n := n.Get("refund_interest"); n.Present() {
		t.RefundInterest = &RefundInterest{
			Percent:            n.Get("percent").Percent().Decimal,
			AtLeastDepositRate: n.Get("at_least_deposit_rate").Bool(false),
			Compound:           n.Get("compound").Bool(false),
			FreeDays:           n.Get("free_days").Int(0, 365),
			ClaimMonths:        n.Get("claim_months").Int(0, 120),
			Section:            section(n),
		}
	}
	if n := n.Get("deposit"); n.Present() {
		t.Deposit = &Deposit{
			MostMonths:        optionalDecimal(n.Get("most_months")),
			InterestPercent:   n.Get("interest_percent").Percent(),
			FreeDays:          n.Get("free_days").Int(0, 365),
			ReturnAfterMonths: n.Get("return_after_months").Int(0, 120),
			Section:           section(n),
		}
	}
}

func (t *Terms) readOrders(n yamlfile.Node) {
	if n := n.Get("advance_payment"); n.Present() {
		t.AdvancePayment = &AdvancePayment{section(n)}
	}
	if n := n.Get("expedite"); n.Present() {
		t.Expedite = &Expedite{MostPercent: n.Need("most_percent").Percent().Decimal, Section: section(n)}
		for _, row := range n.Get("intervals").Items() {
			interval := Interval{int64(row.Need("trunks").Int(0, 1_000_000)), int64(row.Need("days").Int(0, 365))}
			if before := t.Expedite.Intervals; len(before) > 0 && interval.Trunks <= before[len(before)-1].Trunks {
				row.Fault("this interval is not for more trunks than the one before", "list the intervals from fewest trunks to most")
			}
			t.Expedite.Intervals = append(t.Expedite.Intervals, interval)
		}
	}
	if n := n.Get("move"); n.Present() {
		t.Move = &Move{n.Need("percent").Percent().Decimal, section(n)}
	}
	if n := n.Get("rerouted_transit"); n.Present() {
		t.ReroutedTransit = &ReroutedTransit{section(n)}
	}
}
