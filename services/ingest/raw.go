package ingest

import (
	"bytes"
	"context"
	"errors"
	"slices"

	"tollgate.example/tollgate/internal/kafka"
	"tollgate.example/tollgate/internal/kafka/wire"
	"tollgate.example/tollgate/pkg/cdr"
	"tollgate.example/tollgate/pkg/cdr/formats"
	"tollgate.example/tollgate/pkg/fault"
	"tollgate.example/tollgate/services/ingest/internal/intake"
)

// Sound messages up to this size share a load, so that one record to a message is cheap.
const smallMessage = 4 << 10

// A sender is the messages of one partition that have the same labels.
type sender struct {
	partition int32
	Labels
}

// A feed is how a sender's messages are read in one fetch.
type feed struct {
	opts   formats.Options
	bad    *fault.Fault
	shared *load
}

func labelsOf(m kafka.Message) (l Labels) {
	for _, h := range m.Headers {
		l.set(h.Key, string(h.Value)) // other headers are the client's own affair
	}
	return l
}

// handleRaw publishes the records of some messages.
//
// After a crash, the same messages may be fetched in other groups. A call that is read again is
// a duplicate, but a reject has no identity, so a message that has one is a load by itself.
func (s *Service) handleRaw(ctx context.Context, messages []kafka.Message, out *kafka.Writer) error {
	folder, feeds := s.env.Folder.Current(), map[sender]*feed{}
	var loads []*load
	var small trial
	begin := func(m kafka.Message, name string) *load {
		r := s.begin(ctx, "kafka", wire.LoadOf(m), name)
		r.out, r.receipt.ReceivedAt = out, m.Time.UnixMilli()
		loads = append(loads, r)
		return r
	}
	s.headers.note(messages)
	for _, m := range messages {
		if len(bytes.TrimSpace(m.Value)) == 0 {
			continue
		}
		from := sender{m.Partition, labelsOf(m)}
		f := feeds[from]
		if f == nil {
			f = &feed{}
			f.opts, f.bad = from.options(folder, m.Source())
			feeds[from] = f
		}
		bad := f.bad
		if bad == nil {
			bad = s.headers.refuse(m, from.source, f.opts)
		}
		var err error
		// A correction ranks by when it was received, so it does not share a load.
		if bad == nil && !from.Replace && len(m.Value) <= smallMessage && small.sound(m.Value, f.opts) {
			if f.shared == nil {
				f.shared = begin(m, f.opts.Name)
			}
			err = small.giveTo(atOffset{f.shared, m.Offset})
		} else {
			own := atOffset{begin(m, f.opts.Name).labelled(from.Labels), m.Offset}
			if bad != nil {
				err = own.Reject(*bad, string(m.Value[:min(len(m.Value), 1024)]))
			} else {
				err = own.take(m.Value, f.opts)
			}
			err = errors.Join(err, own.send())
			own.batch = wire.Builder{} // a fetch may hold thousands of these
		}
		if err != nil {
			return err
		}
	}
	return s.endAll(ctx, loads, out)
}

// endAll is load.end for loads that share a writer, with one wait for them all.
func (s *Service) endAll(ctx context.Context, loads []*load, out *kafka.Writer) error {
	for _, r := range loads {
		if err := r.send(); err != nil {
			return err
		}
	}
	if err := out.Flush(ctx); err != nil {
		return err
	}
	var records int64
	for _, r := range loads {
		records += r.receipt.Records
		// A receipt is also the one place where a warning about skipped records shows.
		if r.receipt.Records > 0 || len(r.receipt.Warnings) > 0 {
			if err := out.Write(ctx, kafka.Receipts, wire.Encode(&r.receipt)); err != nil {
				return err
			}
		}
	}
	if err := out.Flush(ctx); err != nil {
		return err
	}
	s.read.WithLabelValues("kafka").Add(float64(records))
	return nil
}

// atOffset gives each record its message's offset for a line, since that is how it can be found again.
type atOffset struct {
	*load
	offset int64
}

// take reads a message. If it cannot be read to its end, the rest counts as one rejected record.
func (a atOffset) take(value []byte, opts formats.Options) error {
	before := a.receipt.Records
	result, err := intake.Read(bytes.NewReader(value), opts, a)
	a.receipt.Format = result.Format
	if err == nil && result.Format == "mapping" && a.receipt.Records == before && result.Skipped == 0 {
		err = fault.Fault{Problem: "the message holds no record, only what its mapping takes for a header", Fix: "put the header and its records in one message"}
	}
	if f, ok := errors.AsType[fault.Fault](err); ok {
		return a.Reject(f, string(value[:min(len(value), 1024)]))
	}
	return err
}

func (a atOffset) Record(_ int64, record *cdr.Record) error {
	return a.load.Record(a.offset, record)
}

func (a atOffset) Half(h formats.Half) error {
	h.Line = a.offset
	return a.load.Half(h)
}

func (a atOffset) Reject(f fault.Fault, text string) error {
	f.Line = a.offset
	return a.load.Reject(f, text)
}

func (a atOffset) Warn(f fault.Fault) {
	if f.Line = 0; !slices.Contains(a.receipt.Warnings, f.Error()) {
		a.load.Warn(f)
	}
}
