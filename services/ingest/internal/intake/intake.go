// Package intake reads records for a process that must outlive whatever it is sent.
package intake

import (
	"io"

	"tollgate.example/tollgate/pkg/cdr"
	"tollgate.example/tollgate/pkg/cdr/formats"
	"tollgate.example/tollgate/pkg/fault"
)

// Read is formats.Read with a panic turned into a fault.
func Read(source io.Reader, opts formats.Options, sink formats.Sink) (result formats.Result, err error) {
	defer func() {
		if recover() != nil {
			err = fault.Fault{File: opts.Name, Problem: "reading this met a bug in Tollgate", Fix: "report it, with what 'tollgate read' prints for the same records"}
		}
	}()
	return formats.Read(source, opts, sink)
}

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
