package aggregator

import (
	"github.com/prometheus/client_golang/prometheus"

	"tollgate.example/tollgate/internal/kafka"
	"tollgate.example/tollgate/internal/pipeline/service"
)

// Replayer returns a consumer that stores old messages again, and counts them in no metric.
func Replayer(env service.Env) kafka.Consumer {
	env.Metrics = prometheus.NewRegistry()
	s := New(env, Bulk())
	return kafka.Consumer{Stage: kafka.Aggregator, Gather: s.config.Gather, GatherBytes: gatherBytes, Handle: s.handle}
}
