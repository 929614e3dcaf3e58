package numberimport

import (
	"bytes"
	"encoding/csv"
	"io"
	"slices"
	"strings"

	"tollgate.example/tollgate/internal/files/text"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/fault"
)

// An officeFile is offices.csv, held so that its comments and other columns can be written back as they are.
type officeFile struct {
	name      string
	separator byte
	header    *officeLine
	lines     []*officeLine
}

// An officeLine has cells if it is the header or a row.
type officeLine struct {
	text   string
	number int64
	cells  []string
}

func readOffices(content []byte, name string) (*officeFile, error) {
	f := &officeFile{name: name}
	lines, _ := text.Decode(text.NewLines(bytes.NewReader(content), len(content)+1))
	isCLLI := func(cell string) bool { return text.Name(cell) == "clli" }
	for raw, err := lines.Next(); err == nil; raw, err = lines.Next() {
		if f.header == nil {
			f.separator = text.Separator(raw)
		}
		line := &officeLine{text: raw, number: lines.Line}
		f.lines = append(f.lines, line)
		cells, closed := text.Split(nil, raw, f.separator)
		if !closed {
			if row, ok := lines.Join(raw, f.separator, 0); ok {
				cells, closed = text.Split(nil, row, f.separator)
			}
		}
		switch {
		case !closed || text.Blank(cells) || strings.HasPrefix(cells[0], "#"):
		case f.header != nil:
			line.cells = cells
		case slices.ContainsFunc(cells, isCLLI):
			line.cells, f.header = cells, line
		}
	}
	if f.header == nil {
		return nil, fault.Fault{File: name, Field: "clli", Problem: "column is missing", Fix: "add it to the header"}
	}
	return f, nil
}

func (f *officeFile) index(column string) int {
	return slices.IndexFunc(f.header.cells, func(heading string) bool { return text.Name(heading) == column })
}

func (f *officeFile) get(line *officeLine, column string) string {
	if i := f.index(column); i >= 0 && i < len(line.cells) {
		return line.cells[i]
	}
	return ""
}

// set adds the column if the file lacks it.
func (f *officeFile) set(line *officeLine, column, value string) {
	if f.index(column) < 0 {
		f.header.cells = append(f.header.cells, column)
	}
	f.pad(line)
	line.cells[f.index(column)] = value
}

func (f *officeFile) pad(line *officeLine) {
	line.cells = append(line.cells, make([]string, max(len(f.header.cells)-len(line.cells), 0))...)
}

func (f *officeFile) days(line *officeLine) (carrier.Span, error) {
	var days [2]calendar.Date
	for i, column := range []string{"start", "end"} {
		cell := f.get(line, column)
		if cell == "" {
			continue
		}
		stamp, err := text.ParseTime(cell)
		if err != nil {
			return carrier.Span{}, fault.Fault{File: f.name, Line: line.number, Field: column,
				Problem: fault.Quote(cell) + " is not a date", Fix: "write it like 2024-03-01"}
		}
		days[i] = calendar.Of(stamp.Wall)
	}
	return carrier.Span{Start: days[0], End: days[1]}, nil
}

func (f *officeFile) write(w io.Writer) error {
	var out bytes.Buffer
	for _, line := range f.lines {
		if line.cells == nil {
			out.WriteString(line.text + "\n")
			continue
		}
		f.pad(line)
		row := csv.NewWriter(&out)
		row.Comma = rune(f.separator)
		if err := row.WriteAll([][]string{line.cells}); err != nil {
			return err
		}
	}
	_, err := out.WriteTo(w)
	return err
}

// locate gives LERG 7's coordinates to the rows that are in force on the import's day, or that have none.
func (im *Import) locate(f *officeFile) error {
	var lines []*officeLine
	for _, line := range f.lines {
		lines = append(lines, line)
		if line.cells == nil || line == f.header {
			continue
		}
		days, err := f.days(line)
		if err != nil {
			return err
		}
		if added := im.locateOffice(f, line, days); added != nil {
			lines = append(lines, added)
		}
	}
	f.lines = lines
	return nil
}

// locateOffice returns a line to add, if the office moves from the effective day.
func (im *Import) locateOffice(f *officeFile, line *officeLine, days carrier.Span) (added *officeLine) {
	clli, was := f.get(line, "clli"), [2]string{f.get(line, "v"), f.get(line, "h")}
	listed, ok := im.coordinates[strings.ToUpper(clli)]
	at, unlocated := listed.value, was == [2]string{}
	number := func(cell string) string { return strings.TrimLeft(text.Whole(cell), "0") }
	switch {
	case !unlocated && !days.Covers(im.day()):
		return nil
	case !ok || listed.deleted:
		im.note("offices.csv: %s is not in LERG 7, and stays as it is", clli)
		return nil
	case at == [2]string{number(was[0]), number(was[1])}:
		return nil
	}
	when := "now"
	if !unlocated && days.Start < im.effective {
		when = "from " + im.effective.String()
		added = &officeLine{cells: slices.Clone(line.cells)}
		f.set(added, "start", im.effective.String())
		f.set(line, "end", (im.effective - 1).String())
		line = added
	}
	im.note("offices.csv: %s is %s at V %s, H %s (was %q, %q)", clli, when, at[0], at[1], was[0], was[1])
	f.set(line, "v", at[0])
	f.set(line, "h", at[1])
	return added
}
