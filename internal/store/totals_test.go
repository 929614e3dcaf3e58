package store

import (
	"slices"
	"testing"
	"time"
)

func TestBridgedFillsOnlyShortGaps(t *testing.T) {
	inHours := func(numbers ...int64) (h hours) {
		for _, n := range numbers {
			h = append(h, n*hourSeconds)
		}
		return h
	}
	if got, want := inHours(1, 2, 5, 30, 32).bridged(), inHours(1, 2, 3, 4, 5, 30, 31, 32); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestARerateGivesNoSoundStampToACheckFromTheFuture(t *testing.T) {
	db, h := scratchStore(t), hours{1709560800}
	for _, statement := range []string{
		"INSERT INTO calls (switch, call_id, seized_at, duration) SELECT 'S', '1', toDateTime(1709560800), 5",
		"INSERT INTO checked_hours (hour, calls, checksum, checked_at, computed_at) SELECT 1709560800, 1, 5, now() + 86400, now() + 86400",
		"INSERT INTO changed_hours (hour, rerate, changed_at) SELECT 1709560800, true, now() + 86401",
		"SYSTEM STOP MERGES",
	} {
		must(t, db.conn.Exec(t.Context(), statement))
	}
	_, err := db.addUpRerated(t.Context(), h)
	must(t, err)
	hidden, err := db.hoursOf(t.Context(), "SELECT hour FROM checked_hours WHERE checked_at > computed_at")
	if must(t, err); len(hidden) > 0 {
		t.Errorf("the hours %v would ignore every delivery for a day", hidden)
	}
}

func TestRecurringIDsAreFoundAcrossEveryCut(t *testing.T) {
	const hour = 1709560800
	for _, calls := range []int{1, callsAtOnce + 1} {
		db := scratchStore(t)
		must(t, db.insert(t.Context(), "load_hours (hour, calls)", [][]any{{time.Unix(hour, 0), uint32(calls)}}))
		// Each minute's start, from the hour's to the next one's, parts two records of an id. Id 1000 recurs too late to be one call.
		rows := [][]any{{time.Unix(hour+30, 0), uint32(1000)}, {time.Unix(hour+150, 0), uint32(1000)}}
		var want []uint64
		for minute := range int64(61) {
			first := time.Unix(hour+60*minute, 0).Add(-time.Duration(1+minute*9999/60) * time.Millisecond)
			rows = append(rows, []any{first, uint32(minute)}, []any{first.Add(clockGap), uint32(minute)})
			want = append(want, uint64(minute))
		}
		must(t, db.insert(t.Context(), "delivered (seized_at, call)", rows))
		got, err := db.recurringIDs(t.Context(), hours{hour})
		must(t, err)
		if got = slices.Compact(slices.Sorted(slices.Values(got))); !slices.Equal(got, want) {
			t.Errorf("in an hour of %d calls, %v recur, want %v", calls, got, want)
		}
	}
}
