package store

import (
	"slices"
	"testing"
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
