package formats

import (
	"cmp"
	"fmt"
	"slices"

	"tollgate.example/tollgate/pkg/cdr"
)

// deliverAccess sends an access call as a half, since the record of its other side may be in another source.
func (b *bafReader) deliverAccess(c *bafCall, connect cdr.Instant) error {
	kind := Incoming
	if c.side == outgoing {
		kind = Outgoing
	}
	return b.deliverHalf(Half{Kind: kind, Key: fmt.Sprintf("connected %d for %d", connect, c.elapsed.ms)})
}

// twins are the access records of one call: those of its incoming side, of its outgoing side, or of both.
type twins struct {
	halves []int
	// in and out each stand for the copies of one record.
	in, out *cdr.Record
	made    *cdr.Record
}

// joinTwins makes calls of the access records that share a connect time and an elapsed time.
func joinTwins(halves []Half) []Match {
	// The calls that are already made come first, so that a new record cannot part them.
	order := sorted(halves, func(a, b *Half) int {
		return cmp.Or(trueFirst(a.Made != nil, b.Made != nil), trueFirst(hasBothTrunks(&a.Record), hasBothTrunks(&b.Record)),
			cmp.Compare(a.Record.CallID, b.Record.CallID), cmp.Compare(a.Record.SeizedAt, b.Record.SeizedAt))
	})
	var calls []*twins
	for _, i := range order {
		h, near := &halves[i], calls[max(len(calls)-mostAtOnce, 0):]
		at := slices.IndexFunc(near, func(t *twins) bool { return t.has(h) })
		if at < 0 && h.Made == nil {
			at = slices.IndexFunc(near, func(t *twins) bool { return t.lacks(h) })
		}
		if at < 0 {
			calls = append(calls, &twins{made: h.Made})
			near, at = calls, len(calls)-1
		}
		near[at].add(i, h)
	}
	matches := make([]Match, len(calls))
	for i, t := range calls {
		matches[i] = Match{Halves: t.halves, Whole: true, Record: t.call()}
	}
	return matches
}

func (t *twins) sides(kind Kind) (own, other *cdr.Record) {
	if kind == Outgoing {
		return t.out, t.in
	}
	return t.in, t.out
}

// has reports whether a half is known to be of this call, or is a copy of one that is.
func (t *twins) has(h *Half) bool {
	if h.Made != nil {
		return t.made != nil && sameIdentity(t.made, h.Made)
	}
	return t.in != nil && t.in.CallID == h.Record.CallID || t.out != nil && t.out.CallID == h.Record.CallID
}

// lacks reports whether a half can be the side that this call has no record of.
func (t *twins) lacks(h *Half) bool {
	own, other := t.sides(h.Kind)
	return own == nil && partiesAgree(other, &h.Record)
}

// add keeps, of the copies of a record, one that was joined with its twin as it was read.
func (t *twins) add(place int, h *Half) {
	t.halves = append(t.halves, place)
	switch own, _ := t.sides(h.Kind); {
	case own != nil && (hasBothTrunks(own) || !hasBothTrunks(&h.Record)):
	case h.Kind == Outgoing:
		t.out = &h.Record
	default:
		t.in = &h.Record
	}
}

// call is the outgoing record with what only the incoming one knows, as bafCall.join makes it.
func (t *twins) call() cdr.Record {
	r := *cmp.Or(t.out, t.in)
	if in := t.in; in != nil {
		r.Ingress, r.Egress = cmp.Or(r.Ingress, in.Ingress), cmp.Or(r.Egress, in.Egress)
		r.Calling, r.ChargeNumber = cmp.Or(r.Calling, in.Calling), cmp.Or(r.ChargeNumber, in.ChargeNumber)
		r.LRN, r.JIP, r.OLI, r.CIC = cmp.Or(r.LRN, in.LRN), cmp.Or(r.JIP, in.JIP), cmp.Or(r.OLI, in.OLI), cmp.Or(r.CIC, in.CIC)
		r.LNPQuery = r.LNPQuery || in.LNPQuery
	}
	if t.made != nil {
		return r.As(t.made.CallID, t.made.SeizedAt)
	}
	return r
}

// partiesAgree reports whether two records agree on the numbers and the trunk groups that both have.
func partiesAgree(a, b *cdr.Record) bool {
	agree := func(x, y string) bool { return x == y || x == "" || y == "" }
	caller := agree(a.Calling, b.Calling) || cmp.Or(a.ChargeNumber, a.Calling) == cmp.Or(b.ChargeNumber, b.Calling)
	// One side may have the toll-free number that was dialed, and the other its translation.
	called := a.Called == b.Called || a.LRN != "" && a.LRN == b.Called || b.LRN != "" && b.LRN == a.Called
	return caller && called && agree(a.Ingress, b.Ingress) && agree(a.Egress, b.Egress)
}

func hasBothTrunks(r *cdr.Record) bool { return r.Ingress != "" && r.Egress != "" }

func trueFirst(a, b bool) int {
	switch {
	case a == b:
		return 0
	case a:
		return -1
	}
	return 1
}
