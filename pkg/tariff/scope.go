package tariff

import (
	"fmt"
	"slices"
	"strings"

	"tollgate.example/tollgate/internal/files/yamlfile"
)

// A Case is the facts about a call that a rate may be narrowed by.
type Case struct {
	Direction Direction
	TollFree  bool
	ILECArea  string // the end office's
	Zone      string // the end office's
	Owner     Owner  // the end office's
	Service   Service
	Routing   Routing
	// Miles are those of the link that the element is for, and zero with no link.
	Miles int64
	// VoIP asks for the rates of VoIP minutes, which stand apart from all others.
	VoIP bool
}

// A Scope narrows a rate to some calls. Each empty field fits any call.
type Scope struct {
	Direction Direction
	TollFree  *bool
	ILECArea  string
	Zone      string
	Owner     Owner
	Service   Service
	Routing   Routing
	miles     *mileageBand
}

// A mileageBand includes both of its ends.
type mileageBand struct{ least, most int64 }

// mostMiles is longer than any link.
const mostMiles = 100_000

// Fits reports whether a call is within the scope.
func (s Scope) Fits(c Case) bool {
	return (s.Direction == "" || s.Direction == c.Direction) &&
		(s.TollFree == nil || *s.TollFree == c.TollFree) &&
		(s.ILECArea == "" || s.ILECArea == c.ILECArea) &&
		(s.Zone == "" || s.Zone == c.Zone) &&
		(s.Owner == "" || s.Owner == c.Owner) &&
		(s.Service == "" || s.Service == c.Service) &&
		(s.Routing == "" || s.Routing == c.Routing) &&
		(s.miles == nil || s.miles.least <= c.Miles && c.Miles <= s.miles.most)
}

// String describes the scope in words; it is empty for a scope that fits every call.
func (s Scope) String() string {
	terms := []string{string(s.Service), string(s.Direction)}
	add := func(narrowed bool, term string) {
		if narrowed {
			terms = append(terms, term)
		}
	}
	add(s.TollFree != nil && *s.TollFree, "toll-free")
	add(s.TollFree != nil && !*s.TollFree, "not toll-free")
	add(s.ILECArea != "", "ILEC area "+s.ILECArea)
	add(s.Zone != "", "zone "+s.Zone)
	add(s.Owner != "", "end office owner "+string(s.Owner))
	add(s.Routing != "", string(s.Routing)+" routed")
	if band := s.miles; band != nil {
		add(band.most == mostMiles, fmt.Sprintf("%d miles or more", band.least))
		add(band.most != mostMiles, fmt.Sprintf("%d to %d miles", band.least, band.most))
	}
	return strings.Join(slices.DeleteFunc(terms, func(term string) bool { return term == "" }), ", ")
}

func (s Scope) narrowness() (count int) {
	for _, narrowed := range [...]bool{
		s.Direction != "", s.TollFree != nil, s.ILECArea != "", s.Zone != "", s.Owner != "", s.Service != "", s.Routing != "", s.miles != nil,
	} {
		if narrowed {
			count++
		}
	}
	return count
}

func readScope(n yamlfile.Node) Scope {
	s := Scope{
		Direction: yamlfile.Word(n.Get("direction"), Originating, Terminating),
		ILECArea:  strings.ToLower(n.Get("ilec_area").Text()),
		Zone:      strings.ToLower(n.Get("zone").Text()),
		Owner:     yamlfile.Word(n.Get("owner"), Company, Affiliate, Other),
		Service:   yamlfile.Word(n.Get("service"), Access, Transit, Local),
		Routing:   yamlfile.Word(n.Get("routing"), DirectRouted, TandemRouted),
	}
	if tollFree := n.Get("toll_free"); tollFree.Present() {
		s.TollFree = new(tollFree.Bool(false))
	}
	if least, most := n.Get("min_miles"), n.Get("max_miles"); least.Present() || most.Present() {
		s.miles = &mileageBand{int64(least.Int(0, mostMiles)), int64(most.Int(mostMiles, mostMiles))}
		if s.miles.most < s.miles.least {
			most.Fault("is below min_miles", "give the band's last mile, or leave it out")
		}
	}
	return s
}
