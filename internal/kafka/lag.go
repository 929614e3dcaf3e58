package kafka

import (
	"context"
	"fmt"
	"time"

	"github.com/twmb/franz-go/pkg/kadm"
)

// Progress is how a stage stands.
type Progress struct {
	// Lag counts the messages that it has yet to finish.
	Lag int64
	// Mark changes whenever it finishes any.
	Mark int64
}

// Progress returns how a stage stands, over all its copies.
func (k *Kafka) Progress(ctx context.Context, s Stage) (progress Progress, err error) {
	positions, err := k.positions(ctx, s)
	for _, p := range positions {
		progress.Lag += p.behind(p.end)
		progress.Mark += p.committed
	}
	return progress, err
}

// Lag returns how many messages a stage has yet to finish.
func (k *Kafka) Lag(ctx context.Context, s Stage) (int64, error) {
	progress, err := k.Progress(ctx, s)
	return progress.Lag, err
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
	var first map[partition]position
	last, deadline := int64(-1), time.Now().Add(patience)
	look := func() (lag int64, err error) {
		ctx, cancel := context.WithTimeout(ctx, min(patience, 10*time.Second))
		defer cancel()
		positions, err := k.positions(ctx, s)
		if err != nil {
			return 0, err
		}
		if first == nil {
			first = positions
		}
		for in, p := range positions {
			lag += p.behind(first[in].end)
		}
		return lag, nil
	}
	for pause := 5 * time.Millisecond; ; pause = min(pause+time.Millisecond, 100*time.Millisecond) {
		lag, err := look()
		switch {
		case err == nil && lag <= slack:
			return nil
		case err == nil && lag != last:
			last, deadline = lag, time.Now().Add(patience)
		case time.Now().Before(deadline):
		case err != nil:
			return fmt.Errorf("asking Kafka how far the %s has got: %w", s.Name, err)
		default:
			return fmt.Errorf("the %s is %d messages behind, and has not moved for %s; %s", s.Name, lag, patience, k.Remedy(ctx, s))
		}
		if !sleep(ctx, pause) {
			return context.Cause(ctx)
		}
	}
}

// Remedy says what to do about a stage that does not move.
func (k *Kafka) Remedy(ctx context.Context, s Stage) string {
	remedy := "check that it is running, and read its log"
	ctx, cancel := context.WithTimeout(ctx, 2*time.Second)
	defer cancel()
	// If Kafka does not answer these, the general advice stands.
	positions, _ := k.positions(ctx, s)
	stable, _ := k.admin.ListCommittedOffsets(ctx, k.names(s.Topics)...)
	stable.Each(func(open kadm.ListedOffset) {
		if p := positions[partition{open.Topic, open.Partition}]; open.Err == nil && open.Offset < p.end {
			remedy = fmt.Sprintf("a producer's open transaction on %s, partition %d, hides the messages after it; have that producer end it",
				open.Topic, open.Partition)
		}
	})
	return remedy
}
