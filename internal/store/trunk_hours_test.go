package store

import (
	"testing"
	"time"
)

func TestAChunkIsSizedByItsCalls(t *testing.T) {
	end := time.Date(2026, 6, 1, 0, 0, 0, 0, time.UTC)
	for perHour, want := range map[int64]time.Duration{0: maxChunk, chunkCalls / 100: 100 * time.Hour, 2 * chunkCalls: minChunk} {
		calls := map[int64]int64{}
		for hour := end.Add(-2 * maxChunk); hour.Before(end); hour = hour.Add(time.Hour) {
			calls[hour.Unix()] = perHour
		}
		if got := end.Sub(chunkStart(end, calls)); got != want {
			t.Errorf("with %d calls an hour, a chunk is %v, want %v", perHour, got, want)
		}
	}
}
