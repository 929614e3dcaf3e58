package store

import (
	"context"
	"fmt"
	"time"
)

// addUpRerated works out those of some outdated hours whose calls have only been rated again, and returns the others.
// Rating changes a call's card and groups, and not its record. So an hour that still adds up to the same records
// keeps its findings, and is spared the search of all that was delivered. A verdict on a held call travels the same way,
// but it changes the record's hash, and so the sum.
func (s *Store) addUpRerated(ctx context.Context, h hours) (left hours, err error) {
	now, err := s.Now(ctx)
	if err == nil {
		err = s.CatchUp(ctx)
	}
	if err != nil {
		return nil, err
	}
	// The groups help to tell one call by two clocks, and its other record can be in the next hour.
	near := hourIn(time.Unix(h[0]-hourSeconds, 0), time.Unix(h[len(h)-1]+2*hourSeconds, 0))
	unsure, err := s.hoursOf(ctx, "SELECT start + shift AS hour FROM (SELECT hour AS start FROM "+hourStates(near)+
		" WHERE redelivered OR by_two_clocks) ARRAY JOIN [-3600, 0, 3600] AS shift")
	rerated := h.without(unsure)
	if err != nil || len(rerated) == 0 {
		return h, err
	}
	if purged, err := s.purgeWithdrawn(ctx, rerated); err != nil || purged {
		return h, err
	}
	if err := s.computeTotals(ctx, rerated, now); err != nil {
		return nil, err
	}
	// A check from before the clock was put back must not get a sound stamp, which would hide it from ForgetFutureStamps.
	err = s.conn.Exec(inAnyMonths(ctx), fmt.Sprintf(`
		INSERT INTO checked_hours SELECT * REPLACE (%[1]s AS computed_at) FROM checked_hours FINAL
		WHERE %[2]s AND checked_at <= %[1]s AND (toInt64(toUnixTimestamp(hour)), calls, checksum) IN (%[3]s)`, stampOf(now), rerated.in(), hourSums(rerated)))
	if err != nil {
		return nil, err
	}
	return s.hoursOf(ctx, outdatedHours(h.in()))
}
