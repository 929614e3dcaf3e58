// Package rerate sends stored calls through the classifier and rater again.
package rerate

import (
	"context"
	"math/rand/v2"
	"slices"
	"time"

	"tollgate.example/tollgate/internal/draft"
	"tollgate.example/tollgate/internal/service"
	"tollgate.example/tollgate/internal/store"
	"tollgate.example/tollgate/internal/stream"
	"tollgate.example/tollgate/internal/wire"
	"tollgate.example/tollgate/internal/wire/pb"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/classify"
)

// A Backlog is the calls of a period that rating again could change.
type Backlog struct {
	// A call that is held under an earlier folder counts as both.
	Stale, Held int64
	Calls       int64

	period calendar.Period
	cards  []uint64
}

// Find returns a period's backlog under the current carrier folder.
func Find(ctx context.Context, env service.Env, period calendar.Period) (Backlog, error) {
	folder := env.Folder.Current()
	period = folder.Days(period)
	sums, err := env.Store.Sums(ctx, period, folder.Company.Zone)
	b := Backlog{period: period}
	for _, sum := range sums {
		stale, held := draft.Stale(sum, folder), sum.Card != nil && sum.Card.Class.Outcome == classify.Held
		if stale {
			b.Stale += sum.Calls
		}
		if held {
			b.Held += sum.Calls
		}
		if stale || held {
			b.Calls += sum.Calls
			b.cards = append(b.cards, sum.CardID)
		}
	}
	b.cards = slices.Compact(b.cards)
	return b, err
}

// Send publishes the backlog's calls, telling progress of each batch, and returns once Kafka has them.
// It is safe to stop and to repeat: each call is replaced by itself, or not at all.
func (b Backlog) Send(ctx context.Context, env service.Env, progress func(calls int)) error {
	folder, out := env.Folder.Current(), env.Kafka.NewWriter()
	var calls wire.Builder
	batch := &pb.Batch{
		Reading: rand.Uint64(), Source: "rerate", ReceivedAt: time.Now().UnixMilli(),
		Calls: &calls.Calls, Rerate: &pb.Rerate{Basis: folder.Basis},
	}
	send := func() error {
		progress(calls.Len())
		message := wire.Encode(batch)
		batch.Sequence++
		batch.Rerate.Reading, batch.Rerate.Generation = batch.Rerate.Reading[:0], batch.Rerate.Generation[:0]
		calls.Reset()
		return out.Write(ctx, stream.Calls, message)
	}
	start, end := b.period.Bounds(folder.Company.Zone)
	err := env.Store.Calls(ctx, start, end, b.cards, func(c *store.Call) error {
		calls.Add(c.Line, &c.Record)
		batch.Rerate.Reading = append(batch.Rerate.Reading, c.Reading)
		batch.Rerate.Generation = append(batch.Rerate.Generation, c.Generation+1)
		if calls.Full() {
			return send()
		}
		return nil
	})
	if err == nil && calls.Len() > 0 {
		err = send()
	}
	if err != nil {
		return err
	}
	return out.Flush(ctx)
}
