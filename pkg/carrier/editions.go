package carrier

import (
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/tariff"
)

// Edition numbers today's reading of the tariffs. It goes up with each release that would bill some month differently.
const Edition = 2

// EditionFor returns the edition to work an issued month out by: the one that it was issued under,
// unless the operator has asked for the corrected reading.
func (f *Folder) EditionFor(month calendar.Period, issuedUnder int) int {
	if from := f.Billing.CorrectedFrom; from != 0 && month.First >= from {
		return Edition
	}
	return issuedUnder
}

// Reading returns the folder with its tariffs as an edition read them. It shares all else with f.
func (f *Folder) Reading(edition int) *Folder {
	if edition == Edition {
		return f
	}
	under := func(tariffs map[string]*tariff.Tariff) map[string]*tariff.Tariff {
		read := make(map[string]*tariff.Tariff, len(tariffs))
		for key, t := range tariffs {
			read[key] = t.Reading(edition)
		}
		return read
	}
	earlier := *f
	earlier.Tariffs, earlier.StateTariffs = under(f.Tariffs), under(f.StateTariffs)
	if f.Interstate != nil {
		earlier.Interstate = f.Interstate.Reading(edition)
	}
	return &earlier
}
