package store

import (
	"context"
	"time"

	"github.com/ClickHouse/clickhouse-go/v2"
	"github.com/ClickHouse/clickhouse-go/v2/lib/driver"

	"tollgate.example/tollgate/internal/kafka/wire"
	"tollgate.example/tollgate/internal/kafka/wire/pb"
)

// AddReceipts stores what ingest says it read.
func (s *Store) AddReceipts(ctx context.Context, receipts []*pb.Receipt) error {
	var rows, reports [][]any
	for _, r := range receipts {
		if received := time.UnixMilli(r.ReceivedAt); r.Watched != nil {
			reports = append(reports, []any{r.Source, r.Watched.Unreadable, received})
		} else {
			rows = append(rows, []any{r.Reading, r.Source, r.Format, received, r.Records, r.Rejected, r.Warnings})
		}
	}
	if err := s.insert(ctx, "watched (folder, unreadable, reported_at)", reports); err != nil {
		return err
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
	ctx = clickhouse.Context(ctx, clickhouse.WithSettings(clickhouse.Settings{
		// A wrong clock can scatter one batch over any number of months.
		"max_partitions_per_insert_block": 0,
		// Replacing within each insert doubles its cost, and FINAL does it anyway.
		"optimize_on_insert": 0,
	}))
	tallies := make([]sliceTally, len(batches))
	if calls > 0 {
		err := s.send(ctx, "calls ("+callColumns+")", func(insert driver.Batch) error { return sendCalls(insert, batches, tallies) })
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
