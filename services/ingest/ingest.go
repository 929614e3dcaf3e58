// Package ingest reads what switches send, and publishes it as call records.
package ingest

import (
	"context"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"

	"tollgate.example/tollgate/internal/service"
	"tollgate.example/tollgate/internal/stream"
)

// Service is every way in.
type Service struct {
	env  service.Env
	read *prometheus.CounterVec
}

// New returns the service.
func New(env service.Env) *Service {
	return &Service{env: env, read: promauto.With(env.Metrics).NewCounterVec(prometheus.CounterOpts{
		Name: "tollgate_records_read_total", Help: "Records that ingest has put into Kafka, rejected ones included.",
	}, []string{"way"})}
}

// Run reads the raw topic.
func (s *Service) Run(ctx context.Context) error {
	return s.env.Kafka.Consume(ctx, stream.Consumer{Stage: stream.Ingest, Handle: s.handleRaw})
}
