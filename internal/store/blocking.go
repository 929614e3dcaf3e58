package store

import (
	"context"
	"fmt"
	"strings"
	"time"

	"tollgate.example/tollgate/pkg/blocking"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/cdr"
	"tollgate.example/tollgate/pkg/rating"
	"tollgate.example/tollgate/pkg/usage"
)

// TrunkHours returns each group's hours with any traffic, from start up to end, in order.
// A group is a key as it is on any of its days.
func (s *Store) TrunkHours(ctx context.Context, folder *carrier.Folder, start, end time.Time) (map[*carrier.TrunkGroup][]blocking.Hour, error) {
	return s.trunkHours(ctx, folder, "trunk_hours WHERE "+hourIn(start, end)+" ORDER BY hour")
}

func (s *Store) trunkHours(ctx context.Context, folder *carrier.Folder, from string) (map[*carrier.TrunkGroup][]blocking.Hour, error) {
	hours := map[*carrier.TrunkGroup][]blocking.Hour{}
	var at, id string
	var h blocking.Hour
	err := s.each(ctx, "SELECT switch, trunk_group, hour, attempts, overflows, incoming, carried_ms, peak_trunks FROM "+from,
		nil, []any{&at, &id, &h.Start, &h.Attempts, &h.Overflows, &h.Incoming, &h.CarriedMS, &h.Peak}, func() error {
			if g := folder.Office(at).TrunkGroup(id); g != nil {
				hours[g] = append(hours[g], h)
			}
			return nil
		})
	for _, latest := range folder.TrunkGroups {
		if all := hours[latest]; all != nil {
			for _, g := range latest.History() {
				hours[g] = all
			}
		}
	}
	return hours, err
}

// BlockingStatus returns the status of each of the folder's trunk groups at the end of a day, in the
// folder's order, from the hours as last refreshed. Groups that are not then in force are there too.
func (s *Store) BlockingStatus(ctx context.Context, folder *carrier.Folder, day calendar.Date) ([]blocking.Status, error) {
	end := (day + 1).Start(folder.Company.Zone)
	sofar := hourIn(time.Time{}, end)
	blocked, err := s.trunkHours(ctx, folder, "trunk_hours WHERE overflows > 0 AND "+sofar+" ORDER BY hour")
	if err != nil {
		return nil, err
	}
	// The days of evidence run back from a switch's latest traffic, so that an old month can be reviewed.
	latest := map[string]time.Time{}
	var at string
	var hour time.Time
	err = s.each(ctx, "SELECT switch, max(hour) FROM trunk_loads WHERE notEmpty(trunk_groups) AND "+sofar+" GROUP BY switch", nil, []any{&at, &hour}, func() error {
		latest[at] = hour
		return nil
	})
	if err != nil {
		return nil, err
	}
	recent := fmt.Sprintf(`trunk_hours JOIN (
			SELECT switch, max(hour) AS latest FROM trunk_loads WHERE notEmpty(trunk_groups) AND %[1]s GROUP BY switch) AS ends USING switch
		WHERE %[1]s AND hour >= latest - INTERVAL %[2]d DAY ORDER BY carried_ms DESC, hour LIMIT 1 BY switch, trunk_group`, sofar, folder.Alerts.EvidenceDays)
	busy, err := s.trunkHours(ctx, folder, recent)
	if err != nil {
		return nil, err
	}
	// Charges are counted from a notice, or else for the month.
	first := calendar.MonthOf(day).First
	for _, g := range folder.TrunkGroups {
		for _, n := range g.Notices {
			first = min(first, n.Notified)
		}
	}
	sums, err := s.sumTotals(ctx, folder, hourIn(first.Start(folder.Company.Zone), end), "blocked AND outcome = 'billed'")
	if err != nil {
		return nil, err
	}
	overflows := map[*carrier.TrunkGroup][]usage.Sum{}
	for _, sum := range sums {
		g := folder.Office(sum.Card.Class.Overflow.Switch).TrunkGroup(sum.Card.Class.Overflow.ID)
		overflows[g] = append(overflows[g], sum)
	}
	statuses := make([]blocking.Status, len(folder.TrunkGroups))
	for i, g := range folder.TrunkGroups {
		history := blocking.History{Blocked: blocked[g], Latest: latest[g.Switch.CLLI], Overflows: overflows[g]}
		if len(busy[g]) > 0 {
			history.Busy = busy[g][0]
		}
		statuses[i] = blocking.Review(folder, g, history, day)
	}
	return statuses, nil
}

// AccessTime adds up the billed access calls from a month's first day through last, by card.
// A sum runs from its Day to the next first of a month, or to cut.
func (s *Store) AccessTime(ctx context.Context, folder *carrier.Folder, first, cut, last calendar.Date) ([]usage.Sum, error) {
	zone := folder.Company.Zone
	var days []calendar.Date
	for d := first; d <= last; d++ {
		if d == cut || d == calendar.MonthOf(d).First {
			days = append(days, d)
		}
	}
	return s.sumTotals(ctx, folder, hourIn(first.Start(zone), (last+1).Start(zone)), "outcome = 'billed' AND service = 'access'", days...)
}

// sumTotals adds up the totals that meet a condition on hours and one on cards. A sum covers the days
// from one of cuts to the next, or with no cuts, one hour.
func (s *Store) sumTotals(ctx context.Context, folder *carrier.Folder, hours, cards string, cuts ...calendar.Date) ([]usage.Sum, error) {
	zone := folder.Company.Zone
	from := "toUnixTimestamp(hour)"
	if len(cuts) > 0 {
		starts := make([]string, len(cuts))
		for i, d := range cuts {
			starts[i] = fmt.Sprint(d.Start(zone).Unix())
		}
		from = "roundDown(" + from + ", [" + strings.Join(starts, ", ") + "])"
	}
	var sums []usage.Sum
	var ids []uint64
	var sum usage.Sum
	var id uint64
	var start int64
	err := s.each(ctx, `
		SELECT card, toInt64(`+from+`) AS start, sum(card_calls), sum(card_seized_ms), sum(card_answered_ms)
		FROM totals FINAL ARRAY JOIN cards AS card, calls AS card_calls, seized_ms AS card_seized_ms, answered_ms AS card_answered_ms
		WHERE `+hours+` AND card IN (SELECT id FROM cards WHERE `+cards+`) GROUP BY card, start`,
		nil, []any{&id, &start, &sum.Calls, &sum.SeizedMS, &sum.AnsweredMS}, func() error {
			sum.Day = calendar.Of(time.Unix(start, 0).In(zone))
			sums, ids = append(sums, sum), append(ids, id)
			return nil
		})
	if err != nil {
		return nil, err
	}
	return sums, s.priceAfresh(ctx, folder, sums, ids)
}

// priceAfresh gives each sum the card that the class of its stored one has under a folder. A stored card
// keeps the prices of when it was rated.
func (s *Store) priceAfresh(ctx context.Context, folder *carrier.Folder, sums []usage.Sum, ids []uint64) error {
	stored, err := s.Cards(ctx, ids)
	if err != nil {
		return err
	}
	type key struct {
		id    uint64
		epoch int
	}
	rater, priced := rating.New(folder), map[key]*rating.Card{}
	for i, id := range ids {
		if stored[id] == nil {
			return fmt.Errorf("rate card %d is not on this replica yet", id)
		}
		start := cdr.At(sums[i].Day.Start(folder.Company.Zone))
		k := key{id, rater.Epoch(start)}
		if priced[k] == nil {
			priced[k] = rater.Rate(stored[id].Class, 0, start)
		}
		sums[i].Card = priced[k]
	}
	return nil
}
