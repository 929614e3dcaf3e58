package classify

import (
	"strings"

	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/cdr"
	"tollgate.example/tollgate/pkg/numbering"
	"tollgate.example/tollgate/pkg/tariff"
)

// Traits are all that the rules ask about a call's numbers and times. They can be compared, and the
// calls on one path have few different ones.
type Traits struct {
	// nearState is the near party's, if the company has a tariff there.
	nearState stateCode
	// remote counts from 1 among the remotes of the end office, if the near party is at one.
	remote uint16
	set    trait
}

type trait uint32

const (
	tooLong trait = 1 << iota
	writtenOff
	blocked
	toTollFree
	toServiceCode
	fromAbroad
	farPlaced
	farInState // the far party is in the call's state
	// The rest compare origin with destination, where both are known.
	acrossStates
	bothHaveRows
	oneLocalArea
	oneLATA
	oneMTA
	twoMTAs
)

func (t Traits) has(one trait) bool { return t.set&one != 0 }

func (t *Traits) note(one trait, holds bool) {
	if holds {
		t.set |= one
	}
}

// Traits returns those of a call on this path.
func (p *Path) Traits(r *cdr.Record) (t Traits) {
	t.note(tooLong, r.ReleasedAt-r.SeizedAt >= p.rules.longest && r.Verdict != cdr.BillAsItIs)
	t.note(writtenOff, r.Verdict == cdr.WriteOff)
	t.note(blocked, r.Blocked())
	if p.at == nil {
		return t
	}
	called, origin, dest := p.place(r)
	t.note(toTollFree, numbering.IsTollFree(called))
	if p.rules.someCodesFree || p.ingress.carrier != nil && !p.ingress.is(carrier.IXC) {
		t.note(toServiceCode, numbering.IsServiceCode(called))
	}
	if p.atHost {
		t.remote = p.findRemote(r, called)
	}
	t.note(fromAbroad, origin != nil && origin.State == numbering.Abroad)
	if origin != nil && dest != nil {
		t.note(acrossStates, codeOf(origin.State) != codeOf(dest.State))
		t.note(bothHaveRows, origin.Exchange && dest.Exchange)
		t.note(oneLocalArea, same(origin.LocalArea, dest.LocalArea))
		t.note(oneLATA, same(origin.LATA, dest.LATA))
		t.note(oneMTA, same(origin.MTA, dest.MTA))
		t.note(twoMTAs, !t.has(oneMTA) && origin.MTA != "" && dest.MTA != "")
	}

	near, far := dest, origin
	if p.originating() {
		near, far = origin, dest
	}
	var state stateCode
	if near != nil && p.rules.tariffed[codeOf(near.State)] {
		t.nearState, state = codeOf(near.State), codeOf(near.State)
	} else if office := p.endOffice(t); office != nil {
		state = codeOf(office.State)
	}
	t.note(farPlaced, far != nil)
	t.note(farInState, far != nil && codeOf(far.State) == state)
	return t
}

// same does not take two unknowns for a match.
func same(a, b string) bool { return a != "" && a == b }

func (t Traits) jurisdiction() tariff.Jurisdiction {
	switch {
	case !t.has(farPlaced):
		return tariff.Unknown
	case t.has(farInState):
		return tariff.Intrastate
	}
	return tariff.Interstate
}

func (t Traits) mta() MTA {
	switch {
	case t.has(oneMTA):
		return IntraMTA
	case t.has(twoMTAs):
		return InterMTA
	}
	return ""
}

// place returns the number called, and where the parties are.
func (p *Path) place(r *cdr.Record) (called string, origin, dest *numbering.Place) {
	table, home := p.rules.folder.Numbering, p.at.HomeNPA
	called = r.Called
	for _, g := range [...]*carrier.TrunkGroup{p.ingress.group, p.egress.group} {
		if g != nil && g.TechPrefix != "" {
			called = withoutTechPrefix(called, g.TechPrefix)
		}
	}
	// A wireless number says where the phone was sold; the JIP says where it is.
	if p.ingress.is(carrier.CMRS) {
		origin = table.PlaceJIPOn(r.JIP, home, p.day)
	}
	if origin == nil {
		origin = table.PlaceOn(r.Calling, home, p.day)
	}
	if origin == nil {
		origin = table.PlaceOn(r.ChargeNumber, home, p.day)
	}
	if origin == nil {
		origin = table.PlaceJIPOn(r.JIP, home, p.day)
	}
	if dest = table.PlaceOn(r.LRN, home, p.day); dest == nil {
		dest = table.PlaceOn(called, home, p.day)
	}
	return called, origin, dest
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

// A stateCode is a state's two capital letters as a number, which is quicker to compare. Abroad is zero.
type stateCode uint16

const stateCodes = 1 << 10

func codeOf(state string) stateCode {
	if len(state) != 2 {
		return 0
	}
	return stateCode(state[0]&31)<<5 | stateCode(state[1]&31)
}

func (c stateCode) String() string { return string([]byte{'@' | byte(c>>5), '@' | byte(c&31)}) }
