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
	idleSlowdown = 10
	longestRest  = time.Minute
	lookInterval = time.Second
)

// An Activity says whether the store or the carrier folder has changed lately. While neither has, one
// cheap look each second stands in for the many queries of the chores. A nil Activity is always busy.
type Activity struct {
	mu sync.Mutex
	// resumed is nil while busy. Otherwise it is closed at the next change.
	resumed chan struct{}
}

// Watch looks for changes until ctx ends.
func (a *Activity) Watch(ctx context.Context, env Env) {
	var parts uint64
	folder, changed := env.Folder.Current(), time.Now()
	env.Every(ctx, lookInterval, "activity", func(ctx context.Context) error {
		ctx, cancel := context.WithTimeout(ctx, idleAfter)
		defer cancel()
		now, err := env.Store.PartsDigest(ctx)
		if err != nil || now != parts || env.Folder.Current() != folder {
			parts, folder, changed = now, env.Folder.Current(), time.Now()
		}
		a.set(time.Since(changed) >= idleAfter)
		return err
	})
}

func (a *Activity) set(idle bool) {
	a.mu.Lock()
	defer a.mu.Unlock()
	switch {
	case idle && a.resumed == nil:
		a.resumed = make(chan struct{})
	case !idle && a.resumed != nil:
		close(a.resumed)
		a.resumed = nil
	}
}

// rest returns at once while busy. Otherwise it waits for a change, but no longer than a time.
func (a *Activity) rest(ctx context.Context, longest time.Duration) {
	if a == nil {
		return
	}
	a.mu.Lock()
	resumed := a.resumed
	a.mu.Unlock()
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
