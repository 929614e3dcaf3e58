// Package pipeline is what the services share, and what others may ask of them as a whole.
package pipeline

import (
	"context"

	"tollgate.example/tollgate/internal/pipeline/pairing"
	"tollgate.example/tollgate/internal/pipeline/service"
)

// Drain waits until all that was accepted before now has been stored, and its halves paired.
func Drain(ctx context.Context, env service.Env) error {
	drain := func(ctx context.Context) error {
		if err := env.Kafka.Drain(ctx, env.Patience); err != nil {
			return err
		}
		return env.Store.CatchUp(ctx)
	}
	if err := drain(ctx); err != nil {
		return err
	}
	return pairing.Finish(ctx, env, drain)
}
