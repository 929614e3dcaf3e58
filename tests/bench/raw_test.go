//go:build bench

package bench

import (
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kgo"

	"tollgate.example/tollgate/tests/harness"
)

// BenchmarkRawTopic fills the raw topic on Apache Kafka, and then times a serve from its start until a draft is written.
func BenchmarkRawTopic(b *testing.B) {
	const calls = 3_000_000
	file := simulated(b, carrier(), calls)
	var batched time.Duration
	b.Run("1000 calls to a message", func(b *testing.B) { batched = readRawTopic(b, file, calls, 1000) })
	b.Run("one call to a message", func(b *testing.B) {
		b.ReportMetric(100*batched.Seconds()/readRawTopic(b, file, calls, 1).Seconds(), "batched-%")
	})
}

func readRawTopic(b *testing.B, file string, calls, perMessage int) time.Duration {
	c := harness.NewCluster(b, carrier(), true)
	producer := c.Kafka(b, kgo.DefaultProduceTopic("tollgate.raw"))
	var message []byte
	lines := 0
	eachLine(b, file, func(line string) {
		if isHeader(line) {
			return
		}
		message = append(append(message, line...), '\n')
		if lines++; lines%perMessage == 0 {
			producer.Produce(b.Context(), &kgo.Record{Value: message}, nil)
			message = nil
		}
	})
	if err := producer.Flush(b.Context()); err != nil {
		b.Fatal(err)
	}
	s := c.StartCopy(b, pipeline, "--kafka-session-timeout", "10s")
	m := watch(c.Apache.Process, c.Database.Process, s.Process)
	out, _ := c.Draft(b, period)
	took := m.report(b, calls)
	if read := harness.Summary(b, out)["read"]; read != int64(calls) {
		b.Fatalf("%d records were read", read)
	}
	return took
}
