package formats

import (
	"cmp"
	"slices"

	"tollgate.example/tollgate/pkg/cdr"
)

// A Match is the halves of one call.
type Match struct {
	// Halves are places in the list given to Pair, in order of time.
	Halves []int
	// Whole says that they make a call, which is Record. Otherwise they are still alone.
	Whole  bool
	Record cdr.Record
}

const (
	// echo is how long after a call's end a record of it can be a repeat.
	echo = 10 * minute
	// longestCall is how long a Start waits for its End before its key is taken to be in use again.
	longestCall = 7 * day
)

// Pair sorts the halves of one key into calls. The result does not depend on their order.
//
// A call runs from its first Start, as later ones are retransmits or re-INVITEs, to its first End.
// Each half that is not a Start counts as a record of its call, so all but one are duplicates.
func Pair(halves []Half) []Match {
	order := make([]int, len(halves))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(i, j int) int {
		a, b := &halves[i], &halves[j]
		return cmp.Or(cmp.Compare(a.at(), b.at()), cmp.Compare(a.Kind, b.Kind), cmp.Compare(a.Text, b.Text))
	})
	var matches []Match
	for _, i := range order {
		h := &halves[i]
		if len(matches) == 0 || !matches[len(matches)-1].take(halves, h) {
			matches = append(matches, Match{Record: h.Record, Whole: h.Kind != Start && h.Record.SeizedAt != 0})
		}
		last := &matches[len(matches)-1]
		last.Halves = append(last.Halves, i)
	}
	return matches
}

// take reports whether h, which is no earlier than the halves before it, is of this call, and adds what it knows.
func (m *Match) take(halves []Half, h *Half) bool {
	first, r := &halves[m.Halves[0]], &m.Record
	switch {
	case h.Kind >= InLeg || first.Kind >= InLeg:
		if h.Kind < InLeg || first.Kind < InLeg || h.Record.SeizedAt > r.ReleasedAt+echo {
			return false
		}
		m.takeLeg(halves, h)
		return true
	case first.Kind == Start && !m.Whole:
		// An End that gives its own start, long after this one, is of a later call.
		if h.at() > first.at()+longestCall || h.Kind == End && h.Record.SeizedAt > first.at()+echo {
			return false
		}
		if h.Kind == End {
			m.Whole, r.ReleasedAt, r.Cause = true, h.at(), h.Record.Cause
			if own := h.Record; own.SeizedAt != 0 {
				r.SeizedAt, r.AnsweredAt = own.SeizedAt, own.AnsweredAt
				r.Calling, r.Called = cmp.Or(r.Calling, own.Calling), cmp.Or(r.Called, own.Called)
				r.Ingress, r.Egress = cmp.Or(r.Ingress, own.Ingress), cmp.Or(r.Egress, own.Egress)
			}
		}
		return true
	case h.Kind == Start:
		// A retransmit can arrive after the end of a short call.
		return m.Whole && h.Approximate && h.at() <= r.ReleasedAt+echo && h.Record.Called == r.Called
	case h.Record.SeizedAt != 0:
		same := h.Record.ReleasedAt-h.Record.SeizedAt == r.ReleasedAt-r.SeizedAt
		return same && (h.at() == r.ReleasedAt || h.Approximate && h.at() <= r.ReleasedAt+day && (first.Kind == Start || h.Record.Called == r.Called))
	}
	return h.at() <= r.ReleasedAt+echo
}

// takeLeg makes the call from its incoming leg, and the egress of the last outgoing leg that was tried.
func (m *Match) takeLeg(halves []Half, h *Half) {
	r := &m.Record
	hasIn := slices.ContainsFunc(m.Halves, func(i int) bool { return halves[i].Kind == InLeg })
	switch {
	case h.Kind == InLeg && !hasIn:
		egress := r.Egress
		*r = h.Record
		r.Egress = cmp.Or(egress, r.Egress)
	case h.Kind == OutLeg && hasIn:
		r.Egress = cmp.Or(h.Record.Egress, r.Egress)
	case h.Kind == OutLeg && (h.Record.Answered() || !r.Answered()):
		*r = h.Record
	}
}
