package store

import (
	"context"
	"fmt"
	"strings"
	"time"

	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/usage"
)

// A CardSum is a usage.Sum with the id of its card. Card is nil if that is not stored.
type CardSum struct {
	usage.Sum
	CardID uint64
	// Checksum is the wrapping sum of the calls' content hashes.
	Checksum uint64
}

// finalByMonth is safe on calls because a call's month is part of its identity.
const finalByMonth = " SETTINGS do_not_merge_across_partitions_select_final = 1"

// inLittleMemory is the setting for a query whose groups grow with the calls.
const inLittleMemory = "max_bytes_before_external_group_by = 100000000"

// seizedIn is a condition on calls. Its bounds are numbers, so they can stand in the text.
func seizedIn(start, end time.Time) string {
	return fmt.Sprintf("seized_at >= fromUnixTimestamp64Milli(%d, 'UTC') AND seized_at < fromUnixTimestamp64Milli(%d, 'UTC')", start.UnixMilli(), end.UnixMilli())
}

// sumColumns add up calls into the fields of a usage.Sum.
var sumColumns = `toInt64(count()) AS sum_calls, sum(duration) AS sum_seized_ms,
	sumIf(duration - answered_after + 1, answered_after > 0) AS sum_answered_ms,
	toInt64(countIf(bitAnd(queries, 1) > 0)) AS sum_toll_free_queries, toInt64(countIf(bitAnd(queries, 2) > 0)) AS sum_lnp_queries,
	toInt64(countIf(answered_after > 0)) AS sum_answered, toInt64(countIf(has_ani)) AS sum_with_ani,
	toInt64(countIf(answered_after > 0 AND oli IN ` + payphoneOLIs + `)) AS sum_from_payphones, sum(` + contentHash + `) AS sum_checksum`

// payphoneOLIs are those of a coin phone, a prison phone and a private payphone.
var payphoneOLIs = "('" + strings.Join(usage.PayphoneOLIs(), "', '") + "')"

// Sums adds up the calls seized in a period, in every state, by card and by day in a zone.
// It reads only the calls of hours that have changed since their totals were worked out.
func (s *Store) Sums(ctx context.Context, period calendar.Period, zone *time.Location) ([]CardSum, error) {
	start, end := period.Bounds(zone)
	if err := s.Refresh(ctx, start, end); err != nil {
		return nil, err
	}
	// Totals outlive the calls that retention deletes, and those can no longer be billed.
	if expired, err := s.HasExpired(ctx, start, end); err != nil {
		return nil, err
	} else if expired {
		if err := s.markLateCalls(ctx, start, end); err != nil {
			return nil, err
		}
		return s.scanSums(ctx, period, zone)
	}
	return s.RunningSums(ctx, period, zone)
}

// scanSums is Sums from the calls themselves.
func (s *Store) scanSums(ctx context.Context, period calendar.Period, zone *time.Location) ([]CardSum, error) {
	// Someone is waiting for this, so the totals, with priority 2, pause for it.
	return s.cardSums(ctx, zone, `
		SELECT card, `+startOfDay(period, zone)+` AS day, `+sumColumns+`
		FROM calls FINAL WHERE `+seizedIn(period.Bounds(zone))+` AND `+stands+`
		GROUP BY card, day ORDER BY card, day`+finalByMonth+", priority = 1")
}

// cardSums runs a query for a card, the start of a day, and the sums of sumColumns.
func (s *Store) cardSums(ctx context.Context, zone *time.Location, query string) ([]CardSum, error) {
	var sums []CardSum
	var ids []uint64
	var sum CardSum
	var day int64
	into := []any{&sum.CardID, &day, &sum.Calls, &sum.SeizedMS, &sum.AnsweredMS, &sum.TollFreeQueries, &sum.LNPQueries,
		&sum.Answered, &sum.WithANI, &sum.FromPayphones, &sum.Checksum}
	err := s.each(ctx, query, nil, into, func() error {
		sum.Day = calendar.Of(time.Unix(day, 0).In(zone))
		sums, ids = append(sums, sum), append(ids, sum.CardID)
		return nil
	})
	if err != nil {
		return nil, err
	}
	cards, err := s.Cards(ctx, ids)
	for i := range sums {
		sums[i].Card = cards[sums[i].CardID]
	}
	return sums, err
}

// Counts are of every record that has reached the store.
type Counts struct {
	Read, Rejected int64
	// Elsewhere counts the distinct calls outside the period asked about, expired ones too.
	Elsewhere int64
}

// Counts returns what was read, beside the calls of a period. Withdrawn loads are left out.
func (s *Store) Counts(ctx context.Context, period calendar.Period, zone *time.Location) (c Counts, err error) {
	err = s.conn.QueryRow(ctx, "SELECT sum(records - halves), sum(rejected) FROM arrivals FINAL WHERE NOT rerate AND "+notWithdrawn).Scan(&c.Read, &c.Rejected)
	if err == nil {
		err = s.countHalves(ctx, &c)
	}
	if err != nil {
		return c, err
	}
	// The calls themselves are counted only in an hour that the period cuts, and where they came after their month expired.
	start, end := period.Bounds(zone)
	first, last := start.Truncate(time.Hour), end.Add(time.Hour-time.Second).Truncate(time.Hour)
	err = s.conn.QueryRow(ctx, fmt.Sprintf(`
		SELECT sum(count) FROM (
			SELECT sum(calls) AS count FROM checked_hours FINAL WHERE NOT (%[1]s) AND toYYYYMM(hour) NOT IN (SELECT month FROM expired)
			UNION ALL SELECT sum(calls) FROM expired FINAL WHERE %[2]s
			UNION ALL SELECT toInt64(count()) FROM calls FINAL WHERE (%[3]s OR %[4]s) AND %[5]s
			UNION ALL SELECT toInt64(count()) FROM calls FINAL WHERE toYYYYMM(seized_at) IN (SELECT month FROM expired) AND NOT (%[6]s) AND %[5]s)`+finalByMonth,
		hourIn(first, last), notWithdrawn, seizedIn(first, start), seizedIn(end, last), stands, seizedIn(first, last))).Scan(&c.Elsewhere)
	return c, err
}
