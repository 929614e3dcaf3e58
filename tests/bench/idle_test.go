//go:build bench

package bench

import (
	"testing"
	"time"

	"tollgate.example/tollgate/tests/harness"
)

// BenchmarkIdle watches a serve with every service on for two minutes, from a minute after its last call.
func BenchmarkIdle(b *testing.B) {
	const watched = 2 * time.Minute
	s := harness.Serve(b, carrier())
	post(b, simulated(b, carrier(), 100_000), s)
	s.Draft(b, 0, period)
	time.Sleep(time.Minute)
	used := func() time.Duration {
		own, _ := harness.Usage(s.PID())
		engine, _ := harness.Usage(s.Children()[0])
		return own + engine
	}
	before := used()
	time.Sleep(watched)
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(100*(used()-before).Seconds()/watched.Seconds(), "core-%")
}
