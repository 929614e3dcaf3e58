// Package corrections sends stored calls through the classifier and rater again.
package corrections

import (
	"context"
	"fmt"
	"io"
	"slices"

	"tollgate.example/tollgate/internal/billing"
	"tollgate.example/tollgate/internal/pipeline"
	"tollgate.example/tollgate/internal/pipeline/service"
	"tollgate.example/tollgate/internal/store"
	"tollgate.example/tollgate/internal/terminal/progress"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/classify"
)

// A Result counts the calls that were rated again, and those held before and after.
type Result struct {
	Calls, HeldBefore, HeldNow int64
}

// Run rates a month's held and stale calls again, and returns once they are stored.
// Progress is shown on status.
func Run(ctx context.Context, env service.Env, month calendar.Period, status io.Writer) (Result, error) {
	look := func() (backlog, error) {
		defer progress.Spin(status, "Waiting until every call is stored")()
		if err := pipeline.Drain(ctx, env); err != nil {
			return backlog{}, err
		}
		return find(ctx, env, month)
	}
	before, err := look()
	after := before
	// A second round takes the calls that were on their way under the old folder during the first.
	for round := 0; err == nil && (round == 0 && after.calls > 0 || round == 1 && after.stale > 0); round++ {
		bar := progress.Count(status, "Sending", after.calls)
		err = after.send(ctx, env, bar.Add)
		if bar.Close(); err == nil {
			after, err = look()
		}
	}
	if err == nil && after.stale > 0 {
		err = fmt.Errorf("%d calls are still stale, so a classifier or rater has another carrier folder than %s; give every copy the same one",
			after.stale, env.Folder.Dir)
	}
	return Result{before.calls, before.held, after.held}, err
}

// A backlog is the calls of a period that rating again could change.
type backlog struct {
	// A call that is held under an earlier folder counts as both.
	stale, held int64
	calls       int64

	period calendar.Period
	cards  []uint64
}

// find returns a period's backlog under the current carrier folder.
func find(ctx context.Context, env service.Env, period calendar.Period) (backlog, error) {
	folder := env.Folder.Current()
	period = folder.Days(period)
	sums, err := env.Store.Sums(ctx, period, folder.Company.Zone)
	b := backlog{period: period}
	for _, sum := range sums {
		stale, held := billing.Stale(sum, folder), sum.Card != nil && sum.Card.Class.Outcome == classify.Held
		if stale {
			b.stale += sum.Calls
		}
		if held {
			b.held += sum.Calls
		}
		if stale || held {
			b.calls += sum.Calls
			b.cards = append(b.cards, sum.CardID)
		}
	}
	b.cards = slices.Compact(b.cards)
	return b, err
}

// send publishes the backlog's calls, telling sent of each batch, and returns once Kafka has them.
// It is safe to stop and to repeat: each call is replaced by itself, or not at all.
func (b backlog) send(ctx context.Context, env service.Env, sent func(calls int)) error {
	folder := env.Folder.Current()
	out := pipeline.NewResender(env.Kafka, folder.Basis)
	start, end := b.period.Bounds(folder.Company.Zone)
	err := env.Store.Calls(ctx, start, end, b.cards, func(c *store.Call) error {
		sent(1)
		return out.Add(ctx, c)
	})
	if err != nil {
		return err
	}
	return out.Flush(ctx)
}
