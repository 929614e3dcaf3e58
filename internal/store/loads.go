package store

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"time"

	"tollgate.example/tollgate/pkg/fault"
)

// Source returns the name of the file or sender that a load came from.
func (s *Store) Source(ctx context.Context, load uint64) (source string, err error) {
	err = s.conn.QueryRow(ctx, "SELECT toString(any(source)) FROM arrivals WHERE reading = ?", load).Scan(&source)
	return source, err
}

// Sources returns a Source that remembers its answers, for a long run of calls.
func (s *Store) Sources(ctx context.Context) func(load uint64) (string, error) {
	const most = 200_000
	var known map[uint64]string
	return func(load uint64) (source string, err error) {
		if known == nil {
			// One query serves most runs. Only a store with a great many loads needs more.
			known = map[uint64]string{}
			var id uint64
			err := s.each(ctx, "SELECT reading, source FROM receipts ORDER BY received_at DESC LIMIT ?", []any{most}, []any{&id, &source}, func() error {
				known[id] = source
				return nil
			})
			if err != nil {
				return "", err
			}
		}
		source, ok := known[load]
		if !ok {
			if source, err = s.Source(ctx, load); len(known) < 2*most {
				known[load] = source
			}
		}
		return source, err
	}
}

// senderName is a source's name without what its sender does not choose: a leading "./", or the raw topic's partition.
const senderName = `replaceRegexpOne(replaceRegexpOne(source, '^(kafka/[^/]+)/[0-9]+', '\\1'), '^([.]/)+', '')`

// fromSource is the condition that a row's source has a name, as it is or as senderName has it.
func fromSource(name string) string {
	return fmt.Sprintf("(source = %[1]s OR %[2]s = %[1]s)", literal(name), senderName)
}

// SourcesEndingIn returns some of the sources that have a name, or end in a slash and it. The shortest comes first.
func (s *Store) SourcesEndingIn(ctx context.Context, name string) ([]string, error) {
	return valuesOf[string](ctx, s, fmt.Sprintf(`
		SELECT DISTINCT toString(if(source = %[1]s, source, %[2]s)) AS name
		FROM (SELECT DISTINCT source FROM receipts UNION DISTINCT SELECT source FROM arrivals WHERE NOT rerate)
		WHERE name = %[1]s OR endsWith(name, %[3]s) ORDER BY length(name), name LIMIT 10`, literal(name), senderName, literal("/"+name)))
}

// ReceiptID writes a load's id as people and the views see it.
func ReceiptID(load uint64) string { return fmt.Sprintf("%016x", load) }

// ParseReceiptID undoes ReceiptID.
func ParseReceiptID(text string) (uint64, error) {
	load, err := strconv.ParseUint(text, 16, 64)
	if err != nil || load == 0 {
		return 0, fmt.Errorf("%s is not the id of a load; 'tollgate loads' lists them", fault.Quote(text))
	}
	return load, nil
}

// A Load is one pass over a file, a request or some messages.
type Load struct {
	ID                 uint64
	Source, Format     string
	ReceivedAt         time.Time
	Replace, Withdrawn bool
	// Records are all that it read. A call is New, Repeated or Different by the records that came before it.
	// Halves are the records that are only part of a call.
	Records, Rejected, New, Repeated, Different, Halves int64
	Warnings                                            []string
}

// fromPairing is the condition that a row of arrivals is of calls joined from halves, which other loads had read.
const fromPairing = "(source = 'pairing' AND halves = records)"

// A LoadFilter picks loads. Each empty field picks any.
type LoadFilter struct {
	Source string
	IDs    []uint64
	Limit  int
}

// Loads returns those that a filter picks, newest first. One that was cut short has no receipt, and is known by what arrived.
func (s *Store) Loads(ctx context.Context, f LoadFilter) (loads []Load, err error) {
	picked, limit := "true", ""
	if f.Source != "" {
		picked = fromSource(f.Source)
	}
	if len(f.IDs) > 0 {
		picked += " AND reading IN wanted"
	}
	if f.Limit > 0 {
		limit = fmt.Sprint(" LIMIT ", f.Limit)
	}
	if ctx, err = withIDs(ctx, f.IDs); err != nil {
		return nil, err
	}
	var l Load
	var calls int64
	err = s.each(ctx, fmt.Sprintf(`
		WITH picked AS (
			SELECT reading, any(name) AS source, max(kind) AS format, min(at) AS received, max(corrects) AS replacing,
				greatest(sum(accepted), sum(arrived)) AS records, sum(bad) AS rejected, sum(halved) AS halves, groupArrayArray(doubts) AS warnings
			FROM (
				SELECT reading, toString(source) AS name, toString(format) AS kind, received_at AS at, corrects, records AS accepted,
					toInt64(0) AS arrived, toInt64(0) AS bad, toInt64(0) AS halved, warnings AS doubts
				FROM receipts FINAL WHERE %[1]s
				UNION ALL
				SELECT reading, toString(source), '', received_at, false, 0, records, rejected, halves, [] FROM arrivals FINAL
				WHERE %[1]s AND NOT rerate AND NOT `+fromPairing+`)
			GROUP BY reading ORDER BY received DESC, reading %[2]s)
		SELECT reading, source, format, received, toBool(replacing), toBool(NOT %[3]s), records, rejected, halves, warnings, calls, repeats, others
		FROM picked
		LEFT JOIN (
			SELECT reading, toInt64(sum(sent)) AS calls FROM (
				SELECT reading, max(count) AS sent FROM (
					SELECT reading, hour, switch, sum(calls) AS count FROM load_hours FINAL WHERE reading IN (SELECT reading FROM picked)
						AND (sender, reading) NOT IN (SELECT sender, reading FROM unpaired) GROUP BY reading, hour, switch, sender = reading)
				GROUP BY reading, hour, switch)
			GROUP BY reading) AS arrived USING reading
		LEFT JOIN (
			SELECT reading, sum(again) AS repeats, sum(other) AS others
			FROM checked_hours FINAL ARRAY JOIN loads AS reading, repeated AS again, different AS other GROUP BY reading) AS found USING reading
		ORDER BY received DESC, reading`, picked, limit, notWithdrawn),
		nil, []any{&l.ID, &l.Source, &l.Format, &l.ReceivedAt, &l.Replace, &l.Withdrawn, &l.Records, &l.Rejected, &l.Halves, &l.Warnings,
			&calls, &l.Repeated, &l.Different}, func() error {
			if l.New = max(calls-l.Repeated-l.Different, 0); l.Withdrawn {
				l.New = 0
			}
			loads = append(loads, l)
			return nil
		})
	return loads, err
}

// A Tie counts the records of a source that differ from another with the same identity and release.
type Tie struct {
	Source  string
	Records int64
}

// Ties returns those among the calls seized from start until end that no correction has settled.
func (s *Store) Ties(ctx context.Context, start, end time.Time) (ties []Tie, err error) {
	var loads []uint64
	var counts []int64
	err = s.conn.QueryRow(ctx, `
		SELECT groupArray(reading), groupArray(records) FROM (
			SELECT reading, sum(count) AS records FROM checked_hours FINAL ARRAY JOIN loads AS reading, tied AS count
			WHERE `+hourIn(start.Truncate(time.Hour), end)+` AND count > 0 GROUP BY reading)`).Scan(&loads, &counts)
	if err != nil {
		return nil, err
	}
	bySource, sourceOf := map[string]int64{}, s.Sources(ctx)
	for i, load := range loads {
		source, err := sourceOf(load)
		if err != nil {
			return nil, err
		}
		bySource[source] += counts[i]
	}
	for _, source := range slices.Sorted(maps.Keys(bySource)) {
		ties = append(ties, Tie{source, bySource[source]})
	}
	return ties, nil
}
