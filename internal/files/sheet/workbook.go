package sheet

import (
	"bytes"
	"errors"
	"io"
	"path"
	"slices"
	"strings"

	"tollgate.example/tollgate/internal/files/text"
	"tollgate.example/tollgate/internal/files/workbook"
	"tollgate.example/tollgate/pkg/fault"
)

const mostWorkbook = 64 << 20

// ReadWorkbook is Read for an .xlsx file. It reads the one visible sheet that has the header.
// Where several have it, that is the one named as the file is.
func ReadWorkbook(r io.Reader, file string, layout Layout, faults *fault.List, each func(*Row)) {
	book, err := openWorkbook(r)
	if err != nil {
		faults.Add(unreadable(file, 0, err))
		return
	}
	defer book.Close()
	if chosen, ok := chooseSheet(book.Sheets, file, layout, faults); ok {
		t := newTable(chosen.CSV(), file, layout, faults)
		t.fromWorkbook = true
		t.read(each)
	}
}

func openWorkbook(r io.Reader) (*workbook.Book, error) {
	data, err := io.ReadAll(io.LimitReader(r, mostWorkbook+1))
	if err != nil {
		return nil, err
	}
	if len(data) > mostWorkbook {
		return nil, fault.Fault{Problem: "is over 64 MiB", Fix: "save its rows as CSV"}
	}
	return workbook.Open(bytes.NewReader(data), int64(len(data)))
}

func unreadable(file string, line int64, err error) fault.Fault {
	f, ok := errors.AsType[fault.Fault](err)
	if !ok {
		f.Problem = "cannot be read: " + err.Error()
	}
	f.File, f.Line = file, line
	return f
}

// chooseSheet warns of each other sheet that has the header, hidden or not.
func chooseSheet(sheets []workbook.Sheet, file string, layout Layout, faults *fault.List) (chosen workbook.Sheet, ok bool) {
	stem := strings.TrimSuffix(path.Base(file), path.Ext(file))
	var filled, headed, namesake []workbook.Sheet
	var headedNames []string
	for _, s := range sheets {
		trial := newTable(s.CSV(), file, layout, new(fault.List))
		trial.layout.Warnings = nil
		if trial.findHeader(); trial.header != "" {
			headedNames = append(headedNames, fault.Quote(s.Name))
		}
		if s.Hidden || trial.lines.Offset == 0 && trial.lines.Err() == nil {
			continue
		}
		filled = append(filled, s)
		if trial.header != "" {
			headed = append(headed, s)
		}
		if text.Name(s.Name) == text.Name(stem) {
			namesake = append(namesake, s)
		}
	}
	switch {
	case len(filled) == 0:
		faults.Add(fault.Fault{File: file, Problem: "has no header", Fix: "start with " + strings.Join(layout.Required, ",")})
		return chosen, false
	case len(namesake) != 1 && len(headed) > 1:
		faults.Add(fault.Fault{File: file, Problem: "has the header on several sheets: " + strings.Join(headedNames, ", "),
			Fix: "put the rows on one sheet, and name it " + stem})
		return chosen, false
	}
	// With no header anywhere, reading the first sheet says what it lacks.
	chosen = slices.Concat(namesake, headed, filled)[0]
	for _, name := range headedNames {
		if name != fault.Quote(chosen.Name) && layout.Warnings != nil {
			layout.Warnings.Add(fault.Fault{File: file, Problem: "the sheet " + name + " has the header too, and is not read",
				Fix: "move its rows to " + fault.Quote(chosen.Name) + " if they are wanted"})
		}
	}
	return chosen, true
}
