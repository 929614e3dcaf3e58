package store

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"
)

// hours are clock hours, in Unix seconds and in order.
type hours []int64

const hourSeconds = 3600

// spans returns a condition for each run of hours that follow one another.
func (h hours) spans(span func(start, end time.Time) string) (terms []string) {
	for first, i := 0, 0; i < len(h); i++ {
		if i == len(h)-1 || h[i+1] != h[i]+hourSeconds {
			terms, first = append(terms, span(time.Unix(h[first], 0), time.Unix(h[i]+hourSeconds, 0))), i+1
		}
	}
	return terms
}

// fewSpans is the most that ClickHouse plans quickly. A hundred take it seconds in a query that has subqueries.
const fewSpans = 4

// condition picks the rows in the hours' spans. Where those are many, a few wider spans narrow the
// read, and a list of the hours is matched against some expressions that give a row's hour.
func (h hours) condition(span func(start, end time.Time) string, hourOf ...string) string {
	anyOf := func(terms []string) string { return "(" + strings.Join(append([]string{"0"}, terms...), " OR ") + ")" }
	if terms := h.spans(span); len(terms) <= fewSpans {
		return anyOf(terms)
	}
	list := make([]string, len(h))
	for i, hour := range h {
		list[i] = strconv.FormatInt(hour, 10)
	}
	var listed []string
	for _, hour := range hourOf {
		listed = append(listed, hour+" IN ("+strings.Join(list, ",")+")")
	}
	return "(" + anyOf(h.bridged().spans(span)) + " AND " + anyOf(listed) + ")"
}

// seized is a condition on calls, and in on a table of hours.
func (h hours) seized() string { return h.condition(seizedIn, seizedHour) }
func (h hours) in() string     { return h.condition(hourIn, "toInt64(toUnixTimestamp(hour))") }

// around is seized, with a margin on both sides of under half an hour.
func (h hours) around(margin time.Duration) string {
	shifted := func(by time.Duration) string {
		return fmt.Sprintf("intDiv(toUnixTimestamp64Milli(seized_at) + %d, 3600000) * 3600", by.Milliseconds())
	}
	return h.condition(func(start, end time.Time) string { return seizedIn(start.Add(-margin), end.Add(margin)) }, shifted(-margin), shifted(margin))
}

// inPieces is around, as several conditions that overlap by the margins. Each busy hour is cut up, so that no piece has too many calls.
func (h hours) inPieces(busy hours, margin time.Duration) (conditions []string) {
	const piece = 3 * time.Minute
	if quiet := h.without(busy); len(quiet) > 0 {
		conditions = append(conditions, quiet.around(margin))
	}
	for _, hour := range busy {
		for start := time.Unix(hour, 0); start.Unix() < hour+hourSeconds; start = start.Add(piece) {
			conditions = append(conditions, seizedIn(start.Add(-margin), start.Add(piece+margin)))
		}
	}
	return conditions
}

func (h hours) without(others hours) hours {
	return slices.DeleteFunc(slices.Clone(h), func(hour int64) bool {
		_, found := slices.BinarySearch(others, hour)
		return found
	})
}

// bridged adds the hours of each gap that is a day long or less.
func (h hours) bridged() (all hours) {
	for i, hour := range h {
		if i > 0 && hour-h[i-1] <= 24*hourSeconds {
			for between := h[i-1] + hourSeconds; between < hour; between += hourSeconds {
				all = append(all, between)
			}
		}
		all = append(all, hour)
	}
	return all
}

// seizedHour is a call's hour, as hours has it.
const seizedHour = "toInt64(toUnixTimestamp(toStartOfHour(seized_at)))"

// These bound the memory that working on some hours at once takes, and the length of the queries.
const (
	callsAtOnce = 1_000_000
	hoursAtOnce = 800
	spansAtOnce = 100
)

// inChunks calls work with the hours that a query gives, some at a time and the latest first.
func (s *Store) inChunks(ctx context.Context, query string, work func(hours) error) error {
	chunks, err := s.chunks(ctx, query)
	for _, h := range chunks {
		if err == nil {
			err = work(h)
		}
	}
	return err
}

func (s *Store) hoursOf(ctx context.Context, query string) (hours, error) {
	return valuesOf[int64](ctx, s, "SELECT DISTINCT toInt64(toUnixTimestamp(hour)) AS start FROM ("+query+") ORDER BY start")
}

// chunks cuts up the hours that a query gives. The latest come first.
func (s *Store) chunks(ctx context.Context, query string) (chunks []hours, err error) {
	all, err := s.hoursOf(ctx, query)
	if err != nil || len(all) == 0 {
		return nil, err
	}
	sizes := map[int64]int64{}
	var hour, size int64
	span := hourIn(time.Unix(all[0], 0), time.Unix(all[len(all)-1]+hourSeconds, 0))
	err = s.each(ctx, "SELECT toInt64(toUnixTimestamp(hour)), toInt64(sum(calls)) FROM load_hours WHERE "+span+" GROUP BY hour",
		nil, []any{&hour, &size}, func() error {
			sizes[hour] = size
			return nil
		})
	for len(all) > 0 {
		first := len(all) - 1
		for calls, spans := sizes[all[first]], 1; first > 0 && len(all)-first < hoursAtOnce && spans < spansAtOnce; first-- {
			calls += sizes[all[first-1]]
			if calls > callsAtOnce {
				break
			}
			if all[first-1]+hourSeconds != all[first] {
				spans++
			}
		}
		chunks, all = append(chunks, slices.Clone(all[first:])), all[:first]
	}
	return chunks, err
}
