package formats

import (
	"time"

	"tollgate.example/tollgate/pkg/cdr"
	"tollgate.example/tollgate/pkg/fault"
)

func (s *source) instant(field, value string) cdr.Instant {
	if at, ok := rfc3339(value); ok || value == "" {
		return at
	}
	t, err := time.Parse(time.RFC3339, value)
	if err != nil {
		s.fail(field, fault.Quote(value)+" is not a time", "write it like 2024-03-01T14:30:05.250Z")
	}
	return cdr.At(t)
}
