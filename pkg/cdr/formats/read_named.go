package formats

import (
	"strings"

	"tollgate.example/tollgate/pkg/fault"
)

// A namedValue is a field that a mapping may use, in a format that has neither headings nor columns.
type namedValue struct{ name, value string }

// overlayNamed applies the mapping. One that names any other field fails the record, since its only would leave out every call.
func (s *source) overlayNamed(fields []namedValue) {
	s.overlay(func(p place) string {
		var names []string
		for _, field := range fields {
			if strings.EqualFold(field.name, p.name) {
				return field.value
			}
			names = append(names, field.name)
		}
		s.fail("", "has no field "+fault.Quote(p.name)+", which the mapping names", "use one of "+strings.Join(names, ", "))
		return ""
	})
	s.unwanted = s.unwanted && s.bad == nil
}
