package service

import (
	"context"
	"errors"
	"log/slog"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"
)

func TestAChoreRestsWhileNothingChanges(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		env := Env{Activity: &Activity{}, Log: slog.New(slog.DiscardHandler)}
		var runs atomic.Int64
		var failing atomic.Bool
		go env.Follow(t.Context(), time.Second, "chore", func(context.Context) error {
			if runs.Add(1); failing.Load() {
				return errors.New("failed")
			}
			return nil
		})
		time.Sleep(time.Second / 2)
		for _, step := range []struct {
			name          string
			idle, failing bool
			lasts         time.Duration
			runs          int64
		}{
			{"busy", false, false, 10 * time.Second, 10},
			{"idle", true, false, 25 * time.Second, 3},
			{"busy again", false, false, 10 * time.Second, 10},
			{"idle and failing", true, true, 10 * time.Second, 10},
		} {
			runs.Store(0)
			failing.Store(step.failing)
			if env.Activity.Note(); step.idle {
				env.Activity.changed = time.Now().Add(-idleAfter)
			}
			env.Activity.settle()
			time.Sleep(step.lasts)
			if synctest.Wait(); runs.Load() != step.runs {
				t.Errorf("%s: %d runs, want %d", step.name, runs.Load(), step.runs)
			}
		}
	})
}
