// Package sheet reads and writes the tables that people keep in spreadsheets.
package sheet

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"tollgate.example/tollgate/internal/files/text"
	"tollgate.example/tollgate/internal/files/workbook"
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
	t := newTable(r, file, layout, faults)
	if kind := text.Binary(t.lines.Peek(8)); kind != "" {
		t.Fault("", "is "+kind, "save it as CSV")
		return
	}
	t.read(each)
}

func newTable(r io.Reader, file string, layout Layout, faults *fault.List) *table {
	lines, _ := text.Decode(text.NewLines(r, maxLine))
	return &table{lines: lines, layout: layout, Row: Row{file: file, faults: faults}}
}

func (t *table) read(each func(*Row)) {
	layout, faults := t.layout, t.faults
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
	// fromWorkbook says that the lines are a workbook's rows, whose cells have a stand-in for a line break.
	fromWorkbook bool
	// doubted are the columns in which a failed formula has been warned of.
	doubted []string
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
			t.faults.Add(unreadable(t.file, t.Line, err))
			return "", false
		case line != "" && line[0] != '#' && !strings.HasPrefix(line, `"#`):
			return line, true
		case t.header != "" && t.layout.Warnings != nil:
			// A first cell such as the check number #1001 makes a row look like a comment.
			if cells, _ := text.Split(nil, line, t.separator); len(cells) >= max(len(t.layout.Required), 2) && !strings.HasPrefix(line, "# ") {
				t.layout.Warnings.Add(fault.Fault{File: t.file, Line: t.Line, Problem: "starts with #, so it is not read",
					Fix: "remove the #, or put a space after it to keep it as a comment"})
			}
		}
	}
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
	if t.fromWorkbook {
		for i, cell := range t.cells {
			t.cells[i] = strings.ReplaceAll(cell, workbook.LineBreak, "\n")
		}
	}
	t.doubtFailedFormulas()
	return line != t.header && !text.Blank(t.cells)
}

// doubtFailedFormulas warns of a cell such as #N/A. Read as text, it would put every row that has it in one local area or MTA.
func (t *table) doubtFailedFormulas() {
	if t.layout.Warnings == nil {
		return
	}
	for _, c := range t.columns {
		if c.index < 0 || c.index >= len(t.cells) || !text.FailedFormula(t.cells[c.index]) || slices.Contains(t.doubted, c.name) {
			continue
		}
		t.doubted = append(t.doubted, c.name)
		t.layout.Warnings.Add(fault.Fault{File: t.file, Line: t.Line, Field: c.name,
			Problem: fault.Quote(t.cells[c.index]) + text.Failed + ", as others in this column may be", Fix: text.FailedFix})
	}
}
