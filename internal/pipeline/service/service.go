// Package service is what every service is given, and the shape that they share: a New that starts
// nothing, and a Run that lasts until its context ends.
package service

import (
	"context"
	"log/slog"
	"net/http"
	"time"

	"github.com/prometheus/client_golang/prometheus"

	"tollgate.example/tollgate/internal/kafka"
	"tollgate.example/tollgate/internal/store"
)

// A Service returns nil from Run once ctx ends. An error stops the whole process.
type Service interface {
	Run(ctx context.Context) error
}

// Env is the parts that services work with.
type Env struct {
	Kafka *kafka.Kafka
	// Store is nil in a process whose services need none.
	Store  *store.Store
	Folder *Folder
	// Patience is how long to wait for a pipeline that does not move.
	Patience time.Duration
	Log      *slog.Logger
	Metrics  prometheus.Registerer
	// Routes takes a service's HTTP handlers.
	Routes *http.ServeMux
}

// Every does a chore now and after each interval, until ctx ends. A failure is logged now and then,
// and the chore is tried again.
func (e Env) Every(ctx context.Context, interval time.Duration, name string, chore func(context.Context) error) {
	var logged time.Time
	for {
		if err := chore(ctx); err != nil && ctx.Err() == nil && time.Since(logged) > 30*time.Second {
			logged = time.Now()
			e.Log.Warn("trying again", "chore", name, "error", err)
		}
		select {
		case <-time.After(interval):
		case <-ctx.Done():
			return
		}
	}
}
