package monitor

import (
	"context"
	"errors"
	"time"
)

// PassAll runs each check once, so that a test can tell an alert that did not fire from one yet to.
// The hours are judged as at a given time, so that it does not matter if the clock's hour turns.
func (s *Service) PassAll(ctx context.Context, hoursAt time.Time) (err error) {
	for _, c := range checks {
		now := time.Now()
		if c.name == "hours" {
			now = hoursAt
		}
		err = errors.Join(err, s.pass(ctx, c, now))
	}
	return err
}
