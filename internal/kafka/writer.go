package kafka

import (
	"context"
	"fmt"
	"sync/atomic"

	"github.com/twmb/franz-go/pkg/kgo"
)

// window is how many of one writer's messages may be on their way at once.
const window = 8

// A Writer publishes messages and tells when Kafka has them all. Use it from one goroutine,
// and not after an error.
type Writer struct {
	kafka    *Kafka
	inFlight chan struct{}
	failure  atomic.Pointer[error]
	// spared says that the witness has copies to sync.
	spared bool
}

// NewWriter returns a writer with nothing in flight.
func (k *Kafka) NewWriter() *Writer { return &Writer{kafka: k, inFlight: make(chan struct{}, window)} }

// Write starts a message on its way, waiting while the window is full. It keeps value.
func (w *Writer) Write(ctx context.Context, topic Topic, value []byte) error {
	if topic == Calls && w.kafka.config.Scratch {
		if err := w.kafka.pace(ctx); err != nil {
			return err
		}
	}
	if spare := w.kafka.witness.Spare; topic == Receipts && spare != nil {
		if err := spare.Add(value); err != nil {
			return err
		}
		w.spared = true
	}
	if err := w.reserve(ctx); err != nil {
		return err
	}
	w.kafka.client.Produce(ctx, &kgo.Record{Topic: w.kafka.Name(topic), Value: value}, func(r *kgo.Record, err error) {
		if err != nil {
			w.failure.CompareAndSwap(nil, new(fmt.Errorf("writing to %s: %w", r.Topic, err)))
		}
		<-w.inFlight
	})
	return nil
}

// Flush returns nil once Kafka has every message written so far.
func (w *Writer) Flush(ctx context.Context) error {
	if w.spared {
		if err := w.kafka.witness.Spare.Sync(); err != nil {
			return err
		}
		w.spared = false
	}
	for range window {
		if err := w.reserve(ctx); err != nil {
			return err
		}
	}
	for range window {
		<-w.inFlight
	}
	return nil
}

func (w *Writer) reserve(ctx context.Context) error {
	select {
	case w.inFlight <- struct{}{}:
	case <-ctx.Done():
		return fmt.Errorf("waiting for Kafka: %w", context.Cause(ctx))
	}
	if err := w.failure.Load(); err != nil {
		return *err
	}
	return nil
}
