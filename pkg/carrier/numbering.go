package carrier

import (
	"strconv"
	"strings"

	"tollgate.example/tollgate/internal/files/sheet"
	"tollgate.example/tollgate/internal/files/text"
	"tollgate.example/tollgate/pkg/fault"
	"tollgate.example/tollgate/pkg/numbering"
)

const numberingFile = "numbering.csv"

func (l *loader) readNumbering() {
	layout := sheet.Layout{Required: []string{"prefix", "state"}, Optional: []string{"lata", "local_area", "mta", "start", "end"}}
	// A national table has a million rows and few different dates.
	spans := map[[2]string]Span{{}: {}}
	doubted := false
	l.readSheet(numberingFile, optional, layout, func(row *sheet.Row) {
		row.Need(layout.Required...)
		prefix, ok := numbering.ParsePrefix(text.Whole(row.Text("prefix")))
		place := numbering.Place{
			State:     readState(row),
			LATA:      readArea(row, "lata"),
			MTA:       readArea(row, "mta"),
			LocalArea: row.Code("local_area"),
		}
		doubted = doubted || l.doubtArea(row, "lata", place.LATA) || l.doubtArea(row, "mta", place.MTA)
		start, end := row.Text("start"), row.Text("end")
		days, known := spans[[2]string{start, end}]
		if !known {
			if days = readSpan(row); row.OK() {
				spans[[2]string{strings.Clone(start), strings.Clone(end)}] = days
			}
		}
		switch {
		case row.Text("prefix") == "":
		case !ok:
			row.Fault("prefix", fault.Quote(row.Text("prefix"))+" is not a prefix", "give an NPA (304), an NPA-NXX (304-555) or a thousands block (304-555-1)")
		case len(prefix) == 3 && place != numbering.Place{State: place.State}:
			row.Fault("prefix", "an NPA alone gives only its state", "empty the other columns, or give an NPA-NXX")
		case row.OK():
			l.addPrefix(row, prefix, place, days)
		}
	})
}

func (l *loader) addPrefix(row *sheet.Row, prefix string, place numbering.Place, days Span) {
	clash, ok := l.Numbering.AddRow(numbering.Row{Prefix: prefix, Place: &place, First: days.Start, Last: days.End})
	switch both := days.shared(Span{clash.First, clash.Last}); {
	case ok:
	case both == Span{}:
		row.Fault("prefix", row.Text("prefix")+" is placed differently on an earlier line", overlapFix)
	default:
		row.Fault("prefix", row.Text("prefix")+" is also on an earlier line, and the rows overlap "+both.inWords(), overlapFix)
	}
}

// doubtArea warns of a cell such as n/a, which would put all the prefixes that have it in one area.
func (l *loader) doubtArea(row *sheet.Row, column, area string) (doubted bool) {
	if area == "" || text.Digits(area) {
		return false
	}
	l.Warnings.Add(fault.Fault{File: numberingFile, Line: row.Line, Field: column,
		Problem: fault.Quote(row.Text(column)) + " is not a number, and all prefixes that have it count as one area",
		Fix:     "leave the cell empty where it is not known, here and on any later line"})
	return true
}

// readArea reads an area's number, which a spreadsheet may or may not have stripped of zeros.
func readArea(row *sheet.Row, column string) string {
	number := text.Whole(row.Code(column))
	if text.Scientific(number) {
		return strconv.FormatInt(row.Int(column, 99999), 10)
	}
	for len(number) > 1 && number[0] == '0' {
		number = number[1:]
	}
	return number
}
