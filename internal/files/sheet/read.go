// Package sheet reads and writes the CSV files that people keep in spreadsheets.
package sheet

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"tollgate.example/tollgate/internal/files/text"
	"tollgate.example/tollgate/pkg/fault"
)

// A Layout names a file's columns. They are found by name, in any order; others are ignored.
type Layout struct {
	Required, Optional []string
	// Warnings, if set, takes doubts that do not keep a row from being used.
	Warnings *fault.List
}

const (
	maxLine = 64 << 10
	// titleLines is how far down the header may be.
	titleLines = 100
	// maxFaults is where a file has shown that it is wrong throughout.
	maxFaults = 1000
)

// Read calls each for every row under the header, and adds what is wrong to faults.
// It takes any common encoding and separator, and passes over a title, empty rows, and lines that start with #.
// The Row is reused between calls.
func Read(r io.Reader, file string, layout Layout, faults *fault.List, each func(*Row)) {
	lines, _ := text.Decode(text.NewLines(r, maxLine))
	t := &table{lines: lines, layout: layout, Row: Row{file: file, faults: faults}}
	if kind := text.Binary(lines.Peek(8)); kind != "" {
		t.Fault("", "is "+kind, "save it as CSV")
		return
	}
	if !t.findHeader() {
		return
	}
	defer func() {
		if t.dateDoubt != nil && !t.monthFirst && layout.Warnings != nil {
			layout.Warnings.Add(*t.dateDoubt)
		}
	}()
	for before := len(*faults); ; {
		line, ok := t.next()
		if !ok {
			return
		}
		if t.split(line) {
			each(&t.Row)
		}
		if len(*faults)-before >= maxFaults {
			t.Fault("", fmt.Sprintf("the file has %d faults by here, so the rest was not read", maxFaults), "mend these first")
			return
		}
	}
}

type table struct {
	Row
	lines  *text.Lines
	layout Layout
	header string
}

// next returns the next line that is not empty or a comment.
func (t *table) next() (line string, ok bool) {
	for {
		line, err := t.lines.Next()
		t.Line, t.bad = t.lines.Line, false
		switch {
		case errors.Is(err, io.EOF):
			return "", false
		case errors.Is(err, text.ErrLong), errors.Is(err, text.ErrEndless):
			t.Fault("", fmt.Sprintf("a line is over %d bytes long", maxLine), "check that this is a CSV file")
			return "", false
		case err != nil:
			t.Fault("", "cannot be read: "+err.Error(), "")
			return "", false
		case line != "" && line[0] != '#' && !strings.HasPrefix(line, `"#`):
			return line, true
		case t.header != "" && t.layout.Warnings != nil:
			// A first cell such as the check number #1001 makes a row look like a comment.
			if cells, _ := text.Split(nil, line, t.separator); len(cells) >= max(len(t.layout.Required), 2) && !strings.HasPrefix(line, "# ") {
				t.layout.Warnings.Add(fault.Fault{File: t.file, Line: t.Line, Problem: "starts with #, so it is not read", Fix: "remove the #, or put a space after it to keep it as a comment"})
			}
		}
	}
}

// findHeader takes the first line that has all the required columns, or else reports the nearest to it.
func (t *table) findHeader() bool {
	names := slices.Concat(t.layout.Required, t.layout.Optional)
	var best []string
	bestLine, bestCount, before := int64(1), 0, len(*t.faults)
	for range titleLines {
		line, ok := t.next()
		if !ok {
			break
		}
		for _, separator := range []byte(text.Separators) {
			headings, _ := text.Split(nil, line, separator)
			for i, heading := range headings {
				headings[i] = text.Name(heading)
			}
			has := func(name string) bool { return slices.Contains(headings, text.Name(name)) }
			count := len(names) - len(slices.DeleteFunc(slices.Clone(names), has))
			if count > 0 && len(slices.DeleteFunc(slices.Clone(t.layout.Required), has)) == 0 {
				t.header, t.separator, t.headings = line, separator, headings
				return t.checkHeader(names)
			}
			if count > bestCount {
				best, bestLine, bestCount = headings, t.Line, count
			}
		}
	}
	if t.Line = bestLine; best == nil && len(*t.faults) == before {
		t.Fault("", "has no header", "start with "+strings.Join(t.layout.Required, ","))
	}
	for _, name := range t.layout.Required {
		if best != nil && !slices.Contains(best, text.Name(name)) {
			t.Fault(name, "column is missing", "add it to the header")
		}
	}
	return false
}

func (t *table) checkHeader(names []string) bool {
	for _, name := range names {
		folded := text.Name(name)
		i := slices.Index(t.headings, folded)
		t.columns = append(t.columns, column{name, i})
		if i >= 0 && slices.Contains(t.headings[i+1:], folded) {
			t.Fault(name, "is in the header twice", "remove or rename one")
		}
		// An ignored column that was meant to be this one would change a bill in silence.
		for _, heading := range t.headings {
			if i < 0 && oneSlipApart(heading, folded) && !slices.ContainsFunc(names, func(other string) bool { return text.Name(other) == heading }) {
				t.Fault(name, "the header has "+fault.Quote(heading)+", which looks like a slip for this column", "mend its spelling, or name it differently")
			}
		}
	}
	return t.OK()
}

// oneSlipApart reports whether one letter added, lost, changed or swapped turns a heading into a longish name.
func oneSlipApart(a, b string) bool {
	if len(b) < 6 {
		return false
	}
	for a != "" && b != "" && a[0] == b[0] {
		a, b = a[1:], b[1:]
	}
	for a != "" && b != "" && a[len(a)-1] == b[len(b)-1] {
		a, b = a[:len(a)-1], b[:len(b)-1]
	}
	return len(a) <= 1 && len(b) <= 1 || len(a) == 2 && len(b) == 2 && a[0] == b[1] && a[1] == b[0]
}

// split cuts a line into the row, and reports whether that is one to read.
func (t *table) split(line string) bool {
	width := len(t.headings)
	var closed bool
	if t.cells, closed = text.Split(t.cells[:0], line, t.separator); !closed {
		row, ok := t.lines.Join(line, t.separator, width)
		if !ok {
			t.Fault("", "a quote is opened and not closed", "close or remove it")
			return false
		}
		t.cells, _ = text.Split(t.cells[:0], row, t.separator)
	}
	if len(t.cells) > width && !text.Blank(t.cells[width:]) {
		t.Fault("", fmt.Sprintf("has %d columns, where the header has %d", len(t.cells), width),
			fmt.Sprintf("put quotes around a cell that holds %q", t.separator))
		return false
	}
	return line != t.header && !text.Blank(t.cells)
}
