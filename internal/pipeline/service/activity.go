package service

import (
	"context"
	"sync"
	"time"
)

const (
	// idleAfter is longer than any chore waits before it acts on something new.
	idleAfter = 30 * time.Second
	// A chore is this many times less frequent while nothing changes. It still runs, for what falls due by the clock alone.
	idleSlowdown                   = 10
	longestRest                    = time.Minute
	lookInterval, idleLookInterval = time.Second, 3 * time.Second
)

// An Activity says whether the store or the carrier folder has changed lately. While neither has, one
// cheap look every few seconds stands in for the many queries of the chores. A nil Activity is always busy.
type Activity struct {
	mu      sync.Mutex
	changed time.Time
	// resumed is nil while busy. Otherwise it is closed at the next change.
	resumed chan struct{}
}

// Watch looks for changes until ctx ends.
func (a *Activity) Watch(ctx context.Context, env Env) {
	var parts uint64
	folder := env.Folder.Current()
	a.Note()
	env.Every(ctx, lookInterval, "activity", func(ctx context.Context) error {
		ctx, cancel := context.WithTimeout(ctx, idleAfter)
		defer cancel()
		now, err := env.Store.PartsDigest(ctx)
		if err != nil || now != parts || env.Folder.Current() != folder {
			parts, folder = now, env.Folder.Current()
			a.Note()
		}
		a.settle()
		a.rest(ctx, idleLookInterval-lookInterval)
		return err
	})
}

// Note says that something has changed, which spares this process the wait for its next look.
func (a *Activity) Note() {
	if a == nil {
		return
	}
	a.mu.Lock()
	defer a.mu.Unlock()
	if a.changed = time.Now(); a.resumed != nil {
		close(a.resumed)
		a.resumed = nil
	}
}

func (a *Activity) settle() {
	a.mu.Lock()
	defer a.mu.Unlock()
	if a.resumed == nil && time.Since(a.changed) >= idleAfter {
		a.resumed = make(chan struct{})
	}
}

// Idle reports whether nothing has changed lately.
func (a *Activity) Idle() bool { return a.Resumed() != nil }

// Resumed returns a channel that is closed at the next change, or nil while busy.
func (a *Activity) Resumed() <-chan struct{} {
	if a == nil {
		return nil
	}
	a.mu.Lock()
	defer a.mu.Unlock()
	return a.resumed
}

// rest returns at once while busy. Otherwise it waits for a change, but no longer than a time.
func (a *Activity) rest(ctx context.Context, longest time.Duration) {
	resumed := a.Resumed()
	if resumed == nil {
		return
	}
	select {
	case <-resumed:
	case <-time.After(longest):
	case <-ctx.Done():
	}
}

// Follow is Every for a chore that works from the store and the carrier folder. It runs less often while they stay the same.
func (e Env) Follow(ctx context.Context, interval time.Duration, name string, chore func(context.Context) error) {
	e.Every(ctx, interval, name, func(ctx context.Context) error {
		err := chore(ctx)
		if err == nil {
			e.Activity.rest(ctx, min((idleSlowdown-1)*interval, longestRest))
		}
		return err
	})
}
