package store

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"tollgate.example/tollgate/internal/kafka/wire"
	"tollgate.example/tollgate/pkg/cdr/formats"
)

// unpair sends back to be paired again the halves of other loads that made calls with those of some withdrawn ones.
func (s *Store) unpair(ctx context.Context, loads []uint64) error {
	ctx, err := withIDs(ctx, loads)
	if err != nil {
		return err
	}
	slices.Sort(loads)
	const theirKeys = "SELECT DISTINCT key FROM halves WHERE reading IN wanted"
	if keys, err := valuesOf[uint64](ctx, s, theirKeys+" LIMIT 1"); err != nil || len(keys) == 0 {
		return err
	}
	for more := true; more; {
		err := s.WithPairingLease(ctx, func(ctx context.Context) error {
			partners, err := s.partners(ctx, theirKeys, loads)
			if more = len(partners) > 0; err != nil || !more {
				return err
			}
			return s.release(ctx, partners)
		})
		if err != nil {
			return err
		}
	}
	return s.conn.Exec(ctx, `
		INSERT INTO pairings (id, legs, keys)
		SELECT rand64(), false, groupArray(key) FROM (`+theirKeys+`) GROUP BY intDiv(rowNumberInAllBlocks(), 30000)`)
}

// partners returns some of the halves that are part of a call with a half of the loads, which are in order.
func (s *Store) partners(ctx context.Context, keys string, loads []uint64) (partners []Half, err error) {
	var gone, left []Half
	endKey := func() {
		if len(partners) < literalsAtOnce {
			partners = append(partners, dependents(left, gone)...)
		}
		gone, left = gone[:0], left[:0]
	}
	var key string
	from := `halves FINAL WHERE call != '' AND (reading IN wanted OR ` + notWithdrawn + `)
		AND key IN (` + keys + ` AND key IN (SELECT key FROM halves WHERE ` + notWithdrawn + `)) ORDER BY key`
	err = s.eachHalf(ctx, from, func(h *Half) error {
		if h.Key != key {
			key = h.Key
			endKey()
		}
		if _, withdrawn := slices.BinarySearch(loads, h.Load); withdrawn {
			gone = append(gone, *h)
		} else {
			left = append(left, *h)
		}
		return nil
	})
	endKey()
	return partners, err
}

// dependents returns those of a key's remaining halves whose call rests on one that is gone. A half that another load
// also delivered is not missed, since its copy made the same call. A start's copy may have made none.
func dependents(left, gone []Half) []Half {
	var seizures []int64
	for _, g := range gone {
		copied := slices.ContainsFunc(left, func(h Half) bool { return h.Kind == g.Kind && h.Record == g.Record && h.Call == g.Call })
		if !copied || g.Kind == formats.Start {
			seizures = append(seizures, g.seizure())
		}
	}
	return slices.DeleteFunc(left, func(h Half) bool { return !slices.Contains(seizures, h.seizure()) })
}

// seizure returns that of the call which the half is part of.
func (h *Half) seizure() int64 {
	call, _ := wire.DecodeRecord(h.Call) // pairing reports one that is damaged
	return int64(call.SeizedAt)
}

// release deletes the calls that some halves were made into, and only then makes the halves new again.
func (s *Store) release(ctx context.Context, halves []Half) error {
	var calls []string
	var h hours
	var released []*Half
	for i := range halves {
		half := &halves[i]
		released = append(released, half)
		seized := half.seizure()
		calls = append(calls, fmt.Sprintf("(%d, %d, %d)", half.Load, half.Line, seized))
		h = append(h, seized/1000/hourSeconds*hourSeconds)
		half.Stage, half.Call, half.round = HalfNew, "", half.round+1
	}
	h = slices.Compact(slices.Sorted(slices.Values(h)))
	made := "(reading, line, toUnixTimestamp64Milli(seized_at)) IN (" + strings.Join(calls, ", ") + ")"
	for some := range slices.Chunk(h, spansAtOnce) {
		err := s.changing(ctx, some, func() error {
			err := s.conn.Exec(ctx, `
				INSERT INTO unpaired SELECT DISTINCT sender, reading, line, toUnixTimestamp64Milli(seized_at)
				FROM (SELECT reading, line, seized_at, toStartOfHour(seized_at) AS hour FROM delivered WHERE `+some.seized()+` AND `+made+`) AS made
				JOIN (SELECT reading, hour, sender FROM load_hours WHERE `+some.in()+` AND sender != reading) AS sent USING (reading, hour)`)
			if err != nil {
				return err
			}
			return s.deleteRows(ctx, some, made, "held_copies", "calls", "delivered")
		})
		if err != nil {
			return err
		}
	}
	return s.SaveHalves(ctx, released)
}

// purgeUnpaired removes the released calls that have come back to some hours, and reports whether there were any.
// A copy that was being re-rated or marked at its release does that. A call that was paired again is in delivered, and stays.
func (s *Store) purgeUnpaired(ctx context.Context, h hours) (bool, error) {
	const rewritten, made = "toUInt32(version) > 0", "reading, line, toUnixTimestamp64Milli(seized_at)"
	released := h.seized() + " AND seized_at IN (SELECT fromUnixTimestamp64Milli(seized_ms, 'UTC') FROM unpaired)"
	calls, err := valuesOf[string](ctx, s, fmt.Sprintf(`
		SELECT DISTINCT toString((%[1]s, duration)) FROM calls
		WHERE %[2]s AND %[3]s AND (%[1]s) IN (SELECT reading, line, seized_ms FROM unpaired)
			AND (seized_at, %[4]s, duration) NOT IN (SELECT seized_at, call, duration FROM delivered WHERE %[2]s AND %[5]s)`,
		made, released, rewritten, callHash, notWithdrawn))
	if err != nil || len(calls) == 0 {
		return false, err
	}
	return true, s.changing(ctx, h, func() error {
		for some := range slices.Chunk(calls, literalsAtOnce) {
			theirs := fmt.Sprintf("%s AND (%s, duration) IN (%s)", rewritten, made, strings.Join(some, ", "))
			if err := s.deleteRows(ctx, h, theirs, "held_copies", "calls"); err != nil {
				return err
			}
		}
		return nil
	})
}
