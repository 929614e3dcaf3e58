package store

import (
	"context"
	"fmt"
)

// LatestLoads returns the ids of the newest loads, with no more than a few of each source, so that a switch which
// posts every call does not hide the files.
func (s *Store) LatestLoads(ctx context.Context, eachSource, limit int) (ids []uint64, err error) {
	var id uint64
	query := fmt.Sprintf(`
		SELECT reading FROM arrivals WHERE NOT rerate GROUP BY reading, source ORDER BY max(received_at) DESC LIMIT %d BY source LIMIT %d`,
		eachSource, limit)
	err = s.each(ctx, query, nil, []any{&id}, func() error {
		ids = append(ids, id)
		return nil
	})
	return ids, err
}
