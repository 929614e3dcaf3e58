package sheet

import (
	"slices"
	"strings"

	"tollgate.example/tollgate/internal/files/text"
	"tollgate.example/tollgate/pkg/fault"
)

// findHeader takes the first line that has all the required columns, or else reports the nearest to it.
func (t *table) findHeader() bool {
	names := slices.Concat(t.layout.Required, t.layout.Optional)
	var best []string
	bestLine, bestCount, before := int64(1), 0, len(*t.faults)
	for range titleLines {
		line, ok := t.next()
		if !ok {
			break
		}
		for _, separator := range []byte(text.Separators) {
			headings, _ := text.Split(nil, line, separator)
			for i, heading := range headings {
				headings[i] = text.Name(heading)
			}
			has := func(name string) bool { return slices.Contains(headings, text.Name(name)) }
			count := len(names) - len(slices.DeleteFunc(slices.Clone(names), has))
			if count > 0 && len(slices.DeleteFunc(slices.Clone(t.layout.Required), has)) == 0 {
				t.header, t.separator, t.headings = line, separator, headings
				return t.checkHeader(names)
			}
			if count > bestCount {
				best, bestLine, bestCount = headings, t.Line, count
			}
		}
	}
	if t.Line = bestLine; best == nil && len(*t.faults) == before {
		t.Fault("", "has no header", "start with "+strings.Join(t.layout.Required, ","))
	}
	for _, name := range t.layout.Required {
		if best != nil && !slices.Contains(best, text.Name(name)) {
			t.Fault(name, "column is missing", missingFix(name, best, names))
		}
	}
	return false
}

// missingFix names a heading that may be meant for a required column.
func missingFix(missing string, headings, known []string) string {
	for _, heading := range headings {
		if !isKnown(heading, known) && text.Resembles(heading, missing) {
			return "add it to the header, or rename " + fault.Quote(heading) + " if that is meant for it"
		}
	}
	return "add it to the header"
}

func isKnown(heading string, known []string) bool {
	return slices.ContainsFunc(known, func(name string) bool { return text.Name(name) == heading })
}

func (t *table) checkHeader(names []string) bool {
	for _, name := range names {
		folded := text.Name(name)
		i := slices.Index(t.headings, folded)
		t.columns = append(t.columns, column{name, i})
		if i >= 0 && slices.Contains(t.headings[i+1:], folded) {
			t.Fault(name, "is in the header twice", "remove or rename one")
		}
		if i < 0 {
			t.noteLookalikes(name, names)
		}
	}
	return t.OK()
}

// noteLookalikes names the unknown headings that may be meant for an absent column. Ignored, one would change a bill in silence.
func (t *table) noteLookalikes(absent string, known []string) {
	written, _ := text.Split(nil, t.header, t.separator)
	for i, heading := range t.headings {
		switch {
		case isKnown(heading, known):
		case text.OneSlipApart(heading, text.Name(absent)):
			t.Fault(absent, "the header has "+fault.Quote(heading)+", which looks like a slip for this column",
				"mend its spelling, or name it differently")
		case t.layout.Warnings != nil && text.Resembles(written[i], absent):
			t.layout.Warnings.Add(fault.Fault{File: t.file, Line: t.Line, Field: absent,
				Problem: "is not in the header, and " + fault.Quote(written[i]) + " is not read in its place",
				Fix:     "if that is meant for it, name it " + absent})
		}
	}
}
