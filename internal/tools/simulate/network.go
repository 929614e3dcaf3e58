package simulate

import (
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"tollgate.example/tollgate/pkg/blocking"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/cdr"
	"tollgate.example/tollgate/pkg/classify"
	"tollgate.example/tollgate/pkg/tariff"
)

// mostPartners keeps the routes of a large tandem from growing with the square of its groups.
const mostPartners = 24

// A circuit is a trunk group, or an end office's lines, as calls come and go.
type circuit struct {
	trunks, busy int64 // no trunks is no limit
	// room is the erlangs that it can still be given in comfort.
	room float64
}

func (c *circuit) full() bool { return c.trunks > 0 && c.busy >= c.trunks }

// A port is one way into or out of a switch. A group to another company's tandem has one for each
// long-distance carrier behind it.
type port struct {
	*circuit
	group   *carrier.TrunkGroup // nil for a line
	carrier *carrier.Customer
	// office is where its subscribers are; nil if they are far away.
	office *carrier.Office
}

func (p *port) is(kind carrier.Kind) bool { return p.carrier != nil && p.carrier.Kind == kind }

func (p *port) id() string {
	if p.group == nil {
		return ""
	}
	return p.group.ID
}

// A route is a way through a switch.
type route struct {
	at              *carrier.Office
	ingress, egress *port
	parties
	// load is the erlangs that it has in the busy hour, when every group is comfortably full.
	load float64
}

// A network is the switches and trunks as they are for a stretch of time in which no row starts or ends.
type network struct {
	from, to time.Time
	day      calendar.Date
	routes   []*route
	circuits map[*carrier.TrunkGroup]*circuit
}

// networksOf returns one network for each stretch of a plan, in order.
func networksOf(folder *carrier.Folder, plan Plan, random *rand.Rand) (networks []*network) {
	dayOf := func(t time.Time) calendar.Date { return calendar.Of(t.In(folder.Company.Zone)) }
	book, classifier := newDirectory(folder, dayOf(plan.From), random), classify.New(folder)
	for from := plan.From; from.Before(plan.To); {
		n := &network{from: from, to: plan.To, day: dayOf(from), circuits: map[*carrier.TrunkGroup]*circuit{}}
		if _, until := classifier.Era(cdr.At(from)); until < cdr.At(plan.To) {
			n.to = until.Time()
		}
		n.connect(book, classifier)
		networks, from = append(networks, n), n.to
	}
	return networks
}

// connect finds the routes on which calls are not held.
func (n *network) connect(book *directory, classifier *classify.Classifier) {
	folder, random := book.folder, book.random
	add := func(at *carrier.Office, ingress, egress *port) {
		r := &route{at: at, ingress: ingress, egress: egress}
		if r.load = r.affinity(); r.load == 0 {
			return
		}
		r.parties = book.parties(r)
		probe := cdr.Record{Switch: at.CLLI, Ingress: ingress.id(), Egress: egress.id(), SeizedAt: cdr.At(n.from), ReleasedAt: cdr.At(n.from)}
		r.dial(&probe, random)
		if class, _ := classifier.Classify(&probe); class.Outcome != classify.Held {
			n.routes = append(n.routes, r)
		}
	}
	for _, latest := range folder.Offices {
		at := latest.On(n.day)
		if at == nil {
			continue
		}
		ports := n.ports(folder, at)
		served := slices.DeleteFunc(slices.Clone(ports), func(p *port) bool { return p.office == nil || !at.Tandem && p.group != nil })
		for i, p := range ports {
			for k := range min(len(served), mostPartners) {
				if q := served[(i+k)%len(served)]; q.circuit != p.circuit {
					add(at, p, q)
					if !slices.Contains(served, p) {
						add(at, q, p)
					}
				}
			}
		}
	}
	n.share()
}

func (n *network) ports(folder *carrier.Folder, at *carrier.Office) (ports []*port) {
	if !at.Tandem {
		ports = append(ports, &port{circuit: &circuit{room: math.Inf(1)}, office: at})
	}
	for _, g := range folder.TrunkGroupsOn(n.day) {
		if g.Switch != at {
			continue
		}
		p := &port{circuit: &circuit{trunks: g.Trunks, room: comfortableLoad(g)}, group: g, carrier: g.Customer}
		n.circuits[g] = p.circuit
		ports = append(ports, p)
		switch {
		case p.is(carrier.IXC):
		case g.FarEnd != nil && !g.FarEnd.Tandem:
			p.office = g.FarEnd
		case g.FarEnd == nil && at.Tandem:
			p.office = at
		case g.Customer == nil && g.FarEnd.Owner != tariff.Company:
			for _, latest := range folder.Customers {
				if c := latest.On(n.day); c != nil && c.Kind == carrier.IXC && len(c.CICs) > 0 {
					ports = append(ports, &port{circuit: p.circuit, group: g, carrier: c})
				}
			}
		}
	}
	return ports
}

// comfortableLoad returns the erlangs at which chance will almost never take an hour past what
// the group is rated for.
func comfortableLoad(g *carrier.TrunkGroup) float64 {
	rated := 24.0 // a guess, for a group of no stated size
	if g.Trunks > 0 {
		rated = blocking.Offered(g.Trunks, 0.01)
	}
	if bought := float64(g.BHMC) / 60; bought > 0 && (bought < rated || g.Trunks == 0) {
		rated = bought
	}
	// An hour's load varies by about 0.37 √load with these holding times. This leaves five times that.
	const margin = 5 * 0.37
	root := (math.Sqrt(margin*margin+4*rated) - margin) / 2
	return root * root
}

// affinity is how common the route's kind of call is, against the others; zero if it is not made.
func (r *route) affinity() float64 {
	in, out := r.ingress, r.egress
	apart := in.office != nil && out.office != nil && in.office.State != out.office.State
	standsIn := func(p *port) bool { return p.office != nil && p.office.Tandem }
	switch {
	case in.is(carrier.IXC) && standsIn(out), out.is(carrier.IXC) && standsIn(in):
		return 0.15
	case in.is(carrier.IXC):
		return 1.2
	case out.is(carrier.IXC):
		return 1
	case apart:
		return 0 // it would go by a long-distance carrier
	case in.carrier == nil:
		return 0.1
	case standsIn(out):
		return 0.2
	}
	return 0.8
}

// share turns the routes' affinities into loads that no group has too little room for.
func (n *network) share() {
	wanted := map[*circuit]float64{}
	for _, r := range n.routes {
		wanted[r.ingress.circuit] += r.load
		wanted[r.egress.circuit] += r.load
	}
	for _, r := range n.routes {
		in, out := r.ingress.circuit, r.egress.circuit
		load := r.load * min(in.room/wanted[in], out.room/wanted[out])
		if r.ingress.carrier == nil && r.egress.carrier == nil {
			load *= 0.3 // most of a trunk's local calls are not recorded for access billing
		}
		r.load = load
	}
}

func (n *network) scale(by int64, except *carrier.TrunkGroup) {
	for g, c := range n.circuits {
		if g != except {
			c.trunks *= by
		}
	}
}

func (n *network) routesTo(g *carrier.TrunkGroup) []*route {
	return slices.DeleteFunc(slices.Clone(n.routes), func(r *route) bool { return r.egress.group != g })
}

// routesWithout returns every route if g is nil.
func (n *network) routesWithout(g *carrier.TrunkGroup) []*route {
	return slices.DeleteFunc(slices.Clone(n.routes), func(r *route) bool {
		return g != nil && (r.ingress.group == g || r.egress.group == g)
	})
}

func totalLoad(routes []*route) (erlangs float64) {
	for _, r := range routes {
		erlangs += r.load
	}
	return erlangs
}
