package store

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"time"

	"tollgate.example/tollgate/pkg/cdr"
)

const (
	// reach is how long a call must last to be held as a hung trunk, and carry no time. So a slice's
	// calls reach no further than this past its own hour.
	reach = 12 * time.Hour
	// One query takes in minChunk whatever the calls, and goes on towards maxChunk while it has no more than chunkCalls.
	// So a long history is written as it is worked out, and a restart keeps what was done.
	minChunk   = 48 * time.Hour
	maxChunk   = 62 * 24 * time.Hour
	chunkCalls = 300_000
)

// overflowed is a condition on calls.
var overflowed = fmt.Sprintf("(answered_after = 0 AND cause = %d)", cdr.CauseNoCircuit)

// marks holds, by hour in Unix seconds, when a switch's totals were worked out.
type marks map[int64]int64

// RefreshTrunkHours works out again each trunk-group hour that a changed slice of calls can reach.
// A slice has changed if its totals are not those that its row last took in. So this keeps no place,
// and can be stopped at any point, or run by several processes.
func (s *Store) RefreshTrunkHours(ctx context.Context) error {
	changed := map[string]marks{}
	var at string
	var hour, mark int64
	err := s.each(ctx, `
		SELECT toString(switch), toInt64(toUnixTimestamp(hour)), totals_at FROM (
			SELECT switch, hour, max(toUnixTimestamp64Micro(computed_at)) AS totals_at FROM totals GROUP BY switch, hour
			EXCEPT SELECT switch, hour, totals_at FROM trunk_loads FINAL)`,
		nil, []any{&at, &hour, &mark}, func() error {
			if changed[at] == nil {
				changed[at] = marks{}
			}
			changed[at][hour] = mark
			return nil
		})
	for at, hours := range changed {
		if err == nil {
			err = s.refreshSwitch(ctx, at, hours)
		}
	}
	return err
}

// refreshSwitch goes from the latest hour back: a slice is marked as taken in only when every hour
// that it reaches has been written.
func (s *Store) refreshSwitch(ctx context.Context, at string, changed marks) error {
	hours := slices.Sorted(maps.Keys(changed))
	calls, err := s.callsByHour(ctx, at, time.Unix(hours[0], 0), time.Unix(hours[len(hours)-1], 0).Add(reach+time.Hour))
	if err != nil {
		return fmt.Errorf("working out trunk-group hours: %w", err)
	}
	for len(hours) > 0 {
		end := time.Unix(hours[len(hours)-1], 0).Add(reach + time.Hour)
		first, _ := slices.BinarySearch(hours, chunkStart(end, calls).Unix())
		if err := s.computeTrunkHours(ctx, at, time.Unix(hours[first], 0), end, changed); err != nil {
			return fmt.Errorf("working out trunk-group hours: %w", err)
		}
		hours = hours[:first]
	}
	return nil
}

// callsByHour counts a switch's calls in each hour, which is in Unix seconds.
func (s *Store) callsByHour(ctx context.Context, at string, start, end time.Time) (map[int64]int64, error) {
	calls := map[int64]int64{}
	var hour, count int64
	err := s.each(ctx, "SELECT toInt64(toUnixTimestamp(hour)), arraySum(calls) FROM totals FINAL WHERE switch = ? AND "+hourIn(start, end),
		[]any{at}, []any{&hour, &count}, func() error {
			calls[hour] = count
			return nil
		})
	return calls, err
}

// chunkStart is how far back from end one query may go.
func chunkStart(end time.Time, calls map[int64]int64) time.Time {
	var taken int64
	start := end
	for end.Sub(start) < maxChunk {
		earlier := start.Add(-time.Hour)
		taken += calls[earlier.Unix()]
		if taken > chunkCalls && end.Sub(start) >= minChunk {
			break
		}
		start = earlier
	}
	return start
}

func (s *Store) computeTrunkHours(ctx context.Context, at string, start, end time.Time, changed marks) error {
	// Taken before the calls are read: of two processes, the one that saw more wins.
	now, err := s.Now(ctx)
	if err == nil {
		err = s.CatchUp(ctx)
	}
	if err != nil {
		return err
	}
	// An hour whose own slice is not among those changed keeps its mark.
	kept := marks{}
	var hour, mark int64
	err = s.each(ctx, "SELECT toInt64(toUnixTimestamp(hour)), totals_at FROM trunk_loads FINAL WHERE switch = ? AND "+hourIn(start, end),
		[]any{at}, []any{&hour, &mark}, func() error {
			kept[hour] = mark
			return nil
		})
	if err != nil {
		return err
	}
	loads, err := s.trunkLoads(ctx, at, start, end)
	if err != nil {
		return err
	}
	var rows [][]any
	for t := start; t.Before(end); t = t.Add(time.Hour) {
		l := loads[t.Unix()]
		_, stored := kept[t.Unix()]
		if mark := max(changed[t.Unix()], kept[t.Unix()]); stored || mark > 0 || l.groups != nil {
			rows = append(rows, []any{at, t, l.groups, l.attempts, l.overflows, l.incoming, l.carriedMS, l.peak, mark, now})
		}
	}
	return s.insert(ctx, "trunk_loads (switch, hour, trunk_groups, attempts, overflows, incoming, carried_ms, peak_trunks, totals_at, computed_at)", rows)
}

// hourIn is a condition on a table of hours.
func hourIn(start, end time.Time) string {
	return fmt.Sprintf("hour >= toDateTime(%d, 'UTC') AND hour < toDateTime(%d, 'UTC')", max(start.Unix(), 0), max(end.Unix(), 0))
}
