package app

import (
	"context"
	"fmt"
	"net/http"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"tollgate.example/tollgate/internal/kafka"
)

const probeTimeout = 2 * time.Second

// health answers /healthz, /readyz and /metrics, and measures the pipeline's lag.
type health struct {
	app *App
	lag *prometheus.GaugeVec
	up  *prometheus.GaugeVec
}

func (a *App) newHealth() *health {
	a.Metrics.MustRegister(collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	with := promauto.With(a.Metrics)
	with.NewGaugeFunc(prometheus.GaugeOpts{
		Name: "tollgate_carrier_folder_broken", Help: "1 while the carrier folder on disk has faults, and an earlier one is in use.",
	}, func() float64 { return one(a.Folder.Broken() != nil) })
	h := &health{
		app: a,
		lag: with.NewGaugeVec(prometheus.GaugeOpts{
			Name: "tollgate_lag_messages", Help: "Messages that a service has yet to finish, over all its copies.",
		}, []string{"service"}),
		up: with.NewGaugeVec(prometheus.GaugeOpts{Name: "tollgate_engine_up", Help: "1 if the engine answered when last asked."}, []string{"engine"}),
	}
	a.Routes.Handle("GET /metrics", promhttp.HandlerFor(a.Registry, promhttp.HandlerOpts{}))
	a.Routes.HandleFunc("GET /healthz", func(w http.ResponseWriter, _ *http.Request) { fmt.Fprintln(w, "ok") })
	a.Routes.HandleFunc("GET /readyz", h.ready)
	return h
}

func one(yes bool) float64 {
	if yes {
		return 1
	}
	return 0
}

// silentEngine names an engine that does not answer, if there is one.
func (h *health) silentEngine(ctx context.Context) (name string) {
	ask := func(engine string, ping func(context.Context) error) {
		ctx, cancel := context.WithTimeout(ctx, probeTimeout)
		defer cancel()
		up := ping(ctx) == nil
		if h.up.WithLabelValues(engine).Set(one(up)); !up {
			name = engine
		}
	}
	if h.app.Store != nil {
		ask("clickhouse", h.app.Store.Ping)
	}
	ask("kafka", h.app.Kafka.Ping)
	return name
}

func (h *health) ready(w http.ResponseWriter, r *http.Request) {
	if engine := h.silentEngine(r.Context()); engine != "" {
		http.Error(w, engine+" does not answer", http.StatusServiceUnavailable)
		return
	}
	fmt.Fprintln(w, "ready")
	if h.app.Folder.Broken() != nil {
		fmt.Fprintln(w, "the carrier folder on disk has faults, and an earlier one is in use; run 'tollgate check'")
	}
}

func (h *health) Run(ctx context.Context) error {
	h.app.Every(ctx, 5*time.Second, "lag", func(ctx context.Context) error {
		h.silentEngine(ctx)
		ctx, cancel := context.WithTimeout(ctx, probeTimeout)
		defer cancel()
		for _, stage := range kafka.Pipeline {
			lag, err := h.app.Kafka.Lag(ctx, stage)
			if err != nil {
				return err
			}
			h.lag.WithLabelValues(stage.Name).Set(float64(lag))
		}
		return nil
	})
	return nil
}
