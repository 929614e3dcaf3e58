package store

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"tollgate.example/tollgate/pkg/calendar"
)

// dayStarts are the midnights of some days, in Unix seconds, and the one that ends the last.
type dayStarts []int64

// startsOf reports false if a midnight cuts an hour of the totals.
func startsOf(days calendar.Period, zone *time.Location) (starts dayStarts, whole bool) {
	for day := days.First; day <= days.Last+1; day++ {
		starts = append(starts, day.Start(zone).Unix())
	}
	return starts, !slices.ContainsFunc(starts, func(start int64) bool { return start%hourSeconds != 0 })
}

func (d dayStarts) list() string { return strings.ReplaceAll(fmt.Sprint([]int64(d)), " ", ",") }

// totals is a subquery for the days' rows of that table, each with its day and a hash that changes with it.
func (d dayStarts) totals() string {
	return fmt.Sprintf(`(
		SELECT *, toInt64(roundDown(toUnixTimestamp(hour), %s)) AS day, cityHash64(switch, hour, computed_at) AS row_hash
		FROM totals FINAL WHERE %s)`, d.list(), hourIn(time.Unix(d[0], 0), time.Unix(d[len(d)-1], 0)))
}

// digests is a query for each day that has calls, with what its row of day_totals must have to be of use.
func (d dayStarts) digests() string {
	return "SELECT day, sum(row_hash * length(cards)) FROM " + d.totals() + " WHERE notEmpty(cards) GROUP BY day"
}

// byCard follows totals or day_totals, and gives a row for each card.
const byCard = ` ARRAY JOIN cards AS card, calls, seized_ms, answered_ms, toll_free_queries, lnp_queries, answered, with_ani, from_payphones,
	checksums AS checksum`

// sumsByCard is a query for the sums of some of the days, given in order, by card and day. It reads the totals by the hour.
func (d dayStarts) sumsByCard(some dayStarts, more ...string) string {
	span := d[slices.Index(d, some[0]) : slices.Index(d, some[len(some)-1])+2]
	columns := append([]string{`card, day, sum(calls) AS s1, sum(seized_ms) AS s2, sum(answered_ms) AS s3, sum(toll_free_queries) AS s4,
		sum(lnp_queries) AS s5, sum(answered) AS s6, sum(with_ani) AS s7, sum(from_payphones) AS s8, sum(checksum) AS s9`}, more...)
	return fmt.Sprintf("SELECT %s FROM (SELECT * FROM %s WHERE day IN %s) %s GROUP BY card, day",
		strings.Join(columns, ", "), span.totals(), some.list(), byCard)
}

// RunningSums is Sums from the totals as they are: fast at any size, and some seconds behind.
func (s *Store) RunningSums(ctx context.Context, period calendar.Period, zone *time.Location) ([]CardSum, error) {
	starts, whole := startsOf(period, zone)
	if !whole {
		return s.scanSums(ctx, period, zone)
	}
	folded, err := s.cardSums(ctx, zone, `
		SELECT card, day, calls, seized_ms, answered_ms, toll_free_queries, lnp_queries, answered, with_ani, from_payphones, checksum
		FROM (SELECT * FROM day_totals FINAL WHERE (day, digest) IN (`+starts.digests()+`))`+byCard+` ORDER BY card, day`)
	if err != nil {
		return nil, err
	}
	// The other days are those that the answer lacks, so no change between the two queries can leave one out.
	left := slices.Clone(starts[:len(starts)-1])
	for i := range folded {
		left[folded[i].Day-period.First] = 0
	}
	left = slices.DeleteFunc(left, func(start int64) bool { return start == 0 })
	if len(left) == 0 {
		return folded, nil
	}
	sums, err := s.cardSums(ctx, zone, starts.sumsByCard(left)+" ORDER BY card, day")
	if err != nil || len(sums) == 0 {
		return folded, err
	}
	sums = append(sums, folded...)
	slices.SortFunc(sums, func(a, b CardSum) int { return cmp.Or(cmp.Compare(a.CardID, b.CardID), cmp.Compare(a.Day, b.Day)) })
	return sums, nil
}

// FoldDays adds up the totals of some days that seldom change, so that RunningSums reads one row for each.
func (s *Store) FoldDays(ctx context.Context, days calendar.Period, zone *time.Location) error {
	starts, whole := startsOf(days, zone)
	if !whole {
		return nil
	}
	outdated, err := valuesOf[int64](ctx, s, "SELECT day FROM ("+starts.digests()+" EXCEPT SELECT day, digest FROM day_totals FINAL) ORDER BY day")
	if err != nil || len(outdated) == 0 {
		return err
	}
	return s.conn.Exec(ctx, `
		INSERT INTO day_totals (day, digest, cards, calls, seized_ms, answered_ms, toll_free_queries, lnp_queries, answered, with_ani,
			from_payphones, checksums)
		SELECT day, sum(hashes), groupArray(card), groupArray(s1), groupArray(s2), groupArray(s3), groupArray(s4), groupArray(s5),
			groupArray(s6), groupArray(s7), groupArray(s8), groupArray(s9)
		FROM (`+starts.sumsByCard(outdated, "sum(row_hash) AS hashes")+`) GROUP BY day`)
}
