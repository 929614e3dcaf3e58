// Package classify decides who pays for a call, and for what service.
//
// It does so in two steps, so that a caller can remember the answers. A call's Path is what its switch,
// trunk groups and carrier code (CIC) say on the day it began; its Traits are what its numbers and times say.
// Its Class follows from those alone.
package classify

import (
	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/cdr"
	"tollgate.example/tollgate/pkg/numbering"
	"tollgate.example/tollgate/pkg/tariff"
)

// A Classifier classifies calls under one carrier folder. It is safe for many goroutines.
type Classifier struct {
	folder *carrier.Folder
	links  map[*carrier.TrunkGroup]Link
	// tariffed marks the states where the company has a tariff.
	tariffed [stateCodes]bool
	// someCodesFree says that some tariff leaves out calls to service codes on some day.
	someCodesFree bool
	eras          []era
	longest       cdr.Instant
}

// New returns a classifier for a folder.
func New(folder *carrier.Folder) *Classifier {
	c := &Classifier{
		folder: folder, links: map[*carrier.TrunkGroup]Link{},
		eras: erasOf(folder), longest: cdr.Instant(folder.HoldAfter.Milliseconds()),
	}
	for _, latest := range folder.TrunkGroups {
		for _, g := range latest.History() {
			c.links[g] = Link{Miles: g.Miles, BillingPercent: g.BillingPercent.String(), Intermediate: g.Intermediate}
		}
	}
	for state, t := range folder.StateTariffs {
		c.tariffed[codeOf(state)] = true
		for _, day := range append(t.Changes(), 0) {
			c.someCodesFree = c.someCodesFree || t.On(day).Rules.ServiceCodesFree
		}
	}
	return c
}

// A Route is the trunk groups a call used, and where its parties are. Each is nil for a line,
// or where it is not known.
type Route struct {
	Ingress, Egress     *carrier.TrunkGroup
	Origin, Destination *numbering.Place
}

// Classify returns a call's class and route.
func (c *Classifier) Classify(r *cdr.Record) (Class, Route) {
	p := c.Path(r)
	var route Route
	if route.Ingress, route.Egress = p.Groups(); p.at != nil {
		_, route.Origin, route.Destination = p.place(r)
	}
	return p.Class(p.Traits(r)), route
}

// Class returns the class of the calls on this path that have some traits.
func (p *Path) Class(t Traits) Class {
	class := Class{Hold: p.hold, Blocked: t.has(blocked), MTA: t.mta(), VoIP: p.ingress.is(carrier.VoIP) || p.egress.is(carrier.VoIP)}
	if t.has(writtenOff) {
		class.Hold, class.Outcome = "", NotBillable
		return class
	}
	if t.has(tooLong) {
		class.Hold = TooLong
	}
	if class.Hold == "" {
		p.assign(t, &class)
	}
	switch {
	case class.Hold != "":
		class.Outcome = Held
	case class.Payer == "":
		class.Outcome, class.Unidentified = NotBillable, p.isUnidentified(t)
	case class.ServiceCode:
		class.Outcome = NotBillable
	default:
		class.Outcome = Billed
	}
	return class
}

// assign fills in the payer and all that follows from it, or a hold.
func (p *Path) assign(t Traits, class *Class) {
	payer, served := p.sides()
	switch {
	case p.originating():
		class.Direction, class.TollFree = tariff.Originating, t.has(toTollFree)
	case payer.is(carrier.IXC), payer.carrier != nil && !t.has(toServiceCode):
		class.Direction = tariff.Terminating
	default:
		if p.isTollWithNoCarrier(t) {
			class.Hold = NoCarrier
		}
		return
	}
	class.Payer, class.PayerKind = payer.carrier.ID, payer.carrier.Kind

	office := p.endOffice(t)
	if office == nil {
		class.Hold = NoEndOffice
		return
	}
	class.EndOffice, class.Owner, class.ILECArea = office.CLLI, office.Owner, office.ILECArea
	if office.Tandem {
		class.Owner = tariff.Other // the tandem stands in for an end office that is not on record
	}
	if class.State = office.State; t.nearState != 0 {
		class.State = t.nearState.String()
	}
	filed := p.rules.folder.StateTariffs[class.State]
	if filed == nil {
		class.Hold = NoStateTariff
		return
	}
	rules := &filed.On(p.day).Rules
	class.ServiceCode = rules.ServiceCodesFree && t.has(toServiceCode)
	class.Jurisdiction = t.jurisdiction()
	class.Service = serviceOf(class, t)
	if rules.IncumbentLocal && payer.isIncumbentsOwn() && t.has(oneLATA) && class.Owner == tariff.Company {
		class.Service = tariff.Local
	}
	class.Zone = office.RateZone
	class.NonCarrier = served.carrier != nil && served.carrier.NonCarrier
	if payer.group.HasFactors {
		class.PayerGroup = Group{Switch: p.at.CLLI, ID: payer.group.ID}
	}
	p.assignTransport(office, class)
}

// assignTransport fills in the switches and trunks that a call with a payer used.
func (p *Path) assignTransport(office *carrier.Office, class *Class) {
	payer, served := p.sides()
	if p.at.Tandem {
		class.TandemOwner = p.at.Owner
		if !office.Tandem {
			class.Link = p.rules.links[served.group]
		}
	} else if payer.reachesTandem() {
		class.Link = p.rules.links[payer.group]
	}
	if host, miles := office.Host(p.day); host != nil {
		class.Remote = Link{Miles: miles, BillingPercent: "100"}
	}
	if g := p.egress.group; class.Blocked && g != nil && g.Customer != nil {
		class.Overflow = Group{Switch: p.at.CLLI, ID: g.ID}
	}
}

// isTollWithNoCarrier reports whether someone must owe for a call that names nobody.
func (p *Path) isTollWithNoCarrier(t Traits) bool {
	for _, s := range [...]*side{&p.ingress, &p.egress} {
		// The company's tandem has its own record of the call, and bills from that.
		if s.carrier != nil || s.reachesTandem() && s.group.FarEnd.Owner == tariff.Company {
			return false
		}
	}
	return p.hasCIC || t.has(toTollFree) || t.has(acrossStates) && !t.has(oneLocalArea)
}

// isUnidentified reports whether a call that nobody pays for may have had a carrier that only another
// company's tandem knows.
func (p *Path) isUnidentified(t Traits) bool {
	in := &p.ingress
	return in.reachesTandem() && in.group.Customer == nil && in.group.FarEnd.Owner != tariff.Company && !p.hasCIC && !t.has(oneLocalArea)
}
