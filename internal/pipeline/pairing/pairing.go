// Package pairing makes calls of the halves in the store, and publishes them. All its state is in
// the store, so any process may do it, and may be stopped at any point.
package pairing

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"time"

	"golang.org/x/sync/errgroup"

	"tollgate.example/tollgate/internal/kafka"
	"tollgate.example/tollgate/internal/kafka/wire"
	"tollgate.example/tollgate/internal/kafka/wire/pb"
	"tollgate.example/tollgate/internal/pipeline/service"
	"tollgate.example/tollgate/internal/store"
	"tollgate.example/tollgate/pkg/cdr"
)

// A gateway sends the legs of a call together, but one may have to be sent again. A leg waits
// for the others this long or, when a bill is waiting for it, the shorter time.
const (
	legWait      = 15 * time.Second
	shortLegWait = time.Second
)

const keysAtOnce = 30_000

// Run pairs halves as they come, until ctx ends.
func Run(ctx context.Context, env service.Env) error {
	env.Follow(ctx, 500*time.Millisecond, "pairing", func(ctx context.Context) error {
		now, err := env.Store.Now(ctx)
		if err != nil {
			return err
		}
		return pairQueued(ctx, env, now, now.Add(-legWait))
	})
	return nil
}

// Finish pairs every half that is stored now. drain is to bring in what is on its way to the store;
// the calls that were made are there too when Finish returns.
func Finish(ctx context.Context, env service.Env, drain func(context.Context) error) error {
	now, err := env.Store.Now(ctx)
	if err != nil {
		return err
	}
	legs, err := env.Store.Pairings(ctx, time.Unix(0, 0), now)
	if err == nil && len(legs) > 0 {
		time.Sleep(shortLegWait)
		err = drain(ctx)
	}
	if err == nil {
		err = pairQueued(ctx, env, now, now)
	}
	if err != nil {
		return err
	}
	// Even with nothing done here, another process may just have published calls.
	return drain(ctx)
}

func pairQueued(ctx context.Context, env service.Env, before, legsBefore time.Time) error {
	for {
		work, err := env.Store.Pairings(ctx, before, legsBefore)
		if err != nil || len(work) == 0 {
			return err
		}
		if err := pairAll(ctx, env, work); err != nil {
			return err
		}
		if err := env.Store.FinishPairings(ctx, work); err != nil {
			return err
		}
	}
}

// pairAll takes the work a range of keys at a time, and publishes one range while it pairs the next.
// Keys are hashes, and the table is in their order: equal ranges of them bound the memory, in one pass.
func pairAll(ctx context.Context, env service.Env, work []store.Pairing) error {
	var keys uint64
	for _, p := range work {
		keys += p.Keys
	}
	step := math.MaxUint64 / (keys/keysAtOnce + 1)
	var pairing, sending []store.Half
	var sender errgroup.Group
	for first, last := uint64(0), uint64(0); last < math.MaxUint64; first = last + 1 {
		last = first + min(step, math.MaxUint64-first)
		err := env.Store.WithPairingLease(ctx, func(ctx context.Context) (err error) {
			if pairing, err = env.Store.AppendHalves(ctx, pairing[:0], work, first, last); err != nil {
				return err
			}
			return pair(ctx, env, pairing)
		})
		if err := cmp.Or(sender.Wait(), err); err != nil {
			return err
		}
		pairing, sending = sending, pairing
		sender.Go(func() error { return send(ctx, env, sending) })
	}
	return sender.Wait()
}

func pair(ctx context.Context, env service.Env, halves []store.Half) error {
	if err := recall(ctx, env.Store, halves); err != nil {
		return err
	}
	changed := make([]*store.Half, 0, len(halves))
	for _, group := range byKey(halves) {
		changed = decide(group, changed)
	}
	// A call is written down before it is published. Were it made anew after a crash, a half that
	// came meanwhile could give it another time of seizure, and it would be billed twice.
	return env.Store.SaveHalves(ctx, toWriteDown(changed))
}

// byKey gathers the halves of each key.
func byKey(halves []store.Half) [][]*store.Half {
	groups, places := make([][]*store.Half, 0, len(halves)/2), make(map[string]int, len(halves)/2)
	for i := range halves {
		place, known := places[halves[i].Key]
		if !known {
			place, groups = len(groups), append(groups, make([]*store.Half, 0, 2))
			places[halves[i].Key] = place
		}
		groups[place] = append(groups[place], &halves[i])
	}
	return groups
}

// recall gives each half the call that was already made of it: by an earlier pairing or, under another seizure, by the first release.
func recall(ctx context.Context, s *store.Store, halves []store.Half) error {
	var redated []*store.Half
	var former []cdr.Record
	for i := range halves {
		h := &halves[i]
		if h.Call != "" {
			made, err := wire.DecodeRecord(h.Call)
			if err != nil {
				return err
			}
			h.Made = &made
		} else if seized := h.FormerSeizure(); seized != 0 {
			redated, former = append(redated, h), append(former, h.Record.As(h.Record.CallID, seized))
		}
	}
	if len(redated) == 0 {
		return nil
	}
	stored, err := s.Holds(ctx, former)
	for i := range stored {
		if stored[i] {
			redated[i].Made = &former[i]
		}
	}
	return err
}

func send(ctx context.Context, env service.Env, halves []store.Half) error {
	var due []*store.Half
	for i := range halves {
		if halves[i].Stage == store.HalfPaired {
			due = append(due, &halves[i])
		}
	}
	load := rand.Uint64()
	if err := publish(ctx, env.Kafka.NewWriter(), load, due); err != nil {
		return err
	}
	if err := env.Store.AddPublication(ctx, load, due); err != nil {
		return err
	}
	for i := range due {
		due[i].Stage = store.HalfSent
	}
	return env.Store.SaveHalves(ctx, due)
}

// publish sends the call of each half. They were counted when they were read, so they go as stored calls do.
func publish(ctx context.Context, out *kafka.Writer, load uint64, halves []*store.Half) error {
	var calls wire.Builder
	batch := &pb.Batch{Reading: load, Source: "pairing", ReceivedAt: time.Now().UnixMilli(), Calls: &calls.Calls, Rerate: &pb.Rerate{}}
	for i, h := range halves {
		record, err := wire.DecodeRecord(h.Call)
		if err != nil {
			return err
		}
		calls.Add(h.Line, &record)
		batch.Rerate.Reading, batch.Rerate.Generation = append(batch.Rerate.Reading, h.Load), append(batch.Rerate.Generation, 0)
		batch.Rerate.Rank = append(batch.Rerate.Rank, rank(h, &record))
		if calls.Full() || i == len(halves)-1 {
			if err := out.Write(ctx, kafka.Calls, wire.Encode(batch)); err != nil {
				return err
			}
			batch.Sequence, batch.Rerate = batch.Sequence+1, &pb.Rerate{}
			calls.Reset()
		}
	}
	return out.Flush(ctx)
}
