package kafka

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/twmb/franz-go/pkg/kgo"
)

// A Message is one Kafka record.
type Message struct {
	Topic     Topic
	Partition int32
	Offset    int64
	// Time is when the broker took it.
	Time    time.Time
	Value   []byte
	Headers []kgo.RecordHeader
}

// Source names the message's partition, for rejects and receipts.
func (m Message) Source() string { return fmt.Sprintf("kafka/%s/%d", m.Topic, m.Partition) }

// A Consumer is a service's part in the loop.
type Consumer struct {
	Stage Stage
	// Gather waits this long after a first message for more, or until there are GatherBytes.
	Gather      time.Duration
	GatherBytes int
	// Handle gets messages in order within each partition. What it writes to out is flushed for it.
	// After an error it gets the same messages again, so it must be safe to repeat.
	Handle func(ctx context.Context, messages []Message, out *Writer) error
	// Failed, if set, is called when a try failed and its writes may be lost.
	Failed func()
}

const (
	// fetchBytes bounds what a consumer holds beyond what it has gathered.
	fetchBytes = 2 << 20
	// A stopping service has this long to finish the messages in hand.
	grace = 5 * time.Second
)

// Consume runs a service as a member of its stage's group until ctx ends.
func (k *Kafka) Consume(ctx context.Context, c Consumer) error {
	work, abandon := context.WithCancel(context.WithoutCancel(ctx))
	defer abandon()
	defer context.AfterFunc(ctx, func() { time.AfterFunc(grace, abandon) })()

	client, err := k.newClient(
		kgo.WithContext(work),
		kgo.ConsumerGroup(k.group(c.Stage)),
		kgo.ConsumeTopics(k.names(c.Stage.Topics)...),
		kgo.ConsumeResetOffset(kgo.NewOffset().AtStart()),
		// A switch's client may use transactions on the raw topic.
		kgo.FetchIsolationLevel(kgo.ReadCommitted()),
		kgo.KeepControlRecords(),
		kgo.AutoCommitMarks(),
		kgo.AutoCommitInterval(500*time.Millisecond),
		kgo.BlockRebalanceOnPoll(),
		kgo.SessionTimeout(k.config.SessionTimeout),
		kgo.HeartbeatInterval(min(k.config.SessionTimeout/4, time.Second)),
		kgo.FetchMaxBytes(fetchBytes),
		kgo.FetchMaxPartitionBytes(fetchBytes),
		kgo.FetchMaxWait(500*time.Millisecond),
	)
	if err != nil {
		return err
	}
	defer client.CloseAllowingRebalance()

	problems := k.reporter(c.Stage)
	for ctx.Err() == nil {
		records, messages := k.gather(ctx, client, c, problems)
		if len(records) > 0 {
			// 1. Hand the result on. A crash here or before the commit repeats it, which costs nothing.
			if !k.handle(work, c, messages, problems) {
				return nil
			}
			// 2. Only then move the offsets. If this fails, the next automatic commit does it.
			client.MarkCommitRecords(records...)
			if err := client.CommitMarkedOffsets(work); err != nil {
				problems.report("commit", err)
			}
		}
		client.AllowRebalance()
	}
	return nil
}

func (k *Kafka) gather(ctx context.Context, client *kgo.Client, c Consumer, problems *reporter) (records []*kgo.Record, messages []Message) {
	size := 0
	poll := func(ctx context.Context) {
		fetches := client.PollFetches(ctx)
		fetches.EachError(func(_ string, _ int32, err error) {
			if ctx.Err() == nil {
				problems.report("fetch", err)
			}
		})
		fetches.EachRecord(func(r *kgo.Record) {
			// A transaction's marker is no message, but the offset must pass it.
			if records = append(records, r); !r.Attrs.IsControl() {
				topic := Topic(strings.TrimPrefix(r.Topic, k.config.Prefix+"."))
				messages = append(messages, Message{topic, r.Partition, r.Offset, r.Timestamp, r.Value, r.Headers})
			}
			// Even an empty record takes memory.
			size += len(r.Value) + 256
		})
	}
	poll(ctx)
	more, cancel := context.WithTimeout(ctx, c.Gather)
	defer cancel()
	for size > 0 && size < c.GatherBytes && more.Err() == nil {
		poll(more)
	}
	return records, messages
}

// handle tries until the messages are dealt with, and reports false if ctx ended first.
func (k *Kafka) handle(ctx context.Context, c Consumer, messages []Message, problems *reporter) bool {
	for pause := 50 * time.Millisecond; ; pause = min(2*pause, time.Second) {
		out := k.NewWriter()
		err := c.Handle(ctx, messages, out)
		if err == nil {
			err = out.Flush(ctx)
		}
		if err == nil {
			return true
		}
		problems.report("process", err)
		if c.Failed != nil {
			c.Failed()
		}
		if !sleep(ctx, pause) {
			return false
		}
	}
}

// A reporter counts every error, and logs one in a while.
type reporter struct {
	kafka *Kafka
	stage string
	last  time.Time
}

func (k *Kafka) reporter(s Stage) *reporter {
	for _, step := range []string{"fetch", "process", "commit"} {
		k.errors.WithLabelValues(s.Name, step)
	}
	return &reporter{kafka: k, stage: s.Name}
}

func (r *reporter) report(step string, err error) {
	if errors.Is(err, context.Canceled) {
		return
	}
	r.kafka.errors.WithLabelValues(r.stage, step).Inc()
	if time.Since(r.last) > 5*time.Second {
		r.last = time.Now()
		r.kafka.log.Warn("trying again", "service", r.stage, "step", step, "error", err)
	}
}

// sleep reports false if ctx ended first.
func sleep(ctx context.Context, d time.Duration) bool {
	select {
	case <-time.After(d):
		return true
	case <-ctx.Done():
		return false
	}
}
