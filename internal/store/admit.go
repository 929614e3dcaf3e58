package store

import (
	"context"
	"encoding/binary"
	"slices"

	"github.com/cespare/xxhash/v2"

	"tollgate.example/tollgate/internal/kafka/wire/pb"
)

// An admission says what may still be written, so that no replay and no re-rating undoes a withdrawal.
type admission struct {
	// withdrawn holds when each load was withdrawn, in Unix milliseconds.
	withdrawn map[uint64]int64
	unpaired  map[unpairedCall]bool
}

type unpairedCall struct {
	sender, load uint64
	line, seized int64
}

// successor is the id that a withdrawn load takes when it is read again.
func successor(load uint64) uint64 { return xxhash.Sum64(binary.LittleEndian.AppendUint64(nil, load)) }

// admission looks up some loads and their successors.
func (s *Store) admission(ctx context.Context, loads []uint64) (admission, error) {
	a := admission{map[uint64]int64{}, map[unpairedCall]bool{}}
	for len(loads) > 0 {
		ctx, err := withIDs(ctx, loads)
		if err != nil {
			return a, err
		}
		loads = nil
		var c unpairedCall
		var at int64
		err = s.each(ctx, `
			SELECT toUInt64(0), reading, toInt64(0), toInt64(0), toUnixTimestamp64Milli(decided_at) FROM decisions WHERE kind = 'withdrawn' AND reading IN wanted
			UNION ALL SELECT sender, reading, line, seized_ms, toInt64(0) FROM unpaired WHERE sender IN wanted`,
			nil, []any{&c.sender, &c.load, &c.line, &c.seized, &at}, func() error {
				if at == 0 {
					a.unpaired[c] = true
				} else {
					a.withdrawn[c.load], loads = at, append(loads, successor(c.load))
				}
				return nil
			})
		if err != nil {
			return a, err
		}
	}
	return a, nil
}

// loadOf returns the id under which to store what was received at a time. A watched file's id comes from its
// content, so one that is read again after its withdrawal is given another, and counts.
func (a admission) loadOf(load uint64, receivedAt int64) uint64 {
	for at := a.withdrawn[load]; at != 0 && receivedAt > at; at = a.withdrawn[load] {
		load = successor(load)
	}
	return load
}

func (a admission) admits(c unpairedCall) bool { return a.withdrawn[c.load] == 0 && !a.unpaired[c] }

// admit leaves out the batches of withdrawn loads. Those that carry stored or paired calls are sifted call by call.
func (s *Store) admit(ctx context.Context, batches []*pb.Batch) (admitted []*pb.Batch, a admission, err error) {
	var loads []uint64
	for _, b := range batches {
		loads = append(append(loads, b.Reading), slices.Compact(slices.Clone(b.Rerate.GetReading()))...)
	}
	if a, err = s.admission(ctx, slices.Compact(slices.Sorted(slices.Values(loads)))); err != nil {
		return nil, a, err
	}
	for _, b := range batches {
		if b.Reading = a.loadOf(b.Reading, b.ReceivedAt); a.withdrawn[b.Reading] == 0 {
			admitted = append(admitted, b)
		}
	}
	return admitted, a, nil
}
