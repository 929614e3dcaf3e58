package tariff

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"tollgate.example/tollgate/internal/files/yamlfile"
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

func (s Scope) narrowness() int { return len(s.terms()) }

func (r *Rate) applies(c Case) bool { return r.VoIP == c.VoIP && r.Fits(c) }

// Rate returns an element's rate for a call seized on a day. It is nil, with no error, if the
// tariff does not charge that element. The error says why a rate that is due is not known.
func (t *Tariff) Rate(e Element, c Case, day calendar.Date) (*Rate, error) {
	var fitting []int
	for i := range t.Rates {
		if r := &t.Rates[i]; r.Element == e && r.applies(c) {
			fitting = append(fitting, i)
		}
	}
	if best := t.best(fitting, e, day); best != nil {
		return best, nil
	}
	var begins, tariffBegins calendar.Date
	for i, r := range t.Rates {
		if i == 0 || r.From < tariffBegins {
			tariffBegins = r.From
		}
		// Before a cap begins there is no limit, which no earlier row could say.
		if r.Element == e && e != AffiliateCap && r.applies(c) && (begins == 0 || r.From < begins) {
			begins = r.From
		}
	}
	if begins != 0 || day < tariffBegins {
		return nil, t.NotBegun(cmp.Or(begins, tariffBegins))
	}
	return nil, t.checkArea(e, c)
}

// checkArea keeps an ILEC area that is empty or misspelled from making an element free.
func (t *Tariff) checkArea(e Element, c Case) error {
	if c.ILECArea == otherArea || c.ILECArea != "" && slices.ContainsFunc(t.Rates, func(r Rate) bool { return r.ILECArea == c.ILECArea }) {
		return nil
	}
	var areas []string
	for _, r := range t.Rates {
		if c.ILECArea = r.ILECArea; r.Element == e && r.ILECArea != "" && r.applies(c) {
			areas = append(areas, r.ILECArea)
		}
	}
	if len(areas) == 0 {
		return nil
	}
	areas = slices.Compact(slices.Sorted(slices.Values(append(areas, otherArea))))
	return fmt.Errorf("%s prices this by ILEC area; set the end office's ilec_area in offices.csv to %s", t.ID, strings.Join(areas, " or "))
}

// NotBegun is the error for usage from before the day on which the tariff's known rates begin.
func (t *Tariff) NotBegun(begins calendar.Date) error {
	return fmt.Errorf("the known rates of %s begin on %s; add the earlier ones to a tariff file", t.ID, begins)
}

// best returns the one of some rows that wins for an element on a day: the narrowest, then the
// latest, and in a tie the first. It is nil if none has begun.
func (t *Tariff) best(rows []int, e Element, day calendar.Date) (best *Rate) {
	for _, i := range rows {
		r := &t.Rates[i]
		if r.Element == e && r.From <= day &&
			(best == nil || cmp.Or(cmp.Compare(r.narrowness(), best.narrowness()), cmp.Compare(r.From, best.From)) > 0) {
			best = r
		}
	}
	return best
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
