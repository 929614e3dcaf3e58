package rating

import (
	"fmt"
	"slices"

	"github.com/shopspring/decimal"

	"tollgate.example/tollgate/pkg/classify"
	"tollgate.example/tollgate/pkg/tariff"
)

// accessCharges returns the charges for the access minutes of one jurisdiction.
func (p *pricer) accessCharges(j tariff.Jurisdiction) (charges []Charge) {
	c := p.caseFor(tariff.Access)
	t, err := p.pricingTariff(j, c)
	if err != nil {
		return []Charge{{Service: tariff.Access, Jurisdiction: j, Unpriced: err.Error()}}
	}
	c.VoIP = j == tariff.VoIP && t == p.state
	c.Owner = p.ownerUnder(t)
	charges = p.lookUpAlike(t, c, j, p.workDone(t)...)
	if p.class.Direction == tariff.Terminating && p.class.TandemOwner == tariff.Company && c.Owner != tariff.Other {
		if limit, ok := p.lookUp(t, tariff.AffiliateCap, c, j); ok {
			return capped(charges, limit, p.class)
		}
	}
	return charges
}

func (p *pricer) pricingTariff(j tariff.Jurisdiction, c tariff.Case) (*tariff.Tariff, error) {
	rules := &p.state.Rules
	interstate := j == tariff.Interstate || j == tariff.VoIP && rules.VoIPRates == tariff.Interstate
	if j == tariff.VoIP && !interstate && !slices.ContainsFunc(p.state.Rates, func(r tariff.Rate) bool { return r.VoIP }) {
		return nil, fmt.Errorf("%s has no VoIP rates; add rows with voip: true", p.state.ID)
	}
	if j == tariff.Intrastate {
		var later error
		for _, mirror := range rules.Mirrors {
			if mirror.Fits(c) && mirror.From <= p.day {
				interstate = true
			} else if mirror.Fits(c) && !p.hasOwnRates(c) {
				later = p.state.NotBegun(mirror.From)
			}
		}
		if !interstate && later != nil {
			return nil, later
		}
	}
	switch {
	case !interstate:
		return p.state, nil
	case p.interstate == nil:
		return nil, errNoInterstate
	}
	return p.interstate, nil
}

// hasOwnRates reports whether the state tariff prints what applied before it began to mirror.
func (p *pricer) hasOwnRates(c tariff.Case) bool {
	return slices.ContainsFunc(p.state.Alike(p.workDone(p.state)...), func(e tariff.Element) bool {
		rate, _ := p.state.Rate(e, c, p.day) // an error is one more way to have none
		return rate != nil
	})
}

// ownerUnder returns whose end office a tariff takes the call's to be.
func (p *pricer) ownerUnder(t *tariff.Tariff) tariff.Owner {
	if p.class.NonCarrier && t.Rules.EndOfficeForNonCarriers {
		return tariff.Company
	}
	return p.class.Owner
}

// workDone returns the built-in elements that the company provided on the call.
func (p *pricer) workDone(t *tariff.Tariff) (elements []tariff.Element) {
	c := p.class
	own, linked := p.ownerUnder(t) == tariff.Company, c.Link != classify.Link{}
	add := func(done bool, these ...tariff.Element) {
		if done {
			elements = append(elements, these...)
		}
	}
	add(c.TandemOwner != "" && (!own || t.Rules.TandemAtOwnEndOffice), tariff.TandemSwitching)
	add(linked, tariff.Transport, tariff.CommonMultiplexing, tariff.TransportFacility)
	add(linked && !c.Link.Intermediate, tariff.TransportTermination)
	add(linked && own, tariff.CommonTrunkPort)
	add(own, tariff.EndOfficeSwitching, tariff.CarrierCommonLine, tariff.Interconnection)
	add(own && c.Remote != classify.Link{}, tariff.HostRemoteFacility, tariff.HostRemoteTermination)
	return elements
}

// capped replaces tandem switching and transport with one charge, if they cost more than the limit.
func capped(charges []Charge, limit Charge, class *classify.Class) []Charge {
	var rest []Charge
	cost := decimal.Zero
	for _, charge := range charges {
		switch charge.Element {
		case tariff.TandemSwitching, tariff.Transport, tariff.TransportTermination, tariff.TransportFacility:
			// A rate that is not known adds nothing: it could only take the cost further over the limit.
			cost = cost.Add(charge.each(class))
		default:
			rest = append(rest, charge)
		}
	}
	if len(rest) == len(charges) || limit.Unpriced == "" && cost.LessThanOrEqual(limit.Rate) {
		return charges
	}
	// With the limit unknown, none of these elements can be priced.
	limit.Element = tariff.CappedTandemTransport
	return append([]Charge{limit}, rest...)
}
