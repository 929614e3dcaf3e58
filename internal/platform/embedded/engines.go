// Package embedded runs a Kafka broker and ClickHouse from Tollgate's own binary: on loopback,
// behind generated passwords, and for no longer than the process lives.
package embedded

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net"
	"os"
	"path/filepath"
)

// Options say where the engines keep their data, and how they report.
type Options struct {
	// Dir is the data folder. If empty, a scratch one is made, and removed when the engines stop.
	Dir string
	// NoKafka and NoClickHouse leave out an engine that a real cluster stands in for.
	NoKafka, NoClickHouse bool
	// Readers says whose losses the broker of a data folder must notice.
	Readers Readers
	// Status gets the progress of the first fetch.
	Status io.Writer
	Log    *slog.Logger
}

// Engines are a running broker and database.
type Engines struct {
	Endpoints
	// Dir is the data folder in use.
	Dir string
	// DialKafka reaches the broker from this process. It is nil if there is no broker.
	DialKafka func(ctx context.Context, network, address string) (net.Conn, error)

	scratch    bool
	broker     *broker
	clickHouse *clickHouse
}

// Start runs the engines. The caller sees to it that no other process is using the folder.
func Start(ctx context.Context, options Options) (_ *Engines, err error) {
	var library string
	if !options.NoClickHouse {
		if err := CheckCPU(); err != nil {
			return nil, err
		}
		if library, err = Engine(ctx, options.Status); err != nil {
			return nil, err
		}
	}
	e := &Engines{scratch: options.Dir == ""}
	if e.scratch {
		options.Dir, err = os.MkdirTemp("", "tollgate-")
	}
	if err == nil {
		e.Dir, err = filepath.Abs(options.Dir)
	}
	if err != nil {
		return nil, err
	}
	defer func() {
		if err != nil {
			e.Stop()
		}
	}()
	// An earlier run's ports and passwords are kept, for the other processes that hold them.
	if e.Endpoints, err = ReadEndpoints(e.Dir); errors.Is(err, os.ErrNotExist) {
		e.Endpoints = newEndpoints()
	} else if err != nil {
		return nil, err
	}
	if err = e.choosePorts(options); err != nil {
		return nil, err
	}
	if !options.NoKafka {
		if e.broker, err = startBroker(e.Dir, e.scratch, e.Endpoints, options); err != nil {
			return nil, fmt.Errorf("starting the embedded Kafka broker: %w", err)
		}
		e.DialKafka = e.broker.door.dial
	}
	if !options.NoClickHouse {
		database := &clickHouse{library: library, Dir: filepath.Join(e.Dir, "clickhouse"), Endpoints: e.Endpoints}
		if e.scratch {
			database.Scratch = e.Dir
		}
		if err = database.start(ctx, options.Log); err != nil {
			return nil, err
		}
		e.clickHouse = database
	}
	return e, e.write(e.Dir)
}

// Stop ends both engines.
func (e *Engines) Stop() {
	if e.clickHouse != nil {
		e.clickHouse.stop()
	}
	if e.broker != nil {
		e.broker.stop()
	}
	if e.scratch {
		_ = os.RemoveAll(e.Dir) // the system clears its temporary folder in the end
	}
}
