package pipeline

import (
	"context"
	"math/rand/v2"
	"time"

	"tollgate.example/tollgate/internal/kafka"
	"tollgate.example/tollgate/internal/kafka/wire"
	"tollgate.example/tollgate/internal/kafka/wire/pb"
	"tollgate.example/tollgate/internal/store"
)

// A Resender sends stored calls through the classifier and rater again. Each replaces itself, or
// nothing, so it is safe to stop and to repeat.
type Resender struct {
	out   *kafka.Writer
	calls wire.Builder
	batch *pb.Batch
}

// NewResender returns one that asks for the carrier folder with a basis.
func NewResender(broker *kafka.Kafka, basis uint64) *Resender {
	r := &Resender{out: broker.NewWriter()}
	r.batch = &pb.Batch{
		Reading: rand.Uint64(), Source: "rerate", ReceivedAt: time.Now().UnixMilli(),
		Calls: &r.calls.Calls, Rerate: &pb.Rerate{Basis: basis},
	}
	return r
}

// Add starts a call on its way.
func (r *Resender) Add(ctx context.Context, c *store.Call) error {
	r.calls.Add(c.Line, &c.Record)
	again := r.batch.Rerate
	again.Reading = append(again.Reading, c.Load)
	again.Generation = append(again.Generation, c.Generation+1)
	again.Rank = append(again.Rank, c.Rank)
	if r.calls.Full() {
		return r.send(ctx)
	}
	return nil
}

// Flush returns once Kafka has every call.
func (r *Resender) Flush(ctx context.Context) error {
	if r.calls.Len() > 0 {
		if err := r.send(ctx); err != nil {
			return err
		}
	}
	return r.out.Flush(ctx)
}

func (r *Resender) send(ctx context.Context) error {
	message := wire.Encode(r.batch)
	r.batch.Sequence++
	r.batch.Rerate = &pb.Rerate{Basis: r.batch.Rerate.Basis}
	r.calls.Reset()
	return r.out.Write(ctx, kafka.Calls, message)
}
