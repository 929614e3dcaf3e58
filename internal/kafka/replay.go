package kafka

import (
	"context"
	"fmt"
	"maps"
	"time"

	"github.com/twmb/franz-go/pkg/kgo"
)

// Replay hands a consumer, once more, every message that its stage has finished and that Kafka still has.
// It leaves the stage's group alone, so it can run beside it.
func (k *Kafka) Replay(ctx context.Context, c Consumer, patience time.Duration) error {
	left, err := k.finished(ctx, c.Stage, patience)
	if err != nil || len(left) == 0 {
		return err
	}
	from := map[string]map[int32]kgo.Offset{}
	for in := range left {
		if from[in.topic] == nil {
			from[in.topic] = map[int32]kgo.Offset{}
		}
		from[in.topic][in.number] = kgo.NewOffset().AtStart()
	}
	client, err := k.newClient(append(fetchOptions(), kgo.ConsumePartitions(from))...)
	if err != nil {
		return err
	}
	defer client.Close()

	handle, problems := k.recordingLosses(c.Handle), k.reporter(c.Stage)
	for moved := time.Now(); len(left) > 0; {
		records := gather(ctx, client, c, problems, realignEvery)
		if len(records) > 0 {
			moved = time.Now()
			err = handleOnce(ctx, handle, k.messages(records), k.NewWriter())
		} else {
			err = k.forgetGone(ctx, c.Stage, left, patience)
		}
		if err != nil {
			return err
		}
		for _, r := range records {
			if in := (partition{r.Topic, r.Partition}); r.Offset+1 >= left[in] {
				delete(left, in)
			}
		}
		if time.Since(moved) > patience {
			return fmt.Errorf("no message has come from Kafka for %s", patience)
		}
	}
	return nil
}

// finished returns the offset up to which a stage has finished each partition that still has some of those messages.
func (k *Kafka) finished(ctx context.Context, s Stage, patience time.Duration) (map[partition]int64, error) {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	positions, err := k.positions(ctx, s)
	ends := map[partition]int64{}
	for in, p := range positions {
		if p.shared > p.start {
			ends[in] = p.shared
		}
	}
	return ends, err
}

// forgetGone stops a replay from waiting for messages that have gone since it began.
func (k *Kafka) forgetGone(ctx context.Context, s Stage, left map[partition]int64, patience time.Duration) error {
	now, err := k.finished(ctx, s, patience)
	maps.DeleteFunc(left, func(in partition, end int64) bool { return now[in] < end })
	return err
}
