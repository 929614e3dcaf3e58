package sheet

import (
	"encoding/csv"
	"io"
	"regexp"
	"strings"

	"github.com/shopspring/decimal"
)

// A Writer writes CSV that is safe to open in a spreadsheet: no cell can run as a formula.
type Writer struct {
	out   *csv.Writer
	cells []string
}

// NewWriter starts a file with its header.
func NewWriter(w io.Writer, header ...string) *Writer {
	out := &Writer{out: csv.NewWriter(w)}
	out.Row(header...)
	return out
}

// Row writes one line. Flush reports any error.
func (w *Writer) Row(cells ...string) {
	w.cells = w.cells[:0]
	for _, cell := range cells {
		w.cells = append(w.cells, Defuse(cell))
	}
	_ = w.out.Write(w.cells) // the error stays in the writer
}

// Flush ends the file, and returns the first error in writing it.
func (w *Writer) Flush() error {
	w.out.Flush()
	return w.out.Error()
}

// YesNo writes a flag.
func YesNo(yes bool) string {
	if yes {
		return "yes"
	}
	return "no"
}

// Seconds writes milliseconds as seconds, exactly.
func Seconds(ms int64) string { return decimal.New(ms, -3).StringFixed(3) }

var signedNumber = regexp.MustCompile(`^[+-][0-9]+(\.[0-9]+)?$`)

// Defuse puts an apostrophe before text that a spreadsheet would take for a formula.
func Defuse(cell string) string {
	if cell == "" || !strings.ContainsRune("=+-@\t\r", rune(cell[0])) || signedNumber.MatchString(cell) {
		return cell
	}
	return "'" + cell
}
