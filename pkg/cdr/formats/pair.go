package formats

import (
	"cmp"
	"slices"
	"strings"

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
	// echo is how long after a call's end any record of it can be a repeat.
	echo = 10 * minute
	// longestCall is how long a Start waits for its End before its key is taken to be in use again.
	longestCall = 7 * day
)

// Pair sorts the halves of one key into calls. The result does not depend on their order.
//
// A call runs from its first Start, as later ones are retransmits or re-INVITEs, to its first End.
// Each half that is not a Start counts as a record of its call, so all but one are duplicates.
// A call that is already Made keeps its identity, and changes only by growing longer.
func Pair(halves []Half) []Match {
	switch {
	case len(halves) == 0:
	case halves[0].Kind == Row:
		return joinRows(halves)
	case halves[0].isAccess():
		return joinTwins(halves)
	}
	order := sorted(halves, func(a, b *Half) int {
		return cmp.Or(cmp.Compare(a.at(), b.at()), cmp.Compare(a.Kind, b.Kind), cmp.Compare(a.Text, b.Text))
	})
	var matches []Match
	for len(order) > 0 {
		c := newCall(halves, order)
		for len(c.Halves) < len(order) && c.take(order[len(c.Halves):]) {
			c.Halves = order[:len(c.Halves)+1]
		}
		c.keepMade()
		order = order[len(c.Halves):]
		c.Halves = slices.Clip(c.Halves)
		matches = append(matches, c.Match)
	}
	return matches
}

// sorted returns the places of the halves in an order.
func sorted(halves []Half, compare func(a, b *Half) int) []int {
	order := make([]int, len(halves))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(i, j int) int { return compare(&halves[i], &halves[j]) })
	return order
}

// A call is a Match that is being put together.
type call struct {
	Match
	all   []Half
	first *Half
	// refused says that its end so far is a BYE that failed.
	// gone says that the failure showed the dialog to be over at the other end, or that end to be out of reach.
	refused, gone bool
	hasInLeg      bool
}

func newCall(halves []Half, order []int) call {
	first := &halves[order[0]]
	match := Match{Halves: order[:1], Record: first.Record, Whole: first.Kind != Start && first.Record.SeizedAt != 0}
	return call{Match: match, all: halves, first: first, hasInLeg: first.Kind == InLeg}
}

// take reports whether the first of the remaining halves is of this call, and adds what it knows.
func (c *call) take(remaining []int) bool {
	h := &c.all[remaining[0]]
	switch {
	case h.isLeg() || c.first.isLeg():
		return h.isLeg() && c.first.isLeg() && c.takeLeg(h)
	case c.first.Kind == Start && !c.Whole:
		return c.takeWhileUp(h)
	case h.Kind == Start:
		return c.Whole && c.repeatsStart(h, remaining[1:])
	case h.Record.SeizedAt != 0:
		return c.repeatsEnd(h)
	}
	return c.takeLateEnd(h)
}

// takeWhileUp takes a half of a call that has started and not ended.
func (c *call) takeWhileUp(h *Half) bool {
	r, own, started := &c.Record, &h.Record, c.first.at()
	stamped := c.first.wellStamped() && h.wellStamped()
	switch {
	case h.at() > started+longestCall:
		return false
	case h.Kind == Start:
		return true
	case own.SeizedAt > started+echo && (!stamped || !c.onlyStartFor(own)):
		return false // an End that gives its own start, long after this one, is of a later call
	}
	c.Whole, c.refused, c.gone = true, h.failed(), slices.Contains([]string{"408", "481"}, sipCodeIn(h.Text))
	r.ReleasedAt, r.Cause = h.at(), own.Cause
	if own.SeizedAt == 0 {
		return true
	}
	r.Calling, r.Called = cmp.Or(r.Calling, own.Calling), cmp.Or(r.Called, own.Called)
	r.Ingress, r.Egress = cmp.Or(r.Ingress, own.Ingress), cmp.Or(r.Egress, own.Egress)
	if !stamped || !own.Answered() || abs(own.AnsweredAt-started) <= mostDrift {
		r.SeizedAt, r.AnsweredAt = own.SeizedAt, own.AnsweredAt
	}
	return true
}

// onlyStartFor reports whether an answered End has this call's parties, and no later Start that could be its own.
func (c *call) onlyStartFor(end *cdr.Record) bool {
	lastStart := &c.all[c.Halves[len(c.Halves)-1]]
	sameParties := end.Calling == c.Record.Calling && end.Called == c.Record.Called
	return end.Answered() && sameParties && lastStart.at() <= c.first.at()+echo
}

// repeatsStart reports whether a Start is a retransmit, which can arrive after the end of a short call.
// A server may stamp it anew, and it can then be told from the next call only by what follows it.
func (c *call) repeatsStart(h *Half, later []int) bool {
	since := h.at() - c.Record.ReleasedAt
	if since > echo || h.Record.Called != c.Record.Called {
		return false
	}
	if h.Approximate {
		return true
	}
	const fewRetransmits = 8
	for _, i := range later[:min(len(later), fewRetransmits)] {
		if next := &c.all[i]; next.Kind != Start {
			return next.Record.SeizedAt != 0 && c.repeatsEnd(next)
		}
	}
	return since <= minute
}

// repeatsEnd reports whether an End that gives its call's length is a retransmit of this call's.
// One that has a time of its own may still differ, as FreeRADIUS stamps each copy of a request that has none.
func (c *call) repeatsEnd(h *Half) bool {
	end := c.firstEnd()
	length := lengthOf(&h.Record)
	// One session cannot be two calls at once, so a length that was rounded anew does not make another.
	overlaps := h.Record.SeizedAt < c.Record.ReleasedAt && h.Record.Called == end.Record.Called
	if overlaps && abs(length-lengthOf(&c.Record)) <= slack {
		return true
	}
	if length != lengthOf(&c.Record) && (end.Record.SeizedAt == 0 || length != lengthOf(&end.Record)) {
		return false
	}
	since := h.at() - c.Record.ReleasedAt
	switch {
	case since == 0:
		return true
	case h.Approximate:
		return since <= day && (c.first.Kind == Start || h.Record.Called == c.Record.Called)
	}
	return since <= max(echo, length) && h.Record.Called == end.Record.Called
}

func (c *call) firstEnd() *Half {
	i := slices.IndexFunc(c.Halves, func(i int) bool { return c.all[i].Kind != Start })
	return &c.all[c.Halves[i]]
}

// takeLateEnd takes a further End. One that succeeds shows that the call outlived those that failed.
// Long after a dialog is gone, it is only a proxy's time-out.
func (c *call) takeLateEnd(h *Half) bool {
	r, own := &c.Record, &h.Record
	since := h.at() - r.ReleasedAt
	sameParties := own.Calling == r.Calling && own.Called == r.Called || own.Calling == r.Called && own.Called == r.Calling
	if since > longestCall || since > echo && !h.inDialog() && !sameParties {
		return false
	}
	if c.refused && !h.failed() {
		c.refused = false
		if since > slack && (!c.gone || since <= echo) {
			r.ReleasedAt = h.at()
		}
	}
	return true
}

// takeLeg makes the call from its incoming leg, and the egress of the last outgoing leg that was tried.
func (c *call) takeLeg(h *Half) bool {
	r, own := &c.Record, &h.Record
	if c.repeatsLeg(h) {
		return true
	}
	// Legs that do not say which side they are on are of one call only if they were up together.
	another := !c.hasInLeg && h.Kind == OutLeg && own.CallID != r.CallID && r.Answered() && own.SeizedAt > r.ReleasedAt
	if another || own.SeizedAt > r.ReleasedAt+echo {
		return false
	}
	switch {
	case h.Kind == InLeg && !c.hasInLeg:
		egress := r.Egress
		*r = *own
		r.Egress, c.hasInLeg = cmp.Or(egress, r.Egress), true
	case h.Kind == OutLeg && c.hasInLeg:
		r.Egress = cmp.Or(own.Egress, r.Egress)
	case h.Kind == OutLeg && (own.Answered() || !r.Answered()):
		*r = *own
	}
	return true
}

// repeatsLeg reports whether a leg is a retransmit of one that the call has, with a later time.
func (c *call) repeatsLeg(h *Half) bool {
	const fewLegs = 16
	return slices.ContainsFunc(c.Halves[:min(len(c.Halves), fewLegs)], func(i int) bool {
		a, b := &c.all[i].Record, &h.Record
		inTime := b.SeizedAt <= a.ReleasedAt || h.Approximate && h.at() <= a.ReleasedAt+day
		return inTime && c.all[i].Kind == h.Kind && a.CallID == b.CallID && lengthOf(a) == lengthOf(b) &&
			a.Called == b.Called && a.Egress == b.Egress
	})
}

// keepMade lets a call that was made earlier stand, unless the later halves show that it went on.
func (c *call) keepMade() {
	var made *cdr.Record
	for _, i := range c.Halves {
		switch other := c.all[i].Made; {
		case other == nil:
		case c.first.Kind == Start && other.ReleasedAt < c.first.at():
			// This End was taken for a repeat of the key's last call, before its own Start had come.
		case made == nil, sameIdentity(made, other) && other.ReleasedAt > made.ReleasedAt:
			made = other
		}
	}
	switch {
	case made == nil:
	case c.Whole && c.Record.ReleasedAt > made.ReleasedAt && lengthOf(&c.Record) > lengthOf(made):
		c.Record = c.Record.As(made.CallID, made.SeizedAt)
	default:
		c.Whole, c.Record = true, *made
	}
}

func lengthOf(r *cdr.Record) cdr.Instant { return r.ReleasedAt - r.SeizedAt }

func sameIdentity(a, b *cdr.Record) bool { return a.CallID == b.CallID && a.SeizedAt == b.SeizedAt }

// dialog identifies a SIP dialog from either end: the tags change places when the called party hangs up.
func dialog(callID, fromTag, toTag string) string {
	return callID + " " + min(fromTag, toTag) + " " + max(fromTag, toTag)
}

// inDialog reports whether the key has SIP's tags, which make it unlikely that another call has it too.
func (h *Half) inDialog() bool { return !strings.HasSuffix(h.Key, " ") }

// wellStamped reports whether a half's time outranks a counted length. A time of arrival does not,
// and neither does one in a dialog, whose Start may be a re-INVITE.
func (h *Half) wellStamped() bool { return !h.Approximate && !h.inDialog() }
