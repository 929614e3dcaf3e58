// Package ingest reads what switches send, and publishes it as call records.
package ingest

import (
	"context"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"golang.org/x/sync/errgroup"

	"tollgate.example/tollgate/internal/service"
	"tollgate.example/tollgate/internal/stream"
)

// Config opens ways in. The raw topic is always read.
type Config struct {
	HTTP HTTPConfig
}

// Service is every way in.
type Service struct {
	env  service.Env
	read *prometheus.CounterVec
	ways []func(context.Context) error
}

// New returns the service.
func New(env service.Env, config Config) *Service {
	s := &Service{env: env, read: promauto.With(env.Metrics).NewCounterVec(prometheus.CounterOpts{
		Name: "tollgate_records_read_total", Help: "Records that ingest has put into Kafka, rejected ones included.",
	}, []string{"way"})}
	s.ways = append(s.ways, func(ctx context.Context) error {
		return env.Kafka.Consume(ctx, stream.Consumer{Stage: stream.Ingest, Handle: s.handleRaw})
	})
	if config.HTTP.MaxBody > 0 {
		s.ways = append(s.ways, s.newPosts(config.HTTP).gate.run)
	}
	return s
}

// Run keeps every way open until ctx ends.
func (s *Service) Run(ctx context.Context) error {
	group, ctx := errgroup.WithContext(ctx)
	for _, way := range s.ways {
		group.Go(func() error { return way(ctx) })
	}
	return group.Wait()
}
