package corrections

import (
	"context"
	"fmt"
	"io"
	"iter"
	"maps"
	"math"
	"slices"
	"time"

	"tollgate.example/tollgate/internal/pipeline/service"
	"tollgate.example/tollgate/internal/store"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/classify"
	"tollgate.example/tollgate/pkg/rating"
)

// A CatchUp brings stored calls up to date with a carrier folder. It is safe to stop at any point, and
// for several to run at once.
type CatchUp struct {
	*Surveyor
	env    service.Env
	rules  *classify.Classifier
	status io.Writer
	// slack is how many messages the pipeline may be behind before this waits for it.
	slack int64

	// Moved counts the calls that were sent through the pipeline again.
	Moved int64
}

// A command that someone waits for keeps the pipeline fed. The background leaves it to live calls.
const (
	commandSlack    = 128
	backgroundSlack = 8
)

// NewCatchUp returns one that shows its progress on status. Use it from one goroutine.
func NewCatchUp(env service.Env, folder *carrier.Folder, status io.Writer) *CatchUp {
	return &CatchUp{Surveyor: NewSurveyor(env.Store, folder), env: env, rules: classify.New(folder), status: status, slack: commandSlack}
}

// Sums returns the sums of some days, once each call in them has the class that the folder gives it.
func (c *CatchUp) Sums(ctx context.Context, days calendar.Period) ([]store.CardSum, error) {
	// right holds the lots in which the last pass found no wrong call, with their digests from before it.
	right := map[store.Lot]uint64{}
	fewest, deadline := int64(math.MaxInt64), time.Time{}
	for {
		sums, err := c.db.Sums(ctx, days, c.folder.Company.Zone)
		if err != nil {
			return nil, err
		}
		survey, err := c.Survey(ctx, days, sums)
		if err != nil {
			return nil, err
		}
		// A lot that is the same after a pass as before it is the one that the pass saw.
		survey.doubtful = slices.DeleteFunc(survey.doubtful, func(l *lot) bool {
			digest, found := right[l.Lot]
			if found && digest == l.digest {
				survey.untouched = append(survey.untouched, l)
			}
			return found && digest == l.digest
		})
		if err := c.record(ctx, survey.untouched); err != nil || len(survey.doubtful) == 0 {
			return sums, err
		}

		var wrong int64
		if right, wrong, err = c.pass(ctx, days, survey, !deadline.IsZero()); err != nil {
			return nil, err
		}
		switch {
		case wrong < fewest:
			fewest, deadline = wrong, time.Now().Add(c.env.Patience)
		case time.Now().After(deadline):
			return nil, fmt.Errorf("calls from %s to %s keep coming out of the pipeline under another carrier folder than %s; "+
				"give every classifier the same one", days.First, days.Last, c.env.Folder.Dir)
		default:
			// A copy of the classifier has yet to see the edit.
			if err := sleep(ctx, 500*time.Millisecond); err != nil {
				return nil, err
			}
		}
	}
}

func (c *CatchUp) record(ctx context.Context, lots []*lot) error {
	checks := make([]store.Check, len(lots))
	for i, l := range lots {
		checks[i] = store.Check{Lot: l.Lot, Network: c.folder.Network, Digest: l.digest}
	}
	return c.db.SaveChecks(ctx, checks)
}

// pass classifies the calls that a change could touch, sends those that come out otherwise through the
// pipeline, and waits until they are stored.
func (c *CatchUp) pass(ctx context.Context, days calendar.Period, survey Survey, again bool) (right map[store.Lot]uint64, wrong int64, err error) {
	right = map[store.Lot]uint64{}
	doubtful := map[calendar.Date]bool{}
	var ids []uint64
	for _, l := range survey.doubtful {
		right[l.Lot] = l.digest
		doubtful[l.Day] = true
		ids = append(ids, l.cards...)
	}
	ids = slices.Compact(slices.Sorted(slices.Values(ids)))
	cards, err := c.db.Cards(ctx, ids)
	if err != nil {
		return nil, 0, err
	}
	scope, zone := scopeOf(survey.subjects, c.folder), c.folder.Company.Zone
	// After a pass, the rows that it replaced are still on disk, and would all be read for nothing.
	counts, err := c.db.CountInScope(ctx, scope, ids, days, zone, again)
	if err != nil {
		return nil, 0, err
	}
	maps.DeleteFunc(counts, func(day calendar.Date, _ int64) bool { return !doubtful[day] })

	out := c.newSender("Applying the carrier folder's changes", sum(maps.Values(counts)))
	defer out.bar.Close()
	for _, span := range c.inOrder(counts) {
		err := c.db.CallsInScope(ctx, scope, ids, span, zone, func(call *store.Call) error {
			out.bar.Add(1)
			card := cards[call.CardID]
			if card != nil && c.isRight(call, card) {
				return nil
			}
			changed := store.Lot{Day: calendar.Of(call.SeizedAt.Time().In(zone))}
			if card != nil {
				changed.ClassifiedUnder = card.ClassifiedUnder
			}
			delete(right, changed)
			return out.send(ctx, call)
		})
		if err != nil {
			return nil, 0, err
		}
	}
	return right, out.sent, out.finish(ctx)
}

// inOrder has the background start with the latest day, which people look at first. A command starts
// at the other end, so that the two share the work instead of both doing it.
func (c *CatchUp) inOrder(counts map[calendar.Date]int64) (spans []calendar.Period) {
	const daysAtOnce = 4
	for _, day := range slices.Sorted(maps.Keys(counts)) {
		last := len(spans) - 1
		if last >= 0 && day < spans[last].First+daysAtOnce {
			spans[last].Last = day
		} else {
			spans = append(spans, calendar.Period{First: day, Last: day})
		}
	}
	if c.slack == backgroundSlack {
		slices.Reverse(spans)
	}
	return spans
}

func (c *CatchUp) isRight(call *store.Call, card *rating.Card) bool {
	class, route := c.rules.Classify(&call.Record)
	return class == card.Class && idOf(route.Ingress) == call.IngressGroup && idOf(route.Egress) == call.EgressGroup
}

func idOf(group *carrier.TrunkGroup) string {
	if group == nil {
		return ""
	}
	return group.ID
}

func sum(counts iter.Seq[int64]) (all int64) {
	for count := range counts {
		all += count
	}
	return all
}

func sleep(ctx context.Context, d time.Duration) error {
	select {
	case <-time.After(d):
		return nil
	case <-ctx.Done():
		return context.Cause(ctx)
	}
}
