package tariff

import (
	"cmp"
	"maps"
	"slices"
	"strings"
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
	// EndOfficeForNonCarriers prices the access minutes of a non-carrier as those of the company's own end office.
	EndOfficeForNonCarriers bool
	// Surrogate lets a customer report the share of its seeming access minutes that are not access.
	Surrogate bool

	// TerminatingByPIU lets the PIU decide even terminating calls whose jurisdiction is known.
	TerminatingByPIU bool
	// MeasuredPIU lets a customer's originating traffic stand in for its terminating PIU.
	MeasuredPIU bool
	// MeasuredByEndOffice measures it at the call's end office, where that has such traffic.
	MeasuredByEndOffice bool
	// NarrowFactors lets a factor be reported for one trunk group or end office.
	NarrowFactors bool
	// CMRSTerminatingPIU lets a wireless customer report a terminating PIU.
	CMRSTerminatingPIU bool
	// CMRSTakesDefaultPIU puts DefaultPIU ahead of a DefaultCMRSPIU that is only borrowed.
	CMRSTakesDefaultPIU bool
	// The percentages used where a customer reported none. Without one, such usage is unpriced.
	DefaultPIU, DefaultPLU, DefaultCMRSPIU, DefaultInterMTA decimal.NullDecimal
	// A borrowed default is one that the tariff does not print.
	BorrowedCMRSPIU, BorrowedInterMTA bool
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
	// BlockedByJurisdiction splits blocked access calls as queries are split. Otherwise all are intrastate.
	BlockedByJurisdiction bool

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

func defaultRules() Rules {
	half := decimal.NewNullDecimal(decimal.NewFromInt(50))
	return Rules{
		OriginatingTiming: FromSeizure, TerminatingTiming: FromAnswer,
		MeasuredPIU: true, MeasuredByEndOffice: true, NarrowFactors: true, CMRSTerminatingPIU: true, CMRSTakesDefaultPIU: true,
		DefaultCMRSPIU: half, DefaultInterMTA: half, BorrowedCMRSPIU: true, BorrowedInterMTA: true,
		TandemAtOwnEndOffice: true,
		BlockingNeedsNotice:  true, BlockingNoticeDays: 15, BlockedByJurisdiction: true,
	}
}

// none takes away a setting that an earlier date or another tariff gave.
const none = "none"

// read replaces the rules that a node gives.
func (r *Rules) read(n yamlfile.Node) {
	r.OriginatingTiming = cmp.Or(yamlfile.Word(n.Get("originating_time_from"), FromSeizure, FromAnswer), r.OriginatingTiming)
	r.TerminatingTiming = cmp.Or(yamlfile.Word(n.Get("terminating_time_from"), FromSeizure, FromAnswer), r.TerminatingTiming)
	if word := yamlfile.Word(n.Get("terminating_jurisdiction"), "call_detail", "piu"); word != "" {
		r.TerminatingByPIU = word == "piu"
	}
	if word := yamlfile.Word(n.Get("voip_rates"), Interstate, Intrastate, none); word == none {
		r.VoIPRates = ""
	} else if word != "" {
		r.VoIPRates = word
	}
	r.ServiceCodesFree = !n.Get("bill_service_codes").Bool(!r.ServiceCodesFree)
	r.BlockingNoticeDays = n.Get("blocking_notice_days").Int(r.BlockingNoticeDays, 365)

	flag := func(key string, setting *bool) { *setting = n.Get(key).Bool(*setting) }
	flag("incumbent_intralata_is_local", &r.IncumbentLocal)
	flag("end_office_for_non_carriers", &r.EndOfficeForNonCarriers)
	flag("npa_nxx_surrogate", &r.Surrogate)
	flag("measured_piu", &r.MeasuredPIU)
	flag("measured_piu_by_end_office", &r.MeasuredByEndOffice)
	flag("narrow_factors", &r.NarrowFactors)
	flag("cmrs_terminating_piu", &r.CMRSTerminatingPIU)
	flag("cmrs_takes_default_piu", &r.CMRSTakesDefaultPIU)
	flag("tandem_at_own_end_office", &r.TandemAtOwnEndOffice)
	flag("blocking_needs_notice", &r.BlockingNeedsNotice)
	flag("blocked_calls_by_jurisdiction", &r.BlockedByJurisdiction)

	r.readPercents(n)
	r.readReporting(n.Get("reporting"))
	if list := n.Get("mirrors"); list.Present() {
		r.Mirrors = nil
		for _, row := range list.Items() {
			r.Mirrors = append(r.Mirrors, Mirror{readScope(row), row.Need("from").Date(), row.Get("section").Text()})
		}
	}
	if list := n.Get("holidays"); list.Present() {
		r.holidays = nil
		for _, name := range list.Items() {
			if known := yamlfile.Word(name, slices.Sorted(maps.Keys(holidays))...); known != "" {
				r.holidays = append(r.holidays, known)
			}
		}
	}
}

func (r *Rules) readPercents(n yamlfile.Node) {
	percent := func(key string, setting *decimal.NullDecimal) {
		if given := n.Get(key); strings.EqualFold(given.Text(), none) {
			*setting = decimal.NullDecimal{}
		} else if given.Present() {
			*setting = given.Percent()
		}
	}
	percent("default_piu", &r.DefaultPIU)
	percent("default_plu", &r.DefaultPLU)
	percent("unknown_floor", &r.UnknownFloor)
	if given := n.Get("default_cmrs_piu").Percent(); given.Valid {
		r.DefaultCMRSPIU, r.BorrowedCMRSPIU = given, false
	}
	if given := n.Get("default_inter_mta").Percent(); given.Valid {
		r.DefaultInterMTA, r.BorrowedInterMTA = given, false
	}
}

func (r *Rules) readReporting(n yamlfile.Node) {
	if !n.Present() {
		return
	}
	r.reporting = reporting{
		piuDeadline:  n.Get("piu_deadline").Int(0, 30),
		pvuDeadline:  n.Get("pvu_deadline").Int(0, 30),
		businessDays: n.Get("business_days").Int(0, 365),
	}
	if given := r.reporting; given.businessDays > 0 && given.piuDeadline > 0 && given.pvuDeadline > 0 {
		n.Get("business_days").Fault("has no use beside both deadlines", "give either the deadlines or the wait")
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
