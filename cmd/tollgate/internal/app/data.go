package app

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/gofrs/flock"

	"tollgate.example/tollgate/internal/platform/backup"
	"tollgate.example/tollgate/internal/platform/embedded"
)

// A data folder has two locks, which the system lets go of when a process dies. Whoever runs the
// engines holds the first. A serve holds the second too, and so says that others may use them.
const (
	enginesLock = "engines.lock"
	serveLock   = "serve.lock"

	lockRetry = 50 * time.Millisecond
)

// tryLock takes a lock until the App closes, waiting for it no longer than ctx lasts.
func (a *App) tryLock(ctx context.Context, name string, wait time.Duration) (bool, error) {
	lock := flock.New(filepath.Join(a.options.Data, name), flock.SetPermissions(0o600))
	waiting, cancel := context.WithTimeout(ctx, wait)
	defer cancel()
	locked, err := lock.TryLockContext(waiting, lockRetry)
	if locked {
		a.closers = append(a.closers, func() { _ = lock.Close() }) // exiting lets go of it too
	}
	if errors.Is(err, context.DeadlineExceeded) {
		err = ctx.Err()
	}
	return locked, err
}

// ownData makes this process the data folder's one serve.
func (a *App) ownData(ctx context.Context) error {
	if err := os.MkdirAll(a.options.Data, 0o700); err != nil {
		return fmt.Errorf("--data: %w", err)
	}
	if err := backup.CheckFinished(a.options.Data); err != nil {
		return err
	}
	// A command that looks for a serve holds the lock for an instant.
	if locked, err := a.tryLock(ctx, serveLock, 10*lockRetry); err != nil {
		return err
	} else if !locked {
		return fmt.Errorf("another tollgate serve is using %s; stop it, or give this one a data folder of its own", a.options.Data)
	}
	if locked, err := a.tryLock(ctx, enginesLock, a.options.Patience); err != nil {
		return err
	} else if !locked {
		return fmt.Errorf("another tollgate command is using %s; try again when it has finished", a.options.Data)
	}
	return nil
}

func served(data string) (bool, error) {
	lock := flock.New(filepath.Join(data, serveLock), flock.SetPermissions(0o600))
	defer lock.Close()
	free, err := lock.TryRLock()
	return !free, err
}

// joinData uses the engines of the data folder's serve or, with none running, starts them.
func (a *App) joinData(ctx context.Context, needKafka bool) (alone bool, err error) {
	data := a.options.Data
	if err := backup.CheckFinished(data); err != nil {
		return false, err
	}
	for waited := time.Duration(0); ; waited += lockRetry {
		if _, err := os.Stat(filepath.Join(data, enginesLock)); err != nil {
			return false, fmt.Errorf("%s is not a data folder; name the one that was given to 'tollgate serve' or 'tollgate send'", data)
		}
		running, err := served(data)
		if err != nil {
			return false, err
		}
		if !running {
			if alone, err = a.tryLock(ctx, enginesLock, lockRetry); err != nil {
				return false, err
			} else if !alone {
				if waited == time.Second {
					fmt.Fprintf(a.options.Status, "Waiting for another tollgate command to finish with %s.\n", data)
				}
				continue
			}
		}
		a.endpoints, err = embedded.ReadEndpoints(data)
		if err == nil {
			break
		}
		if alone || waited > a.options.Patience || ctx.Err() != nil {
			return false, err
		}
		time.Sleep(lockRetry) // the serve is starting for the first time
	}
	switch {
	case a.options.embedsKafka() && a.endpoints.KafkaPort == 0 && needKafka:
		return false, fmt.Errorf("%s is served with --kafka; give the same here", data)
	case a.options.embedsClickHouse() && a.endpoints.ClickHousePort == 0:
		return false, fmt.Errorf("%s is served with --clickhouse; give the same here", data)
	case !alone:
		return false, nil
	}
	// The folder goes on saying which engines its serve runs.
	return true, a.startEngines(ctx, a.endpoints.KafkaPort == 0, a.endpoints.ClickHousePort == 0)
}
