package sheet

import (
	"bytes"
	"encoding/csv"
	"slices"

	"tollgate.example/tollgate/internal/files/text"
	"tollgate.example/tollgate/pkg/fault"
)

// Append returns a file with one more row, in the file's own column order, separator and line ends.
// An empty file gets a header first. One in UTF-16 or UTF-32 becomes UTF-8.
func Append(data []byte, file string, layout Layout, cells map[string]string) ([]byte, error) {
	if len(bytes.TrimSpace(data)) == 0 {
		var header bytes.Buffer
		if err := NewWriter(&header, slices.Concat(layout.Required, layout.Optional)...).Flush(); err != nil {
			return nil, err
		}
		data = header.Bytes()
	}
	var faults fault.List
	lines, recoded := text.Decode(text.NewLines(bytes.NewReader(data), maxLine))
	t := &table{lines: lines, layout: layout, Row: Row{file: file, faults: &faults}}
	if !t.findHeader() {
		return nil, faults.Err()
	}
	if recoded {
		narrow, err := text.ReadAll(bytes.NewReader(data))
		if err != nil {
			return nil, err
		}
		data = append([]byte(text.Mark), narrow...)
	}
	row := make([]string, len(t.headings))
	for _, c := range t.columns {
		if c.index >= 0 {
			row[c.index] = Defuse(cells[c.name])
		}
	}
	var line bytes.Buffer
	w := csv.NewWriter(&line)
	w.Comma = rune(t.separator)
	if err := w.WriteAll([][]string{row}); err != nil {
		return nil, err
	}
	end := []byte("\n")
	if bytes.Contains(data, []byte("\r\n")) {
		end = []byte("\r\n")
	} else if !bytes.Contains(data, end) && bytes.Contains(data, []byte("\r")) {
		end = []byte("\r")
	}
	return slices.Concat(bytes.TrimRight(data, "\r\n"), end, bytes.TrimSuffix(line.Bytes(), []byte("\n")), end), nil
}
