package blocking

import (
	"fmt"
	"slices"
	"time"

	"github.com/shopspring/decimal"

	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/tariff"
	"tollgate.example/tollgate/pkg/usage"
)

// State is where a group is in the life of a notice.
type State string

// The states.
const (
	None       State = "none"       // it has had no notice, and needs none
	Due        State = "due"        // it has had an excessive hour, and no notice is open
	Sent       State = "sent"       // the day of the notice
	Waiting    State = "waiting"    // the days that the tariff allows for an order
	Chargeable State = "chargeable" // each overflow is charged
	Cleared    State = "cleared"    // the customer ordered, and no hour since was excessive
)

// A History is what was measured of one group, up to the day of a review.
type History struct {
	// Blocked holds its hours with any overflow, in order.
	Blocked []Hour
	// Latest is the start of its switch's last hour with any traffic, and Busy its own busiest hour in
	// the days of evidence before that.
	Latest time.Time
	Busy   Hour
	// Overflows are the sums of its billed calls that overflowed, priced by the folder of the review.
	Overflows []usage.Sum
}

// A Status is a group's standing on one day.
type Status struct {
	// Group and Limit are those of the day, or the nearest if the group is not then in force.
	Group *carrier.TrunkGroup
	Limit Limit
	State State
	// zone is the company's.
	zone *time.Location
	// tariff sets the group's notice rule. It is nil if the company has no state tariff.
	tariff *tariff.Tariff
	// Notice is the open one, or else the latest; zero if there is none.
	Notice carrier.Notice
	// While a notice is open, ChargeFrom is its first chargeable day, and DaysLeft the days after this
	// one on which an order still comes in time.
	ChargeFrom calendar.Date
	DaysLeft   int
	// Evidence holds the excessive hours that make a notice due, or that support Notice.
	Evidence []Hour
	// Unsupported says that Notice has no evidence.
	Unsupported bool
	Busy        Hour
	// Charged counts the overflows that are charged under Notice, or in the month where the tariff needs
	// no notice. Invoices round Charges by line, and so may differ by a cent.
	Charged int64
	Charges decimal.Decimal
	// Warnings are in words for the user.
	Warnings []string
}

// Review works out a group's status at the end of a day.
func Review(folder *carrier.Folder, g *carrier.TrunkGroup, history History, day calendar.Date) Status {
	g = g.AsOf(day)
	s := Status{Group: g, Limit: limitOf(g), State: None, zone: folder.Company.Zone, tariff: tariffOf(folder, g, day), Busy: history.Busy}
	if !g.Covers(day) {
		return s
	}
	if s.Limit.CapacityMS == 0 && len(history.Blocked) > 0 {
		s.warn("it overflows, but no hour can be judged; give its trunks or bhmc in trunk_groups.csv")
	}
	switch {
	case s.tariff == nil:
	case s.tariff.Rules.BlockingNeedsNotice:
		s.followNotices(folder, history, day)
	case g.Customer != nil:
		s.State = Chargeable
		s.addCharges(folder, history, calendar.MonthOf(day).First, day)
	}
	return s
}

// LimitAt returns what one of the group's hours is judged by: the capacity and threshold of its own day.
func (s *Status) LimitAt(h Hour) Limit {
	if g := s.groupAt(h); g != s.Group {
		return limitOf(g)
	}
	return s.Limit
}

func (s *Status) groupAt(h Hour) *carrier.TrunkGroup {
	return s.Group.AsOf(calendar.Of(h.Start.In(s.zone)))
}

// excessive leaves the capacity, which is slow to work out, until the threshold is known to be passed.
func (s *Status) excessive(h Hour) bool { return s.overThreshold(h) && s.LimitAt(h).Excessive(h) }

func (s *Status) overThreshold(h Hour) bool {
	return Limit{Threshold: s.groupAt(h).Blocking}.overThreshold(h)
}

// callsForNotice passes over an hour of an earlier customer, and one that capacity added since would have carried.
func (s *Status) callsForNotice(h Hour) bool {
	then := s.groupAt(h).Customer
	return then != nil && then.ID == s.Group.Customer.ID && s.Limit.Excessive(h) && s.excessive(h)
}

// statesOf returns the states with a tariff whose calls a group may carry: its switch's, and at a
// tandem those of the offices behind it.
func statesOf(folder *carrier.Folder, g *carrier.TrunkGroup, day calendar.Date) []string {
	states := []string{g.Switch.State}
	for _, latest := range folder.TrunkGroups {
		if !g.Switch.Tandem || latest.Switch.CLLI != g.Switch.CLLI {
			continue
		}
		if other := latest.On(day); other != nil && other.FarEnd != nil && !slices.Contains(states, other.FarEnd.State) {
			states = append(states, other.FarEnd.State)
		}
	}
	return slices.DeleteFunc(states, func(state string) bool { return folder.StateTariffs[state] == nil })
}

// tariffOf prefers a tariff that needs a notice.
func tariffOf(folder *carrier.Folder, g *carrier.TrunkGroup, day calendar.Date) (found *tariff.Tariff) {
	for _, state := range statesOf(folder, g, day) {
		if t := folder.StateTariffs[state].On(day); t.Rules.BlockingNeedsNotice {
			return t
		} else if found == nil {
			found = t
		}
	}
	return found
}

// carriesFeatureGroupD reports whether a group takes the originating access calls that a notice is about.
func carriesFeatureGroupD(g *carrier.TrunkGroup) bool {
	return g.Customer != nil && g.Customer.Kind == carrier.IXC
}

func (s *Status) followNotices(folder *carrier.Folder, history History, day calendar.Date) {
	dayOf := func(t time.Time) calendar.Date { return calendar.Of(t.In(folder.Company.Zone)) }
	hours := func(first, last calendar.Date, counts func(Hour) bool) []Hour {
		return slices.DeleteFunc(slices.Clone(history.Blocked), func(h Hour) bool {
			return dayOf(h.Start) < first || dayOf(h.Start) > last || !counts(h)
		})
	}
	// evidenceFrom returns the first day that counts toward a notice on a day.
	evidenceFrom := func(on calendar.Date) calendar.Date {
		return min(dayOf(history.Latest), on) - calendar.Date(folder.Alerts.EvidenceDays)
	}
	open := s.chooseNotice(day)
	if !open && carriesFeatureGroupD(s.Group) {
		first := max(s.lastOrder(day)+1, evidenceFrom(day))
		if s.Evidence = hours(first, day, s.callsForNotice); len(s.Evidence) > 0 {
			s.State = Due
		}
	}
	n := s.Notice
	if n.Notified == 0 {
		return
	}
	s.addCharges(folder, history, n.Notified, day)
	if s.State == Due {
		return
	}
	counts := s.excessive
	if open {
		s.ChargeFrom = n.Notified + calendar.Date(s.tariff.Rules.BlockingNoticeDays) + 1
		s.DaysLeft = max(int(s.ChargeFrom-day)-1, 0)
	} else {
		counts = s.overThreshold // the folder may now have the capacity that was ordered
	}
	switch {
	case !open:
		s.State = Cleared
	case day == n.Notified:
		s.State = Sent
	case day < s.ChargeFrom:
		s.State = Waiting
	default:
		s.State = Chargeable
	}
	// The hours that made it due are those of its letter. Failing them, older ones still support it.
	first := s.lastOrder(n.Notified-1) + 1
	if s.Evidence = hours(max(first, evidenceFrom(n.Notified)), n.Notified, counts); len(s.Evidence) == 0 {
		s.Evidence = hours(first, n.Notified, counts)
	}
	if s.Unsupported = len(s.Evidence) == 0; s.Unsupported {
		s.warn("no excessive hour supports the notice of %s (blocking_notices.csv:%d); load the calls that led to it, or remove it", n.Notified, n.Line)
	}
	if !carriesFeatureGroupD(s.Group) {
		s.warn("it is not a long-distance carrier's group, so its notice brings no charge")
	}
	if open && s.lastOrder(day) > n.Notified {
		s.warn("the order of %s does not end the notice of %s; give it on line %d of blocking_notices.csv too", s.lastOrder(day), n.Notified, n.Line)
	}
}

// chooseNotice takes the earliest open notice, as charges start from that, or else the latest.
func (s *Status) chooseNotice(day calendar.Date) (open bool) {
	for _, n := range slices.SortedFunc(slices.Values(s.Group.Notices), func(a, b carrier.Notice) int { return int(a.Notified - b.Notified) }) {
		if n.Notified > day {
			break
		}
		if s.Notice = n; n.Ordered == 0 || n.Ordered > day {
			return true
		}
	}
	return false
}

// lastOrder returns the day of the latest order on or before a day, or zero.
func (s *Status) lastOrder(by calendar.Date) (last calendar.Date) {
	for _, n := range s.Group.Notices {
		if n.Ordered <= by {
			last = max(last, n.Ordered)
		}
	}
	return last
}

func (s *Status) addCharges(folder *carrier.Folder, history History, first, last calendar.Date) {
	var unpriced string
	for _, sum := range history.Overflows {
		if sum.Day < first || sum.Day > last || folder.StateTariffs[sum.Card.Class.State] == nil {
			continue
		}
		calls, cost, cause := usage.OverflowCost(folder, sum)
		s.Charged, s.Charges, unpriced = s.Charged+calls, s.Charges.Add(cost), max(unpriced, cause)
	}
	if s.Charges = s.Charges.Round(2); unpriced != "" {
		s.warn("its charges leave out overflows that have no price: %s", unpriced)
	}
}

func (s *Status) warn(format string, args ...any) {
	s.Warnings = append(s.Warnings, fmt.Sprintf(format, args...))
}
