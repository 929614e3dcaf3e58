package kafka

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"sync"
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

// A Handler gets messages in order within each partition. What it writes to out is flushed for it.
// After an error it gets the same messages again, so it must be safe to repeat.
type Handler func(ctx context.Context, messages []Message, out *Writer) error

// A Consumer is a service's part in the loop.
type Consumer struct {
	Stage Stage
	// Gather waits this long after a first message for more, or until there are GatherBytes.
	Gather      time.Duration
	GatherBytes int
	Handle      Handler
	// Failed, if set, is called when a try failed and its writes may be lost.
	Failed func()
}

const (
	// fetchBytes bounds what a consumer holds beyond what it has gathered.
	fetchBytes = 2 << 20
	// A stopping service has this long to finish the messages in hand.
	grace = 5 * time.Second
	// realignEvery is how often a consumer that sees nothing amiss still compares its place with the log.
	// The longer it has had no message, the less often it does, up to a limit.
	realignEvery, realignAtLeastEvery = 2 * time.Second, 10 * time.Second
)

// Consumes reports whether this process runs a stage.
func (k *Kafka) Consumes(s Stage) bool {
	_, runs := k.consuming.Load(s.Name)
	return runs
}

// Consume runs a service as a member of its stage's group until ctx ends.
func (k *Kafka) Consume(ctx context.Context, c Consumer) error {
	work, abandon := context.WithCancel(context.WithoutCancel(ctx))
	defer abandon()
	defer context.AfterFunc(ctx, func() { time.AfterFunc(grace, abandon) })()

	k.consuming.Store(c.Stage.Name, true)
	c.Handle = k.recordingLosses(c.Handle)
	problems := k.reporter(c.Stage)
	for ctx.Err() == nil {
		m := &member{Consumer: c, kafka: k, problems: problems, next: map[partition]int64{}}
		if err := m.run(ctx, work); err != nil {
			return err
		}
	}
	return nil
}

// A member is one client's stay in a group.
type member struct {
	Consumer
	kafka    *Kafka
	client   *kgo.Client
	problems *reporter

	mu sync.Mutex
	// next has each assigned partition, with the offset that should come next, or -1 before its first record.
	next map[partition]int64
}

func fetchOptions() []kgo.Opt {
	return []kgo.Opt{
		kgo.ConsumeResetOffset(kgo.NewOffset().AtStart()),
		// A switch's client may use transactions on the raw topic.
		kgo.FetchIsolationLevel(kgo.ReadCommitted()),
		kgo.KeepControlRecords(),
		kgo.FetchMaxBytes(fetchBytes),
		kgo.FetchMaxPartitionBytes(fetchBytes),
		// A partition that is assigned while a fetch waits is not read until that ends.
		kgo.FetchMaxWait(time.Second),
	}
}

// run returns when ctx ends, or when the group was moved and a new client must read from there.
func (m *member) run(ctx, work context.Context) (err error) {
	k := m.kafka
	m.client, err = k.newClient(append(fetchOptions(),
		kgo.WithContext(work),
		kgo.ConsumerGroup(k.group(m.Stage)),
		kgo.ConsumeTopics(k.names(m.Stage.Topics)...),
		kgo.AutoCommitMarks(),
		kgo.AutoCommitInterval(2*time.Second),
		kgo.BlockRebalanceOnPoll(),
		kgo.OnPartitionsAssigned(m.gain),
		kgo.OnPartitionsRevoked(m.lose),
		kgo.OnPartitionsLost(m.lose),
		kgo.SessionTimeout(k.config.SessionTimeout),
		kgo.HeartbeatInterval(min(k.config.SessionTimeout/4, 2*time.Second)),
	)...)
	if err != nil {
		return err
	}
	defer m.client.CloseAllowingRebalance()

	for checked, heard := time.Now(), time.Now(); ctx.Err() == nil; m.client.AllowRebalance() {
		records := gather(ctx, m.client, m.Consumer, m.problems, min(max(time.Since(heard)/4, realignEvery), realignAtLeastEvery))
		if len(records) > 0 {
			heard = time.Now()
		}
		// 1. Hand the result on. A crash here or before the commit repeats it, which costs nothing.
		if len(records) > 0 && !m.handle(work, k.messages(records)) {
			return nil
		}
		// 2. A commit would wipe out the only sign of messages that Kafka lost, so look for that first.
		if jumped := m.jumped(records); jumped || ctx.Err() == nil && time.Since(checked) >= realignEvery {
			if checked = time.Now(); !m.aligned(work, records, jumped) {
				return nil
			}
		}
		// 3. Only then move the offsets. If this fails, the next automatic commit does it.
		if len(records) > 0 {
			m.client.MarkCommitRecords(records...)
			if err := m.client.CommitMarkedOffsets(work); err != nil {
				m.problems.report("commit", err)
			}
		}
	}
	return nil
}

func (m *member) gain(_ context.Context, _ *kgo.Client, partitions map[string][]int32) {
	m.mu.Lock()
	defer m.mu.Unlock()
	for topic, numbers := range partitions {
		for _, number := range numbers {
			m.next[partition{topic, number}] = -1
		}
	}
}

func (m *member) lose(_ context.Context, _ *kgo.Client, partitions map[string][]int32) {
	m.mu.Lock()
	defer m.mu.Unlock()
	for topic, numbers := range partitions {
		for _, number := range numbers {
			delete(m.next, partition{topic, number})
		}
	}
}

func (m *member) has(in partition) bool {
	m.mu.Lock()
	defer m.mu.Unlock()
	_, assigned := m.next[in]
	return assigned
}

// jumped reports whether any record is not known to follow the one before it.
func (m *member) jumped(records []*kgo.Record) (jumped bool) {
	m.mu.Lock()
	defer m.mu.Unlock()
	for _, r := range records {
		in := partition{r.Topic, r.Partition}
		jumped = jumped || r.Offset != m.next[in]
		m.next[in] = r.Offset + 1
	}
	return jumped
}

// aligned reports whether the member may go on from where it is. If it must know, it asks until Kafka answers.
func (m *member) aligned(ctx context.Context, handled []*kgo.Record, mustKnow bool) bool {
	for {
		moved, err := m.realign(ctx, handled)
		if err != nil {
			m.problems.report("commit", err)
		}
		if moved || err == nil || !mustKnow {
			return !moved
		}
		if !sleep(ctx, 250*time.Millisecond) {
			return false
		}
	}
}

// gather returns the next records, or none if none comes in a time.
func gather(ctx context.Context, client *kgo.Client, c Consumer, problems *reporter, wait time.Duration) (records []*kgo.Record) {
	size := 0
	poll := func(ctx context.Context) {
		fetches := client.PollFetches(ctx)
		fetches.EachError(func(_ string, _ int32, err error) {
			if ctx.Err() == nil {
				problems.report("fetch", err)
			}
		})
		fetches.EachRecord(func(r *kgo.Record) {
			records = append(records, r)
			// Even an empty record takes memory.
			size += len(r.Value) + 256
		})
	}
	first, cancel := context.WithTimeout(ctx, wait)
	defer cancel()
	poll(first)
	more, cancel := context.WithTimeout(ctx, c.Gather)
	defer cancel()
	for size > 0 && size < c.GatherBytes && more.Err() == nil {
		poll(more)
	}
	return records
}

// oldestTime is before any message. A topic that keeps its producers' times can show an earlier one.
var oldestTime = time.Date(2020, time.January, 1, 0, 0, 0, 0, time.UTC)

func (k *Kafka) messages(records []*kgo.Record) (messages []Message) {
	now := time.Now()
	for _, r := range records {
		// A transaction's marker is no message, but the offset must pass it.
		if r.Attrs.IsControl() {
			continue
		}
		m := Message{Topic(strings.TrimPrefix(r.Topic, k.config.Prefix+".")), r.Partition, r.Offset, r.Timestamp, r.Value, r.Headers}
		if m.Time.Before(oldestTime) || m.Time.After(now.Add(24*time.Hour)) {
			m.Time = now
		}
		messages = append(messages, m)
	}
	return messages
}

// handle tries until the messages are dealt with, and reports false if ctx ended first.
func (m *member) handle(ctx context.Context, messages []Message) bool {
	for pause := 50 * time.Millisecond; ; pause = min(2*pause, time.Second) {
		err := handleOnce(ctx, m.Handle, messages, m.kafka.NewWriter())
		if err == nil {
			return true
		}
		m.problems.report("process", err)
		if m.Failed != nil {
			m.Failed()
		}
		if !sleep(ctx, pause) {
			return false
		}
	}
}

func handleOnce(ctx context.Context, handle Handler, messages []Message, out *Writer) error {
	if err := handle(ctx, messages, out); err != nil {
		return err
	}
	return out.Flush(ctx)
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
