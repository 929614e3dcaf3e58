package corrections

import (
	"context"
	"errors"
	"io"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"

	"tollgate.example/tollgate/internal/pipeline/service"
	"tollgate.example/tollgate/pkg/calendar"
)

const (
	// An edit is acted on at once. Calls that a slower copy of the classifier stored under the old
	// folder are looked for less often, since that takes queries.
	editInterval  = 250 * time.Millisecond
	sweepInterval = 15 * time.Second
	// A change can become visible a while after its stamp.
	sweepOverlap = time.Minute
	// Copies with different folders would otherwise send the same calls round without rest.
	longestRest = 10 * time.Minute
)

// A Background keeps every stored call up to date with the carrier folder, behind live traffic.
type Background struct {
	env     service.Env
	waiting prometheus.Gauge

	catchUp *CatchUp
	// since is when the last sweep that finished began, or zero after an edit.
	since time.Time
}

// NewBackground returns the service.
func NewBackground(env service.Env) *Background {
	return &Background{env: env, waiting: promauto.With(env.Metrics).NewGauge(prometheus.GaugeOpts{
		Name: "tollgate_catch_up_months", Help: "Months of stored calls that have yet to be checked against the latest edit of the carrier folder.",
	})}
}

// Run sweeps after each edit, and now and then, until ctx ends.
func (b *Background) Run(ctx context.Context) error {
	var due time.Time
	rest := sweepInterval
	b.env.Follow(ctx, editInterval, "catch up", func(ctx context.Context) error {
		folder := b.env.Folder.Current()
		if b.catchUp == nil || b.catchUp.folder.Network != folder.Network {
			b.catchUp = NewCatchUp(b.env, folder, io.Discard)
			b.catchUp.slack = backgroundSlack
			b.since, due, rest = time.Time{}, time.Time{}, sweepInterval
		}
		if time.Now().Before(due) {
			return nil
		}
		err := b.sweepUntilEdited(ctx)
		due = time.Now().Add(rest)
		if err != nil {
			rest = min(2*rest, longestRest)
		} else {
			rest = sweepInterval
		}
		return err
	})
	return nil
}

var errEdited = errors.New("the carrier folder was edited")

// sweepUntilEdited gives up work that a newer edit has made pointless.
func (b *Background) sweepUntilEdited(ctx context.Context) error {
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	network := b.catchUp.folder.Network
	go func() {
		for sleep(ctx, editInterval) == nil {
			if b.env.Folder.Current().Network != network {
				stop(errEdited)
			}
		}
	}()
	err := b.sweep(ctx)
	if errors.Is(context.Cause(ctx), errEdited) {
		return nil
	}
	return err
}

func (b *Background) sweep(ctx context.Context) error {
	c := b.catchUp
	if err := c.db.SaveNetwork(ctx, c.folder); err != nil {
		return err
	}
	now, err := c.db.Now(ctx)
	if err != nil {
		return err
	}
	days, err := c.db.DaysChanged(ctx, b.since, c.folder.Company.Zone)
	if err != nil {
		return err
	}
	spans, movedBefore := spansByMonth(days), c.Moved
	for i, span := range spans {
		if b.since.IsZero() {
			b.waiting.Set(float64(len(spans) - i))
		}
		if err := b.bringUpToDate(ctx, span); err != nil {
			return err
		}
	}
	b.waiting.Set(0)
	b.since = now.Add(-sweepOverlap)
	if c.Moved > movedBefore {
		b.env.Log.Info("brought stored calls up to date with the carrier folder", "calls", c.Moved-movedBefore)
	}
	return nil
}

// bringUpToDate first looks at the running totals as they are. Under live traffic, working them out is most of the cost.
func (b *Background) bringUpToDate(ctx context.Context, days calendar.Period) error {
	c := b.catchUp
	running, err := c.db.RunningSums(ctx, days, c.folder.Company.Zone)
	if err != nil {
		return err
	}
	survey, err := c.Survey(ctx, days, running)
	if err == nil && len(survey.doubtful)+len(survey.untouched) > 0 {
		_, err = c.Sums(ctx, days)
	}
	return err
}

// spansByMonth returns the least span in each month that holds its days. Both come latest first.
func spansByMonth(days []calendar.Date) (spans []calendar.Period) {
	for _, day := range days {
		last := len(spans) - 1
		if last >= 0 && calendar.MonthOf(spans[last].Last).Contains(day) {
			spans[last].First = day
		} else {
			spans = append(spans, calendar.Period{First: day, Last: day})
		}
	}
	return spans
}
