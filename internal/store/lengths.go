package store

import (
	"context"
	"fmt"
	"time"

	"tollgate.example/tollgate/pkg/calendar"
)

// LongCalls counts a period's answered calls by switch and by whole seconds from answer to release.
// It takes those of at least some seconds that are shorter, from their seizure, than a limit.
func (s *Store) LongCalls(ctx context.Context, period calendar.Period, zone *time.Location, least int64, limit time.Duration,
	each func(clli string, seconds, calls int64),
) error {
	// Copies of a call share its seizure, which spares the cost of FINAL and of reading the ids.
	query := fmt.Sprintf(`
		SELECT toString(switch), intDiv(duration - answered_after + 501, 1000) AS seconds, toInt64(uniqExact(seized_at))
		FROM calls WHERE %s AND duration >= %d AND duration < %d AND answered_after > 0 AND %s
		GROUP BY switch, seconds`, seizedIn(period.Bounds(zone)), least*1000, limit.Milliseconds(), stands)
	var clli string
	var seconds, calls int64
	return s.each(ctx, query, nil, []any{&clli, &seconds, &calls}, func() error {
		each(clli, seconds, calls)
		return nil
	})
}
