package service

import (
	"context"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"tollgate.example/tollgate/pkg/carrier"
)

// A Folder is the carrier folder of a running process: the last version of it that was sound.
type Folder struct {
	Dir     string
	current atomic.Pointer[carrier.Folder]
	broken  atomic.Pointer[error]

	mu sync.Mutex
	// tried is the state of the files when they were last read.
	tried string
}

// OpenFolder reads a carrier folder. The error has every fault in it.
func OpenFolder(dir string) (*Folder, error) {
	f := &Folder{Dir: dir}
	f.tried = f.state()
	loaded, err := f.load()
	f.current.Store(loaded)
	return f, err
}

func (f *Folder) load() (*carrier.Folder, error) {
	if info, err := os.Stat(f.Dir); err != nil || !info.IsDir() {
		return nil, fmt.Errorf("%s is not a folder; name a carrier folder, or start one with 'tollgate init'", f.Dir)
	}
	loaded, err := carrier.Load(os.DirFS(f.Dir))
	if err != nil {
		return nil, fmt.Errorf("the carrier folder %s has faults:\n%w", f.Dir, err)
	}
	return loaded, nil
}

// Current returns the version in use. Keep it for the whole of one piece of work.
// It is nil in a process that was given no folder.
func (f *Folder) Current() *carrier.Folder {
	if f == nil {
		return nil
	}
	return f.current.Load()
}

// Broken returns why the files on disk are not in use, or nil.
func (f *Folder) Broken() error {
	if err := f.broken.Load(); err != nil {
		return *err
	}
	return nil
}

// state sums up the files without reading them. Polling works where notification does not:
// on network mounts, and behind the links of a Kubernetes volume.
func (f *Folder) state() string {
	var state strings.Builder
	for _, dir := range []string{f.Dir, filepath.Join(f.Dir, "tariffs")} {
		entries, _ := os.ReadDir(dir) // a folder that is gone is a state too
		for _, entry := range entries {
			if info, err := os.Stat(filepath.Join(dir, entry.Name())); err == nil && !info.IsDir() {
				fmt.Fprintln(&state, entry.Name(), info.Size(), info.ModTime().UnixNano())
			}
		}
	}
	return state.String()
}

// Watch reloads the folder after each edit, until ctx ends.
func (f *Folder) Watch(ctx context.Context, log *slog.Logger) {
	const look, rest = 500 * time.Millisecond, 250 * time.Millisecond
	for wait, before := rest, ""; ; {
		select {
		case <-ctx.Done():
			return
		case <-time.After(wait):
		}
		// A file that is still being saved can be sound and yet half there, so wait for it to rest.
		if now := f.state(); now != before {
			wait, before = rest, now
		} else if wait = look; !f.hasTried(now) {
			f.Reload(log)
		}
	}
}

func (f *Folder) hasTried(state string) bool {
	f.mu.Lock()
	defer f.mu.Unlock()
	return state == f.tried
}

// Reload reads the files again if they have changed. A broken edit leaves the old version in use.
func (f *Folder) Reload(log *slog.Logger) {
	f.mu.Lock()
	defer f.mu.Unlock()
	state := f.state()
	if state == f.tried {
		return
	}
	f.tried = state
	loaded, err := f.load()
	if err != nil {
		f.broken.Store(&err)
		log.Error("the carrier folder was edited and is broken; keeping the one from before", "faults", WithoutNumbers(err.Error()))
		return
	}
	f.broken.Store(nil)
	f.current.Store(loaded)
	log.Info("reloaded the carrier folder")
}

// For returns the version to use for calls that someone wants classified under a network, which may be
// from an edit too recent to have been noticed.
func (f *Folder) For(network uint64, log *slog.Logger) *carrier.Folder {
	if network != 0 && network != f.Current().Network {
		f.Reload(log)
	}
	return f.Current()
}

// A fault quotes what was typed, which could be a phone number.
var numberLike = regexp.MustCompile(`(\d{3}\D{0,2})?\d{3}[-. ]?\d{4,}`)

// WithoutNumbers makes text fit for a log.
func WithoutNumbers(text string) string { return numberLike.ReplaceAllString(text, "[number]") }
