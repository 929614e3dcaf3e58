package formats

import (
	"slices"

	"tollgate.example/tollgate/internal/files/words"
	"tollgate.example/tollgate/pkg/fault"
)

// A doubt is something about a record that is worth a warning. Its problem reads on from "3 records are".
type doubt struct{ problem, fix string }

// A tally counts the records that raise each doubt, so that there is one warning for them all.
type tally []countedDoubt

type countedDoubt struct {
	doubt
	firstLine, records int64
}

// mostDoubts bounds the kinds that are told apart, as a damaged file can have thousands.
const mostDoubts = 16

func (t *tally) add(d doubt, line int64) {
	find := func() int { return slices.IndexFunc(*t, func(c countedDoubt) bool { return c.doubt == d }) }
	if len(*t) >= mostDoubts && find() < 0 {
		d = doubt{"in doubt for other reasons", "mend those above to see them"}
	}
	if i := find(); i >= 0 {
		(*t)[i].records++
		return
	}
	*t = append(*t, countedDoubt{d, line, 1})
}

func (t *tally) report(s *source) {
	for _, c := range *t {
		verb := " are "
		if c.records == 1 {
			verb = " is "
		}
		s.sink.Warn(fault.Fault{File: s.opts.Name, Line: c.firstLine, Problem: words.Plural(c.records, "record") + verb + c.problem, Fix: c.fix})
	}
}
