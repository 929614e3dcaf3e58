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

// A Rate is one row of a tariff's usage rates.
type Rate struct {
	Element Element
	Scope
	VoIP   bool
	Amount decimal.Decimal
	// Mirrors says that the amount is whatever the interstate tariff charges for the element.
	Mirrors bool
	From    calendar.Date
	// Through is its last day, or zero.
	Through calendar.Date
	// Tariff is the id of the one that prints it, which may be one that this tariff builds on.
	Tariff, Section string
	// USOC is its billing code, and Doubt says why its amount may be wrong. Both are often empty.
	USOC, Doubt string

	// isNew says that nothing was charged before From, where otherwise the earlier rate is not known.
	isNew bool
	// depth is 0 for the file's own rows, 1 for those of the tariff that it builds on, and so on.
	depth int
	line  int64
}

// otherArea is the ILEC area of an end office that is in none of those with a name.
const otherArea = "other"

func (r *Rate) applies(c Case) bool { return r.VoIP == c.VoIP && r.Fits(c) }

func (r *Rate) inForce(day calendar.Date) bool {
	return r.From <= day && (r.Through == 0 || day <= r.Through)
}

// compare is above zero if r wins over another row: the file's own, then the narrowest, then the latest.
func (r *Rate) compare(other *Rate) int {
	return cmp.Or(cmp.Compare(other.depth, r.depth), cmp.Compare(r.narrowness(), other.narrowness()), cmp.Compare(r.From, other.From))
}

// best returns the one of some rows that wins on a day, and in a tie the first. It is nil if none is in force.
func best(rows []*Rate, day calendar.Date) (winner *Rate) {
	for _, r := range rows {
		if r.inForce(day) && (winner == nil || r.compare(winner) > 0) {
			winner = r
		}
	}
	return winner
}

// rowsWhere returns the rates that pass a test, in order.
func (t *Tariff) rowsWhere(test func(*Rate) bool) (rows []*Rate) {
	for i := range t.Rates {
		if r := &t.Rates[i]; test(r) {
			rows = append(rows, r)
		}
	}
	return rows
}

// Rate returns an element's rate for a call seized on a day. It is nil, with no error, if the
// tariff does not charge that element. The error says why a rate that is due is not known.
func (t *Tariff) Rate(e Element, c Case, day calendar.Date) (*Rate, error) {
	fitting := t.rowsWhere(func(r *Rate) bool { return r.Element == e && r.applies(c) })
	if winner := best(fitting, day); winner != nil {
		return winner, nil
	}
	var next *Rate
	for _, r := range fitting {
		if r.From > day && (next == nil || r.From < next.From || r.From == next.From && r.isNew) {
			next = r
		}
	}
	// Before a cap begins there is no limit, which no earlier row could say.
	if next != nil && !next.isNew && e != AffiliateCap {
		return nil, t.notBegun(string(e), next.From, day)
	}
	if begins := t.begins(); day < begins {
		return nil, t.NotBegun(begins)
	}
	switch {
	case e == AffiliateCap:
	case next != nil:
		return nil, nil // it is yet to be brought in
	case len(fitting) > 0:
		// Its rows have ended. If those of other bands or zones go on, the new ones have left a gap.
		return nil, t.checkZoneAndBand(e, c, day)
	}
	return nil, cmp.Or(t.checkArea(e, c), t.checkZoneAndBand(e, c, day))
}

// begins returns the first day of any rate.
func (t *Tariff) begins() (first calendar.Date) {
	for i := range t.Rates {
		if from := t.Rates[i].From; i == 0 || from < first {
			first = from
		}
	}
	return first
}

// checkArea keeps an ILEC area that is empty or misspelled from making an element free.
func (t *Tariff) checkArea(e Element, c Case) error {
	if c.ILECArea == otherArea || c.ILECArea != "" && slices.ContainsFunc(t.Rates, func(r Rate) bool { return r.ILECArea == c.ILECArea }) {
		return nil
	}
	var areas []string
	for _, r := range t.Rates {
		c.ILECArea = r.ILECArea
		if r.Element == e && r.ILECArea != "" && r.applies(c) {
			areas = append(areas, r.ILECArea)
		}
	}
	if len(areas) == 0 {
		return nil
	}
	areas = slices.Compact(slices.Sorted(slices.Values(append(areas, otherArea))))
	return fmt.Errorf("%s prices this by ILEC area; set the end office's ilec_area in offices.csv to %s", t.ID, strings.Join(areas, " or "))
}

// checkZoneAndBand keeps an element from being free in a zone, or at a distance, that its rows leave out.
func (t *Tariff) checkZoneAndBand(e Element, c Case, day calendar.Date) error {
	if e.ByMile() && c.Miles == 0 {
		return nil
	}
	near := t.rowsWhere(func(r *Rate) bool {
		anywhere := *r
		anywhere.Zone, anywhere.miles = "", nil
		due := r.inForce(day) || r.From > day && !r.isNew && e != AffiliateCap
		return r.Element == e && due && anywhere.applies(c)
	})
	var zones []string
	for _, r := range near {
		if r.Zone == "" || r.Zone == c.Zone {
			return fmt.Errorf("no mileage band of %s in %s holds %d miles; add a row for one, whose rate may be 0", e, t.ID, c.Miles)
		}
		zones = append(zones, r.Zone)
	}
	if len(zones) == 0 {
		return nil
	}
	return fmt.Errorf("%s prices %s by zone; set the end office's zone in offices.csv to %s, or add a row for its own, whose rate may be 0",
		t.ID, e, strings.Join(slices.Compact(slices.Sorted(slices.Values(zones))), " or "))
}

// NotBegun is the error for usage from before the day on which the tariff's known rates begin.
func (t *Tariff) NotBegun(begins calendar.Date) error {
	return fmt.Errorf("the known rates of %s begin on %s; add the earlier ones to a tariff file", t.ID, begins)
}

// notBegun is NotBegun for one element or item, which may simply be newer than the tariff's others.
func (t *Tariff) notBegun(name string, begins, day calendar.Date) error {
	if day < t.begins() {
		return t.NotBegun(begins)
	}
	return fmt.Errorf("%w, or give that row of %s 'new: true' if nothing was charged before", t.NotBegun(begins), name)
}

func (t *Tariff) readRates(list yamlfile.Node) {
	rows, elements := list.Items(), t.elementIDs()
	for _, row := range rows {
		r := Rate{
			Element: yamlfile.Word(row.Need("element"), elements...),
			Scope:   readScope(row),
			VoIP:    row.Get("voip").Bool(false),
			From:    row.Need("from").Date(),
			Through: row.Get("through").Date(),
			Tariff:  t.ID,
			Section: row.Get("section").Text(),
			USOC:    row.Get("usoc").Text(),
			Doubt:   readDoubt(row),
			isNew:   row.Get("new").Bool(false),
			line:    row.Line(),
		}
		amount := row.Need("rate")
		r.Mirrors = strings.EqualFold(amount.Text(), string(Interstate))
		if !r.Mirrors {
			r.Amount, _ = amount.Decimal()
		} else if t.Jurisdiction == Interstate {
			amount.Fault("an interstate tariff cannot mirror itself", "give the amount")
		}
		if r.VoIP && t.Jurisdiction == Interstate {
			row.Get("voip").Fault("has no use in an interstate tariff, whose ordinary rates price VoIP minutes", "move the row to the state tariff")
		}
		if r.Through != 0 && r.Through < r.From {
			row.Get("through").Fault("is before from", "give the rate's last day, or leave it out")
		}
		t.Rates = append(t.Rates, r)
	}
	t.checkRivals(list)
}

// readDoubt takes the reason for a doubt, or a plain yes or no.
func readDoubt(row yamlfile.Node) string {
	doubt := row.Get("doubtful").Text()
	switch strings.ToLower(doubt) {
	case "false", "no":
		return ""
	case "true", "yes":
		return "its tariff file marks it so"
	}
	return doubt
}
