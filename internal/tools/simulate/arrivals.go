package simulate

import (
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"tollgate.example/tollgate/pkg/cdr"
)

// Calls in each hour of the day, against a weekday's busy hour. The shapes are made up.
var (
	weekday = [24]float64{.05, .03, .02, .02, .03, .06, .15, .38, .68, .91, 1, .97, .82, .88, .94, .92, .83, .68, .56, .52, .46, .33, .19, .10}
	weekend = [24]float64{.07, .04, .03, .02, .02, .03, .07, .15, .28, .41, .49, .52, .50, .48, .47, .47, .48, .49, .49, .48, .42, .31, .19, .11}
	// From Sunday.
	dayOfWeek = [7]float64{.85, 1, .97, .95, .95, .90, 1}
)

func busyness(local time.Time) float64 {
	shape, day := &weekday, local.Weekday()
	if day == time.Saturday || day == time.Sunday {
		shape = &weekend
	}
	return shape[local.Hour()] * dayOfWeek[day]
}

// A profile spreads calls over a span of time. It measures the span in busy milliseconds:
// an hour at half the busy hour's rate counts for half an hour.
type profile struct {
	steps []step
	total float64
}

type step struct {
	start, end       cdr.Instant
	before, busyness float64
}

func newProfile(from, to time.Time, busyness func(time.Time) float64) *profile {
	p := &profile{}
	for at := from; at.Before(to); at = at.Add(time.Hour) {
		s := step{start: cdr.At(at), end: min(cdr.At(at.Add(time.Hour)), cdr.At(to)), before: p.total, busyness: busyness(at)}
		p.steps = append(p.steps, s)
		p.total += float64(s.end-s.start) * s.busyness
	}
	return p
}

// calls returns how many calls make a load of so many erlangs in the busy hour.
func (p *profile) calls(erlangs float64) int64 {
	return int64(math.Round(erlangs * p.total / meanHoldingMS))
}

// erlangs is the inverse of calls.
func (p *profile) erlangs(calls int64) float64 { return float64(calls) * meanHoldingMS / p.total }

// A stream is a known number of calls, arriving at random on some routes.
type stream struct {
	routes []*route
	// upTo holds the running sum of the routes' loads.
	upTo    []float64
	profile *profile

	left  int64
	ahead float64 // the share of the profile after the latest arrival
	step  int
	next  cdr.Instant
}

const never = cdr.Instant(math.MaxInt64)

func newStream(routes []*route, p *profile, calls int64) *stream {
	s := &stream{routes: routes, profile: p, left: calls, ahead: 1}
	sum := 0.0
	for _, r := range routes {
		sum += r.load
		s.upTo = append(s.upTo, sum)
	}
	return s
}

// advance draws the next arrival. Given their number, Poisson arrivals are uniform and independent,
// so the earliest of those left can be drawn without the others.
func (s *stream) advance(random *rand.Rand) {
	if s.left == 0 {
		s.next = never
		return
	}
	s.ahead *= math.Exp(-random.ExpFloat64() / float64(s.left))
	s.left--
	at, steps := (1-s.ahead)*s.profile.total, s.profile.steps
	for s.step+1 < len(steps) && steps[s.step+1].before <= at {
		s.step++
	}
	in := steps[s.step]
	s.next = min(in.start+cdr.Instant((at-in.before)/in.busyness), in.end-1)
}

// pick draws a route. A call that found its ingress full would never reach the switch, and leave no
// record, so another is drawn in its place.
func (s *stream) pick(random *rand.Rand) (r *route) {
	for range 16 {
		i, _ := slices.BinarySearch(s.upTo, random.Float64()*s.upTo[len(s.upTo)-1])
		if r = s.routes[i]; !r.ingress.full() {
			break
		}
	}
	return r
}
