package store

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"path"
	"slices"
	"strconv"
	"strings"
	"text/template"

	"github.com/ClickHouse/clickhouse-go/v2/lib/driver"

	"tollgate.example/tollgate/schemas"
)

// Migrate brings every replica's tables up to date. Many processes may call it at once, because
// each statement of a migration can run twice.
func (s *Store) Migrate(ctx context.Context) error {
	reached := 0
	var unreached error
	for _, address := range s.config.Addresses {
		conn, err := s.connect([]string{address}, "")
		if err != nil {
			return err
		}
		if err = conn.Ping(ctx); err != nil {
			unreached = errors.Join(unreached, fmt.Errorf("reaching ClickHouse at %s: %w", address, err))
			_ = conn.Close()
			continue
		}
		reached++
		if err = errors.Join(s.migrateServer(ctx, conn, address), conn.Close()); err != nil {
			return err
		}
	}
	// A replica that is down is brought up to date by the next start that reaches it.
	if reached <= len(s.config.Addresses)/2 {
		return unreached
	}
	return nil
}

func (s *Store) migrateServer(ctx context.Context, server driver.Conn, address string) error {
	for _, name := range []string{s.config.Database, s.tables()} {
		if err := server.Exec(ctx, "CREATE DATABASE IF NOT EXISTS "+name+" ENGINE = Atomic"); err != nil {
			return fmt.Errorf("creating database %s: %w", name, err)
		}
	}
	conn, err := s.connect([]string{address}, s.tables())
	if err != nil {
		return err
	}
	defer conn.Close()

	// Each server keeps its own record, since each makes its own tables.
	err = conn.Exec(ctx, "CREATE TABLE IF NOT EXISTS migrations (version UInt32, applied_at DateTime('UTC') DEFAULT now()) ENGINE = ReplacingMergeTree ORDER BY version")
	if err != nil {
		return fmt.Errorf("creating the table of migrations: %w", err)
	}
	var applied []uint32
	if err := conn.QueryRow(ctx, "SELECT groupUniqArray(version) FROM migrations").Scan(&applied); err != nil {
		return err
	}
	files, err := fs.Glob(schemas.ClickHouse, "clickhouse/[0-9]*.sql")
	if err != nil {
		return err
	}
	if known := versionOf(files[len(files)-1]); len(applied) > 0 && slices.Max(applied) > known {
		return fmt.Errorf("the database is from a newer Tollgate: its format is %d, and this one knows up to %d; upgrade Tollgate", slices.Max(applied), known)
	}
	if err := s.checkReplication(ctx, conn); err != nil {
		return err
	}
	for _, file := range files {
		if !slices.Contains(applied, versionOf(file)) {
			if err := s.apply(ctx, conn, file); err != nil {
				return fmt.Errorf("migration %s: %w", path.Base(file), err)
			}
		}
	}
	if s.config.Replicated {
		return keepEveryInsert(ctx, conn)
	}
	return nil
}

// keepEveryInsert stops replicated tables from dropping an insert that equals an earlier one, such as a second mark on
// the same hours. From version 26.2 the server no longer takes that from the client's insert_deduplicate.
// The tables that settle claims name a window of their own, and keep it.
func keepEveryInsert(ctx context.Context, conn driver.Conn) error {
	var tables []string
	err := conn.QueryRow(ctx, `
		SELECT groupArray(name) FROM system.tables
		WHERE database = currentDatabase() AND engine LIKE '%MergeTree' AND engine_full NOT LIKE '%deduplication_window%'`).Scan(&tables)
	for _, table := range tables {
		if err == nil {
			err = conn.Exec(ctx, "ALTER TABLE `"+table+"` MODIFY SETTING replicated_deduplication_window = 0")
		}
	}
	return err
}

// checkReplication refuses tables that were made the other way. Plain ones would each hold only some
// of the calls, and replicas that are not waited for could give a bill that lacks some.
func (s *Store) checkReplication(ctx context.Context, conn driver.Conn) error {
	var engine string
	err := conn.QueryRow(ctx, "SELECT any(engine) FROM system.tables WHERE database = currentDatabase() AND name = 'calls'").Scan(&engine)
	switch {
	case s.config.Replicated && engine == "ReplacingMergeTree":
		return fmt.Errorf("the tables of %s are not replicated; leave out --clickhouse-replicated, or name a new database", s.config.Database)
	case !s.config.Replicated && strings.HasPrefix(engine, "Replicated"):
		return fmt.Errorf("the tables of %s are replicated; add --clickhouse-replicated, and list every replica", s.config.Database)
	}
	return err
}

func versionOf(file string) uint32 {
	number, _, _ := strings.Cut(path.Base(file), "_")
	version, err := strconv.ParseUint(number, 10, 32)
	if err != nil {
		panic("migration " + file + " has no number")
	}
	return uint32(version)
}

func (s *Store) apply(ctx context.Context, conn driver.Conn, file string) error {
	statements, err := s.statements(file)
	if err != nil {
		return err
	}
	for _, statement := range statements {
		if err := conn.Exec(ctx, statement); err != nil {
			return err
		}
	}
	return conn.Exec(ctx, fmt.Sprintf("INSERT INTO migrations (version) SELECT %d", versionOf(file)))
}

// statements fills in a migration for this store.
func (s *Store) statements(file string) ([]string, error) {
	migration, err := template.New(path.Base(file)).Funcs(template.FuncMap{
		"views":  func() string { return s.config.Database },
		"tables": s.tables,
		"replacing": func(version ...string) string {
			if s.config.Replicated {
				keeper := []string{"'/tollgate/{database}/{table}'", "'{replica}'"}
				return "ReplicatedReplacingMergeTree(" + strings.Join(append(keeper, version...), ", ") + ")"
			}
			return "ReplacingMergeTree(" + strings.Join(version, ", ") + ")"
		},
		// Without these, a power cut can take rows whose offsets are committed.
		"durable": func() string {
			if s.config.Scratch {
				return "SETTINGS fsync_after_insert = 0"
			}
			return "SETTINGS fsync_after_insert = 1, fsync_part_directory = 1, min_rows_to_fsync_after_merge = 1"
		},
	}).ParseFS(schemas.ClickHouse, file)
	if err != nil {
		return nil, err
	}
	var text strings.Builder
	if err := migration.Execute(&text, nil); err != nil {
		return nil, err
	}
	if s.config.Scratch {
		// What is read once is not worth packing tightly.
		return split(strings.ReplaceAll(text.String(), "ZSTD(1)", "LZ4")), nil
	}
	return split(text.String()), nil
}

// split cuts SQL at each semicolon that ends a line.
func split(text string) []string {
	return strings.Split(strings.TrimSuffix(strings.TrimSpace(text), ";"), ";\n")
}
