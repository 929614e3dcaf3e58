package store

import (
	"context"
	"time"

	"tollgate.example/tollgate/internal/kafka/wire"
	"tollgate.example/tollgate/pkg/cdr"
)

// A Call is a stored record: the one that stands for its call.
type Call struct {
	cdr.Record
	CardID     uint64
	Load       uint64
	Line       int64
	Generation uint32
	// Rank is zero unless the record is a correction.
	Rank uint64
	// IngressGroup and EgressGroup are ids in trunk_groups.csv. HeldCalls may leave them empty.
	IngressGroup, EgressGroup string
	// Content is the hash that its CardSum has a sum of.
	Content uint32
}

// Calls streams the calls seized from start until end that have one of the cards, in order of
// seizure. The Call is reused.
func (s *Store) Calls(ctx context.Context, start, end time.Time, cardIDs []uint64, each func(*Call) error) error {
	if len(cardIDs) == 0 {
		return nil
	}
	return s.EachCall(ctx, Search{From: start, Until: end, Cards: cardIDs}, each)
}

// HeldCalls is Calls for held cards, given how many such calls stand. It is far quicker.
func (s *Store) HeldCalls(ctx context.Context, start, end time.Time, cardIDs []uint64, standing int64, each func(*Call) error) error {
	if len(cardIDs) == 0 {
		return nil
	}
	ctx, err := withIDs(ctx, cardIDs)
	if err != nil {
		return err
	}
	table, condition := "held_copies", seizedIn(start, end)+" AND card IN wanted"
	// Each call that stands has a copy, so if the counts agree, no copy is of a row that was replaced.
	var copies int64
	if err := s.conn.QueryRow(ctx, "SELECT toInt64(count()) FROM held_copies FINAL WHERE "+condition).Scan(&copies); err != nil {
		return err
	}
	if copies != standing {
		table = "calls"
	}
	return s.callsIn(ctx, table, condition, nil, each)
}

func (s *Store) callsWhere(ctx context.Context, condition string, args []any, each func(*Call) error) error {
	return s.callsIn(ctx, "calls", condition, args, each)
}

func (s *Store) callsIn(ctx context.Context, table, condition string, args []any, each func(*Call) error) error {
	return s.callsFrom(ctx, table+` FINAL WHERE (`+condition+`) AND `+stands+` ORDER BY seized_at, switch, call_id`+finalByMonth, args, each)
}

func (s *Store) callsFrom(ctx context.Context, from string, args []any, each func(*Call) error) error {
	query := `
		SELECT switch, call_id, toUnixTimestamp64Milli(seized_at), duration, answered_after, calling, called, lrn, jip,
			charge_number, ingress, egress, context, cic, oli, cause, queries, card, reading, line, generation,
			` + callRank + `, ingress_group, egress_group, ` + contentHash + `
		FROM ` + from
	var c Call
	var seized, duration, answeredAfter int64
	var queries uint8
	into := []any{
		&c.Switch, &c.CallID, &seized, &duration, &answeredAfter, &c.Calling, &c.Called, &c.LRN, &c.JIP,
		&c.ChargeNumber, &c.Ingress, &c.Egress, &c.Context, &c.CIC, &c.OLI, &c.Cause, &queries, &c.CardID, &c.Load, &c.Line, &c.Generation,
		&c.Rank, &c.IngressGroup, &c.EgressGroup, &c.Content,
	}
	return s.each(ctx, query, args, into, func() error {
		c.SeizedAt, c.ReleasedAt = cdr.Instant(seized), cdr.Instant(seized+duration)
		c.AnsweredAt = wire.AnsweredAt(c.SeizedAt, answeredAfter)
		wire.SetQueries(&c.Record, queries)
		return each(&c)
	})
}
