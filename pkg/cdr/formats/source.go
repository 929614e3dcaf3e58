package formats

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"tollgate.example/tollgate/internal/text"
	"tollgate.example/tollgate/pkg/cdr"
	"tollgate.example/tollgate/pkg/fault"
)

// A source is one reading of a file or a message: what every format works with.
type source struct {
	opts  Options
	sink  Sink
	lines *text.Lines
	next  Position

	// The record being read: where it starts, its text, and the first thing wrong with it.
	line   int64
	text   string
	record cdr.Record
	bad    *fault.Fault

	cells  []string
	warned map[string]bool
}

// begin starts a record.
func (s *source) begin(line int64, text string) {
	s.line, s.text, s.record, s.bad = line, text, cdr.Record{}, nil
}

// fail notes why the record must be rejected. The first reason stands.
func (s *source) fail(field, problem, fix string) {
	if s.bad == nil {
		s.bad = &fault.Fault{Field: field, Problem: problem, Fix: fix}
	}
}

// deliver gives the record to the sink, as good or as rejected.
func (s *source) deliver() error {
	if s.bad == nil {
		s.normalize()
	}
	if s.bad == nil {
		s.bad = s.record.Check()
	}
	if s.bad == nil {
		return s.sink.Record(s.line, &s.record)
	}
	const mostText = 1024
	s.bad.File, s.bad.Line = s.opts.Name, s.line
	return s.sink.Reject(*s.bad, strings.ToValidUTF8(s.text[:min(len(s.text), mostText)], ""))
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
			err = s.reject(s.tooLong())
		default:
			return s.stopped(err)
		}
		if err != nil {
			return err
		}
		s.advance()
	}
}

func (s *source) tooLong() (problem, fix string) {
	return fmt.Sprintf("the record is over %d bytes long", s.opts.MaxLine), "check that this is a file of call records, with its line endings"
}

// stopped explains an error from the lines.
func (s *source) stopped(err error) error {
	switch {
	case errors.Is(err, io.EOF):
		return nil
	case errors.Is(err, text.ErrEndless):
		problem, fix := s.tooLong()
		return limitError{s.fault(s.lines.Line+1, problem, fix)}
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
