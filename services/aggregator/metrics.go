package aggregator

import (
	"context"
	"maps"
	"slices"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"

	"tollgate.example/tollgate/internal/kafka/wire"
	"tollgate.example/tollgate/internal/kafka/wire/pb"
	"tollgate.example/tollgate/internal/pipeline/service"
	"tollgate.example/tollgate/internal/store"
	"tollgate.example/tollgate/pkg/classify"
)

type metrics struct {
	store   *store.Store
	records *prometheus.CounterVec
	rerated prometheus.Counter
	latency prometheus.Histogram
	// uncounted holds the calls of each card that another copy has yet to store.
	uncounted map[uint64]int
}

const maxUncounted = 100_000

var rejectReasons = []string{"switch", "call_id", "seized_at", "answered_at", "released_at", "calling", "called", "cic", "cause"}

func newMetrics(env service.Env) *metrics {
	with := promauto.With(env.Metrics)
	m := &metrics{
		store: env.Store, uncounted: map[uint64]int{},
		records: with.NewCounterVec(prometheus.CounterOpts{
			Name: "tollgate_records_total", Help: "Records stored, by state and reason. A resent record counts each time.",
		}, []string{"state", "reason"}),
		rerated: with.NewCounter(prometheus.CounterOpts{Name: "tollgate_rerated_calls_total", Help: "Stored calls that were rated again."}),
		latency: with.NewHistogram(prometheus.HistogramOpts{
			Name: "tollgate_store_latency_seconds", Help: "Time from a batch's receipt until ClickHouse had it.",
			Buckets: []float64{0.1, 0.25, 0.5, 1, 2, 5, 15, 60, 300, 1800},
		}),
	}
	m.records.WithLabelValues(string(classify.Billed), "")
	m.records.WithLabelValues(string(classify.NotBillable), "")
	return m
}

func (m *metrics) stored(ctx context.Context, batches []*pb.Batch) {
	for _, b := range batches {
		calls := len(b.Rating.Card)
		if wire.Rerated(b) {
			m.rerated.Add(float64(calls))
			continue
		}
		if calls+len(b.Rejects) > 0 {
			m.latency.Observe(time.Since(time.UnixMilli(b.ReceivedAt)).Seconds())
		}
		for _, r := range b.Rejects {
			// The field can be a user's heading, and a label's values must be few.
			reason := "unreadable"
			if slices.Contains(rejectReasons, r.Field) {
				reason = r.Field
			}
			m.records.WithLabelValues("rejected", reason).Inc()
		}
		counts := make([]int, len(b.Rating.CardIds))
		for _, i := range b.Rating.Card {
			counts[i]++
		}
		for i, id := range b.Rating.CardIds {
			m.uncounted[id] += counts[i]
		}
	}
	cards, _ := m.store.Cards(ctx, slices.Collect(maps.Keys(m.uncounted))) // without them, the calls are counted next time
	for id, card := range cards {
		m.records.WithLabelValues(string(card.Class.Outcome), string(card.Class.Hold)).Add(float64(m.uncounted[id]))
		delete(m.uncounted, id)
	}
	if len(m.uncounted) > maxUncounted {
		clear(m.uncounted)
	}
}
