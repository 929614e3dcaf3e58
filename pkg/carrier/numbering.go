package carrier

import (
	"strconv"

	"tollgate.example/tollgate/internal/files/sheet"
	"tollgate.example/tollgate/internal/files/text"
	"tollgate.example/tollgate/pkg/fault"
	"tollgate.example/tollgate/pkg/numbering"
)

func (l *loader) readNumbering() {
	layout := sheet.Layout{Required: []string{"prefix", "state"}, Optional: []string{"lata", "local_area", "mta"}}
	l.readSheet("numbering.csv", optional, layout, func(row *sheet.Row) {
		row.Need(layout.Required...)
		prefix, ok := numbering.ParsePrefix(text.Whole(row.Text("prefix")))
		place := numbering.Place{
			State:     readState(row),
			LATA:      readArea(row, "lata"),
			MTA:       readArea(row, "mta"),
			LocalArea: row.Code("local_area"),
		}
		switch {
		case row.Text("prefix") == "":
		case !ok:
			row.Fault("prefix", fault.Quote(row.Text("prefix"))+" is not a prefix", "give an NPA (304), an NPA-NXX (304-555) or a thousands block (304-555-1)")
		case len(prefix) == 3 && place != numbering.Place{State: place.State}:
			row.Fault("prefix", "an NPA alone gives only its state", "empty the other columns, or give an NPA-NXX")
		case row.OK() && !l.Numbering.Add(prefix, place):
			row.Fault("prefix", row.Text("prefix")+" is placed differently on an earlier line", "keep one row")
		}
	})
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
