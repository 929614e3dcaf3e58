package store

import (
	"context"
	"fmt"
	"time"
)

// RecentCalls counts the calls that tried to leave a switch by one group. Egress is empty for the rest.
type RecentCalls struct {
	Switch, Egress         string
	Calls, Overflows, Held int64
	// LastOverflow is when the latest overflow was seized, if there was one.
	LastOverflow time.Time
}

// RecentCalls counts the calls seized from start up to end.
func (s *Store) RecentCalls(ctx context.Context, start, end time.Time) ([]RecentCalls, error) {
	return s.recentCalls(ctx, `
		SELECT switch, egress_group, toInt64(count()), toInt64(countIf(`+overflowed+`)),
			toInt64(countIf(card IN (SELECT id FROM cards WHERE outcome = 'held'))), maxIf(seized_at, `+overflowed+`)
		FROM calls FINAL WHERE `+seizedIn(start, end)+` AND `+stands+` GROUP BY switch, egress_group`+finalByMonth)
}

// RecentOverflows is RecentCalls for the overflows alone, at a tenth of the cost. It may count one that has since been corrected.
func (s *Store) RecentOverflows(ctx context.Context, start, end time.Time) ([]RecentCalls, error) {
	return s.recentCalls(ctx, `
		SELECT switch, egress_group, toInt64(uniqExact(seized_at)) AS overflows, overflows, toInt64(0), max(seized_at)
		FROM calls WHERE `+seizedIn(start, end)+` AND `+overflowed+` AND `+stands+` GROUP BY switch, egress_group`)
}

func (s *Store) recentCalls(ctx context.Context, query string) (counts []RecentCalls, err error) {
	var c RecentCalls
	err = s.each(ctx, query, nil, []any{&c.Switch, &c.Egress, &c.Calls, &c.Overflows, &c.Held, &c.LastOverflow}, func() error {
		counts = append(counts, c)
		return nil
	})
	return counts, err
}

// CallingNumbers counts a customer's terminating calls, and those with no usable calling number.
type CallingNumbers struct {
	Customer       string
	Calls, Missing int64
}

// CallingNumbers counts the calls seized from start up to end.
func (s *Store) CallingNumbers(ctx context.Context, start, end time.Time) (counts []CallingNumbers, err error) {
	var c CallingNumbers
	err = s.each(ctx, `
		SELECT customer, toInt64(sum(card_calls)), toInt64(sum(card_missing)) FROM (
			SELECT card, count() AS card_calls, countIf(NOT match(calling, '[1-9][0-9]{6}')) AS card_missing
			FROM calls FINAL WHERE `+seizedIn(start, end)+` AND `+stands+` GROUP BY card) AS counted
		JOIN (SELECT DISTINCT id AS card, customer FROM cards WHERE direction = 'terminating') AS terminating USING card
		GROUP BY customer`+finalByMonth,
		nil, []any{&c.Customer, &c.Calls, &c.Missing}, func() error {
			counts = append(counts, c)
			return nil
		})
	return counts, err
}

// An Activity is a switch's calls by hour of seizure, in order, and the last release of its latest hour.
type Activity struct {
	Switch      string
	Hours       []HourCalls
	LastRelease time.Time
}

// HourCalls counts the calls of one hour.
type HourCalls struct {
	Start time.Time
	Calls int64
}

// SwitchActivity returns that of each switch with calls from start up to end.
func (s *Store) SwitchActivity(ctx context.Context, start, end time.Time) (activity []Activity, err error) {
	hours := map[string][]HourCalls{}
	var p Activity
	var h HourCalls
	err = s.each(ctx, "SELECT switch, hour, arraySum(calls) FROM totals FINAL WHERE notEmpty(cards) AND "+hourIn(start, end)+" ORDER BY hour",
		nil, []any{&p.Switch, &h.Start, &h.Calls}, func() error {
			hours[p.Switch] = append(hours[p.Switch], h)
			return nil
		})
	if err != nil || len(hours) == 0 {
		return nil, err
	}
	latest, args := "0", []any{}
	for at, all := range hours {
		latest, args = latest+" OR switch = ? AND "+seizedIn(all[len(all)-1].Start, end), append(args, at)
	}
	// A later copy of a call can only end later, so this needs no FINAL.
	var ms int64
	err = s.each(ctx, fmt.Sprintf("SELECT switch, least(max(toUnixTimestamp64Milli(seized_at) + duration), %d) FROM calls WHERE %s GROUP BY switch", end.UnixMilli(), latest),
		args, []any{&p.Switch, &ms}, func() error {
			p.Hours, p.LastRelease = hours[p.Switch], time.UnixMilli(ms)
			activity = append(activity, p)
			return nil
		})
	return activity, err
}

// ReceivedFrom reports whether any of a switch's records were received from start up to end.
func (s *Store) ReceivedFrom(ctx context.Context, at string, start, end time.Time) (heard bool, err error) {
	err = s.conn.QueryRow(ctx, fmt.Sprintf(`
		SELECT toBool(count()) FROM (SELECT 1 FROM arrivals WHERE NOT rerate AND has(switches, ?) AND stored_at >= fromUnixTimestamp64Milli(%d, 'UTC')
			AND received_at >= fromUnixTimestamp64Milli(%[1]d, 'UTC') AND received_at < fromUnixTimestamp64Milli(%d, 'UTC') LIMIT 1)`,
		start.UnixMilli(), end.UnixMilli()), at).Scan(&heard)
	return heard, err
}
