package formats

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"tollgate.example/tollgate/internal/files/text"
	"tollgate.example/tollgate/pkg/cdr"
	"tollgate.example/tollgate/pkg/fault"
)

// A source is one reading of a file or a message: what every format works with.
type source struct {
	opts  Options
	sink  *countingSink
	lines *text.Lines
	next  Position
	// layers is how many compressions and archives the source lies within.
	layers int
	meter  *meter

	headerLine int64 // where recognition found the header
	resumable  bool
	framed     bool
	skipped    int64
	badRun     int  // records rejected since the last good one
	dayFirst   bool // a date has had its day before its month

	// The record being read: where it starts, its text, and the first thing wrong with it.
	line   int64
	text   string
	record cdr.Record
	bad    *fault.Fault
	// from and to are peers' addresses, for a side that nothing names a trunk group for.
	from, to string
	// unwanted says that the mapping's only leaves the record out.
	unwanted bool

	// starts has the times of the RADIUS Starts that have had no Stop yet, by key.
	starts map[string]cdr.Instant
	use    mappingUse

	cells  []string
	warned map[string]bool
}

// begin starts a record.
func (s *source) begin(line int64, text string) {
	s.line, s.text, s.record, s.bad = line, text, cdr.Record{}, nil
	s.from, s.to, s.unwanted = "", "", false
}

// fail notes why the record must be rejected. The first reason stands.
func (s *source) fail(field, problem, fix string) {
	if s.bad == nil {
		s.bad = &fault.Fault{Field: field, Problem: problem, Fix: fix}
	}
}

// deliver gives the record to the sink, as good or as rejected.
func (s *source) deliver() error {
	if s.unwanted {
		return s.skip()
	}
	if s.bad == nil {
		s.normalize()
	}
	if s.bad == nil {
		s.bad = s.record.Check()
	}
	if s.bad == nil {
		s.badRun = 0
		return s.sink.Record(s.line, &s.record)
	}
	if s.badRun++; s.badRun > mostBadRun {
		return limitError{s.fault(s.line, fmt.Sprintf("%d records in a row were rejected, so the rest was not read", mostBadRun),
			"mend what the rejections name")}
	}
	s.bad.File, s.bad.Line = s.opts.Name, s.line
	// A sink may want what could be read of the record, to know it again when it comes mended.
	if sink, ok := s.sink.Sink.(interface{ Rejecting(*cdr.Record) }); ok {
		sink.Rejecting(&s.record)
	}
	return s.sink.Reject(*s.bad, s.excerpt())
}

const (
	mostBadRun = 100_000
	mostText   = 1024
)

// excerpt is the start of the record's text.
func (s *source) excerpt() string {
	start := s.text[:min(len(s.text), mostText)]
	// Checking is much quicker than mending, and every half has an excerpt.
	if utf8.ValidString(start) {
		return start
	}
	return strings.ToValidUTF8(start, "")
}

// skip passes over a record that is not a call.
func (s *source) skip() error {
	s.skipped++
	return nil
}

// setSwitch names the record's switch: the one given for the source, or else what it calls itself.
func (s *source) setSwitch(own string) error {
	if s.record.Switch = strings.ToUpper(cmp.Or(s.opts.Switch, own)); s.record.Switch != "" {
		return nil
	}
	if s.opts.Placeholder == "" {
		return s.fault(0, "these "+s.next.Format+" records do not name their switch",
			"add an entry under sources in tollgate.yaml that matches this file and gives its switch")
	}
	s.record.Switch = s.opts.Placeholder
	s.warn("switch", "the records name none, so it is given as "+s.opts.Placeholder, "give its CLLI with --switch")
	return nil
}

// reject refuses the record as a whole.
func (s *source) reject(problem, fix string) error {
	s.fail("", problem, fix)
	return s.deliver()
}

// warn tells of each kind of doubt once.
func (s *source) warn(field, problem, fix string) {
	if s.warned[problem] {
		return
	}
	if s.warned == nil {
		s.warned = map[string]bool{}
	}
	s.warned[problem] = true
	s.sink.Warn(fault.Fault{File: s.opts.Name, Line: s.line, Field: field, Problem: problem, Fix: fix})
}

// fault is what stops the reading.
func (s *source) fault(line int64, problem, fix string) fault.Fault {
	return fault.Fault{File: s.opts.Name, Line: line, Problem: problem, Fix: fix}
}

// advance notes that all that has been read is dealt with.
func (s *source) advance() { s.next.Offset, s.next.Line = s.lines.Offset, s.lines.Line }

// eachLine begins a record for every line that is not empty.
func (s *source) eachLine(each func(line string) error) error {
	for {
		line, err := s.lines.Next()
		s.begin(s.lines.Line, line)
		switch {
		case err == nil && line != "":
			err = each(line)
		case err == nil:
		case errors.Is(err, text.ErrLong):
			err = s.rejectLong()
		default:
			return s.stopped(err)
		}
		if err != nil {
			return err
		}
		s.advance()
	}
}

// tooLong ends the reading at a record that is over the limit.
func (s *source) tooLong(line int64) limitError {
	return limitError{s.fault(line, fmt.Sprintf("the record is over %d bytes long", s.opts.MaxLine),
		"check that this is a file of call records, with its line endings")}
}

// rejectLong refuses a record that is over the limit, where the next one can still be found.
func (s *source) rejectLong() error {
	long := s.tooLong(s.line)
	if s.opts.StopAtMaxLine {
		return long
	}
	return s.reject(long.Problem, long.Fix)
}

// stopped explains an error from the lines.
func (s *source) stopped(err error) error {
	switch {
	case errors.Is(err, io.EOF):
		return nil
	case errors.Is(err, text.ErrEndless):
		return s.tooLong(s.lines.Line + 1)
	}
	return err
}

// split cuts the record's line into s.cells. It fails the record if a quote is left open.
func (s *source) split(separator byte, width int) {
	var closed bool
	if s.cells, closed = text.Split(s.cells[:0], s.text, separator); closed {
		return
	}
	if row, ok := s.lines.Join(s.text, separator, width); ok {
		s.text = row
		s.cells, _ = text.Split(s.cells[:0], row, separator)
		return
	}
	s.fail("", "a quote is opened and not closed", "close or remove it")
}

// eachRow is eachLine for a delimited file. It leaves out rows of empty cells.
func (s *source) eachRow(width *int, each func() error) error {
	return s.eachLine(func(line string) error {
		if s.split(s.next.Separator, *width); s.bad == nil && text.Blank(s.cells) || s.line == 1 && text.SeparatorHint(line) {
			return nil
		}
		return each()
	})
}

// cell returns a column of the row, counted from 1 as vendors do. One that is absent is empty.
func (s *source) cell(column int) string {
	if column < 1 || column > len(s.cells) {
		return ""
	}
	return text.Literal(s.cells[column-1])
}

// rejectWidth refuses a row that has the wrong number of columns.
func (s *source) rejectWidth(want string) error {
	return s.reject(fmt.Sprintf("has %d columns, where %s", len(s.cells), want), "check for a line cut short, or a separator in a cell without quotes")
}
