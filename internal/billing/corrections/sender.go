package corrections

import (
	"context"

	"tollgate.example/tollgate/internal/pipeline"
	"tollgate.example/tollgate/internal/store"
	"tollgate.example/tollgate/internal/terminal/progress"
)

// paceEvery is about four messages' worth of calls.
const paceEvery = 16_384

// A sender sends stored calls through the pipeline again, no faster than it takes them.
type sender struct {
	*CatchUp
	out  *pipeline.Resender
	bar  progress.Bar
	sent int64
}

func (c *CatchUp) newSender(doing string, calls int64) *sender {
	return &sender{CatchUp: c, out: pipeline.NewResender(c.env.Kafka, c.folder.Network), bar: progress.Count(c.status, doing, calls)}
}

func (s *sender) send(ctx context.Context, call *store.Call) error {
	if s.sent%paceEvery == 0 {
		if err := s.env.Kafka.AwaitSlack(ctx, s.slack, s.env.Patience); err != nil {
			return err
		}
	}
	s.sent++
	s.Moved++
	return s.out.Add(ctx, call)
}

// finish returns once the calls are stored. It waits even if it sent none, because calls that another
// process moved are written before their hours are marked as changed.
func (s *sender) finish(ctx context.Context) error {
	if err := s.out.Flush(ctx); err != nil {
		return err
	}
	return pipeline.Drain(ctx, s.env)
}
