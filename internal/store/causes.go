package store

import (
	"context"
	"fmt"
	"time"
)

// A HeldCause is the held calls that one change to the carrier folder would release.
type HeldCause struct {
	// CardID is that of some of the calls.
	CardID uint64
	Switch string
	// Subject is the trunk group, CIC or state at fault, if one is.
	Subject     string
	Calls, MS   int64
	First, Last time.Time
}

// HeldCauses groups the held calls seized from start until end. The most time comes first.
func (s *Store) HeldCauses(ctx context.Context, start, end time.Time) (causes []HeldCause, err error) {
	var c HeldCause
	err = s.each(ctx, `
		SELECT min(card), toString(switch) AS at, toString(multiIf(
				hold = 'unknown_ingress' OR hold = 'toll_call_with_no_carrier', ingress, hold = 'unknown_egress', egress,
				hold = 'no_end_office', if(direction = 'originating', ingress, egress),
				hold = 'unknown_cic', cic, hold = 'no_state_tariff', state, '')) AS subject,
			toInt64(sum(count)), sum(ms) AS all_ms, min(first), max(last)
		FROM (
			SELECT card, switch, ingress, egress, cic, count() AS count, sum(duration) AS ms, min(seized_at) AS first, max(seized_at) AS last
			FROM calls FINAL WHERE `+seizedIn(start, end)+` AND `+stands+` AND card IN (SELECT id FROM cards WHERE outcome = 'held')
			GROUP BY card, switch, ingress, egress, cic) AS held
		JOIN (
			SELECT id AS card, hold, direction, state, customer
			FROM cards FINAL WHERE outcome = 'held') AS classes USING card
		GROUP BY hold, at, subject, if(hold = 'no_end_office', customer, '') ORDER BY all_ms DESC, hold, at, subject`+finalByMonth,
		nil, []any{&c.CardID, &c.Switch, &c.Subject, &c.Calls, &c.MS, &c.First, &c.Last}, func() error {
			causes = append(causes, c)
			return nil
		})
	return causes, err
}

// A RejectCause is the rejected records with one fault, but for the text that it quotes.
type RejectCause struct {
	Field, Problem, Fix string
	Records, Sources    int64
	Last                time.Time
}

func receivedSince(since time.Time) string {
	return fmt.Sprintf("received_at >= fromUnixTimestamp64Milli(%d, 'UTC')", since.UnixMilli())
}

// RejectCauses groups the open rejects received from a time on. The most common comes first.
func (s *Store) RejectCauses(ctx context.Context, since time.Time) (causes []RejectCause, err error) {
	var c RejectCause
	err = s.each(ctx, `
		SELECT field, replaceRegexpAll(problem, `+literal(`"(\\.|[^"\\])*"`)+`, '"…"') AS kind, any(fix),
			toInt64(count()) AS records, toInt64(uniqExact(source)), max(received_at)
		FROM `+openRejects+` AND `+receivedSince(since)+` GROUP BY field, kind ORDER BY records DESC, field, kind`,
		nil, []any{&c.Field, &c.Problem, &c.Fix, &c.Records, &c.Sources, &c.Last}, func() error {
			causes = append(causes, c)
			return nil
		})
	return causes, err
}
