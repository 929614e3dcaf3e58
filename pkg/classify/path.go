package classify

import (
	"cmp"

	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/cdr"
	"tollgate.example/tollgate/pkg/tariff"
)

// A Path is the way that a call took through its switch, and whom it met on each side. Paths can be compared.
type Path struct {
	rules *Classifier
	// day is the first of the call's era.
	day             calendar.Date
	at              *carrier.Office // nil if the switch is not known
	ingress, egress side
	hasCIC          bool
	// atHost says that the end office which the company serves has remotes.
	atHost bool
	hold   Hold
}

// A side is the ingress or egress of a call. Any of its parts may be nil.
type side struct {
	group     *carrier.TrunkGroup
	carrier   *carrier.Customer
	endOffice *carrier.Office
}

func (s *side) is(kind carrier.Kind) bool { return s.carrier != nil && s.carrier.Kind == kind }

func (s *side) reachesTandem() bool {
	return s.group != nil && s.group.FarEnd != nil && s.group.FarEnd.Tandem
}

// isIncumbentsOwn reports whether the side is a group that the incumbent has to itself.
func (s *side) isIncumbentsOwn() bool {
	return s.group != nil && s.group.Customer != nil && s.group.Customer.Incumbent
}

// Path returns a call's path.
func (c *Classifier) Path(r *cdr.Record) Path {
	day := c.eraOf(r.SeizedAt).first
	p := Path{rules: c, day: day, at: c.folder.Office(r.Switch).On(day), hasCIC: r.CIC != "", hold: UnknownSwitch}
	if p.at == nil {
		return p
	}
	var ingressKnown, egressKnown bool
	p.ingress.group, ingressKnown = p.at.ResolveOn(r, carrier.Ingress, day)
	p.egress.group, egressKnown = p.at.ResolveOn(r, carrier.Egress, day)
	p.hold = cmp.Or(p.readSide(&p.ingress, r.CIC), p.readSide(&p.egress, r.CIC))
	if _, served := p.sides(); served.endOffice != nil {
		p.atHost = served.endOffice.Remotes() != nil
	}
	switch {
	case !ingressKnown:
		p.hold = UnknownIngress
	case !egressKnown:
		p.hold = UnknownEgress
	}
	return p
}

func (p *Path) readSide(s *side, cic string) Hold {
	g := s.group
	if g == nil {
		if !p.at.Tandem {
			s.endOffice = p.at
		}
		return ""
	}
	s.carrier = g.Customer
	switch {
	case g.FarEnd == nil:
		if p.at.Tandem && !s.is(carrier.IXC) {
			s.endOffice = p.at
		}
	case !g.FarEnd.Tandem:
		s.endOffice = g.FarEnd
	case g.Customer == nil && g.FarEnd.Owner != tariff.Company && cic != "":
		// Another company's tandem carries many carriers' calls, and only the CIC tells them apart.
		if s.carrier = p.rules.folder.CustomerWithCICOn(cic, p.day); s.carrier == nil {
			return UnknownCIC
		}
	}
	return ""
}

// Shared reports whether every record of the era with the same switch, ingress, egress, context and CIC has this
// path. They may not where the switch's peers are told apart by the number called.
func (p *Path) Shared() bool { return p.at == nil || !p.at.ResolvesByCalled() }

// Groups returns the trunk groups. Each is nil for a line, or where it is not known.
func (p *Path) Groups() (ingress, egress *carrier.TrunkGroup) { return p.ingress.group, p.egress.group }

func (p *Path) originating() bool { return p.egress.is(carrier.IXC) }

// sides returns the side that pays, if any does, and the side that the company serves.
func (p *Path) sides() (payer, served *side) {
	if p.originating() {
		return &p.egress, &p.ingress
	}
	return &p.ingress, &p.egress
}
