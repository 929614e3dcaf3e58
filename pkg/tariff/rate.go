package tariff

import (
	"fmt"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"tollgate.example/tollgate/internal/yamlfile"
	"tollgate.example/tollgate/pkg/calendar"
)

// A Case is the facts about a call that a rate may be narrowed by.
type Case struct {
	Direction Direction
	TollFree  bool
	ILECArea  string // the end office's
	Owner     Owner  // the end office's
	Service   Service
	// VoIP asks for the rates of VoIP minutes, which stand apart from all others.
	VoIP bool
}

// A Scope narrows a rate to some calls. Each empty field fits any call.
type Scope struct {
	Direction Direction
	TollFree  *bool
	ILECArea  string
	Owner     Owner
	Service   Service
}

// A Rate is one row of a tariff's usage rates.
type Rate struct {
	Element Element
	Scope
	VoIP   bool
	Amount decimal.Decimal
	// Mirrors says that the amount is whatever the interstate tariff charges for the element.
	Mirrors bool
	From    calendar.Date
	Section string
}

// otherArea is the ILEC area of an end office that is in none of those with a name.
const otherArea = "other"

// Fits reports whether a call is within the scope.
func (s Scope) Fits(c Case) bool {
	return (s.Direction == "" || s.Direction == c.Direction) &&
		(s.TollFree == nil || *s.TollFree == c.TollFree) &&
		(s.ILECArea == "" || s.ILECArea == c.ILECArea) &&
		(s.Owner == "" || s.Owner == c.Owner) &&
		(s.Service == "" || s.Service == c.Service)
}

// String describes the scope in words; it is empty for a scope that fits every call.
func (s Scope) String() string { return strings.Join(s.terms(), ", ") }

func (s Scope) terms() []string {
	terms := []string{string(s.Service), string(s.Direction)}
	if s.TollFree != nil {
		terms = append(terms, map[bool]string{true: "toll-free", false: "not toll-free"}[*s.TollFree])
	}
	if s.ILECArea != "" {
		terms = append(terms, "ILEC area "+s.ILECArea)
	}
	if s.Owner != "" {
		terms = append(terms, "end office owner "+string(s.Owner))
	}
	return slices.DeleteFunc(terms, func(term string) bool { return term == "" })
}

// Rate returns an element's rate for a call seized on a day. It is nil, with no error, if the
// tariff does not charge that element. The error says why a rate that is due is not known.
func (t *Tariff) Rate(e Element, c Case, day calendar.Date) (*Rate, error) {
	if best := t.best(e, c, day); len(best) > 0 {
		return &t.Rates[best[0]], nil
	}
	var begins, tariffBegins calendar.Date
	var areas []string
	for _, r := range t.Rates {
		if tariffBegins == 0 || r.From < tariffBegins {
			tariffBegins = r.From
		}
		if r.Element != e || r.VoIP != c.VoIP {
			continue
		}
		// Before a cap begins there is no limit, which no earlier row could say.
		if r.Fits(c) && e != AffiliateCap && (begins == 0 || r.From < begins) {
			begins = r.From
		}
		there := c
		there.ILECArea = r.ILECArea
		if r.ILECArea != "" && r.Fits(there) && !slices.Contains(areas, r.ILECArea) {
			areas = append(areas, r.ILECArea)
		}
	}
	if begins == 0 && day < tariffBegins {
		begins = tariffBegins
	}
	if begins != 0 {
		return nil, t.NotBegun(begins)
	}
	// An area that is empty or misspelled must not make the element free.
	if len(areas) > 0 && c.ILECArea != otherArea && !slices.Contains(t.areas(), c.ILECArea) {
		if !slices.Contains(areas, otherArea) {
			areas = append(areas, otherArea)
		}
		return nil, fmt.Errorf("%s prices this by ILEC area; set the end office's ilec_area in offices.csv to %s", t.ID, strings.Join(areas, " or "))
	}
	return nil, nil
}

// NotBegun is the error for usage from before the day on which the tariff's known rates begin.
func (t *Tariff) NotBegun(begins calendar.Date) error {
	return fmt.Errorf("the known rates of %s begin on %s; add the earlier ones to a tariff file", t.ID, begins)
}

// best returns the rows that win for a call: the narrowest, then the latest. More than one is a tie.
func (t *Tariff) best(e Element, c Case, day calendar.Date) (rows []int) {
	var narrowest int
	var latest calendar.Date
	for i, r := range t.Rates {
		if r.Element != e || r.VoIP != c.VoIP || r.From > day || !r.Fits(c) {
			continue
		}
		switch narrow := len(r.terms()); {
		case narrow > narrowest || narrow == narrowest && r.From > latest:
			rows, narrowest, latest = []int{i}, narrow, r.From
		case narrow == narrowest && r.From == latest:
			rows = append(rows, i)
		}
	}
	return rows
}

func (t *Tariff) areas() (areas []string) {
	for _, r := range t.Rates {
		if r.ILECArea != "" && !slices.Contains(areas, r.ILECArea) {
			areas = append(areas, r.ILECArea)
		}
	}
	return areas
}

func readScope(n yamlfile.Node) Scope {
	s := Scope{
		Direction: yamlfile.Word(n.Get("direction"), Originating, Terminating),
		ILECArea:  strings.ToLower(n.Get("ilec_area").Text()),
		Owner:     yamlfile.Word(n.Get("owner"), Company, Affiliate, Other),
		Service:   yamlfile.Word(n.Get("service"), Access, Transit, Local),
	}
	if tollFree := n.Get("toll_free"); tollFree.Present() {
		s.TollFree = new(tollFree.Bool(false))
	}
	return s
}

func (t *Tariff) readRates(list yamlfile.Node) {
	rows := list.Items()
	if list.Present() && len(rows) == 0 {
		list.Fault("is empty", "give at least one rate")
	}
	for _, row := range rows {
		r := Rate{
			Element: yamlfile.Word(row.Need("element"), usageElements...),
			Scope:   readScope(row),
			VoIP:    row.Get("voip").Bool(false),
			From:    row.Need("from").Date(),
			Section: row.Get("section").Text(),
		}
		amount := row.Need("rate")
		if r.Mirrors = strings.EqualFold(amount.Text(), string(Interstate)); !r.Mirrors {
			r.Amount, _ = amount.Decimal()
		} else if t.Jurisdiction == Interstate {
			amount.Fault("an interstate tariff cannot mirror itself", "give the amount")
		}
		if r.VoIP && t.Jurisdiction == Interstate {
			row.Get("voip").Fault("has no use in an interstate tariff, whose ordinary rates price VoIP minutes", "move the row to the state tariff")
		}
		t.Rates = append(t.Rates, r)
	}
	t.checkTies(rows)
}

// checkTies tries every kind of call on the day each row begins, which is when a tie first shows.
func (t *Tariff) checkTies(rows []yamlfile.Node) {
	cases := t.cases()
	for i, r := range t.Rates {
		if r.Element == "" || r.From == 0 {
			continue
		}
		for _, c := range cases {
			c.VoIP = r.VoIP
			if !r.Fits(c) {
				continue
			}
			if best := t.best(r.Element, c, r.From); slices.Index(best, i) > 0 {
				rows[i].Fault(fmt.Sprintf("this %s rate ties with the one on line %d", r.Element, rows[best[0]].Line()),
					"narrow one of them, or change its date")
				break
			}
		}
	}
}

func (t *Tariff) cases() (cases []Case) {
	for _, area := range append(t.areas(), "") {
		for _, owner := range []Owner{Company, Affiliate, Other} {
			c := Case{ILECArea: area, Owner: owner, Direction: Originating, Service: Access}
			cases = append(cases, c)
			c.TollFree = true
			cases = append(cases, c)
			c.TollFree, c.Direction = false, Terminating
			for _, c.Service = range []Service{Access, Transit, Local} {
				cases = append(cases, c)
			}
		}
	}
	return cases
}
