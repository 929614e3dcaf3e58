package tariff

import (
	"cmp"
	_ "embed" // for first_edition.yaml
	"slices"

	"tollgate.example/tollgate/internal/files/yamlfile"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/fault"
)

//go:embed first_edition.yaml
var firstEditionSettings []byte

// Reading returns the tariff as an edition of Tollgate's rules read it. The first release's is 1.
func (t *Tariff) Reading(edition int) *Tariff {
	if edition == 1 && t.first != nil {
		return t.first
	}
	return t
}

func (t *Tariff) firstEdition() *Tariff {
	first := *t
	first.Charges = slices.Clone(t.Charges)
	for _, old := range t.firstCharges {
		if i := slices.IndexFunc(first.Charges, old.sameRow); i >= 0 {
			first.Charges[i] = old
		}
	}
	var faults fault.List
	yamlfile.Read(firstEditionSettings, "first_edition.yaml", &faults, func(top yamlfile.Node) {
		first.setVersions(t.Changes(), func(version *Tariff, day calendar.Date) {
			version.Rules, version.Terms = t.On(day).Rules, t.On(day).Terms
			version.readSettings(top)
		})
	})
	if len(faults) > 0 {
		panic(faults.Error())
	}
	return &first
}

// catchUp serves a saved copy of a built-in tariff, which may be older than the corrections to it.
// The settings that the first release lacked become the copy's defaults. Its rows stay as they are
// written, and are doubted where the built-in ones are doubted or have been corrected.
func (t *Tariff) catchUp(original, defaults *Tariff) {
	rules, terms := &defaults.Rules, &defaults.Terms
	rules.ServiceCodesFree = original.Rules.ServiceCodesFree
	rules.IncumbentLocal = original.Rules.IncumbentLocal
	rules.EndOfficeForNonCarriers = original.Rules.EndOfficeForNonCarriers
	rules.Surrogate = original.Rules.Surrogate
	terms.DevelopedPIU, terms.ReportedPIUItems = original.Terms.DevelopedPIU, original.Terms.ReportedPIUItems
	terms.Discontinuance, terms.AdvancePayment = original.Terms.Discontinuance, original.Terms.AdvancePayment
	// A copy with a first_edition was saved since the corrections, so its rows are as its owner wants them.
	if len(t.firstCharges) > 0 {
		return
	}
	for _, doubted := range original.Rates {
		for i := range t.Rates {
			if r := &t.Rates[i]; doubted.Doubt != "" && r.Element == doubted.Element && r.Amount.Equal(doubted.Amount) {
				r.Doubt = cmp.Or(r.Doubt, doubted.Doubt)
			}
		}
	}
	for _, old := range original.firstCharges {
		for i := range t.Charges {
			if c := &t.Charges[i]; c.sameRow(old) && c.ByPIU == old.ByPIU && c.LeastUnits == old.LeastUnits {
				c.Doubt = "this copy of " + t.ID + " is from before that row was corrected, as 'tollgate tariffs " + t.ID + "' shows"
			}
		}
	}
}
