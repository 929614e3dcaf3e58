// Package terminal prints for a person at a terminal.
package terminal

import (
	"io"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/shopspring/decimal"

	"tollgate.example/tollgate/internal/files/sheet"
)

// A Table is a header, and then rows with as many cells.
type Table [][]string

// WriteCSV writes the table for a spreadsheet.
func (t Table) WriteCSV(w io.Writer) error {
	rows := sheet.NewWriter(w, t[0]...)
	for _, row := range t[1:] {
		rows.Row(row...)
	}
	return rows.Flush()
}

// WriteText lines the table up for a terminal, with its columns of numbers set to the right.
func (t Table) WriteText(w io.Writer) error {
	widths, numeric := make([]int, len(t[0])), make([]bool, len(t[0]))
	for column := range widths {
		numeric[column] = t.holdsNumbers(column)
		for _, row := range t {
			widths[column] = max(widths[column], utf8.RuneCountInString(Harmless(row[column])))
		}
	}
	var out strings.Builder
	for _, row := range t {
		cells := make([]string, len(row))
		for column, cell := range row {
			cell = Harmless(cell)
			padding := strings.Repeat(" ", widths[column]-utf8.RuneCountInString(cell))
			if numeric[column] {
				cells[column] = padding + cell
			} else {
				cells[column] = cell + padding
			}
		}
		out.WriteString(strings.TrimRight(strings.Join(cells, "  "), " ") + "\n")
	}
	_, err := io.WriteString(w, out.String())
	return err
}

func (t Table) holdsNumbers(column int) bool {
	for _, row := range t[1:] {
		cell := row[column]
		if _, err := decimal.NewFromString(cell); err != nil && cell != "" && cell != "-" {
			return false
		}
	}
	return true
}

// Harmless quotes text that could move the cursor, such as a name that a sender chose.
func Harmless(text string) string {
	if !utf8.ValidString(text) || strings.ContainsFunc(text, func(c rune) bool { return !unicode.IsGraphic(c) }) {
		return strconv.QuoteToGraphic(text)
	}
	return text
}
