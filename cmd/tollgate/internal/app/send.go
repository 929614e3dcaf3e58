package app

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"tollgate.example/tollgate/internal/billing/loads"
	"tollgate.example/tollgate/internal/platform/backup"
	"tollgate.example/tollgate/internal/store"
	"tollgate.example/tollgate/internal/terminal/progress"
	"tollgate.example/tollgate/pkg/fault"
	"tollgate.example/tollgate/services/ingest"
)

// Sent is what became of some files.
type Sent struct {
	// Loads are in the order of the files.
	Loads []store.Load
	// Rejects are the first of each load's.
	Rejects fault.List
	// Unread are the files of which nothing could be read.
	Unread fault.List
}

// AttachOrCreate is Attach, but makes the data folder if there is none.
func AttachOrCreate(ctx context.Context, options Options) (*App, error) {
	if _, err := os.Stat(filepath.Join(options.Data, enginesLock)); options.Data == "" || err == nil {
		return Attach(ctx, options)
	}
	if err := os.MkdirAll(options.Data, 0o700); err != nil {
		return nil, fmt.Errorf("--data: %w", err)
	}
	if err := backup.CheckFinished(options.Data); err != nil {
		return nil, err
	}
	a := newApp(options)
	first, err := a.tryLock(ctx, enginesLock, lockRetry)
	if err == nil && !first {
		return Attach(ctx, options)
	}
	if err == nil {
		err = a.startEngines(ctx, !options.embedsKafka(), !options.embedsClickHouse())
	}
	if err == nil {
		err = a.connect(ctx, true)
	}
	return a.orClose(err)
}

// Send loads files, and returns once their records are stored and counted.
func (a *App) Send(ctx context.Context, files Files, labels ingest.Labels) (sent Sent, err error) {
	// The App may run an ingest of its own, whose metrics have the same names.
	env := a.Env
	env.Metrics = nil
	in, folder := ingest.New(env, ingest.Config{}), a.Folder.Current()
	bar := progress.Bytes(a.options.Status, "Sending", files.size)
	defer bar.Close()
	var ids []uint64
	err = files.each(bar, func(name string, file io.Reader) error {
		receipt, err := in.Send(ctx, file, folder.ReadOptions(name), labels)
		if f, unreadable := errors.AsType[fault.Fault](err); unreadable {
			f.File = cmp.Or(f.File, name)
			sent.Unread.Add(f)
			return nil
		}
		ids = append(ids, receipt.GetReading())
		return err
	})
	if err != nil {
		return sent, errors.Join(a.DiskFull(), fmt.Errorf("%w; send the files again, since no call is billed twice", err))
	}
	if bar.Close(); len(ids) == 0 {
		return sent, nil
	}
	sent.Loads, err = loads.Stored(ctx, a.Books(), ids)
	if err != nil {
		return sent, err
	}
	slices.Reverse(sent.Loads)
	for _, l := range sent.Loads {
		if l.Rejected+l.Halves == 0 {
			continue
		}
		rejects, err := a.Store.FindRejects(ctx, store.RejectFilter{Load: l.ID, Limit: rejectsShown})
		if err != nil {
			return sent, err
		}
		for _, r := range rejects {
			sent.Rejects.Add(r.Fault)
		}
	}
	return sent, nil
}

const rejectsShown = 20
