package pairing

import (
	"slices"

	"tollgate.example/tollgate/internal/kafka/wire"
	"tollgate.example/tollgate/internal/store"
	"tollgate.example/tollgate/pkg/cdr/formats"
)

// decide moves the halves of one key on to their next stages, and appends those that it moved to changed.
// A half that has its Call must have it decoded as Made.
func decide(group []*store.Half, changed []*store.Half) []*store.Half {
	halves := make([]formats.Half, len(group))
	for i, h := range group {
		halves[i] = h.Half
	}
	matches := formats.Pair(halves)
	if corrected := corrections(group, matches); corrected != nil {
		matches = append(corrected, matches...)
	}
	for m := range matches {
		match := &matches[m]
		if match.Whole && match.Record.Check() == nil {
			changed = join(group, match, changed)
			continue
		}
		for _, i := range match.Halves {
			if h := group[i]; h.Stage == store.HalfNew {
				h.Stage = store.HalfAlone
				changed = append(changed, h)
			}
		}
	}
	return changed
}

// join gives a call to those of its halves that have none yet. Each is then due to publish it, except
// a Start: that is no record of its own, and publishes the call only if no other half does.
func join(group []*store.Half, match *formats.Match, changed []*store.Half) []*store.Half {
	call := wire.EncodeRecord(&match.Record)
	carried := slices.ContainsFunc(match.Halves, func(i int) bool {
		h := group[i]
		return h.Call == call || h.Call == "" && h.Kind != formats.Start
	})
	for _, i := range match.Halves {
		h := group[i]
		if h.Call != "" {
			continue
		}
		h.Call, h.Stage = call, store.HalfPaired
		if h.Kind == formats.Start && carried {
			h.Stage = store.HalfSent
		}
		carried = true
		changed = append(changed, h)
	}
	return changed
}

// toWriteDown leaves out each End whose call is written down with its Start. Pairing the two again
// gives the same call, so the End need not be saved until it has been sent.
func toWriteDown(changed []*store.Half) []*store.Half {
	withStart := ""
	return slices.DeleteFunc(changed, func(h *store.Half) bool {
		if h.Kind == formats.Start {
			withStart = h.Call
		}
		return h.Kind == formats.End && h.Call != "" && h.Call == withStart
	})
}
