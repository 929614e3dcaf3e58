package app

import (
	"context"
	"errors"
	"time"

	"tollgate.example/tollgate/internal/billing"
	"tollgate.example/tollgate/internal/pipeline/service"
	"tollgate.example/tollgate/services/aggregator"
	"tollgate.example/tollgate/services/classifier"
	"tollgate.example/tollgate/services/ingest"
	"tollgate.example/tollgate/services/rater"
)

// Scratch sends files through the whole pipeline, on engines that are thrown away at Close.
func Scratch(ctx context.Context, options Options, files Files) (*App, error) {
	options.Kafka.Scratch = true
	a := newApp(options)
	err := a.startEngines(ctx, false, false)
	if err == nil {
		err = errors.Join(a.connectKafka(ctx), a.connectStore(ctx))
	}
	if err == nil {
		err = a.readFiles(ctx, a.runPipeline(ctx, aggregator.Bulk()), files)
	}
	return a.orClose(err)
}

// Attach connects a command to a deployment: real clusters, or a data folder. If no serve is running
// in that folder, the App runs the pipeline itself until Close, so that Kafka can be drained.
func Attach(ctx context.Context, options Options) (*App, error) {
	a := newApp(options)
	var alone bool
	var err error
	if options.embedsKafka() || options.embedsClickHouse() {
		alone, err = a.joinData(ctx, true)
	}
	if err == nil {
		err = a.connect(ctx, alone)
	}
	return a.orClose(err)
}

// connect reaches both engines and, for a process that is alone with them, runs the pipeline.
func (a *App) connect(ctx context.Context, alone bool) error {
	if err := a.connectKafka(ctx); err != nil {
		return err
	}
	if err := a.connectStore(ctx); err != nil || !alone || a.Folder == nil {
		return err
	}
	a.runPipeline(ctx, aggregator.Config{Gather: 100 * time.Millisecond, Totals: true})
	return a.makeViews(ctx)
}

// AttachStore is Attach for a command that only reads what is already stored, and needs no Kafka.
func AttachStore(ctx context.Context, options Options) (*App, error) {
	a := newApp(options)
	var err error
	if options.embedsClickHouse() {
		_, err = a.joinData(ctx, false)
	}
	if err == nil {
		err = a.connectStore(ctx)
	}
	return a.orClose(err)
}

// runPipeline runs the four services until Close.
func (a *App) runPipeline(ctx context.Context, config aggregator.Config) *ingest.Service {
	in := ingest.New(a.Env, ingest.Config{})
	ctx, stop := context.WithCancel(ctx)
	stopped := make(chan struct{})
	go func() {
		defer close(stopped)
		if err := runAll(ctx, []service.Service{in, classifier.New(a.Env), rater.New(a.Env), aggregator.New(a.Env, config)}); err != nil {
			a.Log.Error("the pipeline stopped", "error", err)
		}
	}()
	a.closers = append(a.closers, func() {
		stop()
		<-stopped
	})
	return in
}

// Books returns the way in to the billing use cases, under the carrier folder as it is now.
func (a *App) Books() *billing.Books {
	books := billing.Open(a.Env, a.options.Status)
	books.Scratch = a.options.Kafka.Scratch
	return books
}
