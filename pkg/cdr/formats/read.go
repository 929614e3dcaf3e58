// Package formats turns what switches write into call records.
package formats

import (
	"cmp"
	"errors"
	"io"
	"strings"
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
	// Placeholder stands in, with a warning, where a switch is needed and Switch is empty.
	// With neither, such a source is refused as a whole.
	Placeholder string
	// Zone gives the zone of a switch's clock, for times that carry none.
	// Where it is nil or gives nil, they are read as UTC, with a warning.
	Zone func(clli string) *time.Location
	// IgnoreZoneLabels puts Zone before a label such as EST, for a switch whose label is wrong.
	IgnoreZoneLabels bool
	// Mapping describes a layout of the carrier's own or, with Format, adds to a known one.
	Mapping *Mapping
	// PairAll sends as halves the records that can stand alone but are better paired, such as Asterisk's rows and BAF's access records.
	// Without it each is a record, and the rows of phones that ring together add up the same time, with a warning.
	PairAll bool
	// Outgoing reports whether a call goes from a line to a trunk. It tells which of an Asterisk row's two channels is billed.
	// Where it is nil, that is the caller's.
	Outgoing func(r *cdr.Record) bool
	// LatestYear is the last year that BAF's one digit can mean. With none, a call is at most a month ahead of today.
	LatestYear int
	// Member gives the options for a file in an archive, by its name there. Where it is nil, they are the archive's.
	Member func(name string) Options

	// MaxLine is the most bytes in a record; 0 means 1 MiB. A longer record is rejected,
	// and one over 64 times as long ends the reading with ErrLimit.
	MaxLine int
	// StopAtMaxLine ends the reading at any record over MaxLine, for a sender that can be told at once.
	StopAtMaxLine bool
	// MaxUnpacked is the most bytes that a packed source may unpack to; 0 leaves only the limit on its ratio.
	MaxUnpacked int64

	// Growing says that the source is still being written, so an unfinished last record is left unread.
	// Nothing at all is read of a growing source that is not Resumable: read it once it is whole.
	Growing bool
	// From carries on an earlier Read. The reader must start at From.Offset.
	From Position
}

// SetFormat overrides the format, unless name is empty. A mapping that was written for another is dropped.
func (o *Options) SetFormat(name string) {
	if name = strings.ToLower(name); name == "" {
		return
	}
	if name != cmp.Or(o.Format, "mapping") {
		o.Mapping = nil
	}
	o.Format = name
}

// Override applies what a user has said about a source, and sees that it also holds for each file in an archive.
func (o *Options) Override(set func(*Options)) {
	set(o)
	if find := o.Member; find != nil {
		o.Member = func(name string) Options {
			member := find(name)
			member.Override(set)
			return member
		}
	}
}

// A Sink takes what Read finds, in order. An error from it stops the reading.
type Sink interface {
	// Record takes a record that passed cdr.Record.Check. The sink may keep its strings, but not the pointer.
	Record(line int64, r *cdr.Record) error
	// Half takes a record that is only part of a call. Pair makes calls of those that share a Key.
	Half(h Half) error
	// Reject takes a record that cannot be used, with the start of its text.
	Reject(f fault.Fault, text string) error
	// Warn takes a doubt about the source that costs no record. It holds no phone number.
	Warn(f fault.Fault)
}

// A Position is the place after the last record that the sink took.
type Position struct {
	Offset int64  `json:"offset"`
	Line   int64  `json:"line"`
	Format string `json:"format,omitempty"`
	// Separator and Header are those of a delimited file.
	Separator byte   `json:"separator,omitempty"`
	Header    string `json:"header,omitempty"`
	// Traced is how many BAF records there have been since a file start record, for the end record's count.
	Traced int64 `json:"traced,omitempty"`
}

// A Result says what Read made of a source.
type Result struct {
	// Format is the source's, or a list of those of the files in an archive.
	Format string
	// Skipped counts the records that are not calls: a bridged call's second leg, an interim record, a marker.
	Skipped int64
	// Resumable says that a later Read can carry on from Next. It cannot in XML, UTF-16 or anything packed.
	Resumable bool
	// Framed says that each record gives its own length, so Next is never inside one that is still being written.
	Framed bool
	Next   Position
}

// ErrLimit is matched by errors.Is where a source was refused for its size or depth.
var ErrLimit = errors.New("over a limit")

// A limitError is a fault that also matches ErrLimit.
type limitError struct{ fault.Fault }

func (e limitError) Unwrap() []error { return []error{e.Fault, ErrLimit} }

// Read sends every record of a source to the sink, in bounded memory. A source that cannot be read
// further gives a fault.Fault as the error; what came before it has been delivered.
func Read(r io.Reader, opts Options, sink Sink) (Result, error) {
	opts.MaxLine = cmp.Or(opts.MaxLine, 1<<20)
	s := &source{opts: opts, sink: &countingSink{Sink: sink}, next: opts.From, resumable: true}
	err := s.read(r)
	return Result{Format: s.next.Format, Skipped: s.skipped, Resumable: s.resumable, Framed: s.framed, Next: s.next}, err
}

func (s *source) read(r io.Reader) error {
	unfinished := func() bool { return s.opts.Growing && !s.resumable }
	if err := s.open(r); err != nil || unfinished() {
		return err
	}
	if read := s.archiveReader(); read != nil {
		return s.readArchive(read)
	}
	if err := s.decode(); err != nil || unfinished() {
		return err
	}
	s.lines.Growing = s.opts.Growing
	f, err := s.choose()
	if f == nil {
		return err
	}
	s.next.Format, s.resumable, s.framed = f.name, s.resumable && !f.whole, f.framed
	if unfinished() {
		return nil
	}
	before := s.sink.taken
	if err := f.read(s); err != nil {
		return err
	}
	if f.name != "mapping" {
		s.use.report(s)
	}
	if s.sink.taken == before && !s.opts.Growing && s.opts.From.Offset == 0 {
		s.doubtNoRecords()
	}
	return nil
}

func (s *source) doubtNoRecords() {
	switch m := s.opts.Mapping; {
	case s.skipped == 0:
		s.sink.Warn(s.fault(0, "has only a header, and no records", "check that the export was not cut short"))
	case m != nil && m.only != nil:
		s.sink.Warn(s.fault(0, "has no record that the mapping's only keeps", "check the places and the values under only"))
	}
}

// A countingSink knows how many records it has passed on.
type countingSink struct {
	Sink
	taken int64
}

func (c *countingSink) Record(line int64, r *cdr.Record) error {
	c.taken++
	return c.Sink.Record(line, r)
}

func (c *countingSink) Half(h Half) error {
	c.taken++
	return c.Sink.Half(h)
}

func (c *countingSink) Reject(f fault.Fault, text string) error {
	c.taken++
	return c.Sink.Reject(f, text)
}
