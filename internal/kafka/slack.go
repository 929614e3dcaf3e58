package kafka

import (
	"context"
	"time"
)

// AwaitSlack waits until no stage after ingest is more than some messages behind where it should be now.
func (k *Kafka) AwaitSlack(ctx context.Context, slack int64, patience time.Duration) error {
	for _, s := range AfterIngest {
		if err := k.catchUp(ctx, s, slack, patience); err != nil {
			return err
		}
	}
	return nil
}
