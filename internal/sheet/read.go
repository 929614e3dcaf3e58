// Package sheet reads and writes the CSV files that people keep in spreadsheets.
package sheet

import (
	"encoding/csv"
	"errors"
	"io"
	"slices"
	"strings"

	"tollgate.example/tollgate/pkg/fault"
)

// A Layout names a file's columns. They are found by name, in any order; others are ignored.
type Layout struct {
	Required, Optional []string
}

// Read calls each for every row under the header, and adds what is wrong to faults.
// The Row is reused between calls.
func Read(r io.Reader, file string, layout Layout, faults *fault.List, each func(*Row)) {
	in := csv.NewReader(r)
	in.FieldsPerRecord = -1
	header, err := in.Read()
	if err != nil {
		faults.Add(fault.Fault{File: file, Line: 1, Problem: "has no header", Fix: "start with " + strings.Join(layout.Required, ",")})
		return
	}
	for _, name := range layout.Required {
		if !slices.Contains(header, name) {
			faults.Add(fault.Fault{File: file, Line: 1, Field: name, Problem: "column is missing", Fix: "add it to the header"})
			return
		}
	}
	row := Row{file: file, header: header, faults: faults}
	for {
		row.cells, err = in.Read()
		if errors.Is(err, io.EOF) {
			return
		}
		if err != nil {
			faults.Add(fault.Fault{File: file, Problem: err.Error()})
			return
		}
		line, _ := in.FieldPos(0)
		row.Line, row.bad = int64(line), false
		each(&row)
	}
}
