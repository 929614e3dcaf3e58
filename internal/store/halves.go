package store

import (
	"context"
	"fmt"
	"time"

	"tollgate.example/tollgate/internal/kafka/wire"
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
		var err error
		if h.Half, err = wire.DecodeHalf(h.encoded); err != nil {
			return fmt.Errorf("a stored half from %s: %w", source, err)
		}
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
