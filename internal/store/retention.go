package store

import (
	"context"
	"fmt"
	"slices"
	"time"
)

// Expire deletes the call detail of each UTC month that ended more than some months ago, and
// returns those months as YYYYMM. Totals, receipts and invoices are kept.
func (s *Store) Expire(ctx context.Context, keepMonths int) (expired []uint32, err error) {
	now, err := s.Now(ctx)
	if err != nil {
		return nil, err
	}
	// A day's margin covers the end of a month in any company's zone.
	now = now.AddDate(0, 0, -1)
	oldest := time.Date(now.Year(), now.Month()-time.Month(keepMonths), 1, 0, 0, 0, 0, time.UTC)
	// Calls that came late get 30 days, so that loading an old file is not undone at once.
	err = s.conn.QueryRow(ctx, `
		SELECT groupUniqArray(month) FROM (
			SELECT toUInt32OrZero(partition_id) AS month FROM system.parts WHERE database = currentDatabase() AND table = 'calls' AND active)
		WHERE month < ? AND month NOT IN (
			SELECT toYYYYMM(arrayJoin(hours)) FROM arrivals WHERE received_at > now() - INTERVAL 30 DAY)`,
		monthOf(oldest)).Scan(&expired)
	if err != nil {
		return nil, err
	}
	if len(expired) > 0 {
		// The totals are all that will be left.
		if err := s.UpdateTotals(ctx, time.Time{}); err != nil {
			return nil, err
		}
	}
	for _, month := range expired {
		// Counted first: a crash before the drop only counts the same calls again.
		err := s.conn.Exec(ctx, fmt.Sprintf(`
			INSERT INTO expired (month, reading, calls)
			SELECT %d, reading, count() FROM calls FINAL WHERE toYYYYMM(seized_at) = %[1]d AND `+stands+` GROUP BY reading`+finalByMonth, month))
		for _, table := range []string{"held_copies", "delivered", "calls"} {
			if err == nil {
				err = s.conn.Exec(ctx, fmt.Sprintf("ALTER TABLE %s DROP PARTITION %d", table, month))
			}
		}
		if err != nil {
			return nil, fmt.Errorf("expiring the calls of %d: %w", month, err)
		}
	}
	if err := s.expireHalves(ctx, oldest); err != nil {
		return expired, err
	}
	// A rejected record holds numbers too. Its row stays, so that it is still counted.
	var rejects uint64
	old := fmt.Sprintf("received_at < toDateTime(%d, 'UTC') AND text != ''", max(oldest.Unix(), 0))
	if err := s.conn.QueryRow(ctx, "SELECT count() FROM rejects WHERE "+old).Scan(&rejects); err != nil || rejects == 0 {
		return expired, err
	}
	return expired, s.conn.Exec(ctx, "ALTER TABLE rejects UPDATE text = '', problem = 'is past retention', fix = '' WHERE "+old+" SETTINGS mutations_sync = 1")
}

// Expired is the months in UTC, as YYYYMM, of which retention has deleted calls.
type Expired []uint32

// Expired returns those months.
func (s *Store) Expired(ctx context.Context) (Expired, error) {
	return valuesOf[uint32](ctx, s, "SELECT DISTINCT month FROM expired")
}

// Within reports whether one of the months has a time from start until end.
func (e Expired) Within(start, end time.Time) bool {
	first, last := monthOf(start), monthOf(end.Add(-time.Millisecond))
	return slices.ContainsFunc(e, func(month uint32) bool { return first <= month && month <= last })
}

// HasExpired reports whether retention has deleted any calls seized from start until end.
func (s *Store) HasExpired(ctx context.Context, start, end time.Time) (bool, error) {
	expired, err := s.Expired(ctx)
	return expired.Within(start, end), err
}

// monthOf returns the month in UTC, as YYYYMM.
func monthOf(t time.Time) uint32 { return uint32(t.UTC().Year()*100 + int(t.UTC().Month())) }
