package store

import (
	"context"
	"errors"
)

// Backup has the server copy the tables into an archive on its own disk.
func (s *Store) Backup(ctx context.Context, path string) error {
	return s.conn.Exec(ctx, "BACKUP DATABASE "+s.tables()+" TO File(?)", path)
}

// Restore has the server load what Backup wrote. The server must never have been migrated.
func (s *Store) Restore(ctx context.Context, path string) error {
	// The tables' database is not there to connect to yet.
	server, err := s.connect(s.config.Addresses, "")
	if err != nil {
		return err
	}
	return errors.Join(server.Exec(ctx, "RESTORE DATABASE "+s.tables()+" FROM File(?)", path), server.Close())
}

// StoredCalls counts the distinct calls in the store.
func (s *Store) StoredCalls(ctx context.Context) (calls int64, err error) {
	err = s.conn.QueryRow(ctx, "SELECT toInt64(count()) FROM calls FINAL WHERE "+stands+finalByMonth).Scan(&calls)
	return calls, err
}
