package store

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"time"

	"github.com/ClickHouse/clickhouse-go/v2"
)

// A holder's work is cancelled at half its lease, so it is over well before the next can begin.
const leaseTime = time.Minute

// WithPairingLease runs work while no other process is pairing. Two that saw different halves of one call
// could give it two times of seizure, and it would be billed twice.
func (s *Store) WithPairingLease(ctx context.Context, work func(context.Context) error) error {
	for {
		if taken, err := s.tryLease(ctx, work); taken || err != nil {
			return err
		}
		select {
		case <-time.After(100 * time.Millisecond):
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}

func (s *Store) tryLease(ctx context.Context, work func(context.Context) error) (taken bool, err error) {
	leased, cancel := context.WithTimeout(ctx, leaseTime/2)
	defer cancel()
	var sequence, holder uint64
	var free bool
	last := func() error {
		if err := s.CatchUp(leased); err != nil {
			return err
		}
		return s.conn.QueryRow(leased, `
			SELECT max(sequence), argMax(holder, sequence), toBool(count() = 0 OR max(over) OR min(taken_at) < now64(6) - toIntervalSecond(?))
			FROM pairing_turns WHERE sequence = (SELECT max(sequence) FROM pairing_turns)`, int64(leaseTime/time.Second)).Scan(&sequence, &holder, &free)
	}
	write := func(ctx context.Context, sequence, holder uint64, over uint8) error {
		ctx = clickhouse.Context(ctx, clickhouse.WithSettings(clickhouse.Settings{
			"insert_deduplicate": 1, "insert_deduplication_token": fmt.Sprint("turn ", sequence, over),
		}))
		return s.insert(ctx, "pairing_turns (sequence, holder, over)", [][]any{{sequence, holder, over}})
	}
	if err := last(); err != nil || !free {
		return false, err
	}
	next, me := sequence+1, rand.Uint64()
	if err := errors.Join(write(leased, next, me, 0), last()); err != nil || sequence != next || holder != me {
		return false, err
	}
	err = work(leased)
	// A process that is stopping gives up its lease, so that the next need not wait it out.
	leaving, cancel := context.WithTimeout(context.WithoutCancel(ctx), 2*time.Second)
	defer cancel()
	return true, errors.Join(err, write(leaving, next, me, 1))
}
