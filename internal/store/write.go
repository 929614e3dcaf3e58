package store

import (
	"context"
	"time"

	"github.com/ClickHouse/clickhouse-go/v2"
	"github.com/ClickHouse/clickhouse-go/v2/lib/driver"
	"golang.org/x/sync/errgroup"

	"tollgate.example/tollgate/internal/kafka/wire"
	"tollgate.example/tollgate/internal/kafka/wire/pb"
)

// AddReceipts stores what ingest says it read.
func (s *Store) AddReceipts(ctx context.Context, receipts []*pb.Receipt) error {
	loads := make([]uint64, len(receipts))
	for i, r := range receipts {
		loads[i] = r.Reading
	}
	allowed, err := s.admission(ctx, loads)
	if err != nil {
		return err
	}
	var rows, reports [][]any
	for _, r := range receipts {
		if received := time.UnixMilli(r.ReceivedAt); r.Watched != nil {
			reports = append(reports, []any{r.Source, r.Watched.Unreadable, received})
		} else {
			rows = append(rows, []any{
				allowed.loadOf(r.Reading, r.ReceivedAt), r.Source, r.Format, received, r.Records, r.Rejected, r.Warnings, r.Replace, r.Reason,
			})
		}
	}
	if err := s.insert(ctx, "watched (folder, unreadable, reported_at)", reports); err != nil {
		return err
	}
	return s.insert(ctx, "receipts (reading, source, format, received_at, records, rejected, warnings, corrects, reason)", rows)
}

// callsInInsert is about half of what the aggregator gathers when it is behind.
const callsInInsert = 150_000

// AddBatches stores the calls and rejects of rated batches, and last their arrival: a batch that is
// on record as arrived is there whole.
func (s *Store) AddBatches(ctx context.Context, batches []*pb.Batch) error {
	batches, allowed, err := s.admit(ctx, batches)
	if err != nil {
		return err
	}
	var rejects, arrivals [][]any
	calls := 0
	for _, b := range batches {
		received := time.UnixMilli(b.ReceivedAt)
		for i, r := range b.Rejects {
			rejects = append(rejects, []any{
				b.Reading, b.Sequence, uint32(i), b.Source, r.Line, r.Field, r.Problem, r.Fix, r.Text, received,
				r.Switch, r.CallId, r.SeizedAt, r.ReleasedAt,
			})
		}
		calls += len(b.Calls.SeizedAt)
	}
	ctx = inAnyMonths(ctx)
	tallies := make([]sliceTally, len(batches))
	const rejectColumns = "reading, sequence, position, source, line, field, problem, fix, text, received_at, switch, call_id, seized_ms, released_ms"
	inserts, inserting := errgroup.WithContext(ctx)
	inserts.Go(func() error { return s.insert(inserting, "rejects ("+rejectColumns+")", rejects) })
	inserts.Go(func() error { return s.addHalves(inserting, batches) })
	// The server sorts and writes an insert on one thread, so many calls go as several.
	count := min((calls+callsInInsert-1)/callsInInsert, len(batches))
	for i := range count {
		first, next := i*len(batches)/count, (i+1)*len(batches)/count
		inserts.Go(func() error {
			return s.send(inserting, "calls ("+callColumns+")", func(insert driver.Batch) error {
				return sendCalls(insert, batches[first:next], tallies[first:next], allowed)
			})
		})
	}
	if err := inserts.Wait(); err != nil {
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
				t.switches, t.hours, t.loads, t.calls, time.UnixMilli(b.ReceivedAt),
			})
		}
	}
	return s.insert(ctx, "arrivals (reading, sequence, source, rerate, records, rejected, halves, switches, hours, loads, calls, received_at)", arrivals)
}

// inAnyMonths returns the context for an insert that may be large, and scattered in time.
func inAnyMonths(ctx context.Context) context.Context {
	return clickhouse.Context(ctx, clickhouse.WithSettings(clickhouse.Settings{
		// A wrong clock can scatter one batch over any number of months.
		"max_partitions_per_insert_block": 0,
		// Replacing within each insert doubles its cost, and FINAL does it anyway.
		"optimize_on_insert": 0,
	}))
}
