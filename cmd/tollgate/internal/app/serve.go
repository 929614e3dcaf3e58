package app

import (
	"context"
	"errors"
	"fmt"
	"net"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"golang.org/x/sync/errgroup"

	"tollgate.example/tollgate/internal/billing/corrections"
	"tollgate.example/tollgate/internal/pipeline/service"
	"tollgate.example/tollgate/internal/platform/backup"
	"tollgate.example/tollgate/internal/platform/httpserver"
	"tollgate.example/tollgate/services/aggregator"
	"tollgate.example/tollgate/services/classifier"
	"tollgate.example/tollgate/services/ingest"
	"tollgate.example/tollgate/services/monitor"
	"tollgate.example/tollgate/services/rater"
)

// ServeOptions are the settings of a long-running process.
type ServeOptions struct {
	Options
	HTTP       httpserver.Config
	Services   []string
	Ingest     ingest.Config
	Aggregator aggregator.Config
	Monitor    monitor.Config
	RADIUS     ingest.RADIUSConfig

	// beside, if set, runs with the services, and is given their way in and the URL that they serve.
	beside func(ctx context.Context, a *App, in *ingest.Service, url string) error
}

// A kind is a service that serve can run.
type kind struct {
	name       string
	needsStore bool
	build      func(service.Env, ServeOptions) service.Service
}

var kinds = []kind{
	{"ingest", false, func(env service.Env, o ServeOptions) service.Service { return ingest.New(env, o.ingest()) }},
	{"classifier", false, func(env service.Env, _ ServeOptions) service.Service { return classifier.New(env) }},
	{"rater", false, func(env service.Env, _ ServeOptions) service.Service { return rater.New(env) }},
	{"aggregator", true, func(env service.Env, o ServeOptions) service.Service { return aggregator.New(env, o.Aggregator) }},
	{"monitor", true, func(env service.Env, o ServeOptions) service.Service { return monitor.New(env, o.Monitor) }},
	{"console", true, func(env service.Env, _ ServeOptions) service.Service { return newConsole(env) }},
}

// ServiceNames lists the services that serve can run.
func ServiceNames() (names []string) {
	for _, k := range kinds {
		names = append(names, k.name)
	}
	return names
}

// noService, alone in Services, runs only the embedded engines, for other processes to use.
const noService = "none"

func (o ServeOptions) chosen() []kind {
	return slices.DeleteFunc(slices.Clone(kinds), func(k kind) bool { return !slices.Contains(o.Services, k.name) })
}

func (o ServeOptions) needsStore() bool {
	return o.Data != "" || slices.ContainsFunc(o.chosen(), func(k kind) bool { return k.needsStore })
}

func (o ServeOptions) ingest() ingest.Config {
	if o.Ingest.Watch.State == "" && o.Data != "" {
		o.Ingest.Watch.State = filepath.Join(o.Data, backup.WatchState)
	}
	return o.Ingest
}

// Check returns what is wrong with the options, before anything is started.
func (o ServeOptions) Check() error {
	if err := o.HTTP.Tokens.Check(o.HTTP.Listen); err != nil {
		return err
	}
	switch session := o.Kafka.SessionTimeout; {
	case len(o.Services) == 0 || len(o.Services) > 1 && slices.Contains(o.Services, noService):
		return fmt.Errorf("--services must be some of %s, or %s alone", strings.Join(ServiceNames(), ", "), noService)
	case o.Aggregator.KeepMonths < 0 || o.Aggregator.KeepMonths > 1200:
		return errors.New("--retention-months must be from 1 to 1200, or 0 for ever")
	case o.Aggregator.Gather < 0 || o.Aggregator.Gather > 30*time.Second:
		return errors.New("--insert-wait must be from 0 to 30s")
	case o.Ingest.HTTP.MaxLag < 0:
		return errors.New("--max-lag must be a number of messages, or 0 for any")
	case session != 0 && session < time.Second:
		return errors.New("--kafka-session-timeout must be at least 1s")
	}
	for _, name := range o.Services {
		if name != noService && !slices.Contains(ServiceNames(), name) {
			return fmt.Errorf("there is no service %q; choose from %s", name, strings.Join(ServiceNames(), ", "))
		}
	}
	if o.Ingest.Watch.Dir != "" {
		if !slices.Contains(o.Services, "ingest") {
			return errors.New("--watch needs ingest among --services")
		}
		if err := o.ingest().Watch.Check(); err != nil {
			return err
		}
	}
	if o.RADIUS.Listen != "" && !slices.Contains(o.Services, "ingest") {
		return errors.New("--radius-listen needs ingest among --services")
	}
	if o.Data == "" && (o.embedsKafka() || o.embedsClickHouse() && o.needsStore()) {
		return errors.New("give --data for the embedded engines, or --kafka and --clickhouse")
	}
	return o.Monitor.Check()
}

// Serve runs the chosen services until ctx ends.
func Serve(ctx context.Context, options ServeOptions) error {
	a := newApp(options.Options)
	a.Activity = &service.Activity{}
	defer a.Close()
	if options.Data != "" {
		if err := a.ownData(ctx); err != nil {
			return err
		}
	}
	listener, err := net.Listen("tcp", options.HTTP.Listen)
	if err != nil {
		return fmt.Errorf("%w; choose another address with --listen", err)
	}
	defer listener.Close()
	if err := a.connectForServe(ctx, options); err != nil {
		return err
	}

	services := []service.Service{a.newHealth(), runFunc(func(ctx context.Context) error {
		a.Folder.Watch(ctx, a.Log)
		return nil
	})}
	if a.Store != nil {
		services = append(services, a.keepViews(ctx), runFunc(func(ctx context.Context) error {
			a.Activity.Watch(ctx, a.Env)
			return nil
		}))
	}
	if slices.Contains(options.Services, "aggregator") {
		services = append(services, corrections.NewBackground(a.Env), runFunc(a.keepDraftRevenue))
	}
	for _, k := range options.chosen() {
		s := k.build(a.Env, options)
		services = append(services, s)
		in, isIngest := s.(*ingest.Service)
		if isIngest && options.RADIUS.Listen != "" {
			services = append(services, runFunc(func(ctx context.Context) error { return in.ListenRADIUS(ctx, options.RADIUS) }))
		}
		if isIngest && options.beside != nil {
			services = append(services, runFunc(func(ctx context.Context) error { return options.beside(ctx, a, in, options.HTTP.URL(listener)) }))
		}
	}
	services = append(services, runFunc(func(ctx context.Context) error { return options.HTTP.Serve(ctx, listener, a.Routes, a.Log) }))
	a.Log.Info("serving", "address", options.HTTP.URL(listener), "services", strings.Join(options.Services, ","))
	if err := runAll(ctx, services); err != nil {
		return err
	}
	a.Log.Info("stopped")
	return nil
}

func (a *App) connectForServe(ctx context.Context, options ServeOptions) error {
	if options.Data != "" {
		if err := a.startEngines(ctx, !options.embedsKafka(), !options.embedsClickHouse()); err != nil {
			return err
		}
	}
	// The database comes first, so that one from a newer version is refused before Kafka is touched.
	if options.needsStore() || !options.embedsClickHouse() {
		if err := a.connectStore(ctx); err != nil {
			return err
		}
	}
	return a.connectKafka(ctx)
}

type runFunc func(context.Context) error

func (f runFunc) Run(ctx context.Context) error { return f(ctx) }

// runAll runs services until ctx ends or one of them fails.
func runAll(ctx context.Context, services []service.Service) error {
	group, ctx := errgroup.WithContext(ctx)
	for _, s := range services {
		group.Go(func() error { return s.Run(ctx) })
	}
	return group.Wait()
}
