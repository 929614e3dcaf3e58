package store

import (
	"context"
	"time"

	"tollgate.example/tollgate/pkg/calendar"
)

// An IngressSum adds up one day's calls that came in by one trunk group.
type IngressSum struct {
	Switch, Group        string
	Day                  calendar.Date
	Calls, Answered      int64
	SeizedMS, AnsweredMS int64
}

// IngressSums adds up the calls of a period that have one of the cards, in order of switch, group and day.
func (s *Store) IngressSums(ctx context.Context, period calendar.Period, zone *time.Location, cardIDs []uint64) ([]IngressSum, error) {
	if len(cardIDs) == 0 {
		return nil, nil
	}
	ctx, err := withIDs(ctx, cardIDs)
	if err != nil {
		return nil, err
	}
	query := `
		SELECT switch, ingress_group, ` + startOfDay(period, zone) + ` AS day,
			toInt64(count()), toInt64(countIf(answered_after > 0)), sum(duration), sumIf(duration - answered_after + 1, answered_after > 0)
		FROM calls FINAL WHERE ` + seizedIn(period.Bounds(zone)) + ` AND card IN wanted AND ` + stands + `
		GROUP BY switch, ingress_group, day ORDER BY switch, ingress_group, day` + finalByMonth
	var sums []IngressSum
	var sum IngressSum
	var start int64
	err = s.each(ctx, query, nil, []any{&sum.Switch, &sum.Group, &start, &sum.Calls, &sum.Answered, &sum.SeizedMS, &sum.AnsweredMS}, func() error {
		sum.Day = calendar.Of(time.Unix(start, 0).In(zone))
		sums = append(sums, sum)
		return nil
	})
	return sums, err
}
