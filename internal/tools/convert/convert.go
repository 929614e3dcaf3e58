// Package convert prints switch files as Tollgate's CSV.
package convert

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"tollgate.example/tollgate/pkg/cdr"
	"tollgate.example/tollgate/pkg/cdr/formats"
	"tollgate.example/tollgate/pkg/fault"
)

// Files writes the records of the named files to out, and all else to notes. The name - is stdin.
// A file that cannot be read does not keep the others from being read.
func Files(ctx context.Context, names []string, options func(name string) formats.Options, stdin io.Reader, out, notes io.Writer) (rejected int64, err error) {
	p := &printer{out: cdr.NewWriter(out), notes: notes, halves: spool{most: halvesInMemory}}
	defer p.halves.close()
	var failures []error
	for _, name := range names {
		if err := p.file(ctx, name, options(name), stdin); err != nil {
			failures = append(failures, err)
		}
		if err := errors.Join(p.out.Flush(), ctx.Err()); err != nil {
			return p.rejected, err
		}
	}
	failures = append(failures, p.halves.pair(ctx, p), p.out.Flush())
	fmt.Fprintf(notes, "records: %d (answered: %d, for %d.%03d seconds); rejected: %d; not calls: %d\n",
		p.records, p.answered, p.talk/1000, p.talk%1000, p.rejected, p.skipped)
	return p.rejected, errors.Join(failures...)
}

type printer struct {
	out    *cdr.Writer
	notes  io.Writer
	halves spool

	records, answered, rejected, skipped int64
	talk                                 cdr.Instant
}

func (p *printer) file(ctx context.Context, name string, opts formats.Options, in io.Reader) error {
	if name != "-" {
		file, err := os.Open(name)
		if err != nil {
			return err
		}
		defer file.Close()
		in = file
	}
	result, err := formats.Read(interruptible{ctx, in}, opts, p)
	p.skipped += result.Skipped
	return err
}

type interruptible struct {
	ctx context.Context
	in  io.Reader
}

func (r interruptible) Read(p []byte) (int, error) {
	if err := r.ctx.Err(); err != nil {
		return 0, err
	}
	return r.in.Read(p)
}

func (p *printer) Record(_ int64, r *cdr.Record) error {
	if p.records++; r.Answered() {
		p.answered++
		p.talk += r.ReleasedAt - r.AnsweredAt
	}
	return p.out.Write(r)
}

func (p *printer) Half(h formats.Half) error { return p.halves.add(h) }

func (p *printer) Reject(f fault.Fault, _ string) error {
	p.rejected++
	_, err := fmt.Fprintln(p.notes, "rejected:", f)
	return err
}

func (p *printer) Warn(f fault.Fault) { fmt.Fprintln(p.notes, "warning:", f) }
