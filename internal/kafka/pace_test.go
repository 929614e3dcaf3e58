package kafka

import (
	"context"
	"log/slog"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/twmb/franz-go/pkg/kfake"
)

func TestScratchBrokerHoldsLittle(t *testing.T) {
	broker, err := kfake.NewCluster(kfake.NumBrokers(1))
	if err != nil {
		t.Fatal(err)
	}
	defer broker.Close()
	k, err := Open(Config{Brokers: broker.ListenAddrs(), Scratch: true}, slog.Default(), prometheus.NewRegistry())
	if err != nil {
		t.Fatal(err)
	}
	defer k.Close()
	if err := k.CreateTopics(t.Context(), Topics()...); err != nil {
		t.Fatal(err)
	}

	ctx, stop := context.WithCancel(t.Context())
	var running sync.WaitGroup
	defer running.Wait()
	defer stop()
	var handled atomic.Int64
	slow := Consumer{Stage: Classifier, Handle: func(_ context.Context, messages []Message, _ *Writer) error {
		time.Sleep(20 * time.Millisecond)
		handled.Add(int64(len(messages)))
		return nil
	}}
	running.Go(func() { _ = k.Consume(ctx, slow) })

	const messages, most = 2000, 200
	out := k.NewWriter()
	for i := range messages {
		if err := out.Write(ctx, Calls, []byte("batch")); err != nil {
			t.Fatal(err)
		}
		if held := broker.PartitionInfo(k.Name(Calls), 0); held.HighWatermark-held.LogStartOffset > most {
			t.Fatalf("after %d messages the broker holds %d", i, held.HighWatermark-held.LogStartOffset)
		}
	}
	if err := out.Flush(ctx); err != nil {
		t.Fatal(err)
	}
	if err := k.Drain(ctx, time.Minute); err != nil || handled.Load() != messages {
		t.Fatalf("%d messages were handled: %v", handled.Load(), err)
	}
}
