package corrections

import (
	"context"

	"tollgate.example/tollgate/internal/pipeline"
	"tollgate.example/tollgate/internal/store"
	"tollgate.example/tollgate/internal/terminal/progress"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/classify"
)

// A Result counts the calls that were rated again, and those held before and after.
type Result struct {
	Calls, HeldBefore, HeldNow int64
}

// Rerate brings a month's calls up to date now, rather than when a serve or a draft gets to them.
// With all, it sends every call through the pipeline, whether or not anything has changed for it.
func (c *CatchUp) Rerate(ctx context.Context, month calendar.Period, all bool) (r Result, err error) {
	stop := progress.Spin(c.status, "Waiting until every call is stored")
	err = pipeline.Drain(ctx, c.env)
	stop()
	if err != nil {
		return r, err
	}
	days, movedBefore := c.folder.Days(month), c.Moved
	before, err := c.db.Sums(ctx, days, c.folder.Company.Zone)
	if err == nil && all {
		err = c.sendAll(ctx, days, before)
	}
	if err != nil {
		return r, err
	}
	after, err := c.Sums(ctx, days)
	return Result{Calls: c.Moved - movedBefore, HeldBefore: held(before), HeldNow: held(after)}, err
}

func (c *CatchUp) sendAll(ctx context.Context, days calendar.Period, sums []store.CardSum) error {
	var calls int64
	for _, sum := range sums {
		calls += sum.Calls
	}
	out := c.newSender("Sending", calls)
	defer out.bar.Close()
	err := c.db.CallsInScope(ctx, store.Scope{Everything: true}, nil, days, c.folder.Company.Zone, func(call *store.Call) error {
		out.bar.Add(1)
		return out.send(ctx, call)
	})
	if err != nil {
		return err
	}
	return out.finish(ctx)
}

func held(sums []store.CardSum) (calls int64) {
	for _, sum := range sums {
		if sum.Card != nil && sum.Card.Class.Outcome == classify.Held {
			calls += sum.Calls
		}
	}
	return calls
}
