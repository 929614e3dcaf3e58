package tariff

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"tollgate.example/tollgate/internal/files/yamlfile"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/fault"
)

// Per is what a charge's rate is counted by.
type Per string

// A facility pays by the month, by the mile each month, and once for its installation.
// The last three are counted on calls, for a customer who has the item as an option.
const (
	PerMonth        Per = "month"
	PerMile         Per = "mile"
	PerOnce         Per = "once"
	PerMessage      Per = "message"       // an answered originating call
	PerAttempt      Per = "attempt"       // an originating call with a calling or charge number
	PerPayphoneCall Per = "payphone_call" // an answered toll-free call from a payphone
)

// OnCalls reports whether the rate is counted on calls.
func (p Per) OnCalls() bool { return p == PerMessage || p == PerAttempt || p == PerPayphoneCall }

// A Charge is one row of a tariff's rates for things other than usage.
type Charge struct {
	Item     string
	Per      Per
	ILECArea string
	// Rate is not valid where the filing describes the item and prints no price.
	Rate decimal.NullDecimal
	// Additional, if valid, is the rate of each unit after the first.
	Additional decimal.NullDecimal
	// FreeMiles are those that the monthly rate covers.
	FreeMiles int64
	// Unit says what the quantity counts, where the item's name does not.
	Unit string
	// LeastUnits, if set, is the least quantity billed, and makes any part of a unit a whole one.
	LeastUnits int64
	// ByPIU is false for an item that the state tariff prices whole.
	ByPIU bool
	// Unless names an option whose charge replaces this one.
	Unless string
	From   calendar.Date
	// Tariff is the id of the one that prints it, which may be one that this tariff builds on.
	Tariff, Section string
	// USOC is its billing code, and Doubt says why its rate may be wrong. Both are often empty.
	USOC, Doubt string

	// isNew and depth are as for a Rate.
	isNew bool
	depth int
}

func (c Charge) sameRow(other Charge) bool {
	return c.Item == other.Item && c.Per == other.Per && c.ILECArea == other.ILECArea && c.From == other.From && c.depth == other.depth
}

// outranks reports whether c wins over another row: the file's own, then one for the area, then the latest.
func (c *Charge) outranks(other *Charge) bool {
	return cmp.Or(cmp.Compare(other.depth, c.depth), cmp.Compare(c.ILECArea, other.ILECArea), cmp.Compare(c.From, other.From)) > 0
}

// Charge returns the row that prices an item on a day. It is nil, with no error, if the tariff has
// no such rate. The error says why one that is due is not known.
func (t *Tariff) Charge(item string, per Per, area string, day calendar.Date) (*Charge, error) {
	var best, next *Charge
	var areas []string
	for i := range t.Charges {
		switch c := &t.Charges[i]; {
		case c.Item != item || c.Per != per:
		case c.ILECArea != "" && c.ILECArea != area:
			areas = append(areas, c.ILECArea)
		case c.From > day:
			if next == nil || c.From < next.From {
				next = c
			}
		case best == nil, c.outranks(best):
			best = c
		}
	}
	switch {
	case best != nil && !best.Rate.Valid:
		return nil, fmt.Errorf("%s describes %s and prints no price; give one in contracts.csv or a tariff file", t.ID, item)
	case best != nil:
		return best, nil
	case next != nil && next.isNew:
		return nil, nil
	case next != nil:
		return nil, t.notBegun(item, next.From, day)
	case len(areas) > 0:
		slices.Sort(areas)
		return nil, fmt.Errorf("%s prices %s by ILEC area; name an office whose ilec_area is %s", t.ID, item, strings.Join(slices.Compact(areas), " or "))
	}
	return nil, nil
}

// ChargesFor returns an item's rows, of any date.
func (t *Tariff) ChargesFor(item string) (rows []Charge) {
	for _, c := range t.Charges {
		if c.Item == item {
			rows = append(rows, c)
		}
	}
	return rows
}

var itemName = regexp.MustCompile(`^[a-z][a-z0-9_]{0,63}$`)

// IsItemName reports whether a name can be an item's.
func IsItemName(name string) bool { return itemName.MatchString(name) && !IsElement(name) }

func (t *Tariff) readCharges(list yamlfile.Node) (charges []Charge) {
	type identity struct {
		item, area string
		per        Per
		from       calendar.Date
	}
	lines := map[identity]int64{}
	for _, row := range list.Items() {
		c := Charge{
			Item:       strings.ToLower(row.Need("item").Text()),
			Per:        yamlfile.Word(row.Need("per"), PerMonth, PerMile, PerOnce, PerMessage, PerAttempt, PerPayphoneCall),
			ILECArea:   strings.ToLower(row.Get("ilec_area").Text()),
			Additional: optionalDecimal(row.Get("additional")),
			FreeMiles:  int64(row.Get("free_miles").Int(0, 10_000)),
			Unit:       row.Get("unit").Text(),
			LeastUnits: int64(row.Get("least_units").Int(0, 10_000)),
			ByPIU:      row.Get("by_piu").Bool(true),
			Unless:     strings.ToLower(row.Get("unless").Text()),
			From:       row.Need("from").Date(),
			Tariff:     t.ID,
			Section:    row.Get("section").Text(),
			USOC:       row.Get("usoc").Text(),
			Doubt:      readDoubt(row),
			isNew:      row.Get("new").Bool(false),
		}
		if rate := row.Need("rate"); !strings.EqualFold(rate.Text(), "unknown") {
			c.Rate = optionalDecimal(rate)
		}
		if c.Item != "" && (!IsItemName(c.Item) || t.Elements[Element(c.Item)].Per != "") {
			row.Get("item").Fault(fault.Quote(c.Item)+" cannot name an item", "use letters, digits and underscores; usage elements go under rates")
		}
		if c.Additional.Valid && c.Per != PerMonth && c.Per != PerOnce {
			row.Get("additional").Fault("has no use here", "give it only per month or once")
		}
		id := identity{c.Item, c.ILECArea, c.Per, c.From}
		if line, tied := lines[id]; tied {
			row.Fault(fmt.Sprintf("this %s rate ties with the one on line %d", c.Item, line), "keep one, or change its date")
		}
		lines[id] = row.Line()
		charges = append(charges, c)
	}
	return charges
}

func optionalDecimal(n yamlfile.Node) decimal.NullDecimal {
	d, ok := n.Decimal()
	return decimal.NullDecimal{Decimal: d, Valid: ok}
}
