package ingest

import (
	"fmt"
	"log/slog"
	"testing"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/twmb/franz-go/pkg/kfake"

	"tollgate.example/tollgate/internal/kafka"
	"tollgate.example/tollgate/internal/pipeline/service"
)

// BenchmarkSingleRecordMessages takes fetches of 1,000 messages, a tenth of a second's worth at 10,000 a second.
func BenchmarkSingleRecordMessages(b *testing.B) {
	must := func(err error) {
		if err != nil {
			b.Fatal(err)
		}
	}
	broker, err := kfake.NewCluster(kfake.NumBrokers(1))
	must(err)
	defer broker.Close()
	env := service.Env{Log: slog.New(slog.DiscardHandler), Metrics: prometheus.NewRegistry()}
	env.Folder, err = service.OpenFolder("../../examples/demo")
	must(err)
	env.Kafka, err = kafka.Open(kafka.Config{Brokers: broker.ListenAddrs()}, env.Log, env.Metrics)
	must(err)
	defer env.Kafka.Close()
	must(env.Kafka.CreateTopics(b.Context(), kafka.Calls, kafka.Receipts))

	s, messages := New(env, Config{}), make([]kafka.Message, 1000)
	for i := range messages {
		messages[i] = kafka.Message{Topic: kafka.Raw, Partition: int32(i % 4), Offset: int64(i), Time: time.Now(), Value: fmt.Appendf(nil,
			"TOWNWVAADS0,%d,2024-03-04T14:00:00Z,2024-03-04T14:00:00Z,2024-03-04T14:01:00Z,2125550103,3045550101,,,,10,,,00,16,,", i)}
	}
	for b.Loop() {
		must(s.handleRaw(b.Context(), messages, env.Kafka.NewWriter()))
	}
	b.ReportMetric(float64(b.N*len(messages))/b.Elapsed().Seconds(), "messages/s")
}
