// Package classify decides who pays for a call, and for what service.
package classify

import (
	"strings"

	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/cdr"
	"tollgate.example/tollgate/pkg/numbering"
	"tollgate.example/tollgate/pkg/tariff"
)

// A call this long is more likely a hung trunk than a conversation.
const longestCall cdr.Instant = 12 * 60 * 60 * 1000

// A Classifier classifies calls under one carrier folder. It is safe for many goroutines.
type Classifier struct {
	folder *carrier.Folder
	links  map[*carrier.TrunkGroup]Link
}

// New returns a classifier for a folder.
func New(folder *carrier.Folder) *Classifier {
	c := &Classifier{folder: folder, links: map[*carrier.TrunkGroup]Link{}}
	for _, g := range folder.TrunkGroups {
		c.links[g] = Link{Miles: g.Miles, BillingPercent: g.BillingPercent.String(), Intermediate: g.Intermediate}
	}
	return c
}

// A Route is the trunk groups a call used, and where its parties are. Each is nil for a line,
// or where it is not known.
type Route struct {
	Ingress, Egress     *carrier.TrunkGroup
	Origin, Destination *numbering.Place
}

// A call is a record being worked out.
type call struct {
	record          *cdr.Record
	at              *carrier.Office
	ingress, egress side
	called          string
	origin, dest    *numbering.Place
}

// Classify returns a call's class and route.
func (c *Classifier) Classify(r *cdr.Record) (Class, Route) {
	k := call{record: r, at: c.folder.Office(r.Switch)}
	class := Class{Blocked: r.Blocked(), Hold: UnknownSwitch}
	if k.at != nil {
		class.Hold = c.readSides(&k)
		c.place(&k)
		class.MTA = mtaOf(k.origin, k.dest)
		class.VoIP = k.ingress.is(carrier.VoIP) || k.egress.is(carrier.VoIP)
	}
	if r.ReleasedAt-r.SeizedAt >= longestCall {
		class.Hold = TooLong
	}
	if class.Hold == "" {
		c.assign(&k, &class)
	}
	switch {
	case class.Hold != "":
		class.Outcome = Held
	case class.Payer == "":
		class.Outcome = NotBillable
	default:
		class.Outcome = Billed
	}
	return class, Route{Ingress: k.ingress.group, Egress: k.egress.group, Origin: k.origin, Destination: k.dest}
}

func (c *Classifier) place(k *call) {
	r, table, home := k.record, c.folder.Numbering, k.at.HomeNPA
	k.called = r.Called
	for _, g := range [...]*carrier.TrunkGroup{k.ingress.group, k.egress.group} {
		if g != nil && g.TechPrefix != "" {
			k.called = withoutTechPrefix(k.called, g.TechPrefix)
		}
	}
	// A wireless number says where the phone was sold; the JIP says where it is.
	if k.ingress.is(carrier.CMRS) {
		k.origin = table.PlaceJIP(r.JIP, home)
	}
	if k.origin == nil {
		k.origin = table.Place(r.Calling, home)
	}
	if k.origin == nil {
		k.origin = table.Place(r.ChargeNumber, home)
	}
	if k.origin == nil {
		k.origin = table.PlaceJIP(r.JIP, home)
	}
	if k.dest = table.Place(r.LRN, home); k.dest == nil {
		k.dest = table.Place(k.called, home)
	}
}

// withoutTechPrefix leaves alone a whole number that merely starts with the prefix's digits.
func withoutTechPrefix(called, prefix string) string {
	rest, found := strings.CutPrefix(called, prefix)
	whole := len(called) == 10 || len(called) == 11 && called[0] == '1'
	if !found || whole && len(rest) < 10 && !strings.ContainsAny(called, "#*") {
		return called
	}
	return strings.TrimLeft(rest, "#*")
}

// assign fills in the payer and all that follows from it, or a hold.
func (c *Classifier) assign(k *call, class *Class) {
	payer, served := &k.ingress, &k.egress
	near, far := k.dest, k.origin
	switch {
	case k.egress.is(carrier.IXC):
		class.Direction, class.TollFree = tariff.Originating, numbering.IsTollFree(k.called)
		payer, served, near, far = served, payer, far, near
	case k.ingress.is(carrier.IXC), k.ingress.carrier != nil && !numbering.IsServiceCode(k.called):
		class.Direction = tariff.Terminating
	default:
		if k.isTollWithNoCarrier() {
			class.Hold = NoCarrier
		}
		return
	}
	class.Payer, class.PayerKind = payer.carrier.ID, payer.carrier.Kind

	office := served.endOffice
	if office == nil {
		class.Hold = NoEndOffice
		return
	}
	class.EndOffice, class.Owner, class.ILECArea = office.CLLI, office.Owner, office.ILECArea
	if office.Tandem {
		class.Owner = tariff.Other // the tandem stands in for an end office that is not on record
	}
	if near != nil && c.folder.StateTariffs[near.State] != nil {
		class.State = near.State
	} else if class.State = office.State; c.folder.StateTariffs[class.State] == nil {
		class.Hold = NoStateTariff
		return
	}

	switch {
	case far == nil:
		class.Jurisdiction = tariff.Unknown
	case far.State == class.State:
		class.Jurisdiction = tariff.Intrastate
	default:
		class.Jurisdiction = tariff.Interstate
	}
	class.Service = serviceOf(class, k.origin, k.dest)

	if k.at.Tandem {
		class.TandemOwner = k.at.Owner
		if !office.Tandem {
			class.Link = c.links[served.group]
		}
	} else if payer.reachesTandem() {
		class.Link = c.links[payer.group]
	}
	if g := k.egress.group; class.Blocked && g != nil && g.Customer != nil {
		class.Overflow = Group{Switch: k.at.CLLI, ID: g.ID}
	}
}

// isTollWithNoCarrier reports whether someone must owe for a call that names nobody.
func (k *call) isTollWithNoCarrier() bool {
	for _, s := range [...]*side{&k.ingress, &k.egress} {
		// The company's tandem has its own record of the call, and bills from that.
		if s.carrier != nil || s.reachesTandem() && s.group.FarEnd.Owner == tariff.Company {
			return false
		}
	}
	return k.record.CIC != "" || numbering.IsTollFree(k.called) ||
		k.origin != nil && k.dest != nil && k.origin.State != k.dest.State && !same(k.origin.LocalArea, k.dest.LocalArea)
}
