// Package app wires the engines and the services of one process together.
package app

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net"
	"net/http"
	"slices"
	"time"

	"github.com/ClickHouse/clickhouse-go/v2"
	"github.com/prometheus/client_golang/prometheus"
	"github.com/twmb/franz-go/pkg/kerr"

	"tollgate.example/tollgate/internal/kafka"
	"tollgate.example/tollgate/internal/pipeline/recovery"
	"tollgate.example/tollgate/internal/pipeline/service"
	"tollgate.example/tollgate/internal/platform/embedded"
	"tollgate.example/tollgate/internal/store"
)

// Options say where Kafka and ClickHouse are. Either one with no address is embedded.
type Options struct {
	// Data is the embedded engines' folder.
	Data       string
	Kafka      kafka.Config
	ClickHouse store.Config
	// Patience is how long to wait for an engine that does not answer, or a pipeline that does not move.
	Patience time.Duration

	// Folder may be nil for a command that neither runs services nor bills.
	Folder *service.Folder
	Log    *slog.Logger
	// Status gets progress for a person to watch.
	Status io.Writer
}

// An App is a process's connections, and whatever it runs itself.
type App struct {
	service.Env
	Registry *prometheus.Registry

	options Options
	// endpoints are those of the embedded engines, whichever process runs them.
	endpoints embedded.Endpoints
	// recovery is nil unless both engines are connected, and outlast the process.
	recovery *recovery.Recovery
	// closers run in reverse.
	closers []func()
}

func newApp(options Options) *App {
	options.Patience = cmp.Or(options.Patience, time.Minute)
	registry := prometheus.NewRegistry()
	a := &App{
		Env:      service.Env{Folder: options.Folder, Patience: options.Patience, Log: options.Log, Metrics: registry, Routes: http.NewServeMux()},
		Registry: registry, options: options,
	}
	if options.Data != "" {
		a.Disk = a.diskFull
	}
	return a
}

// Close stops all that the App started.
func (a *App) Close() {
	for _, closer := range slices.Backward(a.closers) {
		closer()
	}
	a.closers = nil
}

// orClose returns the App, or closes it if it could not be set up.
func (a *App) orClose(err error) (*App, error) {
	if err != nil {
		a.Close()
		return nil, err
	}
	return a, nil
}

func (o Options) embedsKafka() bool      { return len(o.Kafka.Brokers) == 0 }
func (o Options) embedsClickHouse() bool { return len(o.ClickHouse.Addresses) == 0 }

func (a *App) startEngines(ctx context.Context, noKafka, noClickHouse bool) error {
	engines, err := embedded.Start(ctx, embedded.Options{
		Dir: a.options.Data, NoKafka: noKafka, NoClickHouse: noClickHouse, Readers: kafka.GroupOf, Status: a.options.Status, Log: a.Log,
	})
	if err == nil {
		a.endpoints, a.closers = engines.Endpoints, append(a.closers, engines.Stop)
		a.options.Kafka.Dial = engines.DialKafka
	}
	return err
}

// openKafka prepares the connection to Kafka, and leaves its topics as they are.
func (a *App) openKafka() (err error) {
	config := a.options.Kafka
	config.Compress = !a.options.embedsKafka()
	if a.options.embedsKafka() {
		config.Brokers, config.TLS = []string{a.endpoints.Kafka()}, nil
		config.Mechanism, config.User, config.Password = embedded.KafkaMechanism, embedded.User, a.endpoints.KafkaPassword
	}
	if a.Kafka, err = kafka.Open(config, a.Log, a.Metrics); err == nil {
		a.closers = append(a.closers, a.Kafka.Close)
	}
	return err
}

func (a *App) connectKafka(ctx context.Context) error {
	if err := a.openKafka(); err != nil {
		return err
	}
	a.guard()
	return a.await(ctx, "Kafka", func(ctx context.Context) error {
		if err := a.Kafka.Ping(ctx); err != nil {
			return err
		}
		if err := a.Kafka.CreateTopics(ctx, kafka.Topics()...); err != nil {
			return err
		}
		a.Kafka.UseBrokersTime(ctx)
		return nil
	})
}

// openStore prepares the connection to ClickHouse, and leaves its tables as they are.
func (a *App) openStore() (err error) {
	config := a.options.ClickHouse
	if a.options.embedsClickHouse() {
		config = store.Config{Addresses: []string{a.endpoints.ClickHouse()}, User: embedded.User, Password: a.endpoints.ClickHousePassword}
	}
	config.Patience, config.Scratch = a.options.Patience, a.options.Kafka.Scratch
	if a.Store, err = store.Open(config); err == nil {
		a.closers = append(a.closers, a.Store.Close)
	}
	return err
}

func (a *App) connectStore(ctx context.Context) error {
	if err := a.openStore(); err != nil {
		return err
	}
	a.guard()
	return a.await(ctx, "ClickHouse", a.Store.Migrate)
}

// await tries again while an engine cannot be reached. A refusal, such as a wrong password, is final.
func (a *App) await(ctx context.Context, engine string, try func(context.Context) error) error {
	deadline := time.Now().Add(a.options.Patience)
	for tries := 0; ; tries++ {
		err := try(ctx)
		if err == nil {
			return nil
		}
		if !passing(err) || ctx.Err() != nil || time.Now().After(deadline) {
			return fmt.Errorf("cannot use %s: %w", engine, err)
		}
		if tries%40 == 0 {
			a.Log.Warn("waiting for "+engine, "error", err)
		}
		time.Sleep(250 * time.Millisecond)
	}
}

func passing(err error) bool {
	const aborted = 236 // what a ClickHouse that is going down answers
	if refusal, ok := errors.AsType[*clickhouse.Exception](err); ok {
		return refusal.Code == aborted
	}
	_, network := errors.AsType[*net.OpError](err)
	return network || kerr.IsRetriable(err) || errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, context.DeadlineExceeded)
}
