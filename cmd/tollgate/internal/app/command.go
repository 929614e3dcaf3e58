package app

import (
	"context"
	"errors"
	"slices"
	"time"

	"tollgate.example/tollgate/internal/pipeline/pairing"
	"tollgate.example/tollgate/internal/pipeline/service"
	"tollgate.example/tollgate/internal/store"
	"tollgate.example/tollgate/services/aggregator"
	"tollgate.example/tollgate/services/classifier"
	"tollgate.example/tollgate/services/ingest"
	"tollgate.example/tollgate/services/rater"
)

// Scratch runs the whole pipeline on engines that are thrown away at Close, and returns its way in.
func Scratch(ctx context.Context, options Options) (*App, *ingest.Service, error) {
	options.Kafka.Scratch = true
	a := newApp(options)
	err := a.startEngines(ctx, false, false)
	if err == nil {
		err = errors.Join(a.connectKafka(ctx), a.connectStore(ctx))
	}
	if _, err := a.orClose(err); err != nil {
		return nil, nil, err
	}
	return a, a.runPipeline(ctx, aggregator.Bulk()), nil
}

// Attach connects a command to a deployment: real clusters, or a data folder. If no serve is running
// in that folder, the App runs the pipeline itself until Close, so that it can be settled.
func Attach(ctx context.Context, options Options) (*App, error) {
	a := newApp(options)
	var alone bool
	var err error
	if options.embedsKafka() || options.embedsClickHouse() {
		alone, err = a.joinData(ctx, true)
	}
	if err == nil {
		err = a.connectKafka(ctx)
	}
	if err == nil {
		err = a.connectStore(ctx)
	}
	if err == nil && alone && options.Folder != nil {
		a.runPipeline(ctx, aggregator.Config{Gather: 100 * time.Millisecond, Totals: true})
		err = a.makeViews(ctx)
	}
	return a.orClose(err)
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

// Drain waits until all that was accepted before now has been stored, and its halves paired.
func (a *App) Drain(ctx context.Context) error {
	if err := a.drain(ctx); err != nil {
		return err
	}
	return pairing.Finish(ctx, a.Env, a.drain)
}

func (a *App) drain(ctx context.Context) error {
	if err := a.Kafka.Drain(ctx, a.options.Patience); err != nil {
		return err
	}
	return a.Store.CatchUp(ctx)
}

// Absent is the records that are known of, and are not in the store.
type Absent struct {
	// Lost are the readings of which Kafka took more than has come out.
	Lost []store.Shortfall
	// Unreadable names watched files, each with why it cannot be read.
	Unreadable []string
}

// Any reports whether a bill made now would be incomplete.
func (a Absent) Any() bool { return len(a.Lost)+len(a.Unreadable) > 0 }

// Settle drains the pipeline, and returns what is still absent.
func (a *App) Settle(ctx context.Context) (absent Absent, err error) {
	if absent.Lost, err = a.lost(ctx); err == nil {
		absent.Unreadable, err = a.Store.Unreadable(ctx)
	}
	return absent, err
}

func (a *App) lost(ctx context.Context) (lost []store.Shortfall, err error) {
	look := func() ([]store.Shortfall, error) {
		if err := a.Drain(ctx); err != nil {
			return nil, err
		}
		return a.Store.Shortfalls(ctx)
	}
	suspects, err := look()
	if err != nil || len(suspects) == 0 {
		return nil, err
	}
	// A receipt can overtake its records, but not by a whole drain.
	lost, err = look()
	return slices.DeleteFunc(lost, func(s store.Shortfall) bool {
		return !slices.ContainsFunc(suspects, func(suspect store.Shortfall) bool { return suspect.Reading == s.Reading })
	}), err
}
