package store

import (
	"context"
	"encoding/gob"
	"slices"
	"strings"
	"time"

	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/carrier"
)

// A Network is a stored version of all that the classifier reads.
type Network struct {
	// Facts leave out the numbering, which is stored as a Network of its own.
	Facts     []carrier.Fact
	Numbering uint64
}

// SaveNetwork stores a folder's network, unless it is there already.
func (s *Store) SaveNetwork(ctx context.Context, folder *carrier.Folder) error {
	// The numbering goes first, so that no network names one that is absent.
	if err := s.saveFacts(ctx, folder.NumberingDigest, 0, folder.NumberingFacts); err != nil {
		return err
	}
	return s.saveFacts(ctx, folder.Network, folder.NumberingDigest, folder.Facts)
}

func (s *Store) saveFacts(ctx context.Context, id, numbering uint64, facts func() []carrier.Fact) error {
	var stored uint64
	err := s.conn.QueryRow(ctx, "SELECT count() FROM networks WHERE id = ?", id).Scan(&stored)
	if err != nil || stored > 0 {
		return err
	}
	var encoded strings.Builder
	if err := gob.NewEncoder(&encoded).Encode(facts()); err != nil {
		return err
	}
	return s.insert(ctx, "networks (id, numbering, facts)", [][]any{{id, numbering, encoded.String()}})
}

// Network returns a stored version, or nil. The first release stored none.
func (s *Store) Network(ctx context.Context, id uint64) (network *Network, err error) {
	var numbering uint64
	var encoded string
	err = s.each(ctx, "SELECT numbering, facts FROM networks WHERE id = ? LIMIT 1", []any{id}, []any{&numbering, &encoded}, func() error {
		network = &Network{Numbering: numbering}
		return gob.NewDecoder(strings.NewReader(encoded)).Decode(&network.Facts)
	})
	return network, err
}

// A Lot is the calls of one day that were classified under one network.
type Lot struct {
	Day             calendar.Date
	ClassifiedUnder uint64
}

// A Check says that a lot's calls have the right class under a network.
type Check struct {
	Lot
	Network uint64
	// Digest sums up the calls that were checked.
	Digest uint64
}

// Checks returns those of some days, oldest first.
func (s *Store) Checks(ctx context.Context, days calendar.Period) (checks []Check, err error) {
	const query = `
		SELECT day, classified_under, network, digest FROM checks FINAL
		WHERE day BETWEEN toDate32(?) AND toDate32(?) ORDER BY checked_at`
	var check Check
	var day time.Time
	into := []any{&day, &check.ClassifiedUnder, &check.Network, &check.Digest}
	err = s.each(ctx, query, []any{days.First.String(), days.Last.String()}, into, func() error {
		check.Day = calendar.Of(day)
		checks = append(checks, check)
		return nil
	})
	return checks, err
}

// SaveChecks stores checks that have been made.
func (s *Store) SaveChecks(ctx context.Context, checks []Check) error {
	rows := make([][]any, len(checks))
	for i, c := range checks {
		rows[i] = []any{c.Day.Time(), c.ClassifiedUnder, c.Network, c.Digest}
	}
	return s.insert(ctx, "checks (day, classified_under, network, digest)", rows)
}

// DaysChanged returns the days in a zone whose running totals have changed from a time on, latest first.
func (s *Store) DaysChanged(ctx context.Context, since time.Time, zone *time.Location) (days []calendar.Date, err error) {
	query := "SELECT DISTINCT hour FROM totals WHERE computed_at >= " + stampOf(since) + " ORDER BY hour DESC"
	var hour time.Time
	err = s.each(ctx, query, nil, []any{&hour}, func() error {
		// In some zones, a midnight cuts an hour.
		days = append(days, calendar.Of(hour.Add(time.Hour-time.Second).In(zone)), calendar.Of(hour.In(zone)))
		return nil
	})
	return slices.Compact(days), err
}
