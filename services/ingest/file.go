package ingest

import (
	"context"
	"errors"
	"io"
	"math/rand/v2"

	"tollgate.example/tollgate/internal/kafka/wire"
	"tollgate.example/tollgate/internal/kafka/wire/pb"
	"tollgate.example/tollgate/pkg/cdr/formats"
	"tollgate.example/tollgate/pkg/fault"
	"tollgate.example/tollgate/services/ingest/internal/intake"
)

// ReadFile publishes the records of a whole file, and returns once Kafka has them.
func (s *Service) ReadFile(ctx context.Context, file io.Reader, opts formats.Options) (*pb.Receipt, error) {
	r := s.begin(ctx, "file", rand.Uint64(), opts.Name)
	if err := r.read(file, opts, r); err != nil {
		return nil, err
	}
	return &r.receipt, r.end()
}

// SendFile is ReadFile for someone who waits for the answer. With replace, the records are corrections.
// A file of which nothing can be read gives a fault.Fault, and leaves nothing in the store.
func (s *Service) SendFile(ctx context.Context, file io.Reader, opts formats.Options, replace bool) (*pb.Receipt, error) {
	return s.Send(ctx, file, opts, Labels{Replace: replace})
}

// Send is SendFile with all that a sender may say about its records.
func (s *Service) Send(ctx context.Context, file io.Reader, opts formats.Options, l Labels) (*pb.Receipt, error) {
	if bad := l.Apply(&opts); bad != nil {
		return nil, *bad
	}
	r := s.begin(ctx, "file", rand.Uint64(), opts.Name).labelled(l)
	result, err := intake.Read(file, opts, r)
	r.receipt.Format = result.Format
	if f, ok := errors.AsType[fault.Fault](err); ok && r.receipt.Records > 0 {
		err = r.Reject(f, "")
	}
	if err != nil {
		return nil, err
	}
	return &r.receipt, r.end()
}

// labelled gives a load what its sender said about it.
func (r *load) labelled(l Labels) *load {
	r.receipt.Replace, r.receipt.Reason = l.Replace, wire.Text(l.Reason)
	return r
}
