package store

import (
	"context"
	"fmt"
	"time"

	"tollgate.example/tollgate/pkg/cdr"
	"tollgate.example/tollgate/pkg/fault"
)

// A Reject is a record that could not be read, with the start of its text.
type Reject struct {
	fault.Fault
	Text       string
	ReceivedAt time.Time
	Load       uint64
	// Status is open, mended or dismissed. Asked for a period, it is other_period for an open one that cannot belong to it.
	Status string

	subject string
}

// Dismissal returns the decision that nothing more will be done about the record.
func (r *Reject) Dismissal() Decision {
	return Decision{Kind: Dismissed, Load: r.Load, Subject: r.subject, Source: r.File, Line: r.Line, Detail: r.Field}
}

const openRejects = "judged_rejects WHERE status = 'open'"

func (s *Store) eachReject(ctx context.Context, from string, each func(*Reject) error) error {
	var r Reject
	return s.each(ctx, "SELECT source, line, field, problem, fix, text, received_at, reading, status, subject FROM "+from+
		" SETTINGS max_bytes_before_external_sort = 100000000",
		nil, []any{&r.File, &r.Line, &r.Field, &r.Problem, &r.Fix, &r.Text, &r.ReceivedAt, &r.Load, &r.Status, &r.subject},
		func() error { return each(&r) })
}

// rejectsFor is every rejected record, with its status for the period from start until end.
//
// A record could belong to the period if one of its own times is in it. With none, it could if its load has calls
// before the period's end and after its start. The unread rest of a file, or a load with no calls, could be of any
// time until it was received.
func rejectsFor(start, end time.Time) string {
	return fmt.Sprintf(`(
		WITH arrayFilter(ms -> ms >= %d AND ms <= toUnixTimestamp64Milli(received_at) + 86400000, [seized_ms, released_ms]) AS times,
			if(notEmpty(times), arrayExists(ms -> ms >= %d AND ms < %d, times),
				first_hour < %d AND if(last_hour = 0 OR text = '', toUnixTimestamp(received_at), last_hour + 3599) >= %d) AS could_belong
		SELECT source, line, field, problem, fix, text, received_at, reading, sequence, position, subject,
			if(judged = 'open' AND NOT could_belong, 'other_period', judged) AS status
		FROM (SELECT * EXCEPT status, status AS judged FROM judged_rejects) AS rejected LEFT JOIN (
			SELECT reading, toInt64(min(toUnixTimestamp(hour))) AS first_hour, toInt64(max(toUnixTimestamp(hour))) AS last_hour
			FROM load_hours WHERE reading IN (SELECT reading FROM rejects) GROUP BY reading) AS spans USING reading)`,
		cdr.Earliest, start.UnixMilli(), end.UnixMilli(), end.Unix(), start.Unix())
}

const bySourceAndLine = " ORDER BY source, line, reading, sequence, position"

// Rejects streams every rejected record by source and line, with its status for the period from start until end.
func (s *Store) Rejects(ctx context.Context, start, end time.Time, each func(*Reject) error) error {
	return s.eachReject(ctx, rejectsFor(start, end)+bySourceAndLine, each)
}

// OpenRejects counts those that are neither mended nor dismissed, and could belong to the period from start until end.
func (s *Store) OpenRejects(ctx context.Context, start, end time.Time) (open int64, err error) {
	err = s.conn.QueryRow(ctx, "SELECT toInt64(countIf(status = 'open')) FROM "+rejectsFor(start, end)).Scan(&open)
	return open, err
}

// OpenRejectsOf streams those that OpenRejects counts, by source and line: up to limit of them, after skipping some.
func (s *Store) OpenRejectsOf(ctx context.Context, start, end time.Time, skip, limit int, each func(*Reject) error) error {
	return s.eachReject(ctx, fmt.Sprintf("%s WHERE status = 'open'%s LIMIT %d OFFSET %d", rejectsFor(start, end), bySourceAndLine, limit, skip), each)
}

// RejectsSince streams the open rejects received from a time on, latest first: up to limit of them, after skipping some.
func (s *Store) RejectsSince(ctx context.Context, since time.Time, skip, limit int, each func(*Reject) error) error {
	return s.eachReject(ctx, fmt.Sprintf("%s AND %s ORDER BY received_at DESC, reading, sequence, position LIMIT %d OFFSET %d",
		openRejects, receivedSince(since), limit, skip), each)
}

// A RejectFilter picks open rejects. Each empty field picks any.
type RejectFilter struct {
	Source string
	Load   uint64
	Line   int64
	Limit  int
}

// FindRejects returns the open rejects that a filter picks.
func (s *Store) FindRejects(ctx context.Context, f RejectFilter) (rejects []Reject, err error) {
	from := openRejects
	if f.Source != "" {
		from += " AND " + fromSource(f.Source)
	}
	if f.Load != 0 {
		from += fmt.Sprint(" AND reading = ", f.Load)
	}
	if f.Line != 0 {
		from += fmt.Sprint(" AND line = ", f.Line)
	}
	if from += bySourceAndLine; f.Limit > 0 {
		from += fmt.Sprint(" LIMIT ", f.Limit)
	}
	err = s.eachReject(ctx, from, func(r *Reject) error {
		rejects = append(rejects, *r)
		return nil
	})
	return rejects, err
}

// findMended notes the rejected records whose mended record is among the calls of some hours. That is one from a later
// load with the same switch and id, and the same seizure or release. Where the reject lacks the id, or both times, the
// same source and line stand in for what it lacks.
func (s *Store) findMended(ctx context.Context, h hours) error {
	const known = `(
		SELECT reading AS own, concat('reject ', sequence, '.', position) AS subject, toString(source) AS own_source, line AS own_line,
			received_at AS rejected_at, if(switch = '' OR call_id = '', 0, ` + callHash + `) AS call, seized_ms, released_ms
		FROM rejects WHERE (call != 0 OR seized_ms != 0)
			AND (own, subject) NOT IN (SELECT reading, subject FROM mended WHERE mended_by NOT IN (SELECT reading FROM withdrawn)))`
	later := "(SELECT reading, toString(source) AS name, min(received_at) AS received FROM load_hours WHERE " + h.in() + " GROUP BY reading, name)"
	var worthLooking bool
	err := s.conn.QueryRow(ctx, "SELECT toBool(count()) FROM "+known+" WHERE rejected_at < (SELECT max(received) FROM "+later+")").Scan(&worthLooking)
	if err != nil || !worthLooking {
		return err
	}
	return s.conn.Exec(ctx, fmt.Sprintf(`
		INSERT INTO mended
		WITH records AS (SELECT reading, line, call, seized_at, toUnixTimestamp64Milli(seized_at) AS seized, duration FROM delivered WHERE %[1]s)
		SELECT DISTINCT own, subject, reading FROM (
			SELECT own, subject, reading, rejected_at, own_source, seized_ms = 0 AND released_ms = 0 AS by_place
			FROM (SELECT * FROM records WHERE call IN (SELECT call FROM %[2]s)) AS same_id JOIN %[2]s AS rejected USING call
			WHERE call != 0 AND (seized = seized_ms OR seized + duration = released_ms OR by_place AND line = own_line)
			UNION ALL
			SELECT own, subject, reading, rejected_at, own_source, 1
			FROM (SELECT * FROM records WHERE seized_at IN (SELECT fromUnixTimestamp64Milli(seized_ms, 'UTC') FROM %[2]s WHERE call = 0)) AS same_time
			JOIN (SELECT * FROM %[2]s WHERE call = 0) AS rejected ON seized = seized_ms AND line = own_line) AS alike
		JOIN %[3]s AS later USING reading
		WHERE reading != own AND received > rejected_at AND (NOT by_place OR name = own_source)`, h.seized(), known, later))
}
