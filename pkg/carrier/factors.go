package carrier

import (
	"fmt"
	"slices"

	"github.com/shopspring/decimal"

	"tollgate.example/tollgate/internal/files/sheet"
	"tollgate.example/tollgate/pkg/calendar"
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

// HasGroupFactors reports whether a factor of any date names a trunk group.
func (f *Folder) HasGroupFactors(clli, group string) bool {
	return slices.ContainsFunc(f.Factors, func(row Factor) bool { return row.Switch == clli && row.TrunkGroup == group })
}

// Factor returns the row in force for a period that starts on a day, or nil. It looks only at rows
// with exactly that customer, who may be empty.
func (f *Folder) Factor(customer, state string, name FactorName, first calendar.Date) *Factor {
	var best *Factor
	for i := range f.Factors {
		row := &f.Factors[i]
		if row.Customer != customer || row.State != state || row.Name != name || row.Effective > first {
			continue
		}
		if best == nil || row.Effective > best.Effective || row.Effective == best.Effective && row.Received > best.Received {
			best = row
		}
	}
	return best
}

func (l *loader) readFactors() {
	layout := sheet.Layout{Required: []string{"customer", "state", "factor", "percent"}, Optional: []string{"effective", "received"}}
	type identity struct {
		customer, state     string
		name                FactorName
		effective, received calendar.Date
	}
	seen := map[identity]Factor{}
	l.readSheet("factors.csv", optional, layout, func(row *sheet.Row) {
		row.Need("state", "factor", "percent")
		f := Factor{
			State: readState(row),
			Name: FactorName(row.Word("factor",
				string(PIU), string(PIUTerminating), string(PIUTollFree), string(PLU), string(InterMTA), string(PVU))),
			Effective: row.Date("effective"),
			Received:  row.Date("received"),
			Line:      row.Line,
		}
		f.Percent, _ = row.Percent("percent")
		if c := l.customer(row); c != nil {
			f.Customer = c.ID
		}
		if row.Text("effective") == "" && row.Text("received") == "" {
			row.Fault("effective", "is empty, and so is received", "give one of the two dates")
		}
		if row.OK() && f.Effective == 0 {
			l.dateFactor(row, &f)
		}
		if !row.OK() {
			return
		}
		id := identity{f.Customer, f.State, f.Name, f.Effective, f.Received}
		if other, ok := seen[id]; ok && !other.Percent.Equal(f.Percent) {
			row.Fault("percent", fmt.Sprintf("line %d gives another for the same date", other.Line), "keep one row")
		}
		seen[id] = f
		l.Factors = append(l.Factors, f)
	})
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
	f.Effective = t.Rules.Effective(f.Received, f.Name == PVU)
	// It is shown as the first day of the first period to use it, where all who use it share one.
	month := calendar.MonthOf(f.Effective)
	if periods := l.Periods(month); f.Customer != "" {
		f.Effective = l.Period(month, f.Customer).Holding(f.Effective - 1).BillDate()
	} else if len(periods) == 1 {
		f.Effective = periods[0].Holding(f.Effective - 1).BillDate()
	}
}
