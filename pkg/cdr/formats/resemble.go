package formats

import (
	"slices"
	"strings"

	"tollgate.example/tollgate/internal/files/text"
	"tollgate.example/tollgate/pkg/cdr"
	"tollgate.example/tollgate/pkg/fault"
)

// A stray is a heading or a JSON key that is not known, though it resembles a field that is absent.
type stray struct {
	name  string
	field int
	// column is its place in a row, from 1. value is what it holds in the record being read.
	column int
	value  string
}

// resembled returns those of the names that a heading resembles, by their places.
func resembled(heading string, names []string) (fields []int) {
	for i, name := range names {
		if text.Resembles(heading, name) {
			fields = append(fields, i)
		}
	}
	return fields
}

// straysIn returns the strays of a header, given which of its columns are read, and which fields it lacks.
func straysIn(headings []string, read func(column int) bool, absent func(field int) bool) (strays []stray) {
	const mostHeadings = 1000
	for i, heading := range headings[:min(len(headings), mostHeadings)] {
		if read(i + 1) {
			continue
		}
		for _, field := range resembled(heading, columnNames[:]) {
			if absent(field) {
				strays = append(strays, stray{name: strings.Clone(heading), field: field, column: i + 1})
			}
		}
	}
	return strays
}

func (st *stray) problem() string {
	return fault.Quote(st.name) + " is not read, though it looks like " + columnNames[st.field] + ", which is absent"
}

func (st *stray) fix() string {
	return "rename it " + columnNames[st.field] + "; if it is something else, add an empty " + columnNames[st.field]
}

// doubtStray names a stray, and fails the record if its bill may depend on the stray's value.
// A record that was stored without the value could not be mended by sending it again.
func (s *source) doubtStray(st *stray) {
	if len(s.warned) < 100 {
		s.warn("", st.problem(), st.fix())
	}
	if st.matters(&s.record) {
		s.fail(columnNames[st.field], st.problem(), st.fix())
	}
}

// matters reports whether the value is one that the field could hold, and that could change what the call is charged.
func (st *stray) matters(r *cdr.Record) bool {
	if absent(st.value) {
		return false
	}
	user := digitsOf(parseURI(st.value).user)
	differsFrom := func(number string) bool {
		return len(user) >= 10 && !strings.HasSuffix(digitsOf(number), user[len(user)-10:])
	}
	switch st.field {
	case colCallID, colIngress, colEgress:
		return !isTime(st.value)
	case colSeized, colAnswered, colReleased:
		whole, _, _ := strings.Cut(st.value, ".")
		return isTime(st.value) || len(whole) >= 10 && text.Digits(whole)
	case colCalling, colCalled:
		return len(user) >= 7 && !isTime(st.value)
	case colLRN:
		return differsFrom(r.Called)
	case colCharge:
		return differsFrom(r.Calling)
	case colJIP:
		return len(user) >= 6
	case colCIC:
		return len(st.value) <= 4 && text.Digits(st.value)
	case colCause:
		return st.value == "34" && !r.Answered()
	case colTollFreeQuery, colLNPQuery:
		yes, _ := text.YesNo(st.value)
		return yes
	}
	return false
}

// digitsOf returns the digits of a phone number, or nothing for other text.
func digitsOf(value string) string {
	digits := strings.Map(func(r rune) rune {
		if strings.ContainsRune("+()-. ", r) {
			return -1
		}
		return r
	}, value)
	if !text.Digits(digits) {
		return ""
	}
	return digits
}

// orLike adds to a fix the first of some names that resembles the one that is wanted.
func orLike(fix, wanted string, names []string) string {
	i := slices.IndexFunc(names, func(name string) bool { return text.Resembles(name, wanted) })
	if i < 0 {
		return fix
	}
	return fault.Quote(names[i]) + " looks like it: " + fix
}
