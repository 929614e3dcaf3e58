package corrections

import (
	"context"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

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

// A command that someone waits for keeps the pipeline fed. The background puts no more than half an insert ahead of a live call.
const (
	commandSlack    = 128
	backgroundSlack = 32
)

// lateCopyWait is the pause after a pass that made no headway, as when a copy of the classifier has yet to see the edit.
const lateCopyWait = 500 * time.Millisecond

// NewCatchUp returns one that shows its progress on status. Use it from one goroutine.
func NewCatchUp(env service.Env, folder *carrier.Folder, status io.Writer) *CatchUp {
	return &CatchUp{Surveyor: NewSurveyor(env.Store, folder), env: env, rules: classify.New(folder), status: status, slack: commandSlack}
}

// Sums returns the sums of some days, once each call in them has the class that the folder gives it.
func (c *CatchUp) Sums(ctx context.Context, days calendar.Period) ([]store.CardSum, error) {
	sums, survey, err := c.look(ctx, days, nil)
	if err != nil || len(survey.doubtful) == 0 {
		return sums, err
	}
	end, waited, err := c.giveNotice(ctx, days)
	if err != nil {
		return nil, err
	}
	defer end()
	if waited {
		sums, survey, err = c.look(ctx, days, nil)
	}

	fewest, deadline, stalled := int64(math.MaxInt64), time.Time{}, false
	for passes := 0; err == nil && len(survey.doubtful) > 0; passes++ {
		if stalled && time.Now().After(deadline) {
			return nil, fmt.Errorf("calls from %s to %s keep coming out of the pipeline under another carrier folder than %s; "+
				"give every classifier the same one", days.First, days.Last, c.env.Folder.Dir)
		}
		var left map[store.Lot]uint64
		var wrong int64
		if left, wrong, err = c.pass(ctx, survey, passes > 0); err != nil {
			return nil, err
		}
		stalled = wrong >= fewest
		if !stalled {
			fewest, deadline = wrong, time.Now().Add(c.env.Patience)
		} else if err := sleep(ctx, lateCopyWait); err != nil {
			return nil, err
		}
		sums, survey, err = c.look(ctx, days, left)
	}
	return sums, err
}

// look reads the sums, and records the lots that are known to be right. Those are the ones that no change
// covers, and the ones that hold just the calls which a pass left in them.
func (c *CatchUp) look(ctx context.Context, days calendar.Period, left map[store.Lot]uint64) ([]store.CardSum, Survey, error) {
	sums, err := c.db.Sums(ctx, days, c.folder.Company.Zone)
	if err != nil {
		return nil, Survey{}, err
	}
	survey, err := c.Survey(ctx, days, sums)
	if err != nil {
		return nil, survey, err
	}
	right, doubtful := survey.untouched, survey.doubtful
	survey.doubtful = nil
	for _, l := range doubtful {
		if digest, passed := left[l.Lot]; passed && digest == l.digest {
			right = append(right, l)
		} else {
			survey.doubtful = append(survey.doubtful, l)
		}
	}
	return sums, survey, c.record(ctx, right)
}

func (c *CatchUp) record(ctx context.Context, lots []*lot) error {
	checks := make([]store.Check, len(lots))
	for i, l := range lots {
		checks[i] = store.Check{Lot: l.Lot, Network: c.folder.Network, Digest: l.digest}
	}
	return c.db.SaveChecks(ctx, checks)
}

// pass classifies the calls that a change could touch, sends those that come out otherwise through the
// pipeline, and waits until they are stored. It returns the digest of what it left in each lot.
// A pass that is not exact may also send a replaced record, which does no harm but spoils that digest.
func (c *CatchUp) pass(ctx context.Context, survey Survey, exact bool) (left map[store.Lot]uint64, wrong int64, err error) {
	left = map[store.Lot]uint64{}
	doubtful := map[calendar.Date]int64{}
	var ids []uint64
	for _, l := range survey.doubtful {
		left[l.Lot] = l.digest
		doubtful[l.Day] += l.calls
		ids = append(ids, l.cards...)
	}
	ids = slices.Compact(slices.Sorted(slices.Values(ids)))
	cards, err := c.db.Cards(ctx, ids)
	if err != nil {
		return nil, 0, err
	}
	scope, zone := scopeOf(survey.subjects, c.folder), c.folder.Company.Zone
	read := c.db.RowsInScope
	if exact || scope.Everything {
		read = c.db.CallsInScope
	}
	out := c.newSender("Applying the carrier folder's changes", survey.Doubtful())
	defer out.bar.Close()

	var sending sync.Mutex
	readers, reading := errgroup.WithContext(ctx)
	readers.SetLimit(spansAtOnce)
	for _, span := range spansOf(doubtful) {
		readers.Go(func() error {
			defer out.bar.Add(int(span.calls))
			return read(reading, scope, ids, span.Period, zone, func(call *store.Call) error {
				sending.Lock()
				defer sending.Unlock()
				card := cards[call.CardID]
				if card != nil && c.isRight(call, card) {
					return nil
				}
				changed := store.Lot{Day: calendar.Of(call.SeizedAt.Time().In(zone))}
				if card != nil {
					changed.ClassifiedUnder = card.ClassifiedUnder
				}
				left[changed] -= digestOf(call.CardID, 1, int64(call.ReleasedAt-call.SeizedAt), uint64(call.Content))
				// The message outlives its reader's context.
				return out.send(ctx, call)
			})
		})
	}
	if err := readers.Wait(); err != nil {
		return nil, 0, err
	}
	return left, out.sent, out.finish(ctx)
}

// With two spans in hand, the database finds the calls of one while those of the other are classified.
const spansAtOnce, daysInSpan = 2, 4

// A span is some days that are worth a query, with the number of their calls that are in doubt.
type span struct {
	calendar.Period
	calls int64
}

func spansOf(calls map[calendar.Date]int64) (spans []span) {
	for _, day := range slices.Sorted(maps.Keys(calls)) {
		if len(spans) == 0 || day >= spans[len(spans)-1].First+daysInSpan {
			spans = append(spans, span{Period: calendar.Period{First: day}})
		}
		last := &spans[len(spans)-1]
		last.Last, last.calls = day, last.calls+calls[day]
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

func sleep(ctx context.Context, d time.Duration) error {
	select {
	case <-time.After(d):
		return nil
	case <-ctx.Done():
		return context.Cause(ctx)
	}
}
