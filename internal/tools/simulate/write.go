package simulate

import (
	"context"
	"io"

	"tollgate.example/tollgate/internal/terminal/progress"
	"tollgate.example/tollgate/pkg/cdr"
)

// Write writes the traffic with its progress on status, and returns how many calls were blocked.
func (t *Traffic) Write(ctx context.Context, w *cdr.Writer, status io.Writer) (blocked int64, err error) {
	bar := progress.Count(status, "Simulating", t.Records)
	defer bar.Close()
	var written int64
	err = t.Run(ctx, func(r *cdr.Record) error {
		if r.Blocked() {
			blocked++
		}
		if written++; written%8192 == 0 {
			bar.Add(8192)
		}
		return w.Write(r)
	})
	return blocked, err
}
