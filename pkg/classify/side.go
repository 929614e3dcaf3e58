package classify

import (
	"cmp"

	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/tariff"
)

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

func (c *Classifier) readSides(k *call) Hold {
	var ingressKnown, egressKnown bool
	k.ingress.group, ingressKnown = k.at.Resolve(k.record, carrier.Ingress)
	k.egress.group, egressKnown = k.at.Resolve(k.record, carrier.Egress)
	hold := cmp.Or(c.readSide(k, &k.ingress), c.readSide(k, &k.egress))
	switch {
	case !ingressKnown:
		return UnknownIngress
	case !egressKnown:
		return UnknownEgress
	}
	return hold
}

func (c *Classifier) readSide(k *call, s *side) Hold {
	g := s.group
	if g == nil {
		if !k.at.Tandem {
			s.endOffice = k.at
		}
		return ""
	}
	s.carrier = g.Customer
	switch {
	case g.FarEnd == nil:
		if k.at.Tandem && !s.is(carrier.IXC) {
			s.endOffice = k.at
		}
	case !g.FarEnd.Tandem:
		s.endOffice = g.FarEnd
	case g.Customer == nil && g.FarEnd.Owner != tariff.Company && k.record.CIC != "":
		// Another company's tandem carries many carriers' calls, and only the CIC tells them apart.
		if s.carrier = c.folder.CustomerWithCIC(k.record.CIC); s.carrier == nil {
			return UnknownCIC
		}
	}
	return ""
}
