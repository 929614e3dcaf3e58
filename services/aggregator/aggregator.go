// Package aggregator stores rated calls in ClickHouse, and keeps the running totals.
package aggregator

import (
	"context"
	"time"

	"golang.org/x/sync/errgroup"

	"tollgate.example/tollgate/internal/kafka"
	"tollgate.example/tollgate/internal/kafka/wire"
	"tollgate.example/tollgate/internal/kafka/wire/pb"
	"tollgate.example/tollgate/internal/pipeline/pairing"
	"tollgate.example/tollgate/internal/pipeline/service"
	"tollgate.example/tollgate/pkg/rating"
)

// Config is the aggregator's settings.
type Config struct {
	// Gather is how long calls wait for others to be inserted with: each insert is a part to merge.
	Gather time.Duration
	// Totals turns on the running totals and the pairing of halves as they come, which a run that ends in one draft has no use for.
	Totals bool
	// KeepMonths is how long call detail is kept. Zero is for ever.
	KeepMonths int
}

// Bulk returns the settings for a run that reads files and ends in one draft.
func Bulk() Config { return Config{Gather: 100 * time.Millisecond} }

// gatherBytes is about 240,000 calls with short ids.
const gatherBytes = 12 << 20

// Service reads the rated and receipts topics.
type Service struct {
	env     service.Env
	config  Config
	metrics *metrics
}

// New returns the service.
func New(env service.Env, config Config) *Service {
	return &Service{env: env, config: config, metrics: newMetrics(env)}
}

// Run stores calls until ctx ends.
func (s *Service) Run(ctx context.Context) error {
	group, ctx := errgroup.WithContext(ctx)
	group.Go(func() error {
		return s.env.Kafka.Consume(ctx, kafka.Consumer{Stage: kafka.Aggregator, Gather: s.config.Gather, GatherBytes: gatherBytes, Handle: s.handle})
	})
	if s.config.Totals {
		group.Go(func() error { return s.keepTotals(ctx) })
		group.Go(func() error { return pairing.Run(ctx, s.env) })
	}
	if s.config.KeepMonths > 0 {
		group.Go(func() error { return s.keepRetention(ctx) })
	}
	return group.Wait()
}

func (s *Service) handle(ctx context.Context, messages []kafka.Message, _ *kafka.Writer) error {
	var batches []*pb.Batch
	var receipts []*pb.Receipt
	var cards []*rating.Card
	for _, m := range messages {
		if m.Topic == kafka.Receipts {
			if receipt, err := wire.DecodeReceipt(m); err != nil {
				batches = append(batches, wire.Poison(m, err))
			} else {
				receipts = append(receipts, receipt)
			}
			continue
		}
		b := wire.Decode(m)
		for _, message := range b.Rating.Cards {
			card, err := wire.CardOf(message)
			if err != nil {
				b = wire.Poison(m, err)
				break
			}
			cards = append(cards, card)
		}
		batches = append(batches, b)
	}
	// A crash between any two of these leaves the offsets where they were, and all three are done again.
	if err := s.env.Store.AddCards(ctx, cards); err != nil {
		return err
	}
	if err := s.env.Store.AddBatches(ctx, batches); err != nil {
		return err
	}
	if err := s.env.Store.AddReceipts(ctx, receipts); err != nil {
		return err
	}
	s.env.Activity.Note()
	s.metrics.stored(ctx, batches)
	return nil
}
