package corrections

import (
	"context"
	"math/rand/v2"
	"sync"
	"time"

	"tollgate.example/tollgate/internal/store"
	"tollgate.example/tollgate/internal/terminal/progress"
	"tollgate.example/tollgate/pkg/calendar"
)

// giveNotice tells other processes that this one is at work on some days, until end is called. If another
// was there first, it waits for that one instead of doing the same work beside it, and reports that it waited.
func (c *CatchUp) giveNotice(ctx context.Context, days calendar.Period) (end func(), waited bool, err error) {
	notice := store.Checker{ID: rand.Uint64(), Network: c.folder.Network, Days: days}
	if notice.Began, err = c.db.Now(ctx); err != nil {
		return nil, false, err
	}
	if err := c.db.SaveChecker(ctx, notice); err != nil {
		return nil, false, err
	}
	renewing, stop := context.WithCancel(ctx)
	var renewer sync.WaitGroup
	renewer.Go(func() {
		// A notice that cannot be saved lapses, which at worst has the work done twice.
		for sleep(renewing, store.CheckerLapse/3) == nil {
			_ = c.db.SaveChecker(renewing, notice)
		}
		ended := notice
		ended.Done = true
		_ = c.db.SaveChecker(ctx, ended)
	})
	end = func() {
		stop()
		renewer.Wait()
	}
	if waited, err = c.awaitEarlier(ctx, notice); err != nil {
		end()
	}
	return end, waited, err
}

// awaitEarlier stops waiting after the patience, since a serve gives way to live calls and may be slow.
func (c *CatchUp) awaitEarlier(ctx context.Context, notice store.Checker) (waited bool, err error) {
	defer progress.Spin(c.status, "Waiting while the carrier folder's changes are applied")()
	for deadline := time.Now().Add(c.env.Patience); time.Now().Before(deadline); waited = true {
		preceded, err := c.db.Preceded(ctx, notice)
		if err != nil || !preceded {
			return waited, err
		}
		if err := sleep(ctx, 100*time.Millisecond); err != nil {
			return waited, err
		}
	}
	return waited, nil
}
