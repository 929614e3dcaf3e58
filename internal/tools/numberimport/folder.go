package numberimport

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"tollgate.example/tollgate/internal/files/safefile"
	"tollgate.example/tollgate/internal/files/text"
	"tollgate.example/tollgate/pkg/fault"
)

// Into merges the import into a carrier folder's numbering.csv and offices.csv.
func (im *Import) Into(dir string) error {
	if info, err := os.Stat(dir); err != nil || !info.IsDir() {
		return fault.Fault{File: dir, Problem: "is not a folder", Fix: "give the carrier folder with --config"}
	}
	if im.HasPrefixes() {
		name := filepath.Join(dir, "numbering.csv")
		old, err := os.Open(name)
		if err == nil {
			err = errors.Join(im.Existing(old, name), old.Close())
		}
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
		if err := replace(name, im.WriteNumbering); err != nil {
			return err
		}
	}
	if len(im.coordinates) == 0 {
		return nil
	}
	name := filepath.Join(dir, "offices.csv")
	old, err := os.ReadFile(name)
	if err != nil {
		return fmt.Errorf("the offices to give coordinates to must be listed first: %w", err)
	}
	return replace(name, func(w io.Writer) error { return im.locate(old, name, w) })
}

// HasCoordinates reports whether the files say anything that belongs in offices.csv.
func (im *Import) HasCoordinates() bool { return len(im.coordinates) > 0 }

// replace writes a file so that a running service sees the old one or the new, never a part.
func replace(name string, write func(io.Writer) error) error {
	mode := fs.FileMode(0o644)
	if old, err := os.Stat(name); err == nil {
		mode = old.Mode()
	}
	return safefile.Fill(name, mode, write)
}

// locate copies offices.csv with v and h filled in. Comments and other columns stay as they are.
func (im *Import) locate(offices []byte, name string, w io.Writer) error {
	lines, _ := text.Decode(text.NewLines(bytes.NewReader(offices), len(offices)+1))
	var (
		out       bytes.Buffer
		headings  []string
		separator byte
	)
	for line, err := lines.Next(); err == nil; line, err = lines.Next() {
		if headings == nil {
			separator = text.Separator(line)
		}
		cells, closed := text.Split(nil, line, separator)
		if !closed {
			if row, ok := lines.Join(line, separator, 0); ok {
				cells, closed = text.Split(nil, row, separator)
			}
		}
		isCLLI := func(cell string) bool { return text.Name(cell) == "clli" }
		switch {
		case !closed || text.Blank(cells) || strings.HasPrefix(cells[0], "#") || headings == nil && !slices.ContainsFunc(cells, isCLLI):
			out.WriteString(line + "\n")
			continue
		case headings == nil:
			for _, cell := range cells {
				headings = append(headings, text.Name(cell))
			}
			for _, axis := range []string{"v", "h"} {
				if !slices.Contains(headings, axis) {
					headings, cells = append(headings, axis), append(cells, axis)
				}
			}
		default:
			cells = append(cells, make([]string, max(len(headings)-len(cells), 0))...)
			im.locateOffice(cells[slices.Index(headings, "clli")], &cells[slices.Index(headings, "v")], &cells[slices.Index(headings, "h")])
		}
		row := csv.NewWriter(&out)
		row.Comma = rune(separator)
		if err := row.WriteAll([][]string{cells}); err != nil {
			return err
		}
	}
	if headings == nil {
		return fault.Fault{File: name, Field: "clli", Problem: "column is missing", Fix: "add it to the header"}
	}
	_, err := out.WriteTo(w)
	return err
}

func (im *Import) locateOffice(clli string, v, h *string) {
	listed, ok := im.coordinates[strings.ToUpper(clli)]
	switch at := listed.value; {
	case !ok || listed.deleted:
		im.Notes = append(im.Notes, fmt.Sprintf("offices.csv: %s is not in LERG 7, and stays as it is", clli))
	case at != [2]string{*v, *h}:
		im.Notes = append(im.Notes, fmt.Sprintf("offices.csv: %s is now at V %s, H %s (was %q, %q)", clli, at[0], at[1], *v, *h))
		*v, *h = at[0], at[1]
	}
}
