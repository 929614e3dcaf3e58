package store

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/ClickHouse/clickhouse-go/v2"
	"github.com/ClickHouse/clickhouse-go/v2/lib/driver"
	"github.com/cespare/xxhash/v2"

	"tollgate.example/tollgate/internal/kafka/wire"
	"tollgate.example/tollgate/internal/kafka/wire/pb"
	"tollgate.example/tollgate/pkg/cdr/formats"
)

// The stages of a stored half, in order.
const (
	HalfNew = "new"
	// HalfAlone is rejected, until the rest of its call comes.
	HalfAlone = "alone"
	// HalfPaired has its Call, which Kafka may not have yet.
	HalfPaired = "paired"
	HalfSent   = "sent"
)

// A Half is a stored record that is half of a call.
type Half struct {
	formats.Half
	Load       uint64
	ReceivedAt time.Time
	Stage      string
	// Call is an encoded pb.Record, once paired.
	Call string
	// Replace says that it came as a correction.
	Replace bool

	sequence, position uint32
	round              uint8
	encoded            string
}

// addHalves stores the halves of some batches, and then lists their keys for pairing.
func (s *Store) addHalves(ctx context.Context, batches []*pb.Batch) error {
	count := 0
	for _, b := range batches {
		count += len(b.Halves)
	}
	halves := make([]Half, 0, count)
	keys := map[bool]map[uint64]bool{false: {}, true: {}}
	for _, b := range batches {
		for i, m := range b.Halves {
			h := Half{Half: wire.HalfOf(m), Load: b.Reading, ReceivedAt: time.UnixMilli(b.ReceivedAt), Stage: HalfNew, sequence: b.Sequence, position: uint32(i)}
			h.File, h.encoded, h.Replace = b.Source, string(wire.Encode(m)), b.Replace
			halves = append(halves, h)
			keys[h.Kind >= formats.InLeg][xxhash.Sum64String(h.Key)] = true
		}
	}
	if err := s.SaveHalves(ctx, halves); err != nil {
		return err
	}
	var rows [][]any
	for legs, set := range keys {
		if len(set) > 0 {
			rows = append(rows, []any{rand.Uint64(), legs, slices.Collect(maps.Keys(set))})
		}
	}
	return s.insert(ctx, "pairings (id, legs, keys)", rows)
}

// SaveHalves stores halves at their stages. One that is already at a later stage stays there.
func (s *Store) SaveHalves(ctx context.Context, halves []Half) error {
	if len(halves) == 0 {
		return nil
	}
	// Replacing within each insert would only repeat what FINAL does.
	ctx = clickhouse.Context(ctx, clickhouse.WithSettings(clickhouse.Settings{"optimize_on_insert": 0}))
	const table = "halves (key, reading, sequence, position, stage, start, source, line, problem, fix, text, half, call, received_at, " +
		"round, corrects, at_ms)"
	return s.send(ctx, table, func(insert driver.Batch) error {
		for block := range slices.Chunk(halves, halvesInBlock) {
			for i, values := range halfColumns(block) {
				if err := insert.Column(i).Append(values); err != nil {
					return err
				}
			}
			if err := insert.Flush(); err != nil {
				return err
			}
		}
		return nil
	})
}

// halvesInBlock keeps the driver's buffers small. The server joins an insert's blocks into one part.
const halvesInBlock = 4000

func halfColumns(halves []Half) []any {
	n := len(halves)
	keys, readings, sequences, positions := make([]uint64, n), make([]uint64, n), make([]uint32, n), make([]uint32, n)
	starts, lines, received := make([]bool, n), make([]int64, n), make([]time.Time, n)
	rounds, corrects, times := make([]uint8, n), make([]bool, n), make([]int64, n)
	texts := func() []string { return make([]string, n) }
	stages, sources, problems, fixes, excerpts, encoded, calls := texts(), texts(), texts(), texts(), texts(), texts(), texts()
	for i := range halves {
		h := &halves[i]
		keys[i], readings[i], sequences[i], positions[i] = xxhash.Sum64String(h.Key), h.Load, h.sequence, h.position
		starts[i], lines[i], received[i] = h.Kind == formats.Start, h.Line, h.ReceivedAt
		stages[i], sources[i], encoded[i], calls[i] = h.Stage, h.File, h.encoded, h.Call
		rounds[i], corrects[i] = h.round, h.Replace
		if h.Stage == HalfAlone {
			times[i] = int64(cmp.Or(h.Record.SeizedAt, h.Record.AnsweredAt, h.Record.ReleasedAt))
			why := h.Alone()
			problems[i], fixes[i], excerpts[i] = why.Problem, why.Fix, h.Text
		}
	}
	return []any{
		keys, readings, sequences, positions, stages, starts, sources, lines, problems, fixes, excerpts, encoded, calls, received,
		rounds, corrects, times,
	}
}

// AppendHalves appends the halves of those of the work's keys that lie from first to last.
func (s *Store) AppendHalves(ctx context.Context, halves []Half, work []Pairing, first, last uint64) (_ []Half, err error) {
	ids := make([]uint64, len(work))
	for i, p := range work {
		ids[i] = p.id
	}
	if ctx, err = withIDs(ctx, ids); err != nil {
		return nil, err
	}
	from := fmt.Sprintf(`halves FINAL
		WHERE key BETWEEN %d AND %d AND half != '' AND %[3]s AND key IN (
			SELECT arrayJoin(arrayFilter(k -> k BETWEEN %[1]d AND %[2]d, keys)) FROM pairings WHERE id IN wanted)`, first, last, notWithdrawn)
	err = s.eachHalf(ctx, from, func(h *Half) error {
		halves = append(halves, *h)
		return nil
	})
	return halves, err
}

func (s *Store) eachHalf(ctx context.Context, from string, each func(*Half) error) error {
	var h Half
	var source string
	into := []any{&h.Load, &h.sequence, &h.position, &h.Stage, &source, &h.encoded, &h.Call, &h.ReceivedAt, &h.round, &h.Replace}
	query := "SELECT reading, sequence, position, toString(stage), source, half, call, received_at, round, corrects FROM " + from
	return s.each(ctx, query, nil, into, func() error {
		var m pb.Half
		if err := m.UnmarshalVT([]byte(h.encoded)); err != nil {
			return fmt.Errorf("a stored half from %s: %w", source, err)
		}
		h.Half = wire.HalfOf(&m)
		h.File = source
		return each(&h)
	})
}

// A Pairing is some keys that have new halves.
type Pairing struct {
	Keys     uint64 // how many
	queuedAt time.Time
	id       uint64
}

// Pairings returns the oldest work that is not done, of what was queued before a time or, for legs, before another.
func (s *Store) Pairings(ctx context.Context, before, legsBefore time.Time) (work []Pairing, err error) {
	query := fmt.Sprintf(`
		SELECT queued_at, id, length(keys) FROM pairings FINAL
		WHERE done = 0 AND toUnixTimestamp64Micro(queued_at) <= if(legs, %d, %d) ORDER BY queued_at, id LIMIT 10000`,
		legsBefore.UnixMicro(), before.UnixMicro())
	var p Pairing
	err = s.each(ctx, query, nil, []any{&p.queuedAt, &p.id, &p.Keys}, func() error {
		work = append(work, p)
		return nil
	})
	return work, err
}

// FinishPairings strikes work off the list.
func (s *Store) FinishPairings(ctx context.Context, work []Pairing) error {
	rows := make([][]any, len(work))
	for i, p := range work {
		rows[i] = []any{p.queuedAt, p.id, uint8(1)}
	}
	return s.insert(ctx, "pairings (queued_at, id, done)", rows)
}

// These count the halves that are records: each one left alone, and each that ends a call.
const (
	loneHalves   = "countIf(stage = 'alone')"
	pairedHalves = "countIf(stage IN ('paired', 'sent') AND NOT start)"
)

// countHalves adds to what was read: a record for each half that is alone, and for each that ended a call.
func (s *Store) countHalves(ctx context.Context, c *Counts) error {
	var alone, ends int64
	err := s.conn.QueryRow(ctx, "SELECT toInt64("+loneHalves+"), toInt64("+pairedHalves+") FROM halves FINAL WHERE "+notWithdrawn).Scan(&alone, &ends)
	c.Read, c.Rejected = c.Read+alone+ends, c.Rejected+alone
	return err
}

// expireHalves erases the numbers in halves received before a time. The rows stay, so that they are still counted.
func (s *Store) expireHalves(ctx context.Context, before time.Time) error {
	var count uint64
	old := fmt.Sprintf("received_at < toDateTime(%d, 'UTC') AND half != ''", max(before.Unix(), 0))
	if err := s.conn.QueryRow(ctx, "SELECT count() FROM halves WHERE "+old).Scan(&count); err != nil || count == 0 {
		return err
	}
	return s.conn.Exec(ctx, "ALTER TABLE halves UPDATE half = '', call = '', text = '' WHERE "+old+" SETTINGS mutations_sync = 1")
}
