package kafka

import (
	"context"
	"fmt"
	"time"
)

const (
	paceEvery = 16
	// paceSlack is about three of the aggregator's inserts, so that it never waits for work.
	paceSlack    = 128
	pacePatience = time.Minute
)

// pace bounds what a scratch broker holds, whose disk may well be memory. It is called before each
// message enters the pipeline: now and then it waits for the services, and deletes what they have finished.
func (k *Kafka) pace(ctx context.Context) error {
	if k.entered.Add(1)%paceEvery != 0 {
		return nil
	}
	for _, s := range AfterIngest {
		if err := k.catchUp(ctx, s, paceSlack, pacePatience); err != nil {
			return err
		}
		// Whatever is not deleted now, such as before the stage's first commit, is deleted next time.
		if finished, err := k.admin.FetchOffsets(ctx, k.group(s)); err == nil && len(finished) > 0 {
			if _, err := k.admin.DeleteRecords(ctx, finished.Offsets()); err != nil {
				return fmt.Errorf("deleting finished messages: %w", err)
			}
		}
	}
	return nil
}
