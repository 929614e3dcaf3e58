package app

import (
	"context"
	"fmt"
	"net/http"
	"strings"
	"sync"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"tollgate.example/tollgate/internal/pipeline"
)

const probeTimeout = 2 * time.Second

// health answers /healthz, /readyz and /metrics, and watches the pipeline, the disk and the engines' losses.
type health struct {
	app     *App
	headway *pipeline.Headway
	up      *prometheus.GaugeVec
	losses  prometheus.Gauge
}

func (a *App) newHealth() *health {
	a.Metrics.MustRegister(collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	with := promauto.With(a.Metrics)
	with.NewGaugeFunc(prometheus.GaugeOpts{
		Name: "tollgate_carrier_folder_broken", Help: "1 while the carrier folder on disk has faults, and an earlier one is in use.",
	}, func() float64 { return one(a.Folder.Broken() != nil) })
	if a.options.Data != "" {
		with.NewGaugeFunc(prometheus.GaugeOpts{
			Name: "tollgate_disk_free_ratio", Help: "The share of the disk under the data folder that is free. 0 once it is full.",
		}, a.freeShare)
	}
	h := &health{
		app:     a,
		headway: pipeline.NewHeadway(a.Env),
		up: with.NewGaugeVec(prometheus.GaugeOpts{
			Name: "tollgate_engine_up", Help: "1 if the engine answered when last asked.",
		}, []string{"engine"}),
		losses: with.NewGauge(prometheus.GaugeOpts{
			Name: "tollgate_losses", Help: "Broken parts and lost messages that nobody has acknowledged.",
		}),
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

func (a *App) freeShare() float64 {
	disk, err := a.disk()
	switch {
	case err != nil || disk.Size == 0:
		return 1
	case disk.Full() != nil:
		return 0
	}
	return float64(disk.Free) / float64(disk.Size)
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
	var failures, notes []string
	if err := h.app.DiskFull(); err != nil {
		failures = append(failures, err.Error())
	}
	if engine := h.silentEngine(r.Context()); engine != "" {
		failures = append(failures, engine+" does not answer")
	}
	// A stall in another process is no reason to keep senders away from this one.
	for _, stall := range h.headway.Stalls() {
		if stall.Here {
			failures = append(failures, stall.Problem)
		} else {
			notes = append(notes, stall.Problem)
		}
	}
	if h.app.Folder.Broken() != nil {
		notes = append(notes, "the carrier folder on disk has faults, and an earlier one is in use; run 'tollgate check'")
	}
	if len(failures) > 0 {
		http.Error(w, strings.Join(failures, "\n"), http.StatusServiceUnavailable)
		return
	}
	fmt.Fprintln(w, strings.Join(append([]string{"ready"}, notes...), "\n"))
}

func (h *health) Run(ctx context.Context) error {
	var chores sync.WaitGroup
	defer chores.Wait()
	if r := h.app.recovery; r != nil {
		chores.Go(func() { r.KeepSpares(ctx) })
		chores.Go(func() { r.Watch(ctx, func(losses int) { h.losses.Set(float64(losses)) }) })
	}
	chores.Go(func() { h.headway.Run(ctx) })
	wasFull := false
	h.app.Every(ctx, 5*time.Second, "health", func(ctx context.Context) error {
		h.silentEngine(ctx)
		full := h.app.DiskFull()
		if full != nil && !wasFull {
			h.app.Log.Error("no record can be taken until some space is freed", "error", full)
		}
		wasFull = full != nil
		return nil
	})
	return nil
}
