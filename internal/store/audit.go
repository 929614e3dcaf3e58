package store

import (
	"context"
	"fmt"
	"time"
)

// Audit brings every hour up to date. That includes those whose totals no longer equal their calls though nothing was
// written, as when the database has lost a file. To find them it reads the months whose files have changed since they last agreed.
func (s *Store) Audit(ctx context.Context) error {
	changed := map[uint32]uint64{}
	var month uint32
	var parts uint64
	err := s.each(ctx, `
		SELECT month, parts FROM (
			SELECT toUInt32OrZero(partition_id) AS month, sum(cityHash64(table, name, rows)) AS parts FROM system.parts
			WHERE database = currentDatabase() AND table IN ('calls', 'totals', 'checked_hours') AND active GROUP BY month)
		WHERE month IN (SELECT toYYYYMM(hour) FROM checked_hours) AND month NOT IN (SELECT month FROM expired)
			AND (month, parts) NOT IN (SELECT month, parts FROM audited_months FINAL WHERE server = hostName())`,
		nil, []any{&month, &parts}, func() error {
			changed[month] = parts
			return nil
		})
	for month, parts := range changed {
		if err == nil {
			err = s.auditMonth(ctx, month, parts)
		}
	}
	if err != nil {
		return err
	}
	return s.UpdateTotals(ctx, time.Time{})
}

func (s *Store) auditMonth(ctx context.Context, month uint32, parts uint64) error {
	start := time.Date(int(month/100), time.Month(month%100), 1, 0, 0, 0, 0, time.UTC)
	end := start.AddDate(0, 1, 0)
	unequal, err := valuesOf[int64](ctx, s, fmt.Sprintf(`
		SELECT toInt64(toUnixTimestamp(hour)) FROM (
			SELECT toStartOfHour(seized_at) AS hour, 1 AS side, toInt64(count()) AS n, sum(card + %[4]s) AS hash
			FROM calls FINAL WHERE %[1]s AND %[3]s GROUP BY hour
			UNION ALL
			SELECT hour, 2, arraySum(calls), toUInt64(arraySum(arrayMap((c, n, h) -> c * toUInt64(n) + h, cards, calls, checksums))) FROM totals FINAL WHERE %[2]s
			UNION ALL
			SELECT hour, 3, calls, toUInt64(0) FROM checked_hours FINAL WHERE %[2]s)
		GROUP BY hour
		HAVING sumIf(n, side = 1) != sumIf(n, side = 2) OR sumIf(n, side = 1) != sumIf(n, side = 3) OR sumIf(hash, side = 1) != sumIf(hash, side = 2)`+
		finalByMonth, seizedIn(start, end), hourIn(start, end), stands, contentHash))
	if err != nil {
		return err
	}
	if len(unequal) > 0 {
		return s.markChanged(ctx, unequal)
	}
	return s.conn.Exec(ctx, fmt.Sprintf("INSERT INTO audited_months (month, server, parts) SELECT %d, hostName(), %d", month, parts))
}
