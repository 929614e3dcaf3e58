package tariff

import (
	"maps"
	"slices"
	"time"

	"github.com/rickar/cal/v2"
	"github.com/rickar/cal/v2/us"
	"github.com/shopspring/decimal"

	"tollgate.example/tollgate/internal/files/yamlfile"
	"tollgate.example/tollgate/pkg/calendar"
)

// Rules are the settings by which state tariffs differ in billing usage.
type Rules struct {
	OriginatingTiming, TerminatingTiming Timing

	// ServiceCodesFree keeps calls to service codes from being billed, whoever carries them.
	ServiceCodesFree bool
	// IncumbentLocal makes a call local if the incumbent delivers it directly from within the LATA.
	IncumbentLocal bool

	// TerminatingByPIU lets the PIU decide even terminating calls whose jurisdiction is known.
	TerminatingByPIU bool
	// MeasuredPIU lets a customer's originating traffic stand in for its terminating PIU.
	MeasuredPIU bool
	// The percentages used where a customer reported none. Without one, such usage is unpriced.
	DefaultPIU, DefaultPLU, DefaultCMRSPIU, DefaultInterMTA decimal.NullDecimal
	// UnknownFloor is the percent of terminating time that may lack a jurisdiction before the
	// excess is billed as intrastate.
	UnknownFloor decimal.NullDecimal

	// Mirrors are the intrastate minutes that the interstate tariff prices whole.
	Mirrors []Mirror
	// VoIPRates says which tariff prices the PVU share; Intrastate means this one's VoIP rows.
	// If empty, the tariff has no VoIP rule.
	VoIPRates Jurisdiction
	// TandemAtOwnEndOffice is false where the company cannot be tandem and end office to one call.
	TandemAtOwnEndOffice bool

	// BlockingNeedsNotice limits the blocking charge to originating calls, once BlockingNoticeDays
	// have passed since a notice.
	BlockingNeedsNotice bool
	BlockingNoticeDays  int

	// reporting says when a factor that was received takes effect.
	reporting reporting
	// holidays are the names of the days, beside weekends, that are not business days.
	holidays []string
}

// A Mirror hands some intrastate minutes to the interstate tariff.
type Mirror struct {
	Scope
	From    calendar.Date
	Section string
}

// reporting is a tariff's rule for factor reports: a deadline in each quarter's first month, or a
// wait in business days. With neither, a report takes effect as soon as a period starts.
type reporting struct {
	piuDeadline, pvuDeadline int
	businessDays             int
}

var holidays = map[string]*cal.Holiday{
	"new_year": us.NewYear, "martin_luther_king": us.MlkDay, "washington": us.PresidentsDay,
	"memorial": us.MemorialDay, "juneteenth": us.Juneteenth, "independence": us.IndependenceDay,
	"labor": us.LaborDay, "columbus": us.ColumbusDay, "veterans": us.VeteransDay,
	"thanksgiving": us.ThanksgivingDay, "christmas": us.ChristmasDay,
}

func (t *Tariff) readRules(n yamlfile.Node) {
	timing := func(key string, absent Timing) Timing {
		if given := yamlfile.Word(n.Get(key), FromSeizure, FromAnswer); given != "" {
			return given
		}
		return absent
	}
	half := func(key string) decimal.NullDecimal {
		if given := n.Get(key).Percent(); given.Valid {
			return given
		}
		return decimal.NewNullDecimal(decimal.NewFromInt(50))
	}
	reports := n.Get("reporting")
	t.Rules = Rules{
		OriginatingTiming:    timing("originating_time_from", FromSeizure),
		TerminatingTiming:    timing("terminating_time_from", FromAnswer),
		ServiceCodesFree:     !n.Get("bill_service_codes").Bool(true),
		IncumbentLocal:       n.Get("incumbent_intralata_is_local").Bool(false),
		TerminatingByPIU:     yamlfile.Word(n.Get("terminating_jurisdiction"), "call_detail", "piu") == "piu",
		MeasuredPIU:          n.Get("measured_piu").Bool(true),
		DefaultPIU:           n.Get("default_piu").Percent(),
		DefaultPLU:           n.Get("default_plu").Percent(),
		DefaultCMRSPIU:       half("default_cmrs_piu"),
		DefaultInterMTA:      half("default_inter_mta"),
		UnknownFloor:         n.Get("unknown_floor").Percent(),
		VoIPRates:            yamlfile.Word(n.Get("voip_rates"), Interstate, Intrastate),
		TandemAtOwnEndOffice: n.Get("tandem_at_own_end_office").Bool(true),
		BlockingNeedsNotice:  n.Get("blocking_needs_notice").Bool(true),
		BlockingNoticeDays:   n.Get("blocking_notice_days").Int(15, 365),
		reporting: reporting{
			piuDeadline:  reports.Get("piu_deadline").Int(0, 30),
			pvuDeadline:  reports.Get("pvu_deadline").Int(0, 30),
			businessDays: reports.Get("business_days").Int(0, 365),
		},
	}
	if r := t.Rules.reporting; r.businessDays > 0 && r.piuDeadline > 0 && r.pvuDeadline > 0 {
		reports.Get("business_days").Fault("has no use beside both deadlines", "give either the deadlines or the wait")
	}
	for _, row := range n.Get("mirrors").Items() {
		t.Rules.Mirrors = append(t.Rules.Mirrors, Mirror{readScope(row), row.Need("from").Date(), row.Get("section").Text()})
	}
	for _, name := range n.Get("holidays").Items() {
		if known := yamlfile.Word(name, slices.Sorted(maps.Keys(holidays))...); known != "" {
			t.Rules.holidays = append(t.Rules.holidays, known)
		}
	}
}

// isBusinessDay reports whether a day is neither a weekend nor one on which a holiday is observed.
func (r *Rules) isBusinessDay(d calendar.Date) bool {
	day := d.Time()
	if day.Weekday() == time.Saturday || day.Weekday() == time.Sunday {
		return false
	}
	for _, name := range r.holidays {
		// New Year's Day can be observed in the year before.
		for _, year := range []int{day.Year(), day.Year() + 1} {
			if _, observed := holidays[name].Calc(year); calendar.Of(observed) == d {
				return false
			}
		}
	}
	return true
}

// Effective returns the first day on which a period may start and use a factor received on a day.
func (r *Rules) Effective(received calendar.Date, isPVU bool) calendar.Date {
	if deadline := r.Deadline(received, isPVU); deadline != 0 {
		next := calendar.MonthOf(deadline).Add(1)
		if received > deadline {
			next = next.Add(3)
		}
		return next.First
	}
	return r.AddBusinessDays(received, r.reporting.businessDays)
}

// AddBusinessDays returns the day that is some business days after another.
func (r *Rules) AddBusinessDays(day calendar.Date, days int) calendar.Date {
	for left := days; left > 0; {
		if day++; r.isBusinessDay(day) {
			left--
		}
	}
	return day
}

// Deadline returns the day by which a factor was due in the quarter that holds a day, or zero if
// the tariff sets none.
func (r *Rules) Deadline(day calendar.Date, isPVU bool) calendar.Date {
	deadline := r.reporting.piuDeadline
	if isPVU {
		deadline = r.reporting.pvuDeadline
	}
	if deadline == 0 {
		return 0
	}
	year, month, _ := day.Time().Date()
	return calendar.On(year, month-(month-1)%3, deadline)
}
