package store

import (
	"context"
	"fmt"
	"time"
)

// Outcomes count records by where they ended. Those read and not otherwise counted are duplicates.
type Outcomes struct {
	Read, Rejected, OtherPeriod, Held, NotBillable, Billed int64
	// Lost are those that reached the store, and are no longer there.
	Lost int64
}

// Duplicate counts the records that another record of the same call stands for.
func (e Outcomes) Duplicate() int64 {
	// Under live traffic a call can be seen an instant before its arrival is.
	return max(e.Read-e.Rejected-e.OtherPeriod-e.Held-e.NotBillable-e.Billed-e.Lost, 0)
}

// outcomeColumns count the calls that meet a condition as held, not billable and billed.
func outcomeColumns(condition string) string {
	count := func(outcome string) string {
		return fmt.Sprintf("toInt64(countIf(%s AND card IN (SELECT id FROM cards WHERE outcome = '%s'))) AS %[2]s", condition, outcome)
	}
	return count("held") + ", " + count("not_billable") + ", " + count("billed")
}

// OutcomesBySource calls each for every source with calls seized from start until end, or with none
// at all, in order of name.
func (s *Store) OutcomesBySource(ctx context.Context, start, end time.Time, each func(source string, e Outcomes)) error {
	query := fmt.Sprintf(`
		WITH readings AS (
			SELECT reading, any(source) AS name, sum(whole) AS read, sum(bad) AS rejects, max(paired) AS has_pairs,
				max(arrayExists(h -> h > %d - 3600 AND h < %d, hours)) AS touches, minArray(hours) AS first_hour, maxArray(hours) AS last_hour
			FROM (
				SELECT reading, source, records - halves AS whole, rejected AS bad, false AS paired, hours FROM arrivals FINAL WHERE NOT rerate
				UNION ALL
				SELECT reading, any(source), toInt64(`+loneHalves+` + `+pairedHalves+`), toInt64(`+loneHalves+`), `+pairedHalves+` > 0, []
				FROM halves FINAL GROUP BY reading)
			WHERE `+notWithdrawn+`
			GROUP BY reading HAVING read > 0 AND (read = rejects OR touches OR has_pairs))
		SELECT name, sum(read), sum(rejects), sum(elsewhere) + sum(gone), sum(held), sum(not_billable), sum(billed)
		FROM readings
		LEFT JOIN (
			SELECT reading, toInt64(countIf(NOT (%s))) AS elsewhere, %s FROM calls FINAL
			-- A reading of halves does not know when its calls were seized, so then all are read.
			WHERE `+stands+` AND ((SELECT max(has_pairs) FROM readings)
				OR seized_at >= (SELECT minIf(first_hour, touches) FROM readings) AND seized_at < (SELECT max(last_hour) + 3600 FROM readings))
			GROUP BY reading
		) AS ended USING reading
		LEFT JOIN (SELECT reading, sum(calls) AS gone FROM expired FINAL GROUP BY reading) AS past USING reading
		WHERE touches OR rejects > 0 OR held + not_billable + billed > 0 OR elsewhere + gone = 0
		GROUP BY name ORDER BY name`+finalByMonth, start.Unix(), end.Unix(), seizedIn(start, end), outcomeColumns(seizedIn(start, end)))
	var source string
	var e Outcomes
	return s.each(ctx, query, nil, []any{&source, &e.Read, &e.Rejected, &e.OtherPeriod, &e.Held, &e.NotBillable, &e.Billed}, func() error {
		each(source, e)
		return nil
	})
}

// OutcomesByHour calls each for every switch and hour of seizure from start until end that has
// records, in that order. An hour whose calls have expired has them as OtherPeriod. Lost records are looked for
// in the hours in which some short loads lack any.
func (s *Store) OutcomesByHour(ctx context.Context, start, end time.Time, short []uint64, each func(string, time.Time, Outcomes)) error {
	ctx, err := withIDs(ctx, short)
	if err != nil {
		return err
	}
	start, end = start.Truncate(time.Hour), end.Truncate(time.Hour)
	query := fmt.Sprintf(`
		WITH lacking AS (
			SELECT hour, sum(count) AS most FROM checked_hours FINAL ARRAY JOIN loads AS load, missing AS count
			WHERE count > 0 AND load IN wanted GROUP BY hour)
		SELECT name, hour, read, greatest(least(read - copies - kept, most), 0),
			if(held + not_billable + billed = 0 AND toYYYYMM(hour) IN (SELECT month FROM expired), read, 0),
			held, not_billable, billed
		FROM (
			SELECT toString(switch) AS name, hour, toInt64(sum(count)) AS read
			FROM arrivals FINAL ARRAY JOIN switches AS switch, hours AS hour, calls AS count, loads AS load
			WHERE NOT rerate AND load NOT IN (SELECT reading FROM withdrawn) AND hour >= %d AND hour < %d GROUP BY switch, hour
		) AS arrived LEFT JOIN (
			SELECT toString(switch) AS name, toStartOfHour(seized_at) AS hour, toInt64(count()) AS kept, %s
			FROM calls FINAL WHERE %s GROUP BY switch, hour
		) AS ended USING (name, hour) LEFT JOIN (
			SELECT toString(switch) AS name, toStartOfHour(seized_at) AS hour, toInt64(count() - uniqExact(seized_at, call)) AS copies
			FROM delivered FINAL WHERE hour IN (SELECT hour FROM lacking) AND %s GROUP BY switch, hour
		) AS repeats USING (name, hour) LEFT JOIN lacking USING (hour)
		ORDER BY name, hour`+finalByMonth, start.Unix(), end.Unix(), outcomeColumns(stands), seizedIn(start, end), notWithdrawn)
	var at string
	var hour time.Time
	var e Outcomes
	return s.each(ctx, query, nil, []any{&at, &hour, &e.Read, &e.Lost, &e.OtherPeriod, &e.Held, &e.NotBillable, &e.Billed}, func() error {
		each(at, hour, e)
		return nil
	})
}
