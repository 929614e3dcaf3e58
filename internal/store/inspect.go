package store

import (
	"context"
	"fmt"
	"time"

	"github.com/ClickHouse/clickhouse-go/v2/lib/driver"
)

// A Server is what one ClickHouse says about itself.
type Server struct {
	Address string
	// Err is set if it could not be asked.
	Err          error
	Major, Minor uint64
	// Cloud says that it is ClickHouse Cloud.
	Cloud bool
	// DatabaseEngine is that of the tables' database, or empty if there is none yet.
	DatabaseEngine string
	// Lacks are the grants that the account needs and does not have.
	Lacks []string
	// FreeBytes is the room on its fullest disk, or -1 if the account may not see it.
	FreeBytes int64
	// Replicas and ActiveReplicas are the fewest of any replicated table. ReadOnly counts the tables that take no writes.
	Replicas, ActiveReplicas, ReadOnly uint64
}

// Replicated reports whether the store is to use replicated tables.
func (s *Store) Replicated() bool { return s.config.Replicated }

// Servers asks every server about itself. It needs no migration, and changes nothing.
func (s *Store) Servers(ctx context.Context) (servers []Server) {
	for _, address := range s.config.Addresses {
		server := Server{Address: address}
		conn, err := s.connect([]string{address}, "")
		if err == nil {
			err = s.inspect(ctx, conn, &server)
			_ = conn.Close()
		}
		server.Err = err
		servers = append(servers, server)
	}
	return servers
}

func (s *Store) grants() []string {
	grants := []string{
		"SELECT, INSERT, ALTER, CREATE DATABASE, CREATE TABLE, CREATE VIEW, CHECK ON " + s.tables() + ".*",
		"SELECT, CREATE DATABASE, CREATE VIEW, DROP VIEW ON " + s.config.Database + ".*",
		"SELECT ON system.parts",
		"SELECT ON system.detached_parts",
	}
	if s.config.Replicated {
		grants = append(grants, "SELECT ON system.replicas", "SYSTEM SYNC REPLICA ON "+s.tables()+".*")
	}
	return grants
}

func (s *Store) inspect(ctx context.Context, conn driver.Conn, server *Server) error {
	err := conn.QueryRow(ctx, `
		SELECT toUInt64(splitByChar('.', version())[1]), toUInt64(splitByChar('.', version())[2]),
			toBool((SELECT count() FROM system.settings WHERE name = 'cloud_mode' AND value = '1')),
			(SELECT any(engine) FROM system.databases WHERE name = ?)`, s.tables(),
	).Scan(&server.Major, &server.Minor, &server.Cloud, &server.DatabaseEngine)
	if err != nil {
		return err
	}
	for _, grant := range s.grants() {
		var granted uint8
		if err := conn.QueryRow(ctx, "CHECK GRANT "+grant).Scan(&granted); err != nil {
			return fmt.Errorf("asking for the account's grants: %w", err)
		}
		if granted == 0 {
			server.Lacks = append(server.Lacks, grant)
		}
	}
	if conn.QueryRow(ctx, "SELECT toInt64(min(unreserved_space)) FROM system.disks").Scan(&server.FreeBytes) != nil {
		server.FreeBytes = -1
	}
	if !s.config.Replicated || len(server.Lacks) > 0 {
		return nil
	}
	return conn.QueryRow(ctx, `
		SELECT toUInt64(min(total_replicas)), toUInt64(min(active_replicas)), countIf(is_readonly) FROM system.replicas WHERE database = ?`,
		s.tables()).Scan(&server.Replicas, &server.ActiveReplicas, &server.ReadOnly)
}

// LastReport returns when a watched folder last reported.
func (s *Store) LastReport(ctx context.Context, folder string) (at time.Time, err error) {
	err = s.conn.QueryRow(ctx, "SELECT max(reported_at) FROM watched WHERE folder = ?", folder).Scan(&at)
	return at, err
}
