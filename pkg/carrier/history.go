package carrier

import (
	"fmt"
	"slices"
	"sort"

	"tollgate.example/tollgate/internal/files/sheet"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/fault"
)

// A dated thing is an office, a customer or a trunk group, as it was for a span of days.
type dated interface{ days() Span }

func (s Span) days() Span { return s }

// A history holds the rows of one thing in order. No two share a day.
type history[T dated] struct{ rows []T }

// begun counts the rows that start on or before a day.
func (h *history[T]) begun(day calendar.Date) int {
	return sort.Search(len(h.rows), func(i int) bool { return h.rows[i].days().Start > day })
}

func (h *history[T]) latest() (row T) {
	if h == nil {
		return row
	}
	return h.rows[len(h.rows)-1]
}

func (h *history[T]) on(day calendar.Date) (row T) {
	if h == nil {
		return row
	}
	if nearest := h.asOf(day); nearest.days().Covers(day) {
		return nearest
	}
	return row
}

func (h *history[T]) asOf(day calendar.Date) T { return h.rows[max(h.begun(day)-1, 0)] }

// add puts a row in its place, unless it shares a day with another, which it then returns.
func (h *history[T]) add(row T) (other T, ok bool) {
	at := h.begun(row.days().Start)
	for _, neighbour := range h.rows[max(at-1, 0):min(at+1, len(h.rows))] {
		if neighbour.days().overlaps(row.days()) {
			return neighbour, false
		}
	}
	h.rows = slices.Insert(h.rows, at, row)
	return other, true
}

// changes returns the days on which a row comes into force or is first out of it.
func (h *history[T]) changes() (days []calendar.Date) {
	for _, row := range h.rows {
		days = append(days, row.days().changes()...)
	}
	return days
}

// gap returns the first days of a span on which no row is in force.
func (h *history[T]) gap(s Span) (gap Span, found bool) {
	for _, part := range s.cut(h.changes()) {
		if !h.asOf(part.Start).days().Covers(part.Start) {
			return part, true
		}
	}
	return gap, false
}

func (s Span) changes() (days []calendar.Date) {
	if s.Start != 0 {
		days = append(days, s.Start)
	}
	if s.End != 0 {
		days = append(days, s.End+1)
	}
	return days
}

// cut divides the span so that each of the days that is in it starts a part.
func (s Span) cut(days []calendar.Date) (parts []Span) {
	for _, day := range slices.Sorted(slices.Values(days)) {
		if day > s.Start && s.Covers(day) {
			parts = append(parts, Span{s.Start, day - 1})
			s.Start = day
		}
	}
	return append(parts, s)
}

// shared returns the days that two overlapping spans have in common.
func (s Span) shared(other Span) Span {
	both := Span{max(s.Start, other.Start), min(s.End, other.End)}
	if both.End == 0 {
		both.End = max(s.End, other.End)
	}
	return both
}

// inWords names the days, to end a sentence.
func (s Span) inWords() string {
	switch {
	case s == Span{}:
		return "on every day"
	case s.Start == 0:
		return "up to " + s.End.String()
	case s.End == 0:
		return "from " + s.Start.String()
	case s.Start == s.End:
		return "on " + s.Start.String()
	}
	return "from " + s.Start.String() + " to " + s.End.String()
}

var spanColumns = []string{"start", "end"}

// readDays reads the span of a row that may have one. It is not ok if a date has a fault.
func (l *loader) readDays(row *sheet.Row) (s Span, ok bool) {
	before := len(l.faults)
	s = readSpan(row)
	return s, len(l.faults) == before
}

const overlapFix = "keep one row, or end one the day before the other starts"

// faultOverlap records that a row and an earlier line both say what one thing is on some day.
func faultOverlap(row *sheet.Row, column, thing string, days, other Span, otherLine int64) {
	problem := fmt.Sprintf("%s is listed twice, here and on line %d", thing, otherLine)
	if both := days.shared(other); both != (Span{}) {
		problem += ", and the rows overlap " + both.inWords()
	}
	row.Fault(column, problem, overlapFix)
}

// inForce reports whether the thing that a line names has a row for each of the line's days, and records
// a fault if not. at has the line's file, number and column.
func inForce[T dated](l *loader, at fault.Fault, days Span, name, file string, h *history[T]) bool {
	gap, found := h.gap(days)
	// The row that is missing may be one that had a fault of its own.
	if found && (file == at.File || !slices.ContainsFunc(l.faults, func(f fault.Fault) bool { return f.File == file })) {
		at.Problem = fmt.Sprintf("%s is not in force %s", name, gap.inWords())
		at.Fix = "give this row a start or an end that leaves those days out, or cover them in " + file
		l.faults.Add(at)
	}
	return !found
}
