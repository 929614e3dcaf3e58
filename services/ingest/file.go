package ingest

import (
	"context"
	"io"
	"math/rand/v2"

	"tollgate.example/tollgate/internal/kafka/wire/pb"
	"tollgate.example/tollgate/pkg/cdr/formats"
)

// ReadFile publishes the records of a whole file, and returns once Kafka has them.
func (s *Service) ReadFile(ctx context.Context, file io.Reader, opts formats.Options) (*pb.Receipt, error) {
	r := s.begin(ctx, "file", rand.Uint64(), opts.Name)
	if err := r.read(file, opts, r); err != nil {
		return nil, err
	}
	return &r.receipt, r.end()
}
