package console

import (
	"tollgate.example/tollgate/internal/billing"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/carrier"
)

// A pastKey is all that a month's past is worked out from.
type pastKey struct {
	folder *carrier.Folder
	month  calendar.Period
	stamp  uint64
}

// A pastCache keeps the past of the month last drafted. That is years of invoices and reworked months,
// and it seldom changes while the month's own calls stream in.
type pastCache struct {
	// turn is held by the one request that may use the rest.
	turn chan struct{}
	key  pastKey
	past *billing.Past
}

// carry is Carry, from the past that is kept if it still holds.
func (c *pastCache) carry(q *request, d *billing.Draft) error {
	select {
	case c.turn <- struct{}{}:
		defer func() { <-c.turn }()
	case <-q.ctx.Done():
		return q.ctx.Err()
	}
	// Read first, so that a change during the work is seen next time.
	_, end := q.folder.Days(d.Period.Add(-1)).Bounds(q.zone)
	stamp, err := q.db.Stamp(q.ctx, end)
	if err != nil {
		return err
	}
	if key := (pastKey{q.folder, d.Period, stamp}); key != c.key {
		past, err := d.Past(q.ctx)
		if err != nil {
			return err
		}
		c.key, c.past = key, past
	}
	return d.CarryFrom(c.past)
}
