package store

import (
	"context"
	"fmt"
	"time"

	"tollgate.example/tollgate/pkg/calendar"
)

// BilledTwice counts a period's records that are another's by a second clock, and stand because both were stored before that rule came in.
func (s *Store) BilledTwice(ctx context.Context, period calendar.Period, zone *time.Location) (records int64, err error) {
	seized := seizedIn(period.Bounds(zone))
	suspects, err := valuesOf[uint64](ctx, s, "SELECT toUInt64(call) FROM delivered WHERE "+seized+" AND billed GROUP BY call HAVING count() > 1 AND "+seizedTwice)
	if err != nil || len(suspects) == 0 {
		return 0, err
	}
	if ctx, err = withIDs(ctx, suspects); err != nil {
		return 0, err
	}
	err = s.conn.QueryRow(ctx, "SELECT toInt64(count()) FROM "+withBetter(seized)+" WHERE "+stands+" AND notEmpty(better) AND "+hasPayer+
		finalByMonth).Scan(&records)
	return records, err
}

// LoggedTwice counts a period's FreeSWITCH calls that are billed from two logs, whose records differ in their numbers or trunk groups.
// It reads calls only if both the CSV and another of its logs were ever loaded.
func (s *Store) LoggedTwice(ctx context.Context, period calendar.Period, zone *time.Location) (calls int64, err error) {
	var both bool
	err = s.conn.QueryRow(ctx, `
		SELECT toBool(has(names, 'freeswitch') AND hasAny(names, ['freeswitch-json', 'freeswitch-xml']))
		FROM (SELECT groupUniqArrayArray(splitByString(', ', toString(format))) AS names FROM (SELECT DISTINCT format FROM receipts))`).Scan(&both)
	if err != nil || !both {
		return 0, err
	}
	err = s.conn.QueryRow(ctx, fmt.Sprintf(`
		SELECT toInt64(count()) FROM (
			SELECT 1 FROM calls FINAL
			WHERE %[1]s AND %[2]s AND %[3]s AND %[4]s IN (SELECT call FROM delivered WHERE %[1]s GROUP BY call HAVING count() > 1)
			GROUP BY switch, call_id HAVING %[5]s)`+finalByMonth,
		seizedIn(period.Bounds(zone)), stands, hasPayer, callHash, seizedTwice)).Scan(&calls)
	return calls, err
}

const hasPayer = "card IN (SELECT id FROM cards WHERE outcome = 'billed')"
