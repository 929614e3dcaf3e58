package ingest

import (
	"testing"

	"github.com/prometheus/client_golang/prometheus"

	"tollgate.example/tollgate/internal/pipeline/service"
)

func TestTheServicesOfAProcessShareOneCount(t *testing.T) {
	registry := prometheus.NewRegistry()
	for range 2 {
		New(service.Env{Metrics: registry}, Config{}).read.WithLabelValues("file").Add(3)
	}
	families, err := registry.Gather()
	if err != nil || len(families) != 1 {
		t.Fatalf("gathered %v, %v", families, err)
	}
	if got := families[0].GetMetric()[0].GetCounter().GetValue(); got != 6 {
		t.Errorf("counted %v records, want 6", got)
	}
}
