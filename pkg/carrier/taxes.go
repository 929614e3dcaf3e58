package carrier

import (
	"fmt"

	"github.com/shopspring/decimal"

	"tollgate.example/tollgate/internal/files/sheet"
	"tollgate.example/tollgate/pkg/tariff"
)

// A Tax is a percent of some charges, stated apart from them.
type Tax struct {
	Name, State string
	Percent     decimal.Decimal
	// On is usage, recurring or one_time; empty for all three.
	On string
	// Jurisdiction is interstate, or intrastate for all that is not; empty for both.
	Jurisdiction tariff.Jurisdiction
	// Span holds the bill dates that it applies to.
	Span
	Line int64
}

func (l *loader) readTaxes() {
	layout := sheet.Layout{Required: []string{"name", "state", "percent", "start"}, Optional: []string{"end", "on", "jurisdiction"}}
	l.readSheet("taxes.csv", optional, layout, func(row *sheet.Row) {
		row.Need(layout.Required...)
		t := Tax{
			Name: readID(row, "name"), State: readState(row), On: row.Word("on", "usage", "recurring", "one_time"), Span: readSpan(row),
			Jurisdiction: tariff.Jurisdiction(row.Word("jurisdiction", string(tariff.Interstate), string(tariff.Intrastate))), Line: row.Line,
		}
		t.Percent, _ = row.Percent("percent")
		meet := func(a, b string) bool { return a == "" || b == "" || a == b }
		for _, other := range l.Taxes {
			if row.OK() && other.Name == t.Name && other.State == t.State && t.overlaps(other.Span) &&
				meet(other.On, t.On) && meet(string(other.Jurisdiction), string(t.Jurisdiction)) {
				row.Fault("start", fmt.Sprintf("line %d has this tax on some of the same charges and days", other.Line), "end one before the other starts")
			}
		}
		l.Taxes = append(l.Taxes, t)
	})
}
