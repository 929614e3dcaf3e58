package store

import (
	"errors"
	"sync"

	"github.com/ClickHouse/clickhouse-go/v2/lib/driver"

	"tollgate.example/tollgate/internal/kafka/wire"
	"tollgate.example/tollgate/internal/kafka/wire/pb"
)

// callColumns are those of a callBlock, in the order that it sends them.
const callColumns = "switch, ingress, egress, context, cic, oli, ingress_group, egress_group, " +
	"call_id, calling, called, lrn, jip, charge_number, " +
	"seized_at, line, card, reading, content, rerated, duration, answered_after, cause, queries, is_held, rank, place"

// blockCalls is enough to make a block worth sending, and few enough to stay in the CPU's cache.
// The server joins an insert's blocks into one part.
const blockCalls = 4000

// A callBlock gathers calls by column.
type callBlock struct {
	paths                                   []wire.Path
	groups                                  []string
	path, ingress, egress                   []uint32 // indexes into paths and groups
	text                                    [6][]string
	seizedAt, line, duration, answeredAfter []int64
	card, reading, rank                     []uint64
	content, rerated, place                 []uint32
	cause, queries                          []uint8
	held                                    []bool

	labels labeler
}

var callBlocks = sync.Pool{New: func() any { return new(callBlock) }}

func sendCalls(insert driver.Batch, batches []*pb.Batch, tallies []sliceTally, allowed admission) error {
	c := callBlocks.Get().(*callBlock)
	for i, b := range batches {
		if c.add(b, &tallies[i], allowed); len(c.path) >= blockCalls || i == len(batches)-1 {
			if err := c.send(insert); err != nil {
				return err
			}
		}
	}
	callBlocks.Put(c)
	return nil
}

func (c *callBlock) add(b *pb.Batch, tally *sliceTally, allowed admission) {
	calls, route := b.Calls, b.Classification
	k, firstPath, firstGroup := wire.Walk(calls), uint32(len(c.paths)), uint32(len(c.groups))
	c.paths, c.groups = append(c.paths, k.Paths...), append(c.groups, route.TrunkGroups...)
	tally.begin(k.Paths)
	for k.Next() {
		i, r := k.Index, &k.Record
		reading, rerated := b.Reading, uint32(0)
		if b.Rerate != nil {
			reading, rerated = b.Rerate.Reading[i], b.Rerate.Generation[i]
			if !allowed.admits(unpairedCall{b.Reading, reading, k.Line, int64(r.SeizedAt)}) {
				continue
			}
		}
		c.path = append(c.path, firstPath+calls.Path[i])
		c.ingress, c.egress = append(c.ingress, firstGroup+route.Ingress[i]), append(c.egress, firstGroup+route.Egress[i])
		for f, text := range [...]string{r.CallID, r.Calling, r.Called, r.LRN, r.JIP, r.ChargeNumber} {
			c.text[f] = append(c.text[f], text)
		}
		c.seizedAt, c.line = append(c.seizedAt, int64(r.SeizedAt)), append(c.line, k.Line)
		c.content, c.card = append(c.content, k.Content()), append(c.card, b.Rating.CardIds[b.Rating.Card[i]])
		c.held = append(c.held, b.Rating.Held[b.Rating.Card[i]])
		c.reading, c.rerated = append(c.reading, reading), append(c.rerated, rerated)
		c.rank, c.place = append(c.rank, wire.RankIn(b, i)), append(c.place, placeOf(b, i))
		c.duration, c.answeredAfter = append(c.duration, calls.Duration[i]), append(c.answeredAfter, calls.AnsweredAfter[i])
		c.cause, c.queries = append(c.cause, calls.Cause[i]), append(c.queries, calls.Queries[i])
		if wire.Rerated(b) {
			reading = 0 // only its hour matters
		}
		tally.count(calls.Path[i], int64(r.SeizedAt), reading)
	}
}

// placeOf tells apart equal records that share a line, as those of one Kafka message do. It is nearly always zero,
// and so takes no room. Calls made of halves are in no order of line, so each has a place.
func placeOf(b *pb.Batch, i int) uint32 {
	if paired := b.Rerate != nil && !wire.Rerated(b); !paired && i > 0 && b.Calls.Line[i] != 0 {
		return 0
	}
	return b.Sequence<<12 + uint32(i)
}

// send writes the block and empties it.
func (c *callBlock) send(insert driver.Batch) (err error) {
	next := columnsOf(insert)
	for f := range len(wire.Path{}) {
		err = errors.Join(err, c.labels.fill(next(), len(c.paths), func(i int) string { return c.paths[i][f] }, c.path))
	}
	for _, side := range [][]uint32{c.ingress, c.egress} {
		err = errors.Join(err, c.labels.fill(next(), len(c.groups), func(i int) string { return c.groups[i] }, side))
	}
	for f := range c.text {
		err = errors.Join(err, move(next(), &c.text[f]))
	}
	err = errors.Join(err, move(next(), &c.seizedAt), move(next(), &c.line), move(next(), &c.card), move(next(), &c.reading),
		move(next(), &c.content), move(next(), &c.rerated), move(next(), &c.duration), move(next(), &c.answeredAfter),
		move(next(), &c.cause), move(next(), &c.queries), move(next(), &c.held), move(next(), &c.rank), move(next(), &c.place))
	c.paths, c.groups, c.path, c.ingress, c.egress = c.paths[:0], c.groups[:0], c.path[:0], c.ingress[:0], c.egress[:0]
	if err != nil {
		return err
	}
	return insert.Flush()
}
