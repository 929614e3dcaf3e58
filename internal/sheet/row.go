package sheet

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/shopspring/decimal"

	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/fault"
)

// A Row is one line of a file. A getter that cannot read its cell records a fault and returns the
// zero value, so that a caller reads every cell and then asks OK once.
type Row struct {
	Line int64

	file   string
	header []string
	cells  []string
	faults *fault.List
	bad    bool
}

// OK reports whether the row has had no fault.
func (r *Row) OK() bool { return !r.bad }

// Fault records what is wrong with a cell.
func (r *Row) Fault(column, problem, fix string) {
	r.bad = true
	r.faults.Add(fault.Fault{File: r.file, Line: r.Line, Field: column, Problem: problem, Fix: fix})
}

// Need records a fault for each of the columns that is empty.
func (r *Row) Need(columns ...string) {
	for _, column := range columns {
		if r.Text(column) == "" {
			r.Fault(column, "is empty", "fill it in")
		}
	}
}

// Text returns a cell without the space around it; a column that is absent is empty.
func (r *Row) Text(column string) string {
	if i := slices.Index(r.header, column); i >= 0 && i < len(r.cells) {
		return strings.TrimSpace(r.cells[i])
	}
	return ""
}

// Code returns a cell in upper case, as for a CLLI or a state.
func (r *Row) Code(column string) string { return strings.ToUpper(r.Text(column)) }

// Word returns the one of words that the cell holds, or nothing if the cell is empty.
func (r *Row) Word(column string, words ...string) string {
	text := r.Text(column)
	word := strings.ToLower(text)
	if word != "" && !slices.Contains(words, word) {
		r.Fault(column, fault.Quote(text)+" is not known", "use one of "+strings.Join(words, ", "))
		return ""
	}
	return word
}

// Yes reads yes or no. An empty cell is no.
func (r *Row) Yes(column string) bool { return r.Word(column, "yes", "no") == "yes" }

// Int reads a whole number from 0 to most. An empty cell is 0.
func (r *Row) Int(column string, most int64) int64 {
	text := r.Text(column)
	if text == "" {
		return 0
	}
	n, err := strconv.ParseInt(text, 10, 64)
	if err != nil || n < 0 || n > most {
		r.Fault(column, fault.Quote(text)+" is not a whole number in range", fmt.Sprintf("give one from 0 to %d", most))
		return 0
	}
	return n
}

// Decimal reads an exact number, such as money or a rate. ok is false if the cell is empty or wrong.
func (r *Row) Decimal(column string) (n decimal.Decimal, ok bool) {
	text := r.Text(column)
	if text == "" {
		return decimal.Zero, false
	}
	n, err := decimal.NewFromString(text)
	if err != nil || strings.ContainsAny(text, "eE") {
		r.Fault(column, fault.Quote(text)+" is not a number", "write it like 12.50")
		return decimal.Zero, false
	}
	return n, true
}

// Percent reads a number from 0 to 100. ok is false if the cell is empty or wrong.
func (r *Row) Percent(column string) (percent decimal.Decimal, ok bool) {
	percent, ok = r.Decimal(column)
	if ok && (percent.IsNegative() || percent.GreaterThan(decimal.NewFromInt(100))) {
		r.Fault(column, percent.String()+" is not a percentage", "give one from 0 to 100")
		return decimal.Zero, false
	}
	return percent, ok
}

// Date reads a day. An empty cell is the zero Date.
func (r *Row) Date(column string) calendar.Date {
	text := r.Text(column)
	if text == "" {
		return 0
	}
	d, err := calendar.ParseDate(text)
	if err != nil {
		r.Fault(column, fault.Quote(text)+" is not a date", "write it like 2024-03-01")
	}
	return d
}
