package carrier

import (
	"strings"

	"github.com/shopspring/decimal"

	"tollgate.example/tollgate/internal/files/sheet"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/fault"
	"tollgate.example/tollgate/pkg/numbering"
)

// maxID bounds the names that travel with every call.
const maxID = 64

func readID(row *sheet.Row, column string) string {
	id := row.Text(column)
	if len(id) > maxID || strings.ContainsFunc(id, func(r rune) bool { return r < ' ' }) {
		row.Fault(column, fault.Quote(id)+" is not a usable id", "keep it to one line of at most 64 characters")
	}
	return id
}

func readState(row *sheet.Row) string {
	state := row.Code("state")
	if state != "" && !numbering.IsState(state) {
		row.Fault("state", fault.Quote(state)+" is not a US state", "give its two-letter code, such as WV")
	}
	return state
}

// A Span is the days from Start through End. With no End it goes on.
type Span struct {
	Start, End calendar.Date
}

// Covers reports whether a day is in the span.
func (s Span) Covers(day calendar.Date) bool { return s.Start <= day && (s.End == 0 || day <= s.End) }

func (s Span) overlaps(other Span) bool { return s.Covers(other.Start) || other.Covers(s.Start) }

func readSpan(row *sheet.Row) Span {
	s := Span{readDay(row, "start"), readDay(row, "end")}
	if s.End != 0 && s.End < s.Start {
		row.Fault("end", "is before the start", "give the last day, or leave it empty")
	}
	return s
}

// readDay refuses years that can only be a slip, and would be billed for.
func readDay(row *sheet.Row, column string) calendar.Date {
	day := row.Date(column)
	if day != 0 && (day < calendar.On(1980, 1, 1) || column != "end" && day >= calendar.On(2100, 1, 1)) {
		row.Fault(column, day.String()+" is not between 1980 and 2099", "mend the year")
	}
	return day
}

var mostMoney = decimal.New(1, 10)

// readNumber reads a rate or quantity, which cannot be negative.
func readNumber(row *sheet.Row, column string) decimal.NullDecimal {
	n, ok := row.Decimal(column)
	if ok && (n.IsNegative() || n.GreaterThanOrEqual(mostMoney) || !n.Equal(n.Truncate(12))) {
		row.Fault(column, fault.Quote(row.Text(column))+" is out of range", "give a number from 0 to ten billion, with at most 12 decimals")
	}
	return decimal.NullDecimal{Decimal: n, Valid: ok}
}

func readMoney(row *sheet.Row, column string) decimal.NullDecimal {
	n, ok := row.Decimal(column)
	if ok && (n.Abs().GreaterThanOrEqual(mostMoney) || !n.Equal(n.Round(2))) {
		row.Fault(column, fault.Quote(row.Text(column))+" is not dollars and cents", "give at most two decimals, and under ten billion")
	}
	return decimal.NullDecimal{Decimal: n, Valid: ok}
}

// readQuantity reads how many there are: one, if the cell is empty.
func readQuantity(row *sheet.Row) decimal.Decimal {
	n := readNumber(row, "quantity")
	if !n.Valid {
		return decimal.NewFromInt(1)
	}
	if n.Decimal.IsZero() {
		row.Fault("quantity", "is zero", "give how many, or remove the row")
	}
	return n.Decimal
}
