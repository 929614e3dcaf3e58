package kafka

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/twmb/franz-go/pkg/kadm"
	"github.com/twmb/franz-go/pkg/kerr"
)

// Lag returns how many messages a stage has yet to finish.
func (k *Kafka) Lag(ctx context.Context, s Stage) (int64, error) {
	ends, err := k.ends(ctx, s)
	if err != nil {
		return 0, err
	}
	return k.lagBehind(ctx, s, ends)
}

func (k *Kafka) ends(ctx context.Context, s Stage) (kadm.ListedOffsets, error) {
	ends, err := k.admin.ListCommittedOffsets(ctx, k.names(s.Topics)...)
	if err == nil {
		err = ends.Error()
	}
	return ends, err
}

func (k *Kafka) lagBehind(ctx context.Context, s Stage, ends kadm.ListedOffsets) (lag int64, err error) {
	starts, err := k.admin.ListStartOffsets(ctx, k.names(s.Topics)...)
	if err = errors.Join(err, starts.Error()); err != nil {
		return 0, err
	}
	committed, err := k.admin.FetchOffsets(ctx, k.group(s))
	if err = errors.Join(err, committed.Error()); err != nil && !errors.Is(err, kerr.GroupIDNotFound) {
		return 0, err
	}
	ends.Each(func(end kadm.ListedOffset) {
		start, _ := starts.Lookup(end.Topic, end.Partition)
		done, _ := committed.Lookup(end.Topic, end.Partition)
		lag += max(end.Offset-max(done.At, start.Offset), 0)
	})
	return lag, nil
}

// Drain waits until all that Kafka had when it was called has passed through the whole pipeline.
// It gives up on a stage that makes no headway for as long as patience.
func (k *Kafka) Drain(ctx context.Context, patience time.Duration) error {
	for _, s := range Pipeline {
		// A stage commits only after writing to the next, so the next one's end now covers its work.
		if err := k.catchUp(ctx, s, 0, patience); err != nil {
			return err
		}
	}
	return nil
}

// catchUp waits until a stage has at most slack messages left of those that it has now.
func (k *Kafka) catchUp(ctx context.Context, s Stage, slack int64, patience time.Duration) error {
	var ends kadm.ListedOffsets
	least, deadline := int64(-1), time.Now().Add(patience)
	look := func() (lag int64, err error) {
		ctx, cancel := context.WithTimeout(ctx, min(patience, 10*time.Second))
		defer cancel()
		if ends == nil {
			found, err := k.ends(ctx, s)
			if err != nil {
				return 0, err
			}
			ends = found
		}
		return k.lagBehind(ctx, s, ends)
	}
	for pause := 5 * time.Millisecond; ; pause = min(pause+time.Millisecond, 100*time.Millisecond) {
		lag, err := look()
		switch {
		case err == nil && lag <= slack:
			return nil
		case err == nil && (least < 0 || lag < least):
			least, deadline = lag, time.Now().Add(patience)
		case time.Now().Before(deadline):
		case err != nil:
			return fmt.Errorf("asking Kafka how far the %s has got: %w", s.Name, err)
		default:
			return fmt.Errorf("the %s is %d messages behind, and has not moved for %s; check that it is running, and read its log", s.Name, lag, patience)
		}
		if !sleep(ctx, pause) {
			return context.Cause(ctx)
		}
	}
}
