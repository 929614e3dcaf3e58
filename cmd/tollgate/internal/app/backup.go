package app

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"tollgate.example/tollgate/internal/files/safefile"
	"tollgate.example/tollgate/internal/pipeline"
	"tollgate.example/tollgate/internal/platform/embedded"
)

// Backup waits until all that was accepted is stored, and writes the embedded database to a file.
func (a *App) Backup(ctx context.Context, to string) error {
	if err := pipeline.Drain(ctx, a.Env); err != nil {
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
	if info, err := os.Stat(from); err != nil || info.IsDir() {
		return 0, fmt.Errorf("%s is not a file; name one that 'tollgate backup' wrote", from)
	}
	if len(contents(options.Data)) > 0 {
		return 0, fmt.Errorf("%s is not empty; restore into a new data folder", options.Data)
	}
	a := newApp(options)
	defer a.Close()
	if err := a.ownData(ctx); err != nil {
		return 0, err
	}
	// Half a database must not be mistaken for a whole one, even after a crash.
	mark := filepath.Join(options.Data, restoreMark)
	if err = safefile.Write(mark, 0o600, nil); err == nil {
		err = a.withArchive(func(archive string) error { return a.restore(ctx, from, archive) })
	}
	if err == nil {
		calls, err = a.Store.StoredCalls(ctx)
	}
	if a.Close(); err == nil {
		return calls, os.Remove(mark)
	}
	// The folder itself stays, since it may be a mount point or a link.
	for _, name := range contents(options.Data) {
		err = errors.Join(err, os.RemoveAll(filepath.Join(options.Data, name)))
	}
	return 0, err
}

func (a *App) restore(ctx context.Context, from, archive string) error {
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
		return fmt.Errorf("%s is not a whole Tollgate backup, or there is no room for it: %w", from, err)
	}
	return a.Store.Migrate(ctx)
}

// contents names what is in a folder, but for what a new disk comes with.
func contents(dir string) (names []string) {
	entries, _ := os.ReadDir(dir) // one that cannot be read cannot be restored into either
	for _, entry := range entries {
		if entry.Name() != "lost+found" {
			names = append(names, entry.Name())
		}
	}
	return names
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
