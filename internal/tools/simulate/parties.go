package simulate

import (
	"cmp"
	"math/rand/v2"

	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/cdr"
)

// Shares of subscribers, and of the calls that each can apply to. All are made up.
const (
	portedShare     = 0.25
	tollFreeShare   = 0.22
	numberlessShare = 0.02
	roamingShare    = 0.10
	// undippedShare of terminating calls arrive without the portability query having been made.
	undippedShare = 0.04
)

// A mix draws from its first pool, or by chance from one of the others.
type mix struct {
	usual  pool
	others []chance
}

type chance struct {
	share float64
	pool  pool
}

func (m *mix) draw(random *rand.Rand) *subscriber {
	u := random.Float64()
	for _, c := range m.others {
		if u -= c.share; u < 0 {
			return c.pool.draw(random)
		}
	}
	return m.usual.draw(random)
}

// parties says who calls whom on a route.
type parties struct {
	calling, called mix
	tollFree        pool // nil unless the route leads to a long-distance carrier
	cic             string
}

func (d *directory) parties(r *route) (p parties) {
	in, out := r.ingress, r.egress
	for _, side := range []*port{in, out} {
		if side.is(carrier.IXC) && len(side.carrier.CICs) > 0 {
			p.cic = side.carrier.CICs[d.random.IntN(len(side.carrier.CICs))]
		}
	}
	// A group with no subscribers of its own leads to the neighbours of the other side's.
	home := func(side, other *port) mix {
		if side.office == nil || side.office.Tandem {
			return mix{usual: d.near(cmp.Or(other.office, side.office))}
		}
		return mix{usual: d.office(side.office)}
	}
	longDistance := func(c *carrier.Customer, state string, factors ...carrier.FactorName) mix {
		return mix{d.within(state), []chance{{d.interstateShare(c, state, 0.7, factors...), d.beyond(state)}}}
	}
	p.calling, p.called = home(in, out), home(out, in)
	switch {
	case out.is(carrier.IXC):
		p.called, p.tollFree = longDistance(out.carrier, in.office.State, carrier.PIU), d.tollFree()
	case in.is(carrier.IXC):
		p.calling = longDistance(in.carrier, out.office.State, carrier.PIUTerminating, carrier.PIU)
	case in.carrier != nil && (in.office == nil || in.office.Tandem):
		state := out.office.State
		p.calling.others = []chance{{0.2, d.within(state)}, {0.1, d.beyond(state)}}
	}
	return p
}

// dial fills in a call's numbers, and the queries that were made for it.
func (r *route) dial(record *cdr.Record, random *rand.Rand) {
	caller, called := r.calling.draw(random), r.called.draw(random)
	record.Calling, record.Called, record.LRN = caller.number, called.number, called.lrn
	record.CIC, record.OLI = r.cic, "00"
	if r.ingress.is(carrier.CMRS) {
		record.OLI, record.JIP = "61", caller.number[:6]
		if random.Float64() < roamingShare {
			record.OLI, record.JIP = "63", r.calling.draw(random).number[:6]
		}
	}
	switch {
	case r.tollFree != nil:
		record.LRN = "" // the long-distance carrier makes that query
		if random.Float64() < tollFreeShare {
			record.Called, record.TollFreeQuery = r.tollFree.draw(random).number, true
		}
	case r.ingress.carrier != nil:
		record.LNPQuery = random.Float64() < undippedShare
		if random.Float64() < numberlessShare {
			record.Calling, record.JIP = "", ""
		}
	}
}
