package pipeline

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"

	"tollgate.example/tollgate/internal/kafka"
	"tollgate.example/tollgate/internal/pipeline/service"
)

const (
	measureEvery     = 5 * time.Second
	idleMeasureEvery = 30 * time.Second
	measureTimeout   = 2 * time.Second
	// pairingDelay is longer than halves are made to wait for each other.
	pairingDelay = 20 * time.Second
)

// A Stall is a service that has work, and has finished none of it for the patience.
type Stall struct {
	Problem string
	// Here says that this process runs a copy of the service.
	Here bool
}

// Headway measures how far behind each service is, and whether it moves.
type Headway struct {
	env          service.Env
	lag, stalled *prometheus.GaugeVec
	moves        map[string]move
	// noPairingAt is when pairing was last seen to have no work.
	noPairingAt time.Time

	mu     sync.Mutex
	stalls map[string]Stall
}

// A move is a service's mark, and since when it has had work without changing it.
type move struct {
	mark  int64
	since time.Time
}

// NewHeadway registers its metrics, and starts nothing.
func NewHeadway(env service.Env) *Headway {
	with := promauto.With(env.Metrics)
	return &Headway{
		env: env, moves: map[string]move{}, stalls: map[string]Stall{},
		lag: with.NewGaugeVec(prometheus.GaugeOpts{
			Name: "tollgate_lag_messages", Help: "Messages that a service has yet to finish, over all its copies.",
		}, []string{"service"}),
		stalled: with.NewGaugeVec(prometheus.GaugeOpts{
			Name: "tollgate_stalled", Help: "1 while a service has work, and has finished none of it for --patience.",
		}, []string{"service"}),
	}
}

// Run measures until ctx ends.
func (h *Headway) Run(ctx context.Context) {
	h.env.Every(ctx, min(measureEvery, h.env.Patience/2), "lag", func(ctx context.Context) error {
		return errors.Join(h.measureStages(ctx), h.measurePairing(ctx))
	})
}

// Stalls returns those of the last measure, in order of service.
func (h *Headway) Stalls() (stalls []Stall) {
	h.mu.Lock()
	defer h.mu.Unlock()
	for _, name := range slices.Sorted(maps.Keys(h.stalls)) {
		stalls = append(stalls, h.stalls[name])
	}
	return stalls
}

func (h *Headway) measureStages(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, measureTimeout)
	defer cancel()
	for _, stage := range kafka.Pipeline {
		progress, err := h.env.Kafka.Progress(ctx, stage)
		if err != nil {
			return err
		}
		h.lag.WithLabelValues(stage.Name).Set(float64(progress.Lag))
		h.note(stage.Name, progress, h.env.Kafka.Consumes(stage), func() string { return h.env.Kafka.Remedy(ctx, stage) })
	}
	return nil
}

func (h *Headway) measurePairing(ctx context.Context) (err error) {
	if h.env.Store == nil || h.env.Activity.Idle() && time.Since(h.noPairingAt) < idleMeasureEvery {
		return nil
	}
	ctx, cancel := context.WithTimeout(ctx, measureTimeout)
	defer cancel()
	var progress kafka.Progress
	if progress.Lag, progress.Mark, err = h.env.Store.PairingProgress(ctx, time.Now().Add(-pairingDelay)); err != nil {
		return err
	}
	if progress.Lag == 0 {
		h.noPairingAt = time.Now()
	}
	h.note("pairing", progress, h.env.Kafka.Consumes(kafka.Aggregator), func() string { return "read the aggregator's log" })
	return nil
}

func (h *Headway) note(name string, progress kafka.Progress, here bool, remedy func() string) {
	last := h.moves[name]
	switch {
	case progress.Lag == 0:
		last = move{}
	case last.since.IsZero() || last.mark != progress.Mark:
		last = move{progress.Mark, time.Now()}
	}
	h.moves[name] = last
	var stall Stall
	if !last.since.IsZero() && time.Since(last.since) > h.env.Patience {
		stall = Stall{fmt.Sprintf("the %s has made no headway since %s; %s", name, last.since.UTC().Format(time.RFC3339), remedy()), here}
	}

	h.mu.Lock()
	defer h.mu.Unlock()
	_, was := h.stalls[name]
	if stall == (Stall{}) {
		h.stalled.WithLabelValues(name).Set(0)
		if delete(h.stalls, name); was {
			h.env.Log.Info("a service is moving again", "service", name)
		}
		return
	}
	h.stalled.WithLabelValues(name).Set(1)
	if h.stalls[name] = stall; !was {
		h.env.Log.Error("a service has stalled", "service", name, "problem", stall.Problem)
	}
}
