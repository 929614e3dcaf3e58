package store

import (
	"context"
	"fmt"
	"time"

	"tollgate.example/tollgate/pkg/calendar"
)

// A Checker is a process's notice that it is bringing some days up to date with a network.
type Checker struct {
	ID, Network uint64
	Days        calendar.Period
	Began       time.Time
	Done        bool
}

// CheckerLapse is how long a checker's notice holds after it was last saved.
const CheckerLapse = 5 * time.Second

// SaveChecker gives notice, renews it, or ends it.
func (s *Store) SaveChecker(ctx context.Context, c Checker) error {
	row := []any{c.ID, c.Network, c.Days.First.Time(), c.Days.Last.Time(), c.Began, c.Done}
	return s.insert(ctx, "checkers (checker, network, first_day, last_day, began_at, done)", [][]any{row})
}

// Preceded reports whether another checker began on some of the same days earlier, and is still at it.
func (s *Store) Preceded(ctx context.Context, c Checker) (preceded bool, err error) {
	query := fmt.Sprintf(`
		SELECT toBool(count()) FROM checkers FINAL
		WHERE network = %d AND NOT done AND first_day <= toDate32('%s') AND last_day >= toDate32('%s')
			AND toUnixTimestamp64Micro(began_at) < %d AND seen_at > now64(6) - toIntervalSecond(%d)`,
		c.Network, c.Days.Last, c.Days.First, c.Began.UnixMicro(), CheckerLapse/time.Second)
	err = s.conn.QueryRow(ctx, query).Scan(&preceded)
	return preceded, err
}
