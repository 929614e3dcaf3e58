package numberimport

import (
	"cmp"
	"slices"
	"strings"

	"tollgate.example/tollgate/internal/files/sheet"
	"tollgate.example/tollgate/internal/files/text"
	"tollgate.example/tollgate/pkg/fault"
	"tollgate.example/tollgate/pkg/numbering"
)

// A report is one of NANPA's.
type report struct {
	name   string
	layout sheet.Layout
	// prefix names the columns that make the prefix, which has that many digits.
	prefix []string
	digits int
	state  string
	// unused says that the row is of a prefix that nobody has numbers in.
	unused func(*sheet.Row) bool
}

var reports = []report{
	{
		name: "NANPA area codes", layout: sheet.Layout{Required: []string{"NPA_ID", "LOCATION", "IN_SERVICE"}},
		prefix: []string{"NPA_ID"}, digits: 3, state: "LOCATION",
		unused: func(r *sheet.Row) bool { return !r.Yes("IN_SERVICE") },
	},
	{
		name: "NANPA central office codes", layout: sheet.Layout{Required: []string{"State", "NPA-NXX", "RateCenter"}, Optional: []string{"Use"}},
		prefix: []string{"NPA-NXX"}, digits: 6, state: "State",
		unused: func(r *sheet.Row) bool { return slices.Contains([]string{"UA", "VC"}, r.Code("Use")) },
	},
	{
		name: "NANPA thousands blocks", layout: sheet.Layout{Required: []string{"State", "NPA", "NXX", "X", "RateCenter"}, Optional: []string{"Status"}},
		prefix: []string{"NPA", "NXX", "X"}, digits: 7, state: "State",
		unused: func(r *sheet.Row) bool { return slices.Contains([]string{"AV", "AF", "AP", "UA"}, r.Code("Status")) },
	},
}

func recognizeReport(head string) *report {
	for line := range strings.FieldsFuncSeq(head, func(r rune) bool { return r == '\r' || r == '\n' }) {
		headings, _ := text.Split(nil, line, text.Separator(line))
		for i, report := range reports {
			lacks := func(column string) bool {
				return !slices.ContainsFunc(headings, func(heading string) bool { return text.Name(heading) == text.Name(column) })
			}
			if !slices.ContainsFunc(report.prefix, lacks) {
				return &reports[i]
			}
		}
	}
	return nil
}

// territories are the names under which the reports list what has a postal code of its own.
var territories = map[string]string{"CNMI": "MP", "NN": "MP", "USVI": "VI", "GUAM": "GU", "PUERTO RICO": "PR", "AMERICAN SAMOA": "AS"}

func (im *Import) reportRow(report *report, r *sheet.Row, tally *tally) {
	written := ""
	for _, column := range report.prefix {
		written += text.Whole(r.Text(column))
	}
	prefix, ok := numbering.ParsePrefix(written)
	state := cmp.Or(territories[r.Code(report.state)], r.Code(report.state))
	switch {
	case !ok || len(prefix) != report.digits:
		r.Fault(report.prefix[0], fault.Quote(written)+" is not a prefix", "check that the columns line up")
	case report.unused(r) || !numbering.IsState(state):
		tally.left++
	default:
		tally.used++
		im.public[strings.Clone(prefix)] = row{center: center{strings.Clone(state), strings.Clone(r.Code("RateCenter"))}}
	}
}
