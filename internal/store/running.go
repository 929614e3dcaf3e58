package store

import (
	"context"
	"fmt"
	"time"

	"tollgate.example/tollgate/pkg/calendar"
)

// Stamp changes whenever invoices are issued, calls expire, or the running totals of an hour before a time change.
func (s *Store) Stamp(ctx context.Context, before time.Time) (stamp uint64, err error) {
	err = s.conn.QueryRow(ctx, `
		SELECT assumeNotNull(cityHash64((SELECT count() FROM issued_runs), (SELECT count() FROM expired),
			(SELECT sum(cityHash64(switch, hour, computed_at)) FROM totals WHERE `+hourIn(time.Time{}, before)+`)))`).Scan(&stamp)
	return stamp, err
}

// DaysWithCalls returns each day in a zone on which the running totals have a call, in order.
func (s *Store) DaysWithCalls(ctx context.Context, zone *time.Location) (days []calendar.Date, err error) {
	var hour time.Time
	err = s.each(ctx, "SELECT DISTINCT hour FROM totals FINAL WHERE notEmpty(cards) ORDER BY hour", nil, []any{&hour}, func() error {
		if day := calendar.Of(hour.In(zone)); len(days) == 0 || days[len(days)-1] != day {
			days = append(days, day)
		}
		return nil
	})
	return days, err
}

// A Minute counts the calls that ended in it.
type Minute struct {
	Start          time.Time
	Calls, Blocked int64
}

// Minutes returns each of the minutes up to the one that holds now, in order.
func (s *Store) Minutes(ctx context.Context, now time.Time, count int) ([]Minute, error) {
	first := now.Truncate(time.Minute).Add(time.Duration(1-count) * time.Minute)
	minutes := make([]Minute, count)
	for i := range minutes {
		minutes[i].Start = first.Add(time.Duration(i) * time.Minute)
	}
	var i, calls, blocked int64
	query := fmt.Sprintf(`
		WITH toUnixTimestamp64Milli(seized_at) + duration - %d AS since
		SELECT intDiv(since, 60000) AS minute, toInt64(count()), toInt64(countIf(%s))
		FROM calls FINAL WHERE %s AND `+stands+` AND since >= 0 AND minute < %d GROUP BY minute`+finalByMonth,
		first.UnixMilli(), overflowed, seizedIn(first.Add(-reach), now.Add(time.Minute)), count)
	return minutes, s.each(ctx, query, nil, []any{&i, &calls, &blocked}, func() error {
		minutes[i].Calls, minutes[i].Blocked = calls, blocked
		return nil
	})
}

// A Sender is a switch whose records were received in the last day.
type Sender struct {
	Switch string
	// Recent counts its records of the last five minutes.
	Recent       int64
	LastReceived time.Time
}

// Senders returns the switches heard from in the day before now, by name.
func (s *Store) Senders(ctx context.Context, now time.Time) (senders []Sender, err error) {
	var one Sender
	err = s.each(ctx, fmt.Sprintf(`
		SELECT switch, toInt64(sumIf(count, received_at > toDateTime(%d - 300))), max(received_at)
		FROM arrivals FINAL ARRAY JOIN switches AS switch, calls AS count
		WHERE NOT rerate AND received_at > toDateTime(%[1]d - 86400) GROUP BY switch ORDER BY switch`, now.Unix()),
		nil, []any{&one.Switch, &one.Recent, &one.LastReceived}, func() error {
			senders = append(senders, one)
			return nil
		})
	return senders, err
}
