// Package formats turns what switches write into call records.
package formats

import (
	"errors"
	"io"
	"time"

	"tollgate.example/tollgate/pkg/cdr"
	"tollgate.example/tollgate/pkg/fault"
)

// Options supply what a source does not say about itself.
type Options struct {
	// Name is what faults call the source, such as its path.
	Name string
	// Format names the layout. If empty, the layout is recognised from the content.
	Format string
	// Switch is the CLLI for records that carry none.
	Switch string
	// Zone gives the zone of a switch's clock, for times that carry none.
	Zone func(clli string) *time.Location
}

// A Sink takes what Read finds, in order. An error from it stops the reading.
type Sink interface {
	// Record takes a record that passed cdr.Record.Check. The sink may keep its strings, but not the pointer.
	Record(line int64, r *cdr.Record) error
	// Reject takes a record that cannot be used, with the start of its text.
	Reject(f fault.Fault, text string) error
	// Warn takes a doubt about the source that costs no record.
	Warn(f fault.Fault)
}

// A Result says what Read made of a source.
type Result struct {
	Format string
}

// Read sends every record of a source to the sink, in bounded memory. A source that cannot be read
// further gives a fault.Fault as the error; what came before it has been delivered.
func Read(r io.Reader, opts Options, sink Sink) (Result, error) {
	return Result{}, errors.ErrUnsupported
}
