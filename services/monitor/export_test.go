package monitor

import (
	"context"
	"errors"
	"time"
)

// PassAll runs each check once, so that a test can tell an alert that did not fire from one yet to.
func (s *Service) PassAll(ctx context.Context) (err error) {
	for _, c := range checks {
		err = errors.Join(err, s.pass(ctx, c, time.Now()))
	}
	return err
}
