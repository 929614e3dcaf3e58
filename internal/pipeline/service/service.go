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
	// Activity is nil in a process whose chores never rest.
	Activity *Activity
	// Routes takes a service's HTTP handlers.
	Routes *http.ServeMux
	// Settle is Drain, with what the engines lost brought back or put on record. It is nil where they are scratch ones.
	Settle func(context.Context) error
	// Disk returns an error while the data folder's disk is full. It is nil where there is no such folder.
	Disk func() error
}

// Drain waits until all that Kafka has now can be read from the store.
func (e Env) Drain(ctx context.Context) error {
	if err := e.Kafka.Drain(ctx, e.Patience); err != nil {
		return err
	}
	return e.Store.CatchUp(ctx)
}

// DiskFull returns an error if the data folder's disk is known to be full.
func (e Env) DiskFull() error {
	if e.Disk == nil {
		return nil
	}
	return e.Disk()
}

// NotTaking tells a sender why its records could not be put into Kafka.
func (e Env) NotTaking() string {
	if e.DiskFull() != nil {
		return "Tollgate's disk is full"
	}
	return "Kafka is not taking records"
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
