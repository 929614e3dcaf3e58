package store

import (
	"context"
	"time"

	"tollgate.example/tollgate/pkg/calendar"
)

// CallsBySwitchAndDay counts each switch's calls on each of some days, from the running totals.
func (s *Store) CallsBySwitchAndDay(ctx context.Context, days calendar.Period, zone *time.Location) (map[string]map[calendar.Date]int64, error) {
	counts := map[string]map[calendar.Date]int64{}
	var clli string
	var hour time.Time
	var calls int64
	query := "SELECT switch, hour, toInt64(arraySum(calls)) AS count FROM totals FINAL WHERE " + hourIn(days.Bounds(zone)) + " AND count > 0"
	return counts, s.each(ctx, query, nil, []any{&clli, &hour, &calls}, func() error {
		if counts[clli] == nil {
			counts[clli] = map[calendar.Date]int64{}
		}
		counts[clli][calendar.Of(hour.In(zone))] += calls
		return nil
	})
}
