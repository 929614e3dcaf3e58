package carrier

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"tollgate.example/tollgate/internal/files/sheet"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/fault"
	"tollgate.example/tollgate/pkg/tariff"
)

// A Contract is one rate agreed with a customer, which takes the place of the tariff's.
type Contract struct {
	ID string
	Subject
	Span
	Rate decimal.Decimal
	Line int64 `json:"-"`
}

// A Subject is what a rate is for. In a contract, each empty field after Per fits anything.
type Subject struct {
	// Item is a usage element, which has no Per, or the item of a charge.
	Item         string
	Per          tariff.Per
	Jurisdiction tariff.Jurisdiction
	Direction    tariff.Direction
	TollFree     string // yes or no
	Office       string
}

func (s Subject) narrowing() [4]string {
	return [...]string{string(s.Jurisdiction), string(s.Direction), s.TollFree, s.Office}
}

func (s Subject) narrowness() (count int) {
	for _, term := range s.narrowing() {
		if term != "" {
			count++
		}
	}
	return count
}

// fits reports whether s covers the other subject or, if either way, could cover the same thing.
func (s Subject) fits(other Subject, eitherWay bool) bool {
	theirs := other.narrowing()
	for i, term := range s.narrowing() {
		if term != "" && term != theirs[i] && (!eitherWay || theirs[i] != "") {
			return false
		}
	}
	return s.Item == other.Item && s.Per == other.Per
}

// Contract returns the narrowest agreed rate for something on a day, or nil.
func (a *Account) Contract(s Subject, day calendar.Date) (best *Contract) {
	for i := range a.Contracts {
		if c := &a.Contracts[i]; c.Covers(day) && c.fits(s, false) && (best == nil || c.narrowness() > best.narrowness()) {
			best = c
		}
	}
	return best
}

func (l *loader) readContracts() {
	layout := sheet.Layout{
		Required: []string{"id", "customer", "state", "item", "rate", "start"},
		Optional: []string{"end", "per", "jurisdiction", "direction", "toll_free", "office"},
	}
	l.readSheet("contracts.csv", optional, layout, func(row *sheet.Row) {
		row.Need(layout.Required...)
		a := l.account(row)
		c := Contract{ID: readID(row, "id"), Span: readSpan(row), Rate: readNumber(row, "rate").Decimal, Line: row.Line, Subject: Subject{
			Item: readItem(row, "item"),
			Per: tariff.Per(row.Word("per", string(tariff.PerMonth), string(tariff.PerMile), string(tariff.PerOnce),
				string(tariff.PerMessage), string(tariff.PerAttempt), string(tariff.PerPayphoneCall), "minute", "query", "call",
				string(tariff.HundredMinutesUnit), string(tariff.TerminationUnit))),
			Jurisdiction: tariff.Jurisdiction(row.Word("jurisdiction", string(tariff.Interstate), string(tariff.Intrastate), string(tariff.VoIP))),
			Direction:    tariff.Direction(row.Word("direction", string(tariff.Originating), string(tariff.Terminating))),
		}}
		if row.Text("toll_free") != "" {
			c.TollFree = sheet.YesNo(row.Yes("toll_free"))
		}
		if o := l.office(row, "office"); o != nil {
			c.Office = o.CLLI
		}
		checkSubject(row, &c.Subject, l.usageUnit(a, c.Item))
		for _, other := range a.Contracts {
			if row.OK() && c.overlaps(other.Span) && c.fits(other.Subject, true) && c.narrowness() == other.narrowness() {
				row.Fault("start", fmt.Sprintf("line %d gives another rate for the same thing on some of these days", other.Line), "end one before the other starts, or narrow one")
			}
		}
		if !row.OK() || a.Customer == "" {
			return
		}
		if c.Per != "" && l.items(a)[c.Item] == nil {
			l.Warnings.Add(fault.Fault{File: "contracts.csv", Line: row.Line, Field: "item",
				Problem: c.Item + " is in no tariff, so only this contract prices it", Fix: "mend the spelling, if it is meant to replace a tariff's rate"})
		}
		a.Contracts = append(a.Contracts, c)
	})
}

// checkSubject refuses a contract that could never apply. unit is empty unless the item is a usage element.
func checkSubject(row *sheet.Row, s *Subject, unit string) {
	element := tariff.Element(s.Item)
	switch usage := unit != ""; {
	case s.Item == "":
	case usage && s.Per != "" && string(s.Per) != unit:
		row.Fault("per", s.Item+" is priced per "+unit, "leave it empty")
	case usage:
		s.Per = ""
		if s.Jurisdiction != "" && (element == tariff.TransitMinute || element == tariff.LocalTermination) {
			row.Fault("jurisdiction", "transit and local minutes have none", "leave it empty")
		}
	case !tariff.IsItemName(s.Item):
		row.Fault("item", fault.Quote(s.Item)+" cannot name an item", "use letters, digits and underscores")
	case s.Per != tariff.PerMonth && s.Per != tariff.PerMile && s.Per != tariff.PerOnce && !s.Per.OnCalls():
		row.Fault("item", s.Item+" is not a usage element", "mend the spelling, or say under per whether it is priced by month, mile or once")
	case s.Direction != "" || s.TollFree != "" || s.Jurisdiction == tariff.VoIP:
		row.Fault("item", s.Item+" is not a usage element", "narrow it only by office, or to interstate or intrastate")
	}
}

var itemSpacing = strings.NewReplacer(" ", "_", "-", "_")

func readItem(row *sheet.Row, column string) string {
	return itemSpacing.Replace(strings.ToLower(readID(row, column)))
}

// items returns all that an account can be charged for beside usage, and what each is priced by.
func (l *loader) items(a *Account) map[string][]tariff.Per {
	items := map[string][]tariff.Per{}
	for _, t := range []*tariff.Tariff{l.StateTariffs[a.State], l.Interstate} {
		if t != nil {
			for _, c := range t.Charges {
				items[c.Item] = append(items[c.Item], c.Per)
			}
		}
	}
	for _, c := range a.Contracts {
		if c.Per != "" {
			items[c.Item] = append(items[c.Item], c.Per)
		}
	}
	return items
}

// checkItem records a fault unless the account has a rate for an item by one of the wanted ways,
// and returns all the ways that it is priced by.
func (l *loader) checkItem(row *sheet.Row, column, item string, a *Account, others []string, wanted ...tariff.Per) []tariff.Per {
	items := l.items(a)
	isWanted := func(per tariff.Per) bool { return slices.Contains(wanted, per) }
	if item == "" || a.Customer == "" || slices.ContainsFunc(items[item], isWanted) {
		return items[item]
	}
	if pers := items[item]; pers != nil {
		file := "facilities.csv"
		if pers[0].OnCalls() {
			file = "options.csv"
		} else if !slices.Contains(pers, tariff.PerMonth) && !slices.Contains(pers, tariff.PerMile) {
			file = "charges.csv"
		}
		row.Fault(column, item+" is not charged that way", "list it in "+file)
		return nil
	}
	maps.DeleteFunc(items, func(_ string, pers []tariff.Per) bool { return !slices.ContainsFunc(pers, isWanted) })
	fix := "price it in contracts.csv or a tariff file"
	if known := append(slices.Sorted(maps.Keys(items)), others...); len(known) > 0 {
		fix += ", or use one of " + strings.Join(known, ", ")
	}
	row.Fault(column, fault.Quote(item)+" has no rate in "+l.StateTariffs[a.State].ID, fix)
	return nil
}
