package simulate

import (
	"container/heap"
	"context"
	"math"
	"math/rand/v2"
	"strconv"

	"tollgate.example/tollgate/pkg/cdr"
)

// How calls end, and how long they hold a trunk. Talk is log-normal: mostly short, a few very long.
const (
	answeredShare, noAnswerShare, busyShare, vacantShare = 0.72, 0.18, 0.08, 0.02

	ringMS, giveUpMS, refusalMS, talkMS = 9000.0, 30000.0, 2000.0, 180000.0
	talkSigma, longestTalkMS            = 1.0, 6 * 3600 * 1000

	meanHoldingMS = answeredShare*(ringMS+talkMS) + noAnswerShare*giveUpMS + (busyShare+vacantShare)*refusalMS
)

// Q.850 causes.
const (
	causeVacant, causeNormal, causeBusy, causeNoAnswer = 1, 16, 17, 19
)

// A call waits in the queue until the switch writes its record.
type call struct {
	record  cdr.Record
	written cdr.Instant
	// holds is the route whose trunks it has, or nil.
	holds *route
}

type queue []*call

func (q queue) Len() int           { return len(q) }
func (q queue) Less(i, j int) bool { return q[i].written < q[j].written }
func (q queue) Swap(i, j int)      { q[i], q[j] = q[j], q[i] }
func (q *queue) Push(c any)        { *q = append(*q, c.(*call)) }

func (q *queue) Pop() any {
	last := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return last
}

// Run gives each record to emit in order of release; a resent one comes some minutes after its first.
// The record is reused once emit returns.
func (t *Traffic) Run(ctx context.Context, emit func(*cdr.Record) error) error {
	return t.run(ctx, func(c *call) error { return emit(&c.record) })
}

func (t *Traffic) run(ctx context.Context, emit func(*call) error) error {
	var (
		waiting queue
		spare   []*call
	)
	for _, s := range t.streams {
		s.advance(t.random)
	}
	for id := t.random.Uint64() >> 24; ; id++ {
		next := &stream{next: never}
		for _, s := range t.streams {
			if s.next < next.next {
				next = s
			}
		}
		for len(waiting) > 0 && waiting[0].written <= next.next {
			c := heap.Pop(&waiting).(*call)
			if c.holds != nil {
				c.holds.ingress.busy--
				c.holds.egress.busy--
			}
			if err := emit(c); err != nil {
				return err
			}
			spare = append(spare, c)
		}
		if next.next == never {
			return nil
		}
		if id%4096 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		if len(spare) == 0 {
			spare = append(spare, new(call))
		}
		c := spare[len(spare)-1]
		spare = spare[:len(spare)-1]
		c.place(next.pick(t.random), id, next.next, t.random)
		if resent := t.flaws.spoil(c, t.random); resent != nil {
			heap.Push(&waiting, resent)
		}
		heap.Push(&waiting, c)
		next.advance(t.random)
	}
}

// place tries a call on a route, and settles how it will end.
func (c *call) place(on *route, id uint64, at cdr.Instant, random *rand.Rand) {
	*c = call{record: cdr.Record{
		Switch: on.at.CLLI, CallID: "c" + strconv.FormatUint(id, 36), SeizedAt: at,
		Ingress: on.ingress.id(), Egress: on.egress.id(),
	}}
	r := &c.record
	on.dial(r, random)
	about := func(meanMS float64) cdr.Instant { return cdr.Instant(meanMS * (0.5 + random.Float64())) }
	switch u := random.Float64(); {
	case on.egress.full():
		r.Cause, r.ReleasedAt = cdr.CauseNoCircuit, at+about(100)
	case u < answeredShare:
		talk := talkMS * math.Exp(talkSigma*random.NormFloat64()-talkSigma*talkSigma/2)
		r.AnsweredAt = at + about(ringMS)
		r.Cause, r.ReleasedAt = causeNormal, r.AnsweredAt+cdr.Instant(min(talk, longestTalkMS))
	case u < answeredShare+noAnswerShare:
		r.Cause, r.ReleasedAt = causeNoAnswer, at+about(giveUpMS)
	case u < answeredShare+noAnswerShare+busyShare:
		r.Cause, r.ReleasedAt = causeBusy, at+about(refusalMS)
	default:
		r.Cause, r.ReleasedAt = causeVacant, at+about(refusalMS)
	}
	if c.written = r.ReleasedAt; !r.Blocked() {
		c.holds = on
		on.ingress.busy++
		on.egress.busy++
	}
}
