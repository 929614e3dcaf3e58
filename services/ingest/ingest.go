// Package ingest reads what switches send, and publishes it as call records.
package ingest

import (
	"context"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"golang.org/x/sync/errgroup"

	"tollgate.example/tollgate/internal/kafka"
	"tollgate.example/tollgate/internal/pipeline/service"
	"tollgate.example/tollgate/services/ingest/internal/watch"
)

// Config opens ways in. The raw topic is always read.
type Config struct {
	HTTP HTTPConfig
	// Watch has no Dir where no folder is watched.
	Watch watch.Config
}

// Service is every way in.
type Service struct {
	env  service.Env
	read *prometheus.CounterVec
	ways []func(context.Context) error
	// headers belongs to the raw topic's consumer.
	headers loneHeaders
}

// New returns the service.
func New(env service.Env, config Config) *Service {
	s := &Service{env: env, read: promauto.With(env.Metrics).NewCounterVec(prometheus.CounterOpts{
		Name: "tollgate_records_read_total", Help: "Records that ingest has put into Kafka, rejected ones included.",
	}, []string{"way"})}
	s.headers.doubts = map[string]doubt{}
	s.ways = append(s.ways, func(ctx context.Context) error {
		return env.Kafka.Consume(ctx, kafka.Consumer{Stage: kafka.Ingest, Handle: s.handleRaw})
	})
	if config.HTTP.MaxBody > 0 {
		s.ways = append(s.ways, s.newPosts(config.HTTP).gate.run)
	}
	if config.Watch.Dir != "" {
		s.ways = append(s.ways, func(ctx context.Context) error { return s.watch(ctx, config.Watch) })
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
