package ingest

import (
	"github.com/prometheus/client_golang/prometheus"

	"tollgate.example/tollgate/internal/kafka"
	"tollgate.example/tollgate/internal/pipeline/service"
)

// Replayer returns a consumer that reads old messages of the raw topic again, and counts them in no metric.
func Replayer(env service.Env) kafka.Consumer {
	env.Metrics = prometheus.NewRegistry()
	return kafka.Consumer{Stage: kafka.Ingest, Handle: New(env, Config{}).handleRaw}
}
