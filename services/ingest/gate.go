package ingest

import (
	"context"
	"errors"
	"fmt"
	"sync/atomic"
	"time"

	"tollgate.example/tollgate/internal/kafka"
	"tollgate.example/tollgate/internal/pipeline/service"
)

const (
	// maxPosts bounds memory: each request holds a few buffers and a window of batches.
	maxPosts = 64
	// A request waits this long for a slot, among at most maxWaiting.
	slotPatience = 3 * time.Second
	maxWaiting   = 1024
)

// A gate turns requests away while there are too many, or the pipeline is far behind.
type gate struct {
	env    service.Env
	maxLag int64
	lag    atomic.Int64
	// asked says that a request has come since the lag was last measured.
	asked   atomic.Bool
	waiting atomic.Int64
	slots   chan struct{}
}

var errBusy = errors.New("too many requests are being read at once")

// enter waits for a slot. After nil, call leave.
func (g *gate) enter(ctx context.Context) error {
	g.asked.Store(true)
	if lag := g.lag.Load(); lag > g.maxLag {
		return fmt.Errorf("the pipeline is %d messages behind", lag)
	}
	defer g.waiting.Add(-1)
	if g.waiting.Add(1) > maxWaiting {
		return errBusy
	}
	select {
	case g.slots <- struct{}{}:
		return nil
	case <-time.After(slotPatience):
	case <-ctx.Done():
	}
	return errBusy
}

func (g *gate) leave() { <-g.slots }

// run measures the lag until ctx ends, while there are senders or there is any.
func (g *gate) run(ctx context.Context) error {
	if g.maxLag == 0 {
		return nil
	}
	g.env.Every(ctx, 2*time.Second, "lag", func(ctx context.Context) error {
		if !g.asked.Swap(false) && g.lag.Load() == 0 {
			return nil
		}
		ctx, cancel := context.WithTimeout(ctx, kafkaPatience)
		defer cancel()
		var total int64
		// Posts do not pass through the raw topic.
		for _, stage := range kafka.AfterIngest {
			lag, err := g.env.Kafka.Lag(ctx, stage)
			if err != nil {
				return err
			}
			total += lag
		}
		g.lag.Store(total)
		return nil
	})
	return nil
}
