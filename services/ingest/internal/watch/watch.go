// Package watch reads the files of a folder as they come and grow, each record once.
//
// A file is known by its content, never by its name or inode: a mark holds the length and hash of
// what has been read, and any file that starts with those bytes is carried on from there. That one
// rule covers appending, every kind of rotation, compression and a second delivery.
package watch

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"log/slog"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"tollgate.example/tollgate/internal/files/packed"
	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/cdr/formats"
	"tollgate.example/tollgate/pkg/fault"
)

// Config names the folder.
type Config struct {
	Dir string
	// State is the file that keeps how far each file has been read.
	State string
	// Rest is how long a file must stay the same to be taken as whole.
	Rest time.Duration
}

// Check returns what is wrong with the settings.
func (c Config) Check() error {
	if info, err := os.Stat(c.Dir); err != nil || !info.IsDir() {
		return fmt.Errorf("--watch %s is not a folder; make it, or mend the name", c.Dir)
	}
	if c.State == "" {
		return errors.New("--watch needs --data or --watch-state, to keep how far each file has been read")
	}
	if c.Rest <= 0 {
		return errors.New("--watch-rest must be a time such as 5s")
	}
	dir, dirErr := filepath.Abs(c.Dir)
	state, stateErr := filepath.Abs(c.State)
	if inside, err := filepath.Rel(dir, state); err == nil && filepath.IsLocal(inside) {
		return fmt.Errorf("%s is inside the watched folder; keep --data and --watch-state outside it", c.State)
	}
	return errors.Join(dirErr, stateErr)
}

// Publish reads a source as the reading with an id, and returns once Kafka has what was read,
// even where the error is a fault.Fault. Given an id again, it must count nothing twice.
type Publish func(ctx context.Context, id uint64, source io.Reader, opts formats.Options) (result formats.Result, records int64, err error)

// A Follower follows one folder. Use it from one goroutine.
type Follower struct {
	config  Config
	publish Publish
	log     *slog.Logger
	journal *journal
	// prefix starts each source's name.
	prefix string
	files  map[string]*file
}

// A file is what is known of one path since this process started.
type file struct {
	info  fs.FileInfo
	since time.Time
	// due is when to open it though it has not changed; zero is never.
	due time.Time
	// problem is why it cannot be read under the carrier folder that was tried.
	problem string
	tried   *carrier.Folder
	// shortcut saves hashing all of a long file each time it grows.
	shortcut *shortcut
}

// Open takes up the state. Close the Follower when done.
func Open(config Config, publish Publish, log *slog.Logger) (*Follower, error) {
	dir, err := filepath.Abs(config.Dir)
	if err != nil {
		return nil, err
	}
	j, err := openJournal(config.State)
	if err != nil {
		return nil, fmt.Errorf("opening the watched folder's state: %w", err)
	}
	return &Follower{config: config, publish: publish, log: log, journal: j, prefix: filepath.Base(dir), files: map[string]*file{}}, nil
}

// Close lets go of the state.
func (f *Follower) Close() { f.journal.close() }

// Scan reads what is new in the folder, and returns the files and subfolders that cannot be read, each with why.
func (f *Follower) Scan(ctx context.Context, folder *carrier.Folder) (unreadable []string, _ error) {
	present := map[string]*file{}
	var failures []error
	walkErr := fs.WalkDir(os.DirFS(f.config.Dir), ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			failures = append(failures, fmt.Errorf("in %s: %w", f.config.Dir, err))
			unreadable = append(unreadable, err.Error())
		case name != "." && passedOver(entry.Name()):
			if entry.IsDir() {
				return fs.SkipDir
			}
		case !entry.IsDir():
			if seen := f.look(ctx, name, folder); seen != nil {
				if present[name] = seen; seen.problem != "" {
					unreadable = append(unreadable, name+": "+strings.TrimSpace(seen.problem))
				}
			}
		}
		return ctx.Err()
	})
	f.files = present
	err := errors.Join(append(failures, walkErr)...)
	if err == nil && f.journal.untidy() {
		err = f.journal.compact(present)
	}
	return unreadable, err
}

var unfinished = []string{".tmp", ".temp", ".part", ".partial", ".filepart", ".crdownload", ".swp", ".lock"}

// passedOver reports whether a name is hidden, or is one that a file has only while it is delivered.
func passedOver(name string) bool {
	return packed.Incidental(name) || slices.Contains(unfinished, strings.ToLower(path.Ext(name)))
}

// look reads a file if it has changed or is due. It gives nil for what is no file.
func (f *Follower) look(ctx context.Context, name string, folder *carrier.Folder) *file {
	info, err := os.Stat(filepath.Join(f.config.Dir, name))
	if err != nil || !info.Mode().IsRegular() {
		return nil
	}
	now, seen := time.Now(), f.files[name]
	switch {
	case seen == nil:
		seen = &file{info: info, since: now, due: now}
		if d := f.journal.done[name]; d != nil && d.Size == info.Size() && d.Modified == info.ModTime().UnixNano() {
			seen.due = time.Time{}
		}
	case !sameState(seen.info, info):
		if !os.SameFile(seen.info, info) || info.Size() <= seen.info.Size() {
			seen.shortcut = nil
		}
		seen.info, seen.since, seen.due = info, now, now
	case seen.problem != "" && seen.tried != folder:
		seen.due = now
	}
	if seen.due.IsZero() || seen.due.After(now) {
		return seen
	}

	p := &pass{Follower: f, seen: seen, path: name, folder: folder, rested: now.Sub(seen.since)}
	wait, err := p.run(ctx)
	var problem string
	if flaw, ok := errors.AsType[fault.Fault](err); ok {
		flaw.File = ""
		problem = strings.TrimPrefix(flaw.Error(), ":")
	} else if errors.Is(err, errChanged) || errors.Is(err, fs.ErrNotExist) || err != nil && ctx.Err() != nil {
		return seen
	} else if err != nil {
		// A permission or a disk can be mended with no change to the file.
		problem, wait = err.Error(), p.rested+f.config.Rest
	}
	if problem != "" && problem != seen.problem {
		f.log.Error("cannot read a watched file; it is tried again when it or the carrier folder changes", "file", p.name(), "problem", problem)
	}
	if seen.problem, seen.tried, seen.due = problem, folder, (time.Time{}); wait > 0 {
		seen.due = seen.since.Add(wait)
	}
	return seen
}

func sameState(a, b fs.FileInfo) bool {
	return os.SameFile(a, b) && a.Size() == b.Size() && a.ModTime().Equal(b.ModTime())
}
