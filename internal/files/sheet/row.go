package sheet

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"tollgate.example/tollgate/internal/files/text"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/fault"
)

// A Row is one line of a file. A getter that cannot read its cell records a fault and returns the
// zero value, so that a caller reads every cell and then asks OK once.
type Row struct {
	Line int64

	file      string
	separator byte
	headings  []string // folded
	columns   []column
	cells     []string
	faults    *fault.List
	bad       bool

	// dateDoubt is the first date that could be read day first, and monthFirst says that another cannot.
	dateDoubt  *fault.Fault
	monthFirst bool
}

// A column is the place of one of the layout's names, or -1.
type column struct {
	name  string
	index int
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
	i := r.index(column)
	if i < 0 || i >= len(r.cells) {
		return ""
	}
	// An apostrophe stays unless it is there to keep a number or a formula as text.
	if cell := r.cells[i]; len(cell) < 2 || cell[0] == '\'' && !strings.ContainsAny(cell[1:2], "0123456789=+-@") {
		return cell
	}
	return text.Literal(r.cells[i])
}

func (r *Row) index(name string) int {
	for _, c := range r.columns {
		if c.name == name {
			return c.index
		}
	}
	return slices.Index(r.headings, text.Name(name))
}

// Code returns a cell in upper case, as for a CLLI or a state.
func (r *Row) Code(column string) string { return strings.ToUpper(r.Text(column)) }

// Word returns the one of words that the cell holds, or nothing if the cell is empty.
func (r *Row) Word(column string, words ...string) string {
	cell := r.Text(column)
	if cell == "" || slices.Contains(words, cell) {
		return cell
	}
	for _, word := range words {
		if text.Name(word) == text.Name(cell) {
			return word
		}
	}
	r.Fault(column, fault.Quote(cell)+" is not known", "use one of "+strings.Join(words, ", "))
	return ""
}

// Yes reads yes or no. An empty cell is no.
func (r *Row) Yes(column string) bool {
	yes, ok := text.YesNo(r.Text(column))
	if !ok {
		r.Fault(column, fault.Quote(r.Text(column))+" is not known", "use one of yes, no")
	}
	return yes
}

// Int reads a whole number from 0 to most. An empty cell is 0.
func (r *Row) Int(column string, most int64) int64 {
	cell := r.Text(column)
	n, ok := r.number(column, cell)
	// With three decimals, the point may be a separator of thousands.
	if ok && (!n.IsInteger() || n.Exponent() == -3 || n.IsNegative() || n.GreaterThan(decimal.NewFromInt(most))) {
		r.Fault(column, fault.Quote(cell)+" is not a whole number in range", fmt.Sprintf("give one from 0 to %d", most))
		return 0
	}
	return n.IntPart()
}

// Decimal reads an exact number, such as money or a rate. ok is false if the cell is empty or wrong.
func (r *Row) Decimal(column string) (n decimal.Decimal, ok bool) {
	cell := r.Text(column)
	// Accountants write a negative amount in brackets.
	if len(cell) > 2 && cell[0] == '(' && cell[len(cell)-1] == ')' {
		cell = "-" + cell[1:len(cell)-1]
	}
	if len(cell) > 1 && strings.Contains(cell[:2], "$") {
		cell = strings.Replace(cell, "$", "", 1)
	}
	return r.number(column, text.Trim(cell))
}

var (
	plainNumber  = regexp.MustCompile(`^[+-]?([0-9]{1,30}(\.[0-9]{0,30})?|\.[0-9]{1,30})$`)
	grouped      = regexp.MustCompile(`^[+-]?[1-9][0-9]{0,2}(,[0-9]{3})+(\.[0-9]+)?$`)
	decimalComma = regexp.MustCompile(`^[+-]?[0-9]+,[0-9]+$`)
)

func (r *Row) number(column, cell string) (decimal.Decimal, bool) {
	digits := cell
	switch groups, comma := grouped.MatchString(cell), decimalComma.MatchString(cell); {
	case r.Text(column) == "":
		return decimal.Zero, false
	case groups && comma && r.separator == ';':
		r.Fault(column, fault.Quote(cell)+" could have a decimal comma or a separator of thousands", "write it like 1234 or 1.234")
		return decimal.Zero, false
	case groups:
		digits = strings.ReplaceAll(cell, ",", "")
	case comma:
		digits = strings.Replace(cell, ",", ".", 1)
	case text.Scientific(cell):
		var whole bool
		if digits, whole = text.Unrounded(cell); !whole {
			r.Fault(column, fault.Quote(cell)+text.Rounded, text.RoundedFix)
			return decimal.Zero, false
		}
	}
	if !plainNumber.MatchString(digits) {
		r.Fault(column, fault.Quote(r.Text(column))+" is not a number", "write it like 12 or 12.50")
		return decimal.Zero, false
	}
	return decimal.RequireFromString(strings.TrimSuffix(digits, ".")), true
}

// Percent reads a number from 0 to 100, with or without its sign. ok is false if the cell is empty or wrong.
func (r *Row) Percent(column string) (percent decimal.Decimal, ok bool) {
	percent, ok = r.number(column, text.Trim(strings.TrimSuffix(r.Text(column), "%")))
	if ok && (percent.IsNegative() || percent.GreaterThan(decimal.NewFromInt(100))) {
		r.Fault(column, percent.String()+" is not a percentage", "give one from 0 to 100")
		return decimal.Zero, false
	}
	return percent, ok
}

// Date reads a day, as 2024-03-01 or as a US spreadsheet writes it. An empty cell is the zero Date.
func (r *Row) Date(column string) calendar.Date {
	cell := r.Text(column)
	if cell == "" {
		return 0
	}
	stamp, err := text.ParseTime(cell)
	switch {
	case errors.Is(err, text.ErrTime):
		r.Fault(column, fault.Quote(cell)+" is not a date", "write it like 2024-03-01")
	case err != nil:
		r.Fault(column, fault.Quote(cell)+" "+err.Error(), "write it like 2024-03-01")
	default:
		if stamp.MonthFirst && r.dateDoubt == nil {
			r.dateDoubt = &fault.Fault{File: r.file, Line: r.Line, Field: column,
				Problem: fault.Quote(cell) + " is read in US order, as " + stamp.Wall.Format("January 2, 2006"), Fix: "write dates like 2024-03-01 to leave no doubt"}
		}
		r.monthFirst = r.monthFirst || stamp.Wall.Day() > 12 && strings.Contains(cell[:3], "/")
		return calendar.Of(stamp.Wall)
	}
	return 0
}
