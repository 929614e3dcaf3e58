package store

import (
	"context"
	"time"

	"github.com/ClickHouse/clickhouse-go/v2"
	"github.com/ClickHouse/clickhouse-go/v2/lib/driver"

	"tollgate.example/tollgate/internal/wire"
	"tollgate.example/tollgate/internal/wire/pb"
)

// AddReceipts stores what ingest says it read.
func (s *Store) AddReceipts(ctx context.Context, receipts []*pb.Receipt) error {
	rows := make([][]any, len(receipts))
	for i, r := range receipts {
		rows[i] = []any{r.Reading, r.Source, r.Format, time.UnixMilli(r.ReceivedAt), r.Records, r.Rejected, r.Warnings}
	}
	return s.insert(ctx, "receipts (reading, source, format, received_at, records, rejected, warnings)", rows)
}

// AddBatches stores the calls and rejects of rated batches, and last their arrival: a batch that is
// on record as arrived is there whole.
func (s *Store) AddBatches(ctx context.Context, batches []*pb.Batch) error {
	var rejects, arrivals [][]any
	calls := 0
	for _, b := range batches {
		received := time.UnixMilli(b.ReceivedAt)
		for i, r := range b.Rejects {
			rejects = append(rejects, []any{b.Reading, b.Sequence, uint32(i), b.Source, r.Line, r.Field, r.Problem, r.Fix, r.Text, received})
		}
		calls += len(b.Calls.SeizedAt)
	}
	// A wrong clock can scatter one batch over any number of months.
	ctx = clickhouse.Context(ctx, clickhouse.WithSettings(clickhouse.Settings{"max_partitions_per_insert_block": 0}))
	tallies := make([]sliceTally, len(batches))
	if calls > 0 {
		err := s.send(ctx, "calls ("+callColumnNames+")", func(insert driver.Batch) error {
			var columns callColumns
			for i, b := range batches {
				if err := columns.append(insert, b, &tallies[i]); err != nil {
					return err
				}
			}
			return nil
		})
		if err != nil {
			return err
		}
	}
	if err := s.insert(ctx, "rejects (reading, sequence, position, source, line, field, problem, fix, text, received_at)", rejects); err != nil {
		return err
	}
	if err := s.addHalves(ctx, batches); err != nil {
		return err
	}
	for i, b := range batches {
		if records, t := int64(len(b.Calls.SeizedAt)+len(b.Rejects)+len(b.Halves)), &tallies[i]; records > 0 {
			halves := int64(len(b.Halves))
			if b.Rerate != nil && !wire.Rerated(b) {
				halves = records
			}
			arrivals = append(arrivals, []any{
				b.Reading, b.Sequence, b.Source, wire.Rerated(b), records, int64(len(b.Rejects)), halves,
				t.switches, t.hours, t.calls, time.UnixMilli(b.ReceivedAt),
			})
		}
	}
	return s.insert(ctx, "arrivals (reading, sequence, source, rerate, records, rejected, halves, switches, hours, calls, received_at)", arrivals)
}

const callColumnNames = "switch, call_id, calling, called, lrn, jip, charge_number, ingress, egress, context, cic, oli, " +
	"ingress_group, egress_group, seized_at, line, card, reading, content, rerated, duration, answered_after, cause, queries"

// callColumns is scratch space for one batch at a time, in the order of callColumnNames.
type callColumns struct {
	text             [14][]string
	seizedAt, line   []int64
	card, reading    []uint64
	content, rerated []uint32
}

func (c *callColumns) append(insert driver.Batch, b *pb.Batch, tally *sliceTally) error {
	n := len(b.Calls.SeizedAt)
	for f := range c.text {
		c.text[f] = resize(c.text[f], n)
	}
	c.seizedAt, c.line, c.card = resize(c.seizedAt, n), resize(c.line, n), resize(c.card, n)
	c.reading, c.content, c.rerated = resize(c.reading, n), resize(c.content, n), resize(c.rerated, n)

	route := b.Classification
	for k := wire.Walk(b.Calls); k.Next(); {
		i, r := k.Index, &k.Record
		for f, text := range [...]string{
			r.Switch, r.CallID, r.Calling, r.Called, r.LRN, r.JIP, r.ChargeNumber, r.Ingress, r.Egress, r.Context, r.CIC, r.OLI,
			route.TrunkGroups[route.Ingress[i]], route.TrunkGroups[route.Egress[i]],
		} {
			c.text[f][i] = text
		}
		c.seizedAt[i], c.line[i], c.content[i] = int64(r.SeizedAt), k.Line, k.Content()
		c.card[i] = b.Rating.CardIds[b.Rating.Card[i]]
		c.reading[i], c.rerated[i] = b.Reading, 0
		if b.Rerate != nil {
			c.reading[i], c.rerated[i] = b.Rerate.Reading[i], b.Rerate.Generation[i]
		}
		tally.count(r.Switch, int64(r.SeizedAt))
	}

	var columns []any
	for _, text := range c.text {
		columns = append(columns, text)
	}
	columns = append(columns, c.seizedAt, c.line, c.card, c.reading, c.content, c.rerated,
		b.Calls.Duration, b.Calls.AnsweredAfter, b.Calls.Cause, b.Calls.Queries)
	for i, column := range columns {
		if err := insert.Column(i).Append(column); err != nil {
			return err
		}
	}
	return nil
}

func resize[T any](s []T, n int) []T {
	if cap(s) < n {
		return make([]T, n)
	}
	return s[:n]
}

// A sliceTally counts a batch's calls by switch and hour.
type sliceTally struct {
	switches []string
	hours    []time.Time
	calls    []uint32
	index    map[sliceKey]int
}

type sliceKey struct {
	at   string
	hour int64
}

func (t *sliceTally) count(at string, seizedMS int64) {
	key := sliceKey{at, seizedMS / time.Hour.Milliseconds()}
	i, ok := t.index[key]
	if !ok {
		if t.index == nil {
			t.index = map[sliceKey]int{}
		}
		i = len(t.calls)
		t.index[key] = i
		t.switches, t.hours, t.calls = append(t.switches, at), append(t.hours, time.Unix(key.hour*3600, 0)), append(t.calls, 0)
	}
	t.calls[i]++
}
