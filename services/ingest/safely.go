package ingest

import (
	"io"

	"tollgate.example/tollgate/pkg/cdr/formats"
	"tollgate.example/tollgate/pkg/fault"
)

// readSafely is formats.Read with a panic turned into a fault, so that no input stops a way in.
func readSafely(source io.Reader, opts formats.Options, sink formats.Sink) (result formats.Result, err error) {
	defer func() {
		if recover() != nil {
			err = fault.Fault{File: opts.Name, Problem: "reading this met a bug in Tollgate", Fix: "report it, with what 'tollgate read' prints for the same records"}
		}
	}()
	return formats.Read(source, opts, sink)
}
