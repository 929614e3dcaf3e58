package formats

import (
	"cmp"
	"slices"
	"strconv"

	"tollgate.example/tollgate/pkg/fault"
)

// A mappingUse finds the places of a mapping that no record fills. A known format has no header to check
// them against, so that is the only sign of a misspelt attribute or variable.
type mappingUse struct {
	records  int64
	unfilled []place
}

func (u *mappingUse) note(m *Mapping, at func(place) string) {
	if u.records++; u.records == 1 {
		u.unfilled = slices.Concat(m.fields[:]...)
		for _, c := range m.only {
			u.unfilled = append(u.unfilled, c.places...)
		}
	}
	u.unfilled = slices.DeleteFunc(u.unfilled, func(p place) bool { return p.constant != "" || at(p) != "" })
}

func (u *mappingUse) report(s *source) {
	// A packet or a post is one record, which may well lack a field.
	if u.records < 2 {
		return
	}
	for _, p := range u.unfilled {
		name := fault.Quote(cmp.Or(p.name, "column "+strconv.Itoa(p.column)))
		s.sink.Warn(s.fault(0, "no record has a value for "+name+", which the mapping names", "check it in tollgate.yaml"))
	}
}
