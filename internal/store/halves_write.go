package store

import (
	"cmp"
	"context"
	"errors"
	"iter"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/ClickHouse/clickhouse-go/v2/lib/driver"
	"github.com/cespare/xxhash/v2"

	"tollgate.example/tollgate/internal/kafka/wire"
	"tollgate.example/tollgate/internal/kafka/wire/pb"
	"tollgate.example/tollgate/pkg/cdr/formats"
)

// addHalves stores the halves of some batches, and then lists their keys for pairing.
func (s *Store) addHalves(ctx context.Context, batches []*pb.Batch) error {
	if !slices.ContainsFunc(batches, func(b *pb.Batch) bool { return len(b.Halves) > 0 }) {
		return nil
	}
	err := s.writeHalves(ctx, func(yield func(*Half) bool) {
		for _, b := range batches {
			// A new half's row needs no more of it than this.
			h := Half{Load: b.Reading, ReceivedAt: time.UnixMilli(b.ReceivedAt), Stage: HalfNew, Replace: b.Replace, sequence: b.Sequence}
			for i, m := range b.Halves {
				h.Key, h.Kind, h.File, h.Line, h.position, h.encoded = m.Key, formats.Kind(m.Kind), b.Source, m.Line, uint32(i), wire.EncodeHalf(m)
				if !yield(&h) {
					return
				}
			}
		}
	})
	if err != nil {
		return err
	}
	var legs, others []uint64
	for _, b := range batches {
		for _, m := range b.Halves {
			if key := xxhash.Sum64String(m.Key); formats.Kind(m.Kind) >= formats.InLeg {
				legs = append(legs, key)
			} else {
				others = append(others, key)
			}
		}
	}
	var rows [][]any
	for areLegs, keys := range map[bool][]uint64{true: legs, false: others} {
		if slices.Sort(keys); len(keys) > 0 {
			rows = append(rows, []any{rand.Uint64(), areLegs, slices.Compact(keys)})
		}
	}
	return s.insert(ctx, "pairings (id, legs, keys)", rows)
}

// SaveHalves stores halves at their stages. One that is already at a later stage stays there.
func (s *Store) SaveHalves(ctx context.Context, halves []*Half) error {
	if len(halves) == 0 {
		return nil
	}
	return s.writeHalves(ctx, slices.Values(halves))
}

// halfColumns are those of a halfBlock, in the order that it sends them.
const halfColumns = "source, problem, fix, key, reading, sequence, position, stage, start, line, text, half, call, received_at, round, corrects, at_ms"

func (s *Store) writeHalves(ctx context.Context, halves iter.Seq[*Half]) error {
	return s.send(inAnyMonths(ctx), "halves ("+halfColumns+")", func(insert driver.Batch) error {
		var block halfBlock
		for h := range halves {
			if block.add(h); len(block.key) == blockCalls {
				if err := block.send(insert); err != nil {
					return err
				}
			}
		}
		return block.send(insert)
	})
}

// A halfBlock gathers halves by column.
type halfBlock struct {
	source, problem, fix        []string
	stage, text, encoded, call  []string
	key, reading                []uint64
	sequence, position, inOrder []uint32
	line, receivedAt, at        []int64
	start, corrects             []bool
	round                       []uint8

	labels labeler
}

func (b *halfBlock) add(h *Half) {
	var problem, fix, text string
	var at int64
	if h.Stage == HalfAlone {
		why := h.Alone()
		problem, fix, text, at = why.Problem, why.Fix, h.Text, int64(cmp.Or(h.Record.SeizedAt, h.Record.AnsweredAt, h.Record.ReleasedAt))
	}
	b.inOrder = append(b.inOrder, uint32(len(b.key)))
	b.source, b.problem, b.fix, b.text = append(b.source, h.File), append(b.problem, problem), append(b.fix, fix), append(b.text, text)
	b.stage, b.encoded, b.call = append(b.stage, h.Stage), append(b.encoded, h.encoded), append(b.call, h.Call)
	b.key, b.reading = append(b.key, xxhash.Sum64String(h.Key)), append(b.reading, h.Load)
	b.sequence, b.position, b.round = append(b.sequence, h.sequence), append(b.position, h.position), append(b.round, h.round)
	b.line, b.receivedAt, b.at = append(b.line, h.Line), append(b.receivedAt, h.ReceivedAt.UnixMilli()), append(b.at, at)
	b.start, b.corrects = append(b.start, h.Kind == formats.Start), append(b.corrects, h.Replace)
}

// send writes the block and empties it.
func (b *halfBlock) send(insert driver.Batch) (err error) {
	next := columnsOf(insert)
	for _, labels := range []*[]string{&b.source, &b.problem, &b.fix} {
		err = errors.Join(err, b.labels.fill(next(), len(*labels), func(i int) string { return (*labels)[i] }, b.inOrder))
		*labels = (*labels)[:0]
	}
	b.inOrder = b.inOrder[:0]
	err = errors.Join(err, move(next(), &b.key), move(next(), &b.reading), move(next(), &b.sequence), move(next(), &b.position),
		move(next(), &b.stage), move(next(), &b.start), move(next(), &b.line), move(next(), &b.text), move(next(), &b.encoded),
		move(next(), &b.call), move(next(), &b.receivedAt), move(next(), &b.round), move(next(), &b.corrects), move(next(), &b.at))
	if err != nil {
		return err
	}
	return insert.Flush()
}
