package embedded

import (
	"os"
	"path/filepath"
	"slices"
	"time"
)

// A snapshot is what the broker notes of a partition at a clean stop. It trusts one whenever the segments have the sizes
// that they had then. With none, it holds the whole log in memory as it starts, to look for transactions.
type snapshot struct {
	Version   int           `json:"version"`
	Start     int64         `json:"log_start_offset"`
	End       int64         `json:"high_watermark"`
	Stable    int64         `json:"last_stable_offset"`
	Epoch     int32         `json:"epoch"`
	CreatedAt time.Time     `json:"created_at"`
	Segments  []segmentSize `json:"segments"`
}

type segmentSize struct {
	Base int64 `json:"base_offset"`
	Size int64 `json:"size"`
}

// mendSnapshot leaves a log with a snapshot that is true. One that has had a transaction is left with none, unless the broker's own still holds.
func (l *partitionLog) mendSnapshot(changed bool) error {
	path := filepath.Join(l.dir, snapshotFile)
	now := snapshot{Version: 1, End: l.end, Stable: l.end, Epoch: l.epoch, CreatedAt: l.first}
	for _, s := range l.segments {
		if s.size > 0 {
			now.Segments = append(now.Segments, segmentSize{s.base, s.size})
		}
	}
	if len(now.Segments) == 0 {
		return os.RemoveAll(path)
	}
	if before, err := readJSON[snapshot](path); err != nil || !changed && slices.Equal(before.Segments, now.Segments) {
		return err
	}
	if l.transactions {
		return os.RemoveAll(path)
	}
	now.Start = now.Segments[0].Base
	return writeJSON(path, now)
}
