// Package ingest reads what switches send, and publishes it as call records.
package ingest

import (
	"context"
	"errors"

	"github.com/prometheus/client_golang/prometheus"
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
	s := &Service{env: env, read: readCounter(env.Metrics)}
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

// readCounter returns the process's one counter, since the console has a Service of its own for uploads.
func readCounter(metrics prometheus.Registerer) *prometheus.CounterVec {
	read := prometheus.NewCounterVec(prometheus.CounterOpts{
		Name: "tollgate_records_read_total", Help: "Records that ingest has put into Kafka, rejected ones included.",
	}, []string{"way"})
	if metrics == nil {
		return read
	}
	if taken, ok := errors.AsType[prometheus.AlreadyRegisteredError](metrics.Register(read)); ok {
		return taken.ExistingCollector.(*prometheus.CounterVec)
	}
	return read
}

// Run keeps every way open until ctx ends.
func (s *Service) Run(ctx context.Context) error {
	group, ctx := errgroup.WithContext(ctx)
	for _, way := range s.ways {
		group.Go(func() error { return way(ctx) })
	}
	return group.Wait()
}
