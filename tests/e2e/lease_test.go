package e2e

import (
	"context"
	"sync/atomic"
	"testing"
	"time"

	"golang.org/x/sync/errgroup"

	"tollgate.example/tollgate/tests/harness"
)

func TestOneProcessPairsAtATime(t *testing.T) {
	t.Parallel()
	s := harness.Serve(t, harness.Case("first-bill", "carrier"), "--services", "none")
	// A holder that died long ago is in nobody's way.
	execute(t, s.Tables(t), "INSERT INTO pairing_turns SELECT 7, 1, 0, now() - INTERVAL 1 HOUR")
	var inside, leases atomic.Int32
	var processes errgroup.Group
	for range 12 {
		db := s.Store(t)
		processes.Go(func() error {
			return db.WithPairingLease(t.Context(), func(context.Context) error {
				defer inside.Add(-1)
				if leases.Add(1); inside.Add(1) > 1 {
					t.Error("two have the lease at once")
				}
				time.Sleep(30 * time.Millisecond)
				return nil
			})
		})
	}
	if err := processes.Wait(); err != nil || leases.Load() != 12 {
		t.Errorf("%d leases were taken: %v", leases.Load(), err)
	}
}
