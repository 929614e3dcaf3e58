package convert

import (
	"cmp"
	"slices"

	"tollgate.example/tollgate/pkg/cdr"
	"tollgate.example/tollgate/pkg/cdr/formats"
	"tollgate.example/tollgate/pkg/fault"
)

// A numbered half knows its place among all that were read.
type numbered struct {
	Place int64
	Half  formats.Half
}

// An outcome is what to print for a half: its call, or else why it is rejected.
type outcome struct {
	Place  int64
	Record cdr.Record
	Alone  *fault.Fault
	// Conferred says that an answered row was joined to a call to another peer.
	Conferred bool
}

// outcomes pairs some halves, and returns what comes of them in the order that their calls were read.
func outcomes(halves []numbered) []outcome {
	slices.SortFunc(halves, func(a, b numbered) int {
		return cmp.Or(cmp.Compare(a.Half.Key, b.Half.Key), cmp.Compare(a.Place, b.Place))
	})
	all := make([]outcome, 0, len(halves))
	for len(halves) > 0 {
		size := 1
		for size < len(halves) && halves[size].Half.Key == halves[0].Half.Key {
			size++
		}
		all = appendOutcomes(all, halves[:size])
		halves = halves[size:]
	}
	slices.SortStableFunc(all, func(a, b outcome) int { return cmp.Compare(a.Place, b.Place) })
	return all
}

func appendOutcomes(all []outcome, group []numbered) []outcome {
	halves := make([]formats.Half, len(group))
	for i := range group {
		halves[i] = group[i].Half
	}
	for _, m := range formats.Pair(halves) {
		first := group[slices.Min(m.Halves)].Place
		for _, i := range m.Halves {
			switch h := &halves[i]; {
			case !m.Whole:
				why := h.Alone()
				all = append(all, outcome{Place: first, Alone: &why})
			case h.Kind == formats.Row:
				conferred := h.Record.Answered() && h.Record.Egress != m.Record.Egress
				all = append(all, outcome{Place: group[i].Place, Record: shown(&h.Record, &m.Record), Conferred: conferred})
			case h.Kind != formats.Start:
				all = append(all, outcome{Place: first, Record: m.Record})
			}
		}
	}
	return all
}

// shown is how a row of a call is printed. A shorter one keeps its own parties and lengths, and takes
// the call's identity: whatever reads the output then counts it as a duplicate.
func shown(row, call *cdr.Record) cdr.Record {
	if row.ReleasedAt-row.SeizedAt < call.ReleasedAt-call.SeizedAt {
		return row.As(call.CallID, call.SeizedAt)
	}
	return *call
}
