package pairing

import (
	"slices"
	"time"

	"tollgate.example/tollgate/internal/kafka/wire"
	"tollgate.example/tollgate/internal/store"
	"tollgate.example/tollgate/pkg/cdr"
	"tollgate.example/tollgate/pkg/cdr/formats"
)

// corrections returns the calls of the halves that were sent to replace others, and have none yet.
// Each takes the identity that its call has among the standing matches, so that it can stand over it.
func corrections(group []*store.Half, standing []formats.Match) (matches []formats.Match) {
	var loads []uint64
	for _, h := range group {
		if h.Replace && h.Call == "" && !slices.Contains(loads, h.Load) {
			loads = append(loads, h.Load)
			matches = append(matches, correctionsOf(h.Load, group, standing)...)
		}
	}
	return matches
}

// correctionsOf pairs a load's halves by themselves. Other halves serve only for a part that the load lacks.
func correctionsOf(load uint64, group []*store.Half, standing []formats.Match) (matches []formats.Match) {
	sent := map[formats.Kind]bool{}
	for _, h := range group {
		if h.Load == load {
			sent[part(h.Kind)] = true
		}
	}
	var halves []formats.Half
	var places []int
	for i, h := range group {
		if h.Load == load || !sent[part(h.Kind)] {
			half := h.Half
			half.Made = nil
			halves, places = append(halves, half), append(places, i)
		}
	}
	for _, m := range formats.Pair(halves) {
		var own []int
		for _, i := range m.Halves {
			if group[places[i]].Load == load {
				own = append(own, places[i])
			}
		}
		m.Halves = own
		if own == nil || !m.Whole {
			continue
		}
		old := corrected(&m, group, standing)
		taken := slices.ContainsFunc(matches, func(other formats.Match) bool {
			return other.Record.CallID == old.Record.CallID && other.Record.SeizedAt == old.Record.SeizedAt
		})
		if old.Whole && !taken {
			m.Record = m.Record.As(old.Record.CallID, old.Record.SeizedAt)
		}
		matches = append(matches, m)
	}
	return matches
}

// corrected returns the standing match that a correction is of. That is the one which has its halves, unless it is a Stop
// with another length: its seizure then differs too, and it is of the call that was made of the same key at the same time.
func corrected(m *formats.Match, group []*store.Half, standing []formats.Match) formats.Match {
	wasMade := func(s formats.Match) bool {
		return slices.ContainsFunc(s.Halves, func(i int) bool { return group[i].Made != nil })
	}
	own := standing[slices.IndexFunc(standing, func(s formats.Match) bool { return slices.Contains(s.Halves, m.Halves[0]) })]
	if wasMade(own) || group[m.Halves[0]].Kind == formats.Row {
		return own
	}
	for _, s := range standing {
		if wasMade(s) && s.Record.SeizedAt < m.Record.ReleasedAt && m.Record.SeizedAt < s.Record.ReleasedAt {
			return s
		}
	}
	return own
}

// part says which part of a call a kind of half is.
func part(kind formats.Kind) formats.Kind {
	if kind == formats.FailedEnd {
		return formats.End
	}
	return kind
}

// rank says how a half's call ranks among the stored copies. It is zero where its length can settle that.
// A rank with no time of receipt is below that of any correction.
func rank(h *store.Half, call *cdr.Record) uint64 {
	length := int64(call.ReleasedAt - call.SeizedAt)
	switch {
	case h.Replace:
		sent := h.ReceivedAt.UnixMilli()
		if h.Kind == formats.Start {
			sent-- // the End of the same load may be paired later, and must then outrank it
		}
		return wire.Rank(sent, length)
	case h.Kind == formats.Row && h.Record.CallID != call.CallID:
		// A row that joins another's call may add talk to it and no length. Neither ever shrinks, so their mean orders the copies.
		var talk int64
		if call.Answered() {
			talk = int64(call.ReleasedAt - call.AnsweredAt)
		}
		return wire.Rank(0, (length+talk)/2)
	case (h.Kind == formats.Incoming || h.Kind == formats.Outgoing) && *call != h.Record:
		// The call that both sides make stands over that of either, which may be as long or longer.
		return wire.Rank(0, length+time.Second.Milliseconds())
	case h.Kind == formats.Outgoing && call.Ingress != "":
		// The reader may have joined both sides in this one half.
		return wire.Rank(0, length)
	}
	return 0
}
