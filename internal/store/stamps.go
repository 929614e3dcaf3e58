package store

import (
	"context"
	"fmt"
	"time"
)

// stampSlack is far longer than a query takes to see the stamps that were made while it began.
const stampSlack = time.Minute

// ForgetFutureStamps has the hours worked out again that bear a later time than the server's clock, as they do after the
// clock was put back. Such totals would stand over every newer one, and so leave out whatever was stored since.
func (s *Store) ForgetFutureStamps(ctx context.Context) error {
	now, err := s.Now(ctx)
	if err != nil {
		return err
	}
	ahead := func(column string) string {
		return column + " > " + stampOf(now.Add(stampSlack))
	}
	// The totals of a month that has expired are all that is left of it.
	expired, err := s.Expired(ctx)
	if err != nil {
		return err
	}
	computed, changed := ahead("computed_at"), ahead("changed_at")
	for _, month := range expired {
		computed += fmt.Sprint(" AND toYYYYMM(hour) != ", month)
	}
	stamped, err := valuesOf[int64](ctx, s, fmt.Sprintf(`
		SELECT DISTINCT toInt64(toUnixTimestamp(hour)) FROM (
			SELECT hour FROM totals WHERE %[1]s
			UNION ALL SELECT hour FROM checked_hours WHERE %[1]s
			UNION ALL SELECT hour FROM changed_hours WHERE %[2]s)`, computed, changed))
	if err != nil || len(stamped) == 0 {
		return err
	}
	return s.changing(ctx, stamped, func() error {
		for _, rows := range []string{"totals WHERE " + computed, "checked_hours WHERE " + computed, "changed_hours WHERE " + changed} {
			if err := s.conn.Exec(ctx, "DELETE FROM "+rows); err != nil {
				return err
			}
		}
		return nil
	})
}
