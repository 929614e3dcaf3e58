//go:build bench

package bench

import (
	"bufio"
	"context"
	"encoding/binary"
	"errors"
	"io"
	"log/slog"
	"net/http"
	"os"
	"path/filepath"
	"sync"
	"testing"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/twmb/franz-go/pkg/kadm"
	"github.com/twmb/franz-go/pkg/kgo"

	"tollgate.example/tollgate/internal/kafka"
	"tollgate.example/tollgate/internal/pipeline/service"
	"tollgate.example/tollgate/internal/platform/embedded"
	"tollgate.example/tollgate/internal/store"
	"tollgate.example/tollgate/services/aggregator"
	"tollgate.example/tollgate/tests/harness"
)

const batchesVariable = "BENCH_BATCHES"

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// captureBatches saves a server's rated messages in a file, oldest first, each after its size.
func captureBatches(b *testing.B, s *harness.Server) string {
	const topic = "tollgate.rated"
	file := must(os.Create(filepath.Join(b.TempDir(), "batches")))
	defer file.Close()
	// Small fetches take the partitions in turn, as they were written.
	client := s.Kafka(b, kgo.ConsumeTopics(topic), kgo.FetchMaxPartitionBytes(512<<10))
	var left int64
	must(kadm.NewClient(client).ListEndOffsets(b.Context(), topic)).Each(func(end kadm.ListedOffset) { left += end.Offset })
	for left > 0 {
		client.PollFetches(b.Context()).EachRecord(func(r *kgo.Record) {
			must(file.Write(append(binary.AppendUvarint(nil, uint64(len(r.Value))), r.Value...)))
			left--
		})
	}
	return file.Name()
}

// TestPassThrough is the baseline, in a process of its own: finished batches go through the same three
// topics, loop and table on scratch engines. Nothing is parsed, classified, rated or drafted.
func TestPassThrough(t *testing.T) {
	if os.Getenv(batchesVariable) == "" {
		t.Skip("BenchmarkMonth runs this")
	}
	log, registry := slog.Default(), prometheus.NewRegistry()
	e := must(embedded.Start(t.Context(), embedded.Options{Status: io.Discard, Log: log}))
	defer e.Stop()
	broker := must(kafka.Open(kafka.Config{
		Brokers: []string{e.Kafka()}, Mechanism: embedded.KafkaMechanism, User: embedded.User, Password: e.KafkaPassword, Scratch: true,
	}, log, registry))
	db := must(store.Open(store.Config{Addresses: []string{e.ClickHouse()}, User: embedded.User, Password: e.ClickHousePassword}))
	if err := errors.Join(db.Migrate(t.Context()), broker.CreateTopics(t.Context(), kafka.Topics()...)); err != nil {
		t.Fatal(err)
	}

	ctx, stop := context.WithCancel(t.Context())
	var running sync.WaitGroup
	defer running.Wait()
	defer stop()
	env := service.Env{Kafka: broker, Store: db, Log: log, Metrics: registry, Routes: http.NewServeMux()}
	running.Go(func() { _ = aggregator.New(env, aggregator.Bulk()).Run(ctx) })
	for next, stage := range map[kafka.Topic]kafka.Stage{kafka.Classified: kafka.Classifier, kafka.Rated: kafka.Rater} {
		relay := func(ctx context.Context, messages []kafka.Message, out *kafka.Writer) (err error) {
			for _, m := range messages {
				err = errors.Join(err, out.Write(ctx, next, m.Value))
			}
			return err
		}
		running.Go(func() { _ = broker.Consume(ctx, kafka.Consumer{Stage: stage, Handle: relay}) })
	}

	in, out := bufio.NewReader(must(os.Open(os.Getenv(batchesVariable)))), broker.NewWriter()
	for size, err := binary.ReadUvarint(in); err == nil; size, err = binary.ReadUvarint(in) {
		message := make([]byte, size)
		must(io.ReadFull(in, message))
		if err := out.Write(ctx, kafka.Calls, message); err != nil {
			t.Fatal(err)
		}
	}
	if err := errors.Join(out.Flush(ctx), broker.Drain(ctx, time.Minute)); err != nil {
		t.Fatal(err)
	}
	var stored uint64
	if err := harness.Tables(t, e.Endpoints).QueryRow(ctx, "SELECT count() FROM calls").Scan(&stored); err != nil || stored == 0 {
		t.Fatalf("%d calls were stored: %v", stored, err)
	}
}
