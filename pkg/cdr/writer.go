package cdr

import (
	"bufio"
	"io"
	"strconv"
	"strings"
)

const header = "switch,call_id,seized_at,answered_at,released_at,calling,called,lrn,jip,charge_number," +
	"ingress,egress,cic,oli,cause,toll_free_query,lnp_query,context\n"

// A Writer writes records as Tollgate's own CSV. No cell of it can run as a formula in a spreadsheet.
type Writer struct{ out *bufio.Writer }

// NewWriter starts a file with its header.
func NewWriter(w io.Writer) *Writer {
	out := bufio.NewWriterSize(w, 64<<10)
	_, _ = out.WriteString(header) // an error stays in the writer
	return &Writer{out}
}

// Write adds one record.
func (w *Writer) Write(r *Record) error {
	b := appendCells(w.out.AvailableBuffer(), r.Switch, r.CallID)
	for _, at := range [...]Instant{r.SeizedAt, r.AnsweredAt, r.ReleasedAt} {
		b = append(appendInstant(b, at), ',')
	}
	b = appendCells(b, r.Calling, r.Called, r.LRN, r.JIP, r.ChargeNumber, r.Ingress, r.Egress, r.CIC, r.OLI)
	if r.Cause != 0 {
		b = strconv.AppendUint(b, uint64(r.Cause), 10)
	}
	b = appendCells(append(b, ','), yes(r.TollFreeQuery), yes(r.LNPQuery), r.Context)
	b[len(b)-1] = '\n'
	_, err := w.out.Write(b)
	return err
}

// Flush writes what is buffered, and returns the first error in writing.
func (w *Writer) Flush() error { return w.out.Flush() }

func yes(flag bool) string {
	if flag {
		return "yes"
	}
	return ""
}

func appendInstant(b []byte, at Instant) []byte {
	if at == 0 {
		return b
	}
	// The time package has a fast path for this layout, but none with a fraction.
	t := at.Time()
	b = t.AppendFormat(b, "2006-01-02T15:04:05Z07:00")
	ms := t.Nanosecond() / 1e6
	return append(b[:len(b)-1], '.', byte('0'+ms/100), byte('0'+ms/10%10), byte('0'+ms%10), 'Z')
}

func appendCells(b []byte, cells ...string) []byte {
	for _, cell := range cells {
		if formula(cell) {
			cell = "'" + cell
		}
		if needsQuotes(cell) {
			cell = `"` + strings.ReplaceAll(cell, `"`, `""`) + `"`
		}
		b = append(append(b, cell...), ',')
	}
	return b
}

func needsQuotes(cell string) bool {
	for i := range len(cell) {
		if c := cell[i]; c == ',' || c == '"' || c == ';' || c < ' ' {
			return true
		}
	}
	return false
}

// formula reports whether a cell needs an apostrophe before it. So does one that starts with an
// apostrophe, as a reader takes the first one off.
func formula(cell string) bool {
	if cell == "" {
		return false
	}
	switch cell[0] {
	case '+':
		return len(cell) == 1 || strings.Trim(cell[1:], "0123456789") != ""
	case '=', '-', '@', '\t', '\r', '\'':
		return true
	}
	return false
}
