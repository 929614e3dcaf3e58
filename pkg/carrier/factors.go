package carrier

import (
	"fmt"
	"slices"

	"github.com/shopspring/decimal"

	"tollgate.example/tollgate/internal/files/sheet"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/fault"
)

// FactorName says what a reported percentage measures.
type FactorName string

// The factors.
const (
	PIU            FactorName = "piu"
	PIUTerminating FactorName = "piu_terminating"
	PIUTollFree    FactorName = "piu_toll_free"
	PLU            FactorName = "plu"
	InterMTA       FactorName = "inter_mta"
	PVU            FactorName = "pvu"
	// Surrogate is the share of a carrier's calls that seem by their numbers to be access, and are not.
	Surrogate FactorName = "npa_nxx_surrogate"
)

// A Factor is a row of factors.csv.
type Factor struct {
	// Customer is empty for the company's own PVU, and for a row that serves all who lack their own.
	Customer  string
	State     string
	Name      FactorName
	Percent   decimal.Decimal
	Effective calendar.Date
	// Received is zero where the row gave only its effective date.
	Received calendar.Date
	Line     int64
	// EndOffice, or Switch and TrunkGroup, narrow a customer's row to some of its calls.
	EndOffice, Switch, TrunkGroup string
}

// Factor returns the row in force for a period that starts on a day, or nil. It looks only at rows
// with exactly that customer, who may be empty, and that are not narrowed.
func (f *Folder) Factor(customer, state string, name FactorName, first calendar.Date) *Factor {
	return f.FactorLike(Factor{Customer: customer, State: state, Name: name}, first)
}

// FactorLike is Factor among the rows with the same customer, state, name and narrowing as a model.
func (f *Folder) FactorLike(model Factor, first calendar.Date) *Factor {
	var best *Factor
	subject := model.subject()
	for i := range f.Factors {
		row := &f.Factors[i]
		if row.Effective > first || row.subject() != subject {
			continue
		}
		if best == nil || row.Effective > best.Effective || row.Effective == best.Effective && row.Received > best.Received {
			best = row
		}
	}
	return best
}

// A factorSubject is what the rows that replace each other have in common.
type factorSubject struct {
	customer, state             string
	name                        FactorName
	endOffice, clli, trunkGroup string
}

func (f *Factor) subject() factorSubject {
	return factorSubject{f.Customer, f.State, f.Name, f.EndOffice, f.Switch, f.TrunkGroup}
}

const factorsFile = "factors.csv"

func (l *loader) readFactors() {
	layout := sheet.Layout{
		Required: []string{"customer", "state", "factor", "percent"},
		Optional: []string{"effective", "received", "end_office", "switch", "trunk_group"},
	}
	type identity struct {
		factorSubject
		effective, received calendar.Date
	}
	seen := map[identity]Factor{}
	l.readSheet(factorsFile, optional, layout, func(row *sheet.Row) {
		f := l.readFactor(row)
		if !row.OK() {
			return
		}
		id := identity{f.subject(), f.Effective, f.Received}
		if other, ok := seen[id]; ok && !other.Percent.Equal(f.Percent) {
			row.Fault("percent", fmt.Sprintf("line %d gives another for the same date", other.Line), "keep one row")
		}
		seen[id] = f
		l.Factors = append(l.Factors, f)
		l.warnOfIdleFactor(f)
	})
}

func (l *loader) readFactor(row *sheet.Row) Factor {
	row.Need("state", "factor", "percent")
	f := Factor{
		State: readState(row),
		Name: FactorName(row.Word("factor",
			string(PIU), string(PIUTerminating), string(PIUTollFree), string(PLU), string(InterMTA), string(PVU), string(Surrogate))),
		Percent:   l.readShare(row, factorsFile, "percent").Decimal,
		Effective: row.Date("effective"),
		Received:  row.Date("received"),
		Line:      row.Line,
	}
	if c := l.customer(row); c != nil {
		f.Customer = c.ID
	}
	l.narrowFactor(row, &f)
	if row.Text("effective") == "" && row.Text("received") == "" {
		row.Fault("effective", "is empty, and so is received", "give one of the two dates")
	}
	if row.OK() && f.Effective == 0 {
		l.dateFactor(row, &f)
	}
	return f
}

// narrowFactor reads the end office or trunk group that a row is for, if it names one.
func (l *loader) narrowFactor(row *sheet.Row, f *Factor) {
	byOffice, byGroup := row.Text("end_office") != "", row.Text("switch") != "" || row.Text("trunk_group") != ""
	switch {
	case !byOffice && !byGroup:
	case row.Text("customer") == "":
		row.Fault("customer", "is empty, and only a customer's own factor can be narrowed", "name the customer")
	case byOffice && byGroup:
		row.Fault("end_office", "is given beside a trunk group", "give either end_office, or switch and trunk_group")
	case byOffice:
		if o := l.office(row, "end_office"); o != nil {
			f.EndOffice = o.CLLI
		}
	default:
		row.Need("switch", "trunk_group")
		g := l.trunkGroup(row, l.office(row, "switch"))
		if g == nil {
			return
		}
		f.Switch, f.TrunkGroup = g.Switch.CLLI, g.ID
		// A group with no customer carries those of many, by their CICs.
		carries := func(part *TrunkGroup) bool { return part.Customer == nil || part.Customer.ID == f.Customer }
		if f.Customer != "" && !slices.ContainsFunc(g.History(), carries) {
			row.Fault("trunk_group", "is another customer's", "name the group that this customer's calls use")
		}
	}
}

// warnOfIdleFactor says that the state's tariff has no use for a row.
func (l *loader) warnOfIdleFactor(f Factor) {
	t := l.StateTariffs[f.State]
	if t == nil {
		return
	}
	idle := func(field, rule string) {
		l.Warnings.Add(fault.Fault{File: factorsFile, Line: f.Line, Field: field, Problem: "has no use under " + t.ID + ", so the row is passed over",
			Fix: "remove it, or set " + rule + " in the tariff"})
	}
	rules := &t.On(f.Effective + maxFactorAge).Rules
	switch {
	case f.Name == Surrogate && !rules.Surrogate:
		idle("factor", string(Surrogate))
	case f.EndOffice != "" && !rules.NarrowFactors:
		idle("end_office", "narrow_factors")
	case f.TrunkGroup != "" && !rules.NarrowFactors:
		idle("trunk_group", "narrow_factors")
	}
}

// dateFactor sets the effective date of a row that gives only the day it was received.
func (l *loader) dateFactor(row *sheet.Row, f *Factor) {
	t := l.StateTariffs[f.State]
	if t == nil {
		if !l.unread[settingsFile] {
			row.Fault("received", "there is no tariff for "+f.State+" to date it by", "give effective instead, or name a tariff in "+settingsFile)
		}
		return
	}
	f.Effective = t.On(f.Received).Rules.Effective(f.Received, f.Name == PVU)
	// It is shown as the first day of the first period to use it, where all who use it share one.
	month := calendar.MonthOf(f.Effective)
	if periods := l.Periods(month); f.Customer != "" {
		f.Effective = l.Period(month, f.Customer).Holding(f.Effective - 1).BillDate()
	} else if len(periods) == 1 {
		f.Effective = periods[0].Holding(f.Effective - 1).BillDate()
	}
}
