package store

import (
	"context"
	"errors"
	"strings"
)

// The kinds of decision.
const (
	LoadWithdrawn = "withdrawn"
	Dismissed     = "dismissed"
	BilledAsItIs  = "billed"
	WrittenOff    = "written_off"
	Acknowledged  = "acknowledged"
)

// A Decision is what someone decided about a load, or about one thing in it.
type Decision struct {
	Kind string
	Load uint64
	// Subject names the thing for the store. Source, Line and Detail describe it for a person.
	Subject, Source string
	Line            int64
	Detail          string
}

// Decide puts decisions on record, all or none.
func (s *Store) Decide(ctx context.Context, decisions []Decision, reason string) error {
	if strings.TrimSpace(reason) == "" {
		return errors.New("give a reason, which is kept with the decision")
	}
	rows := make([][]any, len(decisions))
	for i, d := range decisions {
		rows[i] = []any{d.Kind, d.Load, d.Subject, d.Source, d.Line, d.Detail, reason}
	}
	return s.insert(ctx, "decisions (kind, reading, subject, source, line, detail, reason)", rows)
}
