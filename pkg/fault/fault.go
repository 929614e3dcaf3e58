// Package fault describes what is wrong with a user's input, and how to mend it.
package fault

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"
)

// A Fault is one thing wrong in one place. Line and Field are empty where they do not apply.
type Fault struct {
	File    string
	Line    int64
	Field   string
	Problem string
	Fix     string
}

func (f Fault) Error() string {
	place := f.File
	if f.Line > 0 {
		place += fmt.Sprintf(":%d", f.Line)
	}
	var parts []string
	for _, part := range []string{place, f.Field, f.Problem} {
		if part != "" {
			parts = append(parts, part)
		}
	}
	text := strings.Join(parts, ": ")
	if f.Fix != "" {
		text += "; " + f.Fix
	}
	return text
}

// A List gathers faults, so that a user sees them all at once.
type List []Fault

// Add appends a fault.
func (l *List) Add(f Fault) { *l = append(*l, f) }

// Err returns the list in order of file and line, or nil if it is empty.
func (l List) Err() error {
	if len(l) == 0 {
		return nil
	}
	sorted := slices.Clone(l)
	slices.SortStableFunc(sorted, func(a, b Fault) int {
		return cmp.Or(cmp.Compare(a.File, b.File), cmp.Compare(a.Line, b.Line))
	})
	return sorted
}

func (l List) Error() string {
	lines := make([]string, len(l))
	for i, f := range l {
		lines[i] = f.Error()
	}
	return strings.Join(lines, "\n")
}

// Quote shows a user's value in a message: escaped, and cut short if long.
func Quote(value string) string {
	const most = 60
	if utf8.RuneCountInString(value) > most {
		return fmt.Sprintf("%.*q...", most, value)
	}
	return fmt.Sprintf("%q", value)
}
