// Package store keeps what is measured or issued in ClickHouse. Every write is safe to repeat,
// and nothing is ever incremented.
package store

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"regexp"
	"sync"
	"sync/atomic"
	"time"

	"github.com/ClickHouse/clickhouse-go/v2"
	"github.com/ClickHouse/clickhouse-go/v2/ext"
	"github.com/ClickHouse/clickhouse-go/v2/lib/driver"
	"golang.org/x/sync/semaphore"

	"tollgate.example/tollgate/pkg/rating"
)

// Config says how to reach ClickHouse, over its native protocol.
type Config struct {
	// Addresses are one server's, or those of every replica.
	Addresses      []string
	TLS            *tls.Config
	User, Password string
	// Database holds the views. The tables are in another, named like it with _store added.
	Database string
	// Replicated makes replicated tables, and waits for a majority to have each write.
	Replicated bool
	// Scratch says that the database is thrown away after one run, so that no write need wait for the disk.
	Scratch bool
	// Compress is worth its CPU on a network, but not on loopback.
	Compress bool
	// Patience is how long to wait for a lease that stays with one holder. Zero is until the lease runs out.
	Patience time.Duration
}

// A Store is a connection to the database. It is safe for many goroutines.
type Store struct {
	config Config
	conn   driver.Conn
	// abandoned is the holder of a lease that this process is done with, and could not give up.
	abandoned atomic.Uint64
	// refreshing is held to work out totals, so that no two goroutines do the same hours.
	refreshing *semaphore.Weighted

	mu    sync.Mutex
	cards map[uint64]*rating.Card
}

var plainName = regexp.MustCompile(`^[A-Za-z][A-Za-z0-9_]{0,47}$`)

// Open prepares a connection. Call Migrate before any other use.
func Open(config Config) (*Store, error) {
	config.Database = cmp.Or(config.Database, "tollgate")
	if !plainName.MatchString(config.Database) {
		return nil, fmt.Errorf("database name %q is not usable; keep to letters, digits and _", config.Database)
	}
	s := &Store{config: config, refreshing: semaphore.NewWeighted(1)}
	if !config.Replicated {
		var err error
		s.conn, err = s.connect(config.Addresses, s.tables())
		return s, err
	}
	all := &replicas{}
	for _, address := range config.Addresses {
		server, err := s.connect([]string{address}, s.tables())
		if err != nil {
			return nil, errors.Join(err, all.Close())
		}
		all.servers = append(all.servers, server)
	}
	all.Conn, s.conn = all.servers[0], all
	return s, nil
}

func (s *Store) tables() string { return s.config.Database + "_store" }

func (s *Store) connect(addresses []string, database string) (driver.Conn, error) {
	options := &clickhouse.Options{
		Addr:        addresses,
		TLS:         s.config.TLS,
		Auth:        clickhouse.Auth{Database: database, Username: s.config.User, Password: s.config.Password},
		DialTimeout: 10 * time.Second,
		ReadTimeout: 30 * time.Minute,
		// The console's readers alone can hold 16, and the default of 10 would leave billing none.
		MaxOpenConns: 48,
		MaxIdleConns: 10,
		Settings: clickhouse.Settings{
			// An insert must be on disk when it returns, and never taken for a repeat of another.
			"async_insert":       0,
			"insert_deduplicate": 0,
		},
	}
	if s.config.Replicated {
		options.Settings["insert_quorum"] = "auto"
	}
	if s.config.Compress {
		options.Compression = &clickhouse.Compression{Method: clickhouse.CompressionLZ4}
	}
	return clickhouse.Open(options)
}

// Close drops the connection.
func (s *Store) Close() { _ = s.conn.Close() }

// Ping checks that the server answers.
func (s *Store) Ping(ctx context.Context) error { return s.conn.Ping(ctx) }

// Now returns the server's time, which is the one clock that all copies of a service share.
func (s *Store) Now(ctx context.Context) (now time.Time, err error) {
	err = s.conn.QueryRow(ctx, "SELECT now64(6, 'UTC')").Scan(&now)
	return now, err
}

// each runs a query, scans every row into the same places, and calls row after each.
func (s *Store) each(ctx context.Context, query string, args, into []any, row func() error) error {
	// Without this, leaving early would wait for the rest of the result.
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	rows, err := s.conn.Query(ctx, query, args...)
	if err != nil {
		return fmt.Errorf("querying ClickHouse: %w", err)
	}
	for err == nil && rows.Next() {
		if err = rows.Scan(into...); err == nil {
			err = row()
		}
	}
	if err != nil {
		cancel()
		_ = rows.Close() // it can only repeat that it was cancelled
		return err
	}
	return errors.Join(rows.Close(), ctx.Err())
}

// valuesOf returns the values of a query that has one column.
func valuesOf[T any](ctx context.Context, s *Store, query string, args ...any) (values []T, err error) {
	var value T
	err = s.each(ctx, query, args, []any{&value}, func() error {
		values = append(values, value)
		return nil
	})
	return values, err
}

// withIDs sends ids beside a query, as the one-column table "wanted". A list in the query's text
// would outgrow the server's limit on its size.
func withIDs(ctx context.Context, ids []uint64) (context.Context, error) {
	table, err := ext.NewTable("wanted", ext.Column("id", "UInt64"))
	if err != nil {
		return nil, err
	}
	for _, id := range ids {
		if err := table.Append(id); err != nil {
			return nil, err
		}
	}
	return clickhouse.Context(ctx, clickhouse.WithExternalTable(table)), nil
}

// insert writes rows to a table, given with its columns, as in "cards (id, card)".
func (s *Store) insert(ctx context.Context, table string, rows [][]any) error {
	if len(rows) == 0 {
		return nil
	}
	return s.send(ctx, table, func(batch driver.Batch) error {
		for _, row := range rows {
			if err := batch.Append(row...); err != nil {
				return err
			}
		}
		return nil
	})
}

func (s *Store) send(ctx context.Context, table string, fill func(driver.Batch) error) error {
	batch, err := s.conn.PrepareBatch(ctx, "INSERT INTO "+table)
	if err == nil {
		defer batch.Close()
		err = fill(batch)
	}
	if err == nil {
		err = batch.Send()
	}
	if err != nil {
		return fmt.Errorf("writing to ClickHouse: %w", err)
	}
	return nil
}
