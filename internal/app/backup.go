package app

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"tollgate.example/tollgate/internal/embedded"
	"tollgate.example/tollgate/internal/safefile"
)

// Backup waits until all that was accepted is stored, and writes the embedded database to a file.
func (a *App) Backup(ctx context.Context, to string) error {
	if err := a.Drain(ctx); err != nil {
		return err
	}
	return a.withArchive(func(archive string) error {
		if err := a.Store.Backup(ctx, archive); err != nil {
			return fmt.Errorf("backing up ClickHouse: %w", err)
		}
		return copyFile(archive, to)
	})
}

// Restore makes a new data folder from a backup, and returns how many calls it holds.
func Restore(ctx context.Context, options Options, from string) (calls int64, err error) {
	if entries, _ := os.ReadDir(options.Data); len(entries) > 0 { // one that cannot be read fails below
		return 0, fmt.Errorf("%s is not empty; restore into a new data folder", options.Data)
	}
	a := newApp(options)
	defer a.Close()
	if err := a.ownData(ctx); err != nil {
		return 0, err
	}
	err = a.withArchive(func(archive string) error {
		if err := copyFile(from, archive); err != nil {
			return err
		}
		if err := a.startEngines(ctx, false, false); err != nil {
			return err
		}
		if err := a.openStore(); err != nil {
			return err
		}
		if err := a.Store.Restore(ctx, archive); err != nil {
			return fmt.Errorf("%s is not a whole Tollgate backup: %w", from, err)
		}
		return a.Store.Migrate(ctx)
	})
	if err != nil {
		// Half a database must not be mistaken for a whole one. The folder was empty before.
		a.Close()
		return 0, errors.Join(err, os.RemoveAll(options.Data))
	}
	return a.Store.StoredCalls(ctx)
}

// withArchive lends a path that the embedded ClickHouse may use, and removes it after.
func (a *App) withArchive(use func(path string) error) error {
	dir, err := embedded.BackupDir(a.options.Data)
	if err != nil {
		return err
	}
	archive := filepath.Join(dir, rand.Text()+".tar")
	defer os.Remove(archive)
	return use(archive)
}

func copyFile(from, to string) error {
	file, err := os.Open(from)
	if err != nil {
		return err
	}
	defer file.Close()
	return safefile.Fill(to, 0o600, func(w io.Writer) error {
		_, err := io.Copy(w, file)
		return err
	})
}
