package carrier

import (
	"fmt"
	"maps"
	"slices"

	"github.com/shopspring/decimal"

	"tollgate.example/tollgate/pkg/fault"
	"tollgate.example/tollgate/pkg/tariff"
)

func (l *loader) warnOfCaps() {
	inUse := map[string]*tariff.Tariff{}
	for _, t := range append(slices.Collect(maps.Values(l.StateTariffs)), l.Interstate) {
		if t != nil {
			inUse[t.ID] = t
		}
	}
	for _, id := range slices.Sorted(maps.Keys(inUse)) {
		for _, excess := range inUse[id].OverFederalCaps() {
			l.Advice.Add(fault.Fault{File: "tariff " + id, Problem: excess, Fix: "it is billed as filed, so check for a later filing"})
		}
	}
}

func (l *loader) warnOfFactors() {
	for _, f := range l.Factors {
		if late := l.Late(f); late != nil {
			l.Advice.Add(*late)
		}
		before := l.Factor(f.Customer, f.State, f.Name, f.Effective-1)
		if before == nil || l.Factor(f.Customer, f.State, f.Name, f.Effective+maxFactorAge).Line != f.Line {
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
	deadline := t.Rules.Deadline(factor.Received, factor.Name == PVU)
	if deadline == 0 || factor.Received <= deadline || factor.Effective < t.Rules.Effective(factor.Received, factor.Name == PVU) {
		return nil
	}
	return &fault.Fault{File: "factors.csv", Line: factor.Line, Field: "received",
		Problem: fmt.Sprintf("this %s report is late: it was due by %s, so it waits until %s", factor.Name, deadline, factor.Effective),
		Fix:     "give an earlier effective date if the company agreed to one"}
}
