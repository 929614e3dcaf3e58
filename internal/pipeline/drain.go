// Package pipeline is what the services share, and what others may ask of them as a whole.
package pipeline

import (
	"context"
	"errors"
	"fmt"
	"time"

	"tollgate.example/tollgate/internal/pipeline/pairing"
	"tollgate.example/tollgate/internal/pipeline/service"
)

// Drain waits until all that was accepted before now has been stored, and its halves paired.
// What an engine has lost is by then brought back, or on record.
func Drain(ctx context.Context, env service.Env) error {
	watched, giveUp := context.WithCancelCause(ctx)
	defer giveUp(nil)
	go watchStore(watched, env, giveUp)

	settle := env.Settle
	if settle == nil {
		settle = env.Drain
	}
	err := settle(watched)
	if err == nil {
		err = pairing.Finish(watched, env, env.Drain)
	}
	if err == nil || ctx.Err() != nil {
		return err
	}
	if silence := context.Cause(watched); silence != nil {
		err = silence
	}
	return errors.Join(env.DiskFull(), err)
}

// watchStore gives up once ClickHouse has not answered for the patience. A query by itself would wait half an hour.
func watchStore(ctx context.Context, env service.Env, giveUp context.CancelCauseFunc) {
	for answered := time.Now(); ; {
		select {
		case <-time.After(env.Patience / 4):
		case <-ctx.Done():
			return
		}
		ping, cancel := context.WithDeadline(ctx, answered.Add(env.Patience))
		if env.Store.Ping(ping) == nil {
			answered = time.Now()
		}
		if cancel(); time.Since(answered) >= env.Patience {
			giveUp(fmt.Errorf("ClickHouse has not answered for %s", env.Patience))
		}
	}
}
