// Package rating resolves a class of calls to its rate card.
package rating

import (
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
	// changes are the instants at which some rate begins, in order.
	changes []cdr.Instant
}

// New returns a rater for a folder.
func New(folder *carrier.Folder) *Rater {
	r := &Rater{folder: folder}
	change := func(day calendar.Date) { r.changes = append(r.changes, cdr.At(day.Start(folder.Company.Zone))) }
	for _, t := range folder.Tariffs {
		for _, rate := range t.Rates {
			change(rate.From)
		}
		for _, mirror := range t.Rules.Mirrors {
			change(mirror.From)
		}
	}
	changeOver := func(item string, span carrier.Span) {
		if tariff.IsElement(item) {
			change(span.Start)
			if span.End != 0 {
				change(span.End + 1)
			}
		}
	}
	for _, a := range folder.Accounts {
		for _, c := range a.Contracts {
			changeOver(c.Item, c.Span)
		}
		for _, o := range a.Options {
			changeOver(o.Item, o.Span)
		}
	}
	slices.Sort(r.changes)
	r.changes = slices.Compact(r.changes)
	return r
}

// Epoch numbers the spans of time in which no rate changes. A class has one card in each.
func (r *Rater) Epoch(seized cdr.Instant) int {
	epoch, _ := slices.BinarySearch(r.changes, seized+1)
	return epoch
}

// Rate returns the card for a call of a class, by the rates in force on the day it was seized.
func (r *Rater) Rate(class classify.Class, classifiedUnder uint64, seized cdr.Instant) *Card {
	card := &Card{Class: class, Timing: tariff.NotTimed, ClassifiedUnder: classifiedUnder, RatedUnder: r.folder.Basis}
	if class.Outcome != classify.Billed {
		return card
	}
	state := r.folder.StateTariffs[class.State]
	if state == nil {
		// The classifier had another folder. The card is stale, and no draft will use it.
		return card
	}
	p := pricer{
		card: card, class: &card.Class, state: state, interstate: r.folder.Interstate,
		account: r.folder.Account(class.Payer, class.State),
		day:     calendar.Of(seized.Time().In(r.folder.Company.Zone)),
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
	return tariff.Case{Direction: c.Direction, TollFree: c.TollFree, ILECArea: c.ILECArea, Owner: c.Owner, Service: service}
}

// lookUp returns an element's charge under the payer's contract, or else under a tariff, which may
// be nil; ok is false if there is nothing to charge.
func (p *pricer) lookUp(t *tariff.Tariff, e tariff.Element, c tariff.Case, j tariff.Jurisdiction) (charge Charge, ok bool) {
	charge = Charge{Service: c.Service, Jurisdiction: j, Element: e}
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
	switch rate, err := t.Rate(e, c, p.day); {
	case err != nil:
		charge.Unpriced = err.Error()
	case rate == nil:
		return charge, false
	case rate.Mirrors:
		c.VoIP = false
		return p.lookUp(p.interstate, e, c, j)
	default:
		charge.Rate, charge.Tariff, charge.Section = rate.Amount, t.ID, rate.Section
	}
	return charge, true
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
	if p.class.Service == tariff.Transit || p.class.Service == tariff.Undetermined && p.class.NonAccess() == tariff.Transit {
		charge, ok := p.lookUp(p.state, tariff.TransitMinute, p.caseFor(tariff.Transit), "")
		if !ok {
			charge.Unpriced = fmt.Sprintf("%s has no transit rate; add one, which may be 0", p.state.ID)
		}
		p.addMinutes(tariff.Transit, "", charge)
	}
	if p.class.Service == tariff.Local || p.class.Service == tariff.Undetermined && p.class.NonAccess() == tariff.Local {
		// Local minutes are bill-and-keep on any day that has no rate, even before the known rates begin.
		if charge, ok := p.lookUp(p.state, tariff.LocalTermination, p.caseFor(tariff.Local), ""); ok && charge.Unpriced == "" {
			p.addMinutes(tariff.Local, "", charge)
		} else {
			p.addMinutes(tariff.Local, "")
		}
	}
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
	cost, known := decimal.Zero, true
	for _, charge := range charges {
		cost, known = cost.Add(charge.Rate.Mul(Multiplier(charge.Element, p.class.Link))), known && charge.Unpriced == ""
	}
	if highest.Unpriced != "" || known && cost.LessThan(highest.Rate) {
		charges = []Charge{highest}
	}
	p.add(charges...)
}

// priceEvents adds the charges that are counted per call: queries and blocking.
func (p *pricer) priceEvents() {
	service, jurisdictions, blockedIn := p.class.Service, []tariff.Jurisdiction{""}, tariff.Jurisdiction("")
	if p.isAccess() {
		service, jurisdictions, blockedIn = tariff.Access, p.jurisdictions(), tariff.Intrastate
	}
	add := func(e tariff.Element, j tariff.Jurisdiction) {
		t := p.state
		if j == tariff.Interstate {
			t = p.interstate
		}
		if charge, ok := p.lookUp(t, e, p.caseFor(service), j); ok {
			p.add(charge)
		}
	}
	for _, j := range jurisdictions {
		if p.class.TollFree {
			add(tariff.TollFreeQuery, j)
		}
		add(tariff.LNPQuery, j)
	}
	if p.class.Overflow != (classify.Group{}) {
		add(tariff.BlockedCall, blockedIn)
	}
}
