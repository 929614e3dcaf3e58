package store

import (
	"context"
	"fmt"
	"time"
)

// An Incident is one time that an alert fired about one thing.
type Incident struct {
	ID string
	// Subject is the alert with its labels, and Sequence counts the subject's incidents from 1.
	Subject  string
	Sequence int64

	Alert, Severity string
	Labels          map[string]string
	Summary         string
	// ResolvedAt is zero while it is open.
	StartedAt, ResolvedAt, UpdatedAt time.Time
	// Latest is, for an early warning, the seizure of its latest overflow.
	Latest time.Time
}

const incidentColumns = "id, subject, sequence, alert, severity, labels, summary, started_at, resolved_at, updated_at, latest"

// SaveIncidents stores new and changed incidents.
func (s *Store) SaveIncidents(ctx context.Context, incidents []Incident) error {
	orNull := func(t time.Time) *time.Time {
		if t.IsZero() {
			return nil
		}
		return &t
	}
	rows := make([][]any, len(incidents))
	for i, in := range incidents {
		rows[i] = []any{in.ID, in.Subject, in.Sequence, in.Alert, in.Severity, in.Labels, in.Summary, in.StartedAt, orNull(in.ResolvedAt), in.UpdatedAt, orNull(in.Latest)}
	}
	return s.insert(ctx, "incidents ("+incidentColumns+")", rows)
}

// eachIncident runs a query whose columns are incidentColumns, and then those for more.
func (s *Store) eachIncident(ctx context.Context, query string, args, more []any, row func(Incident)) error {
	var in Incident
	var resolved, latest *time.Time
	into := []any{&in.ID, &in.Subject, &in.Sequence, &in.Alert, &in.Severity, &in.Labels, &in.Summary, &in.StartedAt, &resolved, &in.UpdatedAt, &latest}
	return s.each(ctx, query, args, append(into, more...), func() error {
		if resolved != nil {
			in.ResolvedAt = *resolved
		}
		if latest != nil {
			in.Latest = *latest
		}
		row(in)
		in, resolved, latest = Incident{}, nil, nil
		return nil
	})
}

// LatestIncidents returns the last incident, open or not, of each subject of some alerts.
func (s *Store) LatestIncidents(ctx context.Context, alerts []string) (incidents []Incident, err error) {
	err = s.eachIncident(ctx, "SELECT "+incidentColumns+" FROM incidents FINAL WHERE has(?, alert) ORDER BY sequence DESC LIMIT 1 BY subject",
		[]any{alerts}, nil, func(in Incident) { incidents = append(incidents, in) })
	return incidents, err
}

// OpenIncidents returns up to so many, the latest first.
func (s *Store) OpenIncidents(ctx context.Context, most int) (incidents []Incident, err error) {
	err = s.eachIncident(ctx, "SELECT "+incidentColumns+" FROM incidents FINAL WHERE resolved_at IS NULL ORDER BY started_at DESC LIMIT ?",
		[]any{most}, nil, func(in Incident) { incidents = append(incidents, in) })
	return incidents, err
}

// Founded returns when the database was first asked this, which tells it from an earlier one of the same name.
func (s *Store) Founded(ctx context.Context) (at time.Time, err error) {
	read := func() (bool, error) {
		err := s.conn.QueryRow(ctx, "SELECT min(at) FROM founded").Scan(&at)
		return at.Unix() > 0, err
	}
	if found, err := read(); found || err != nil {
		return at, err
	}
	now, err := s.Now(ctx)
	if err == nil {
		err = s.claim(ctx, "founded", "founded (at)", []any{now}, read)
	}
	return at, err
}

// Resolved is the status of an incident's end. That of its start is "firing".
const Resolved = "resolved"

// The outcomes of a Delivery.
const (
	Claimed   = "claimed"
	Withdrawn = "withdrawn"
	Failed    = "failed"
	Delivered = "delivered"
)

// A Delivery is how far one copy of the monitor has got with sending an event to a sink.
type Delivery struct {
	Sink, Incident, Status, Copy, Outcome string
	// Failures counts the failed tries of every copy.
	Failures int64
	Problem  string
}

// SaveDeliveries stores deliveries, at the server's time.
func (s *Store) SaveDeliveries(ctx context.Context, deliveries []Delivery) error {
	rows := make([][]any, len(deliveries))
	for i, d := range deliveries {
		rows[i] = []any{d.Sink, d.Incident, d.Status, d.Copy, d.Outcome, d.Failures, d.Problem}
	}
	return s.insert(ctx, "deliveries (sink, incident, status, copy, outcome, failures, problem)", rows)
}

// An Unsent is an event that a sink has yet to take.
type Unsent struct {
	Incident
	Status string
	// ClaimedBy is the copy with the earliest claim that has not lapsed, if any.
	ClaimedBy    string
	Failures     int64
	SinceFailure time.Duration
}

// Unsent returns a sink's events, oldest first, for the incidents that are open or ended within a time.
func (s *Store) Unsent(ctx context.Context, sink string, within, claimFor time.Duration) (unsent []Unsent, err error) {
	var u Unsent
	var sinceMS int64
	err = s.eachIncident(ctx, fmt.Sprintf(`
		WITH current AS (SELECT %[1]s FROM incidents FINAL WHERE resolved_at IS NULL OR resolved_at > now() - %[2]d)
		SELECT %[1]s, status, claimed_by, most_failures, toUnixTimestamp64Milli(now64(3)) - failed_ms
		FROM (SELECT *, arrayJoin(if(resolved_at IS NULL, ['firing'], ['firing', 'resolved'])) AS status FROM current) AS events
		LEFT JOIN (
			SELECT incident AS id, toString(status) AS status, countIf(outcome = 'delivered') AS deliveries, max(failures) AS most_failures,
				argMinIf(copy, (at, copy), outcome = 'claimed' AND at > now64(6) - INTERVAL %[3]d SECOND) AS claimed_by,
				maxIf(toUnixTimestamp64Milli(at), outcome = 'failed') AS failed_ms
			FROM deliveries FINAL WHERE sink = ? AND incident IN (SELECT id FROM current) GROUP BY id, status
		) AS tried USING (id, status)
		WHERE deliveries = 0 ORDER BY started_at, sequence, status`, incidentColumns, int64(within.Seconds()), int64(claimFor.Seconds())),
		[]any{sink}, []any{&u.Status, &u.ClaimedBy, &u.Failures, &sinceMS}, func(in Incident) {
			u.Incident, u.SinceFailure = in, time.Duration(sinceMS)*time.Millisecond
			unsent = append(unsent, u)
		})
	return unsent, err
}
