package store

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/cdr"
)

// Timing is an expression for the timing of card k on a day, by the tariffs as they are now.
// A stored card has that of the day it was rated, and a changed rule moves no call.
func (v viewFacts) Timing() string {
	cases := []string{"k.timing NOT IN ('seizure', 'answer') OR k.service NOT IN ('access', 'undetermined'), toString(k.timing)"}
	for _, state := range slices.Sorted(maps.Keys(v.folder.StateTariffs)) {
		t := v.folder.StateTariffs[state]
		for _, from := range slices.Backward(append([]calendar.Date{calendar.Of(cdr.Earliest.Time()) - 1}, t.Changes()...)) {
			rules := t.On(from).Rules
			cases = append(cases, fmt.Sprintf("k.state = %s AND day >= toDate32('%s'), if(k.direction = 'originating', %s, %s)",
				literal(state), from, literal(string(rules.OriginatingTiming)), literal(string(rules.TerminatingTiming))))
		}
	}
	return "multiIf(" + strings.Join(cases, ", ") + ", toString(k.timing))"
}
