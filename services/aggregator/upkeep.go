package aggregator

import (
	"context"
	"time"
)

const (
	totalsInterval = 2 * time.Second
	// An arrival can become visible a while after its stamp, so each sweep looks back this far
	// beyond the last, and now and then one looks at everything.
	sweepOverlap = time.Minute
	fullSweepGap = time.Hour
	longestRest  = time.Minute
	expiryEvery  = time.Hour
)

// keepTotals works out again the totals of whatever has changed. What is outdated is read from the
// store each time, so any copy can finish what a dead one left.
func (s *Service) keepTotals(ctx context.Context) error {
	var since, lastFull time.Time
	s.env.Follow(ctx, totalsInterval, "totals", func(ctx context.Context) error {
		now, err := s.env.Store.Now(ctx)
		if err != nil {
			return err
		}
		if now.Sub(lastFull) > fullSweepGap {
			since, lastFull = time.Time{}, now
		}
		began := time.Now()
		if err := s.env.Store.SweepTotals(ctx, since); err != nil {
			return err
		}
		since = now.Add(-sweepOverlap)
		// An hour that is still filling is worked out again each time, so a long rest leaves most of the database to the calls.
		select {
		case <-time.After(min(3*time.Since(began), longestRest)):
		case <-ctx.Done():
		}
		return nil
	})
	return nil
}

func (s *Service) keepRetention(ctx context.Context) error {
	s.env.Every(ctx, expiryEvery, "retention", func(ctx context.Context) error {
		months, err := s.env.Store.Expire(ctx, s.config.KeepMonths)
		if len(months) > 0 {
			s.env.Log.Info("deleted call detail past retention", "months", months)
		}
		return err
	})
	return nil
}
