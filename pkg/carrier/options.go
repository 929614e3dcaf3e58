package carrier

import (
	"fmt"
	"slices"

	"tollgate.example/tollgate/internal/files/sheet"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/tariff"
)

// An Option is a charge on calls that applies only where the operator switches it on: an item
// such as recording, or the element tariff.HighestRate.
type Option struct {
	Item string
	// Per is empty for the highest rate.
	Per tariff.Per
	Span
	Line int64 `json:"-"`
}

// Has reports whether an option is on for the account on a day.
func (a *Account) Has(item string, day calendar.Date) bool {
	return slices.ContainsFunc(a.Options, func(o Option) bool { return o.Item == item && o.Covers(day) })
}

func (l *loader) readOptions() {
	layout := sheet.Layout{Required: []string{"customer", "state", "option", "start"}, Optional: []string{"end"}}
	l.readSheet("options.csv", optional, layout, func(row *sheet.Row) {
		row.Need(layout.Required...)
		a := l.account(row)
		o := Option{Item: readItem(row, "option"), Span: readSpan(row), Line: row.Line}
		if o.Item != string(tariff.HighestRate) {
			pers := l.checkItem(row, "option", o.Item, a, []string{string(tariff.HighestRate)}, tariff.PerMessage, tariff.PerAttempt, tariff.PerPayphoneCall)
			if i := slices.IndexFunc(pers, tariff.Per.OnCalls); i >= 0 {
				o.Per = pers[i]
			}
		}
		for _, other := range a.Options {
			if row.OK() && other.Item == o.Item && o.overlaps(other.Span) {
				row.Fault("start", fmt.Sprintf("line %d has this option on for some of the same days", other.Line), "keep one row")
			}
		}
		a.Options = append(a.Options, o)
	})
}
