// Package simulate makes up call records for a carrier folder. The same plan gives the same records.
package simulate

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"tollgate.example/tollgate/pkg/blocking"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/carrier"
)

// MaxRecords bounds a run, and so the calls in progress that it must remember.
const MaxRecords = 1_000_000_000

const (
	// mostUnasked keeps a large carrier from filling a disk by default.
	mostUnasked = 1_000_000
	// overwork is how many times their comfortable load the trunks are offered before they are scaled.
	overwork = 1.5
	// A group under notice is known to be too small, so it is offered enough to block noticeBlocking
	// of its busy hour's calls, if that takes no more than noticeShare of all the calls.
	noticeBlocking, noticeShare = 0.08, 0.25
)

// A Plan says what traffic to make.
type Plan struct {
	// Calls are seized from From up to To.
	From, To time.Time
	// Records is how many to write, flawed ones included. With zero it is what the trunks carry in
	// comfort, up to a million; but if there is an Offer, that load alone.
	Records int64
	Seed    uint64
	// FlawPercent of the records are bad, held or resent, in equal parts.
	FlawPercent float64
	Offer       Offer
}

// An Offer is a steady random load on one group, which then has no other traffic.
// The zero Offer is none.
type Offer struct {
	Group   *carrier.TrunkGroup
	Erlangs float64
}

// Traffic is a plan worked out for a folder. It can be run once.
type Traffic struct {
	// Records is how many Run will give.
	Records int64
	// Flawed is how many are bad; as many again are held, and as many resent.
	Flawed int64
	// Scale is what the size of each group, bar an Offer's, was multiplied by to carry so many calls.
	Scale int64

	random  *rand.Rand
	streams []*stream
	flaws   flaws
}

// New works out a plan.
func New(folder *carrier.Folder, plan Plan) (*Traffic, error) {
	return build(folder, plan, false)
}

// build makes live traffic busy at any time of day, and keeps it going beside an Offer.
func build(folder *carrier.Folder, plan Plan, live bool) (*Traffic, error) {
	if err := plan.Check(); err != nil {
		return nil, err
	}
	t := &Traffic{Scale: 1, random: rand.New(rand.NewPCG(plan.Seed, uint64(plan.From.Unix())))}
	var stretches []*stretch
	var offered, comfortableCalls int64
	var room float64
	for _, n := range networksOf(folder, plan, t.random) {
		s := newStretch(n, folder.Company.Zone, plan.Offer, live)
		if s.loaded != nil {
			offer, err := s.offer(plan.Offer.Erlangs)
			if err != nil {
				return nil, err
			}
			t.streams, offered = append(t.streams, offer), offered+offer.left
		}
		if len(s.others) > 0 {
			stretches = append(stretches, s)
			comfortableCalls += s.daily.calls(s.comfortable)
			room += s.room()
		}
	}
	if g := plan.Offer.Group; g != nil && len(t.streams) == 0 {
		return nil, fmt.Errorf("%s is not in force on any day to simulate; see its start and end in trunk_groups.csv", g)
	}

	calls := offered
	if live {
		calls += comfortableCalls
	} else if plan.Offer.Group == nil {
		calls = min(comfortableCalls, mostUnasked)
	}
	t.Records = cmp.Or(plan.Records, calls)
	t.flaws = newFlaws(t.Records, plan.FlawPercent, live)
	t.Flawed = t.flaws.bad
	rest := t.flaws.calls - offered
	switch {
	case t.Records > MaxRecords:
		return nil, fmt.Errorf("that load makes %d records, and the most is %d", t.Records, MaxRecords)
	case plan.Records == 0 && rest < 0:
		// Resent records come on top of the load, so that it stays what was asked for.
		t.Records, t.flaws.calls, rest = t.Records-rest, offered, 0
	case rest < 0:
		return nil, fmt.Errorf("%g erlangs make %d calls by themselves; ask for more calls, or leave their number out", plan.Offer.Erlangs, offered)
	}
	if len(stretches) == 0 && (rest > 0 || plan.Offer.Group == nil) {
		return nil, errors.New("no call could be made on these trunk groups without being held; " +
			"give a switch a customer's group and an end office, in a state that has a tariff")
	}
	if overload := float64(rest) * meanHoldingMS / room; rest > 0 && overload > overwork {
		t.Scale = int64(math.Ceil(overload))
	}
	// Each stretch takes its share of the calls that are left, and the last takes them all.
	for i, s := range stretches {
		share := rest
		if i < len(stretches)-1 {
			share = min(int64(math.Round(float64(rest)*s.room()/room)), rest)
		}
		t.spread(folder, s, share, live)
		rest, room = rest-share, room-s.room()
	}
	return t, nil
}

// Check returns what is out of range in the plan.
func (p Plan) Check() error {
	switch {
	case !p.From.Before(p.To):
		return errors.New("the span of time to simulate is empty")
	case p.From.Year() < 1981 || p.To.Year() > 2098:
		return errors.New("calls can be simulated from 1981 to 2098")
	case p.Records < 0 || p.Records > MaxRecords:
		return fmt.Errorf("the number of calls must be from 1 to %d", MaxRecords)
	case !(p.FlawPercent >= 0 && p.FlawPercent <= 100):
		return errors.New("the share of flawed records must be from 0 to 100 percent")
	case p.Offer.Group != nil && !(p.Offer.Erlangs > 0 && p.Offer.Erlangs <= 100_000):
		return errors.New("the load must be above 0 and at most 100000 erlangs")
	}
	return nil
}

// pressNoticedGroups turns some of the calls toward the groups under notice, and returns how many.
func (t *Traffic) pressNoticedGroups(folder *carrier.Folder, s *stretch, calls int64) (taken int64) {
	routes, daily := s.others, s.daily
	last := calendar.Of(s.to.In(folder.Company.Zone)) - 1
	open := func(n carrier.Notice) bool { return n.Notified <= last && (n.Ordered == 0 || n.Ordered > last) }
	// The other calls thin out by as many as are taken.
	fill := (1 - noticeShare) * daily.erlangs(calls) / totalLoad(routes)
	for _, g := range folder.TrunkGroupsOn(s.day) {
		if g == s.loaded || g.Trunks == 0 || !slices.ContainsFunc(g.Notices, open) {
			continue
		}
		var own, outgoing []*route
		for _, r := range routes {
			if r.ingress.group == g || r.egress.group == g {
				own = append(own, r)
			}
			if r.egress.group == g {
				outgoing = append(outgoing, r)
			}
		}
		lacking := blocking.Offered(g.Trunks*t.Scale, noticeBlocking) - fill*totalLoad(own)
		if n := min(daily.calls(lacking), int64(noticeShare*float64(calls))-taken); n > 0 && len(outgoing) > 0 {
			t.streams = append(t.streams, newStream(outgoing, daily, n))
			taken += n
		}
	}
	return taken
}
