package simulate

import (
	"fmt"
	"time"

	"tollgate.example/tollgate/pkg/carrier"
)

// A stretch is a network, with the traffic that it is to carry.
type stretch struct {
	*network
	steady, daily *profile
	// loaded is the Offer's group, or nil, and others are the routes that do not use it.
	loaded *carrier.TrunkGroup
	others []*route
	// comfortable is the erlangs that those routes can take.
	comfortable float64
}

func newStretch(n *network, zone *time.Location, offer Offer, live bool) *stretch {
	s := &stretch{network: n, loaded: offer.Group.On(n.day)}
	s.steady = newProfile(n.from, n.to, func(time.Time) float64 { return 1 })
	s.daily = s.steady
	if !live {
		s.daily = newProfile(n.from, n.to, func(at time.Time) float64 { return busyness(at.In(zone)) })
	}
	s.others = n.routesWithout(s.loaded)
	s.comfortable = totalLoad(s.others)
	return s
}

// room is the milliseconds of calls that the stretch carries in comfort.
func (s *stretch) room() float64 { return s.comfortable * s.daily.total }

func (s *stretch) offer(erlangs float64) (*stream, error) {
	routes := s.routesTo(s.loaded)
	if len(routes) == 0 {
		return nil, fmt.Errorf("no call can leave %s by trunk group %s without being held; check its row in trunk_groups.csv",
			s.loaded.Switch.CLLI, s.loaded.ID)
	}
	return newStream(routes, s.steady, s.steady.calls(erlangs)), nil
}

// spread puts some calls on the routes of a stretch that have no Offer.
func (t *Traffic) spread(folder *carrier.Folder, s *stretch, calls int64, live bool) {
	if calls == 0 {
		return
	}
	s.scale(t.Scale, s.loaded)
	if !live {
		calls -= t.pressNoticedGroups(folder, s, calls)
	}
	t.streams = append(t.streams, newStream(s.others, s.daily, calls))
}
