package ingest

import (
	"context"
	"errors"
	"io"
	"strings"
	"time"

	"tollgate.example/tollgate/internal/kafka"
	"tollgate.example/tollgate/internal/kafka/wire"
	"tollgate.example/tollgate/internal/kafka/wire/pb"
	"tollgate.example/tollgate/internal/store"
	"tollgate.example/tollgate/pkg/cdr"
	"tollgate.example/tollgate/pkg/cdr/formats"
	"tollgate.example/tollgate/pkg/fault"
	"tollgate.example/tollgate/services/ingest/internal/intake"
)

const maxWarnings = 20

// A load is one pass over a file, a request or part of the raw topic. It is the formats.Sink
// that sends records on in batches.
type load struct {
	ctx     context.Context
	service *Service
	way     string
	out     *kafka.Writer

	receipt  pb.Receipt
	batch    wire.Builder
	sequence uint32
	// rejecting is what could be read of the record that is about to be rejected.
	rejecting cdr.Record
	// A call that ends after horizon is dated in the future.
	horizon        cdr.Instant
	warnedOfFuture bool
}

// begin starts a load. One that is done over with the same id is counted once.
func (s *Service) begin(ctx context.Context, way string, id uint64, source string) *load {
	r := &load{ctx: ctx, service: s, way: way, out: s.env.Kafka.NewWriter()}
	r.receipt.Reading, r.receipt.Source, r.receipt.ReceivedAt = id, wire.Text(source), time.Now().UnixMilli()
	return r
}

// read takes in a source. If it cannot be read to its end, the rest counts as one rejected record.
func (r *load) read(source io.Reader, opts formats.Options, sink formats.Sink) error {
	result, err := intake.Read(source, opts, sink)
	r.receipt.Format = result.Format
	if f, ok := errors.AsType[fault.Fault](err); ok {
		err = sink.Reject(f, "")
	}
	return err
}

func (r *load) Record(line int64, record *cdr.Record) error {
	r.checkDate(line, record)
	r.batch.Add(line, record)
	return r.added()
}

// checkDate warns, once, of a call that is dated in the future.
func (r *load) checkDate(line int64, record *cdr.Record) {
	if record.ReleasedAt <= r.horizon || r.warnedOfFuture {
		return
	}
	// A load can take hours, so the clock is read again before a call is doubted.
	if r.horizon = cdr.At(time.Now().Add(store.ClockSlack)); record.ReleasedAt > r.horizon {
		r.warnedOfFuture = true
		r.Warn(fault.Fault{
			File: r.receipt.Source, Line: line, Field: "released_at", Problem: record.ReleasedAt.String() + " is in the future, as others may be",
			Fix: "check the switch's clock and time zone; if they are wrong, withdraw this load",
		})
	}
}

// Rejecting is how a reader shows what it could read of the record that it rejects next.
func (r *load) Rejecting(record *cdr.Record) { r.rejecting = *record }

func (r *load) Half(h formats.Half) error {
	r.checkDate(h.Line, &h.Record)
	r.batch.AddHalf(h)
	return r.added()
}

func (r *load) Reject(f fault.Fault, text string) error {
	r.receipt.Rejected++
	r.batch.Reject(&pb.Reject{
		Line: f.Line, Field: wire.Text(f.Field), Problem: wire.Text(f.Problem), Fix: wire.Text(f.Fix), Text: wire.Text(text),
		Switch: wire.Text(strings.ToUpper(r.rejecting.Switch)), CallId: wire.Text(r.rejecting.CallID),
		SeizedAt: int64(r.rejecting.SeizedAt), ReleasedAt: int64(r.rejecting.ReleasedAt),
	})
	r.rejecting = cdr.Record{}
	return r.added()
}

func (r *load) Warn(f fault.Fault) {
	if len(r.receipt.Warnings) < maxWarnings {
		r.receipt.Warnings = append(r.receipt.Warnings, wire.Text(f.Error()))
	}
}

func (r *load) added() error {
	if r.receipt.Records++; r.batch.Full() {
		return r.send()
	}
	return nil
}

func (r *load) send() error {
	if r.batch.Len() == 0 {
		return nil
	}
	message := wire.Encode(&pb.Batch{
		Reading: r.receipt.Reading, Sequence: r.sequence, Source: r.receipt.Source, ReceivedAt: r.receipt.ReceivedAt,
		Calls: &r.batch.Calls, Rejects: r.batch.Rejects, Halves: r.batch.Halves, Replace: r.receipt.Replace,
	})
	r.sequence++
	r.batch.Reset()
	return r.out.Write(r.ctx, kafka.Calls, message)
}

// end returns nil once Kafka has every record, and then the receipt for them.
func (r *load) end() error {
	err := r.send()
	if err == nil {
		// A receipt for records that never got in would look like a loss.
		err = r.out.Flush(r.ctx)
	}
	if err == nil {
		err = r.out.Write(r.ctx, kafka.Receipts, wire.Encode(&r.receipt))
	}
	if err == nil {
		err = r.out.Flush(r.ctx)
	}
	if err == nil {
		r.service.read.WithLabelValues(r.way).Add(float64(r.receipt.Records))
	}
	return err
}
