package ingest

import (
	"bytes"
	"context"

	"tollgate.example/tollgate/internal/stream"
	"tollgate.example/tollgate/internal/wire"
	"tollgate.example/tollgate/pkg/cdr"
	"tollgate.example/tollgate/pkg/cdr/formats"
	"tollgate.example/tollgate/pkg/fault"
)

// handleRaw makes one reading of each partition's messages.
func (s *Service) handleRaw(ctx context.Context, messages []stream.Message, _ *stream.Writer) error {
	folder := s.env.Folder.Current()
	readings := map[int32]*reading{}
	for _, m := range messages {
		r := readings[m.Partition]
		if r == nil {
			r = s.begin(ctx, "kafka", wire.ReadingOf(m), m.Source())
			r.receipt.ReceivedAt = m.Time.UnixMilli()
			readings[m.Partition] = r
		}
		if _, err := r.read(bytes.NewReader(m.Value), folder.ReadOptions(m.Source()), atOffset{r, m.Offset}); err != nil {
			return err
		}
	}
	for _, r := range readings {
		if err := r.end(); err != nil {
			return err
		}
	}
	return nil
}

// atOffset gives each record its message's offset for a line, since that is how it can be found again.
type atOffset struct {
	*reading
	offset int64
}

func (a atOffset) Record(_ int64, record *cdr.Record) error {
	return a.reading.Record(a.offset, record)
}

func (a atOffset) Half(h formats.Half) error {
	h.Line = a.offset
	return a.reading.Half(h)
}

func (a atOffset) Reject(f fault.Fault, text string) error {
	f.Line = a.offset
	return a.reading.Reject(f, text)
}
