// Package rating finds the rate card for a class of calls: every rate that those calls could be charged,
// with the tariff and section that print it. Package usage turns cards and minutes into amounts.
package rating

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/shopspring/decimal"

	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/cdr"
	"tollgate.example/tollgate/pkg/classify"
	"tollgate.example/tollgate/pkg/tariff"
)

// A Rater makes rate cards under one carrier folder. It is safe for many goroutines.
type Rater struct {
	folder *carrier.Folder
	// changes are the instants at which some rate or rule begins or ends, in order.
	changes []cdr.Instant
}

// New returns a rater for a folder.
func New(folder *carrier.Folder) *Rater {
	r := &Rater{folder: folder}
	change := func(day calendar.Date) { r.changes = append(r.changes, cdr.At(day.Start(folder.Company.Zone))) }
	changeOver := func(first, last calendar.Date) {
		change(first)
		if last != 0 {
			change(last + 1)
		}
	}
	for _, t := range folder.Tariffs {
		for _, rate := range t.Rates {
			changeOver(rate.From, rate.Through)
		}
		for _, day := range t.Changes() {
			change(day)
		}
		for _, day := range append(t.Changes(), 0) {
			for _, mirror := range t.On(day).Rules.Mirrors {
				change(mirror.From)
			}
		}
	}
	// Only what is for usage has no Per.
	for _, a := range folder.Accounts {
		for _, c := range a.Contracts {
			if c.Per == "" {
				changeOver(c.Start, c.End)
			}
		}
		for _, o := range a.Options {
			if o.Per == "" {
				changeOver(o.Start, o.End)
			}
		}
	}
	slices.Sort(r.changes)
	r.changes = slices.Compact(r.changes)
	return r
}

// Epoch numbers the spans of time in which no rate or rule changes. A class has one card in each.
func (r *Rater) Epoch(seized cdr.Instant) int {
	epoch, _ := slices.BinarySearch(r.changes, seized+1)
	return epoch
}

// Rate returns the card for a call of a class, by the rates in force on the day it was seized.
func (r *Rater) Rate(class classify.Class, classifiedUnder uint64, seized cdr.Instant) *Card {
	card := &Card{Class: class, Timing: tariff.NotTimed, ClassifiedUnder: classifiedUnder, RatedUnder: r.folder.Basis}
	state := r.folder.StateTariffs[class.State]
	if state == nil {
		// The call has no payer, or the classifier had another folder and no draft will use the card.
		return card
	}
	p := pricer{
		card: card, class: &card.Class, account: r.folder.Account(class.Payer, class.State),
		day: calendar.Of(seized.Time().In(r.folder.Company.Zone)),
	}
	p.state = state.On(p.day)
	if r.folder.Interstate != nil {
		p.interstate = r.folder.Interstate.On(p.day)
	}
	// An earlier reading of the tariff billed what the classifier now leaves out.
	if class.ServiceCode && class.Outcome == classify.NotBillable && !p.state.Rules.ServiceCodesFree {
		card.Class.Outcome, card.Class.ServiceCode = classify.Billed, false
	}
	if card.Class.Outcome != classify.Billed {
		return card
	}
	for _, day := range state.Changes() {
		if day <= p.day {
			card.RulesFrom = day
		}
	}
	card.Timing = p.timing()
	p.priceMinutes()
	p.priceEvents()
	return card
}

// A pricer fills in one card.
type pricer struct {
	card              *Card
	class             *classify.Class
	state, interstate *tariff.Tariff
	account           *carrier.Account
	day               calendar.Date
}

var errNoInterstate = errors.New("the company has no interstate tariff; add it to tariffs/ and name it in tollgate.yaml")

func (p *pricer) isAccess() bool {
	return p.class.Service == tariff.Access || p.class.Service == tariff.Undetermined
}

func (p *pricer) timing() tariff.Timing {
	switch {
	case p.class.Blocked:
		return tariff.NotTimed
	case !p.isAccess():
		return tariff.FromAnswer
	case p.class.Direction == tariff.Originating:
		return p.state.Rules.OriginatingTiming
	}
	return p.state.Rules.TerminatingTiming
}

// jurisdictions returns where the call's access usage can land, before the VoIP share.
func (p *pricer) jurisdictions() []tariff.Jurisdiction {
	// The PIU may split any terminating call, if the tariff is read that way.
	if p.class.Jurisdiction == tariff.Unknown || p.class.Direction == tariff.Terminating {
		return []tariff.Jurisdiction{tariff.Interstate, tariff.Intrastate}
	}
	return []tariff.Jurisdiction{p.class.Jurisdiction}
}

func (p *pricer) caseFor(service tariff.Service) tariff.Case {
	c := p.class
	return tariff.Case{
		Direction: c.Direction, TollFree: c.TollFree, ILECArea: c.ILECArea, Zone: c.Zone, Owner: c.Owner, Service: service,
		Routing: c.Routing(), Miles: c.Link.Miles,
	}
}

// lookUp returns an element's charge under the payer's contract, or else under a tariff, which may
// be nil; ok is false if there is nothing to charge.
func (p *pricer) lookUp(t *tariff.Tariff, e tariff.Element, c tariff.Case, j tariff.Jurisdiction) (charge Charge, ok bool) {
	charge = Charge{Service: c.Service, Jurisdiction: j, Element: e}
	if t != nil {
		charge.Own = t.Elements[e]
	}
	subject := carrier.Subject{Item: string(e), Jurisdiction: j, Direction: c.Direction, TollFree: "no", Office: p.class.EndOffice}
	if c.TollFree {
		subject.TollFree = "yes"
	}
	if contract := p.account.Contract(subject, p.day); contract != nil {
		charge.Rate, charge.Tariff, charge.Section = contract.Rate, Contract, contract.ID
		return charge, true
	}
	if t == nil {
		charge.Unpriced = errNoInterstate.Error()
		return charge, true
	}
	c.Miles = LinkOf(cmp.Or(charge.Own.Like, e), p.class).Miles
	switch rate, err := t.Rate(e, c, p.day); {
	case err != nil:
		charge.Unpriced = err.Error()
	case rate == nil:
		return charge, false
	case rate.Mirrors && charge.Own.Per != "" && !p.interstateHas(e, charge.Own):
		charge.Unpriced = fmt.Sprintf("%s takes its %s rate from the interstate tariff; declare it there with the same like and per", t.ID, e)
	case rate.Mirrors:
		c.VoIP = false
		return p.lookUp(p.interstate, e, c, j)
	default:
		charge.Rate, charge.Tariff, charge.Section = rate.Amount, rate.Tariff, rate.Section
		charge.USOC, charge.Doubt = rate.USOC, rate.Doubt
	}
	return charge, true
}

func (p *pricer) interstateHas(e tariff.Element, own tariff.OwnElement) bool {
	if p.interstate == nil {
		return false
	}
	theirs := p.interstate.Elements[e]
	return theirs.Like == own.Like && theirs.Per == own.Per
}

// lookUpAlike returns the charges for some built-in elements, and for the tariff's own that are like them.
func (p *pricer) lookUpAlike(t *tariff.Tariff, c tariff.Case, j tariff.Jurisdiction, elements ...tariff.Element) (charges []Charge) {
	if t != nil {
		elements = t.Alike(elements...)
	}
	for _, e := range elements {
		if charge, ok := p.lookUp(t, e, c, j); ok {
			charges = append(charges, charge)
		}
	}
	return charges
}

func (p *pricer) add(charges ...Charge) { p.card.Charges = append(p.card.Charges, charges...) }

func (p *pricer) priceMinutes() {
	if p.card.Timing == tariff.NotTimed {
		return
	}
	if p.isAccess() {
		for _, j := range p.jurisdictions() {
			p.addMinutes(tariff.Access, j, p.accessCharges(j)...)
			if j == tariff.Intrastate && p.state.Rules.VoIPRates != "" && p.class.Owner == tariff.Company {
				p.addMinutes(tariff.Access, tariff.VoIP, p.accessCharges(tariff.VoIP)...)
			}
		}
	}
	switch p.nonAccess() {
	case tariff.Transit:
		charges := p.lookUpAlike(p.state, p.caseFor(tariff.Transit), "", tariff.TransitMinute)
		if !slices.ContainsFunc(charges, func(c Charge) bool { return c.Element == tariff.TransitMinute }) {
			cause := fmt.Sprintf("%s has no transit rate; add one, which may be 0", p.state.ID)
			charges = append(charges, Charge{Service: tariff.Transit, Element: tariff.TransitMinute, Unpriced: cause})
		}
		p.addMinutes(tariff.Transit, "", charges...)
	case tariff.Local:
		// Local minutes are bill-and-keep on any day that has no rate, even before the known rates begin.
		charges := p.lookUpAlike(p.state, p.caseFor(tariff.Local), "", tariff.LocalTermination)
		charges = slices.DeleteFunc(charges, func(c Charge) bool { return c.Unpriced != "" && c.Element == tariff.LocalTermination })
		p.addMinutes(tariff.Local, "", charges...)
	}
}

// nonAccess returns the service other than access that the call's minutes can land in, if there is one.
func (p *pricer) nonAccess() tariff.Service {
	switch {
	case !p.isAccess():
		return p.class.Service
	case p.class.Service == tariff.Undetermined, p.state.Rules.Surrogate && p.class.PayerKind != carrier.IXC:
		return p.class.NonAccess()
	}
	return ""
}

// addMinutes adds the charges for one kind of minute, or the highest rate if the payer is re-rated
// to it and they cost less.
func (p *pricer) addMinutes(service tariff.Service, j tariff.Jurisdiction, charges ...Charge) {
	if !p.account.Has(string(tariff.HighestRate), p.day) {
		p.add(charges...)
		return
	}
	highest, ok := p.lookUp(p.state, tariff.HighestRate, p.caseFor(service), j)
	if !ok {
		highest.Unpriced = fmt.Sprintf("%s has no highest_rate; add one, or end the option in options.csv", p.state.ID)
	}
	cost, known, replaced := decimal.Zero, true, []Charge{highest}
	for _, charge := range charges {
		if charge.Event() != "" {
			replaced = append(replaced, charge) // an attempt is no part of a minute's cost
			continue
		}
		cost = cost.Add(charge.each(p.class))
		known = known && charge.Unpriced == ""
	}
	if highest.Unpriced != "" || known && cost.LessThan(highest.Rate) {
		charges = replaced
	}
	p.add(charges...)
}

// priceEvents adds the charges that are counted per call: queries and blocking.
func (p *pricer) priceEvents() {
	service, jurisdictions := p.class.Service, []tariff.Jurisdiction{""}
	if p.isAccess() {
		service, jurisdictions = tariff.Access, p.jurisdictions()
	}
	add := func(e tariff.Element, j tariff.Jurisdiction) {
		t := p.state
		if j == tariff.Interstate {
			t = p.interstate
		}
		p.add(p.lookUpAlike(t, p.caseFor(service), j, e)...)
	}
	for _, j := range jurisdictions {
		if p.class.TollFree {
			add(tariff.TollFreeQuery, j)
		}
		add(tariff.LNPQuery, j)
	}
	if p.class.Overflow == (classify.Group{}) {
		return
	}
	if p.isAccess() && !p.state.Rules.BlockedByJurisdiction {
		jurisdictions = []tariff.Jurisdiction{tariff.Intrastate}
	}
	for _, j := range jurisdictions {
		add(tariff.BlockedCall, j)
	}
}
