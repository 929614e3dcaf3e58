package carrier

import (
	"fmt"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"tollgate.example/tollgate/internal/files/sheet"
	"tollgate.example/tollgate/pkg/fault"
)

func (l *loader) warnOfTariffs() {
	for _, t := range l.tariffsInUse() {
		for _, warning := range t.Warnings {
			// Two tariffs may build on one, and share its warnings.
			if !slices.Contains(l.Warnings, warning) {
				l.Warnings.Add(warning)
			}
		}
		for _, excess := range t.OverFederalCaps() {
			l.Advice.Add(fault.Fault{File: "tariff " + t.ID, Problem: excess, Fix: "it is billed as filed, so check for a later filing"})
		}
	}
}

// readShare reads a percentage. One between 0 and 1 with no sign may be a spreadsheet's 0.6 for 60%.
// It is only a warning, since such a value can be meant.
func (l *loader) readShare(row *sheet.Row, file, column string) decimal.NullDecimal {
	percent, ok := row.Percent(column)
	if percent.IsPositive() && percent.LessThan(decimal.NewFromInt(1)) && !strings.HasSuffix(row.Text(column), "%") {
		l.Warnings.Add(fault.Fault{File: file, Line: row.Line, Field: column,
			Problem: fmt.Sprintf("%s is read as %[1]s%%, not as %s%%", percent, percent.Shift(2)),
			Fix:     fmt.Sprintf("write %s, or %s%% if so little is meant", percent.Shift(2), percent)})
	}
	return decimal.NullDecimal{Decimal: percent, Valid: ok}
}

func (l *loader) warnOfFactors() {
	for _, f := range l.Factors {
		if late := l.Late(f); late != nil {
			l.Advice.Add(*late)
		}
		before := l.FactorLike(f, f.Effective-1)
		if before == nil || l.FactorLike(f, f.Effective+maxFactorAge).Line != f.Line {
			continue
		}
		if f.Percent.Sub(before.Percent).Abs().GreaterThan(decimal.NewFromInt(int64(l.Billing.LargeChange))) {
			l.Advice.Add(fault.Fault{File: "factors.csv", Line: f.Line, Field: "percent",
				Problem: fmt.Sprintf("is a large change, from %s to %s", before.Percent, f.Percent), Fix: "check it against the report"})
		}
	}
}

// maxFactorAge reaches past every later row, so that only the latest change is warned of.
const maxFactorAge = 100 * 366

// Late returns a warning if a factor missed its tariff's deadline and waits a quarter, or else nil.
func (f *Folder) Late(factor Factor) *fault.Fault {
	t := f.StateTariffs[factor.State]
	if t == nil || factor.Received == 0 {
		return nil
	}
	rules := &t.On(factor.Received).Rules
	deadline := rules.Deadline(factor.Received, factor.Name == PVU)
	if deadline == 0 || factor.Received <= deadline || factor.Effective < rules.Effective(factor.Received, factor.Name == PVU) {
		return nil
	}
	return &fault.Fault{File: "factors.csv", Line: factor.Line, Field: "received",
		Problem: fmt.Sprintf("this %s report is late: it was due by %s, so it waits until %s", factor.Name, deadline, factor.Effective),
		Fix:     "give an earlier effective date if the company agreed to one"}
}
