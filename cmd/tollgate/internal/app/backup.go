package app

import (
	"context"
	"fmt"

	"tollgate.example/tollgate/internal/pipeline"
	"tollgate.example/tollgate/internal/platform/backup"
	"tollgate.example/tollgate/internal/store"
)

// Backup waits until all that was accepted is stored, and writes the embedded database to a file.
func (a *App) Backup(ctx context.Context, to string) error {
	return backup.Write(a.options.Data, to, func(archive string) error {
		if err := pipeline.Drain(ctx, a.Env); err != nil {
			return err
		}
		return a.Store.Backup(ctx, archive)
	})
}

// Restore makes a new data folder from a backup, and lets inspect read the database before it is stopped.
func Restore(ctx context.Context, options Options, from string, inspect func(*store.Store) error) error {
	if err := backup.CheckNew(options.Data, from); err != nil {
		return err
	}
	a := newApp(options)
	defer a.Close()
	if err := a.ownData(ctx); err != nil {
		return err
	}
	return backup.Restore(options.Data, from, func(archive string) error {
		defer a.Close()
		if err := a.startEngines(ctx, false, false); err != nil {
			return err
		}
		if err := a.openStore(); err != nil {
			return err
		}
		if err := a.Store.Restore(ctx, archive); err != nil {
			return fmt.Errorf("%s is not a whole Tollgate backup, or there is no room for it: %w", from, err)
		}
		if err := a.Store.Migrate(ctx); err != nil {
			return err
		}
		return inspect(a.Store)
	})
}
