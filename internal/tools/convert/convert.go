// Package convert prints switch files as Tollgate's CSV.
package convert

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"tollgate.example/tollgate/internal/pipeline/timeouts"
	"tollgate.example/tollgate/pkg/cdr"
	"tollgate.example/tollgate/pkg/cdr/formats"
	"tollgate.example/tollgate/pkg/fault"
)

// Files writes the records of the named files to out, and all else to notes. The name - is stdin.
// A file that cannot be read does not keep the others from being read.
func Files(ctx context.Context, names []string, options func(name string) formats.Options, stdin io.Reader, out, notes io.Writer,
) (rejected int64, err error) {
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
	failures = append(failures, p.halves.pair(ctx, p.outcome), p.out.Flush())
	for _, warning := range p.lengths.Warnings() {
		p.Warn(warning)
	}
	fmt.Fprintf(notes, "records: %d (answered: %d, for %d.%03d seconds); rejected: %d; not calls: %d\n",
		p.records, p.answered, p.talk/1000, p.talk%1000, p.rejected, p.skipped)
	return p.rejected, errors.Join(failures...)
}

type printer struct {
	out    *cdr.Writer
	notes  io.Writer
	halves spool
	places int64 // how many halves have been read
	// unmapped says that lines cannot be told from trunks, and that this has yet to be warned of.
	unmapped bool

	lengths timeouts.Tally
	long    map[string]bool // the calls in lengths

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
	p.unmapped = p.unmapped || opts.Outgoing == nil
	opts.PairAll = true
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
	p.records++
	if r.Answered() {
		p.answered++
		p.talk += r.ReleasedAt - r.AnsweredAt
		p.noteLength(r)
	}
	return p.out.Write(r)
}

// noteLength counts a long call, and not its duplicates.
func (p *printer) noteLength(r *cdr.Record) {
	seconds := int64(r.ReleasedAt-r.AnsweredAt+500) / 1000
	if seconds < timeouts.Shortest {
		return
	}
	if p.long == nil {
		p.long = map[string]bool{}
	}
	if identity := fmt.Sprint(r.Switch, " ", r.CallID, " ", r.SeizedAt); !p.long[identity] {
		p.long[identity] = true
		p.lengths.Add(r.Switch, seconds, 1)
	}
}

func (p *printer) Half(h formats.Half) error {
	p.places++
	return p.halves.add(numbered{p.places, h})
}

func (p *printer) outcome(o *outcome) error {
	if o.Alone != nil {
		return p.Reject(*o.Alone, "")
	}
	if o.Conferred && p.unmapped {
		p.unmapped = false
		p.Warn(fault.Fault{
			Problem: "a channel talked to several others at once, and its rows are joined as if it were a trunk's",
			Fix:     "give the carrier folder with --config, so that the calls of a phone that holds several trunks stay apart",
		})
	}
	return p.Record(0, &o.Record)
}

func (p *printer) Reject(f fault.Fault, _ string) error {
	p.rejected++
	_, err := fmt.Fprintln(p.notes, "rejected:", f)
	return err
}

func (p *printer) Warn(f fault.Fault) { fmt.Fprintln(p.notes, "warning:", f) }
