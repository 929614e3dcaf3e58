// Package intake reads records for a process that must outlive whatever it is sent.
package intake

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"tollgate.example/tollgate/pkg/cdr"
	"tollgate.example/tollgate/pkg/cdr/formats"
	"tollgate.example/tollgate/pkg/fault"
)

// Read is formats.Read with a panic turned into a fault. A load is stored under one name, so a fault
// in an archive says in its own words which file it is in.
func Read(source io.Reader, opts formats.Options, sink formats.Sink) (result formats.Result, err error) {
	defer func() {
		if recover() != nil {
			err = fault.Fault{File: opts.Name, Problem: "reading this met a bug in Tollgate", Fix: "report it, with what 'tollgate read' prints for the same records"}
		}
	}()
	opts.PairAll = true
	named := memberNamer{sink, opts.Name}
	result, err = formats.Read(source, opts, named)
	if f, ok := errors.AsType[fault.Fault](err); ok && f.File != opts.Name {
		err = memberError{named.name(f), err}
	}
	return result, err
}

type memberNamer struct {
	formats.Sink
	source string
}

func (n memberNamer) Reject(f fault.Fault, text string) error { return n.Sink.Reject(n.name(f), text) }

// Rejecting passes on what could be read of a record that is about to be rejected.
func (n memberNamer) Rejecting(r *cdr.Record) {
	if sink, ok := n.Sink.(interface{ Rejecting(*cdr.Record) }); ok {
		sink.Rejecting(r)
	}
}

func (n memberNamer) name(f fault.Fault) fault.Fault {
	member, inArchive := strings.CutPrefix(f.File, n.source+"/")
	if !inArchive {
		return f
	}
	if f.Line > 0 {
		member = fmt.Sprintf("line %d of %s", f.Line, member)
	}
	f.File, f.Problem = n.source, f.Problem+" (in "+member+")"
	return f
}

// A memberError is found as the reworded fault, and still matches all that the first one did.
type memberError struct {
	fault.Fault
	first error
}

func (e memberError) Unwrap() []error { return []error{e.Fault, e.first} }

// A Tally is the sink of a trial reading. It counts, and keeps nothing.
type Tally struct{ Good, Rejected int64 }

// Record implements formats.Sink.
func (t *Tally) Record(int64, *cdr.Record) error {
	t.Good++
	return nil
}

// Half implements formats.Sink.
func (t *Tally) Half(formats.Half) error { return t.Record(0, nil) }

// Reject implements formats.Sink.
func (t *Tally) Reject(fault.Fault, string) error {
	t.Rejected++
	return nil
}

// Warn implements formats.Sink.
func (*Tally) Warn(fault.Fault) {}
