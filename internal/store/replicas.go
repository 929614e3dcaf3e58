package store

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/ClickHouse/clickhouse-go/v2/lib/driver"
)

// CatchUp waits until whatever is read next has all that any replica has stored.
func (s *Store) CatchUp(ctx context.Context) error {
	r, replicated := s.conn.(*replicas)
	if !replicated {
		return nil
	}
	server, err := r.pick(ctx)
	if err != nil {
		return err
	}
	return syncReplica(ctx, server)
}

func syncReplica(ctx context.Context, server driver.Conn) error {
	var tables []string
	if err := server.QueryRow(ctx, "SELECT groupArray(table) FROM system.replicas WHERE database = currentDatabase()").Scan(&tables); err != nil {
		return err
	}
	for _, table := range tables {
		if err := server.Exec(ctx, "SYSTEM SYNC REPLICA `"+table+"` LIGHTWEIGHT"); err != nil {
			return fmt.Errorf("waiting for the replica of %s: %w", table, err)
		}
	}
	return nil
}

// replicas sends every statement to one server for as long as it answers, and brings the next one up
// to date before it takes over. The driver would pick a server for each statement, so that a read
// could reach one that is behind.
type replicas struct {
	// Conn is the first server, for what is no statement.
	driver.Conn
	servers []driver.Conn

	mu      sync.RWMutex
	current int
}

// replicaPatience is how long a server has to answer before another is tried.
const replicaPatience = 10 * time.Second

func answers(ctx context.Context, server driver.Conn) error {
	ctx, cancel := context.WithTimeout(ctx, replicaPatience)
	defer cancel()
	return server.Ping(ctx)
}

func (r *replicas) pick(ctx context.Context) (driver.Conn, error) {
	r.mu.RLock()
	current := r.current
	r.mu.RUnlock()
	err := answers(ctx, r.servers[current])
	if err == nil || ctx.Err() != nil {
		return r.servers[current], err
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.current != current {
		return r.servers[r.current], nil
	}
	for step := 1; step < len(r.servers); step++ {
		next := (current + step) % len(r.servers)
		failure := answers(ctx, r.servers[next])
		if failure == nil {
			failure = syncReplica(ctx, r.servers[next])
		}
		if failure == nil {
			r.current = next
			return r.servers[next], nil
		}
		err = errors.Join(err, failure)
	}
	return nil, err
}

func (r *replicas) Query(ctx context.Context, query string, args ...any) (driver.Rows, error) {
	server, err := r.pick(ctx)
	if err != nil {
		return nil, err
	}
	return server.Query(ctx, query, args...)
}

func (r *replicas) QueryRow(ctx context.Context, query string, args ...any) driver.Row {
	server, err := r.pick(ctx)
	if err != nil {
		return failedRow{err}
	}
	return server.QueryRow(ctx, query, args...)
}

func (r *replicas) Select(ctx context.Context, into any, query string, args ...any) error {
	server, err := r.pick(ctx)
	if err != nil {
		return err
	}
	return server.Select(ctx, into, query, args...)
}

func (r *replicas) Exec(ctx context.Context, query string, args ...any) error {
	server, err := r.pick(ctx)
	if err != nil {
		return err
	}
	return server.Exec(ctx, query, args...)
}

func (r *replicas) PrepareBatch(ctx context.Context, query string, options ...driver.PrepareBatchOption) (driver.Batch, error) {
	server, err := r.pick(ctx)
	if err != nil {
		return nil, err
	}
	return server.PrepareBatch(ctx, query, options...)
}

func (r *replicas) Ping(ctx context.Context) error {
	_, err := r.pick(ctx)
	return err
}

func (r *replicas) Close() (err error) {
	for _, server := range r.servers {
		err = errors.Join(err, server.Close())
	}
	return err
}

type failedRow struct{ err error }

func (r failedRow) Err() error           { return r.err }
func (r failedRow) Scan(...any) error    { return r.err }
func (r failedRow) ScanStruct(any) error { return r.err }
