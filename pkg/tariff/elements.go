package tariff

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"tollgate.example/tollgate/internal/files/yamlfile"
	"tollgate.example/tollgate/pkg/fault"
)

// A Unit is what the rate of a tariff's own element is for.
type Unit string

// The units.
const (
	MinuteUnit         Unit = "minute"
	HundredMinutesUnit Unit = "100 minutes"
	TerminationUnit    Unit = "termination" // a minute, at each end of the link that is the company's
	AttemptUnit        Unit = "attempt"     // a call, answered or not
	QueryUnit          Unit = "query"
)

// An OwnElement describes a usage element that a tariff declares.
type OwnElement struct {
	// Name is printed on invoices.
	Name string `json:"name"`
	// Like is the built-in element that it is charged together with.
	Like Element `json:"like"`
	Per  Unit    `json:"per"`
}

// mostElements is many times what any filing has.
const mostElements = 200

// Alike returns some built-in elements, and after them the tariff's own that are like them.
func (t *Tariff) Alike(builtIn ...Element) []Element {
	all := slices.Clone(builtIn)
	for _, id := range slices.Sorted(maps.Keys(t.Elements)) {
		if slices.Contains(builtIn, t.Elements[id].Like) {
			all = append(all, id)
		}
	}
	return all
}

// Unit says in words what an element's rate is for.
func (t *Tariff) Unit(e Element) string {
	switch own := t.Elements[e]; {
	case own.Per == TerminationUnit:
		return "minute and termination"
	case own.Per != "":
		return string(own.Per)
	case e.ByMile():
		return "minute and mile"
	}
	return e.Unit()
}

// ByMile reports whether an element's rate is multiplied by its link's miles and billing percent.
func (e Element) ByMile() bool { return e == TransportFacility || e == HostRemoteFacility }

// OnRemoteLink reports whether an element is for the link between host and remote.
func (e Element) OnRemoteLink() bool { return e == HostRemoteFacility || e == HostRemoteTermination }

// unitsLike returns those that an element can have if it is like a built-in one.
func unitsLike(e Element) []Unit {
	switch e {
	case TollFreeQuery, LNPQuery:
		return []Unit{QueryUnit}
	case BlockedCall:
		return []Unit{AttemptUnit}
	case Transport, TransportTermination, TransportFacility, CommonMultiplexing, CommonTrunkPort, HostRemoteFacility, HostRemoteTermination:
		return []Unit{MinuteUnit, HundredMinutesUnit, TerminationUnit, AttemptUnit}
	}
	return []Unit{MinuteUnit, HundredMinutesUnit, AttemptUnit}
}

func (t *Tariff) readElements(list yamlfile.Node) {
	rows := list.Items()
	if len(t.Elements)+len(rows) > mostElements {
		list.Fault(fmt.Sprintf("has over %d entries", mostElements), "narrow the rows of one element instead")
		return
	}
	// A cap and the highest rate take the place of other charges, so they have no condition to share.
	models := slices.DeleteFunc(slices.Clone(usageElements), func(e Element) bool { return e == AffiliateCap || e == HighestRate })
	for _, row := range rows {
		id := Element(strings.ToLower(row.Need("id").Text()))
		own := OwnElement{
			Name: row.Need("name").Text(),
			Like: yamlfile.Word(row.Need("like"), models...),
			Per:  yamlfile.Word(row.Need("per"), MinuteUnit, HundredMinutesUnit, TerminationUnit, AttemptUnit, QueryUnit),
		}
		if units := unitsLike(own.Like); own.Like != "" && own.Per != "" && !slices.Contains(units, own.Per) {
			row.Get("per").Fault(fmt.Sprintf("an element like %s cannot be priced per %s", own.Like, own.Per),
				fmt.Sprintf("price it per %s, or name another element under like", units[0]))
		}
		switch _, declared := t.Elements[id]; {
		case id == "":
		case !IsItemName(string(id)), id == CappedTandemTransport, id == Attempt:
			row.Get("id").Fault(fault.Quote(string(id))+" cannot name an element",
				"use letters, digits and underscores, and no built-in element's name")
		case declared:
			row.Get("id").Fault(string(id)+" is already declared", "keep one")
		default:
			t.Elements[id] = own
		}
	}
}

// elementIDs returns every element that a rate may name.
func (t *Tariff) elementIDs() []Element {
	return slices.Concat(usageElements, slices.Sorted(maps.Keys(t.Elements)))
}
