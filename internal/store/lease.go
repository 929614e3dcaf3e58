package store

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"time"
)

// A holder's work is cancelled at half its lease, so it is over well before the next can begin.
const leaseTime = time.Minute

const leaseColumns = "pairing_turns (sequence, holder, over)"

// A lease is the latest turn at pairing.
type lease struct {
	sequence, holder uint64
	free             bool
}

// WithPairingLease runs work while no other process is pairing. Two that saw different halves of one call
// could give it two times of seizure, and it would be billed twice.
func (s *Store) WithPairingLease(ctx context.Context, work func(context.Context) error) error {
	var seen lease
	for since := time.Now(); ; {
		last, taken, err := s.tryLease(ctx, work)
		if taken || err != nil {
			return err
		}
		if last != seen {
			seen, since = last, time.Now()
		}
		if patience := s.config.Patience; patience > 0 && time.Since(since) > patience {
			return fmt.Errorf("another process has been pairing halves for %s; if it was killed, try again in a minute", patience)
		}
		select {
		case <-time.After(100 * time.Millisecond):
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}

func (s *Store) lastLease(ctx context.Context) (last lease, err error) {
	const query = `
		SELECT max(sequence), argMax(holder, sequence), toBool(count() = 0 OR max(over) OR min(taken_at) < now64(6) - toIntervalSecond(?))
		FROM pairing_turns WHERE sequence = (SELECT max(sequence) FROM pairing_turns)`
	err = s.conn.QueryRow(ctx, query, int64(leaseTime/time.Second)).Scan(&last.sequence, &last.holder, &last.free)
	return last, err
}

func (s *Store) tryLease(ctx context.Context, work func(context.Context) error) (last lease, taken bool, err error) {
	leased, cancel := context.WithTimeout(ctx, leaseTime/2)
	defer cancel()
	if err = s.CatchUp(leased); err == nil {
		last, err = s.lastLease(leased)
	}
	if err != nil || !last.free && last.holder != s.abandoned.Load() {
		return last, false, err
	}
	next, me := last.sequence+1, rand.Uint64()
	err = s.claim(leased, fmt.Sprintf("turn %d 0", next), leaseColumns, []any{next, me, uint8(0)}, func() (bool, error) {
		last, err = s.lastLease(leased)
		return last.sequence >= next, err
	})
	if err != nil {
		s.abandoned.Store(me)
		return last, false, err
	}
	if last.sequence != next || last.holder != me {
		return last, false, nil
	}
	err = work(leased)
	// A process that is stopping gives up its lease, so that the next need not wait it out.
	leaving, cancel := context.WithTimeout(context.WithoutCancel(ctx), 2*time.Second)
	defer cancel()
	unreleased := s.insert(leaving, leaseColumns, [][]any{{next, me, uint8(1)}})
	if unreleased != nil {
		s.abandoned.Store(me)
	}
	return last, true, errors.Join(err, unreleased)
}
