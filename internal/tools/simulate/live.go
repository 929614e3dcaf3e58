package simulate

import (
	"context"
	"errors"
	"time"

	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/cdr"
)

// warmUp is how long before the start calls begin, so that the groups are as full as they will be.
const warmUp = 20 * time.Minute

// A LivePlan says what traffic to make as the clock runs. It is that of a busy hour.
type LivePlan struct {
	// For is how long to go on, at most a month.
	For         time.Duration
	Seed        uint64
	FlawPercent float64
	// Offer loads one group, beside the usual traffic on the others. See Overload.
	Offer Offer
}

// Check returns what is out of range in the plan.
func (p LivePlan) Check() error {
	if p.For <= 0 || p.For > 31*24*time.Hour {
		return errors.New("live traffic must run for more than no time, and at most 744h")
	}
	return p.from(time.Now()).Check()
}

func (p LivePlan) from(start time.Time) Plan {
	return Plan{From: start.Add(-warmUp), To: start.Add(p.For), Seed: p.Seed, FlawPercent: p.FlawPercent, Offer: p.Offer}
}

// Overload returns a load under which a group with a number of trunks overflows every few seconds.
func Overload(g *carrier.TrunkGroup) Offer {
	return Offer{Group: g, Erlangs: float64(g.Trunks) + 40}
}

// Live gives each record to emit at the moment its call is released, until the time is up.
// The record is reused once emit returns.
func Live(ctx context.Context, folder *carrier.Folder, plan LivePlan, emit func(*cdr.Record) error) error {
	if err := plan.Check(); err != nil {
		return err
	}
	start := time.Now()
	end := start.Add(plan.For)
	t, err := build(folder, plan.from(start), true)
	if err != nil {
		return err
	}
	return t.run(ctx, func(c *call) error {
		at := c.written.Time()
		if at.Before(start) || at.After(end) {
			return nil
		}
		select {
		case <-time.After(time.Until(at)):
			return emit(&c.record)
		case <-ctx.Done():
			return ctx.Err()
		}
	})
}
