package numberimport

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"tollgate.example/tollgate/internal/files/sheet"
	"tollgate.example/tollgate/internal/files/text"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/fault"
	"tollgate.example/tollgate/pkg/numbering"
)

// An entry is a line of numbering.csv.
type entry struct {
	row
	carrier.Span
}

// A history is the entries of one prefix, in order.
type history []entry

// around returns the place of the entry in force on a day. If there is none, it returns where one would go,
// and the days that it could have.
func (h history) around(day calendar.Date) (i int, days carrier.Span, found bool) {
	for i, e := range h {
		if e.Covers(day) {
			return i, e.Span, true
		}
		if e.Start > day {
			days.End = e.Start - 1
			return i, days, false
		}
		days.Start = e.End + 1
	}
	return len(h), days, false
}

// Existing reads the numbering.csv that the import is to be merged into.
func (im *Import) Existing(r io.Reader, name string) error {
	var faults fault.List
	layout := sheet.Layout{Required: []string{"prefix", "state"}, Optional: []string{"lata", "local_area", "mta", "rate_center", "start", "end"}}
	sheet.Read(r, name, layout, &faults, func(r *sheet.Row) {
		prefix, ok := numbering.ParsePrefix(text.Whole(r.Text("prefix")))
		if !ok {
			r.Fault("prefix", fault.Quote(r.Text("prefix"))+" is not a prefix", "mend it first")
		}
		e := entry{
			row{center{r.Code("state"), r.Code("rate_center")}, r.Code("lata"), r.Code("mta"), r.Text("local_area")},
			carrier.Span{Start: r.Date("start"), End: r.Date("end")},
		}
		h := im.existing[prefix]
		i, free, taken := h.around(e.Start)
		switch {
		case !r.OK():
		case taken && free == carrier.Span{} && e.Span == free:
			h[i] = e // a row without dates may be given twice
		case taken, free.End != 0 && (e.End == 0 || e.End > free.End):
			r.Fault("prefix", r.Text("prefix")+" is also on an earlier line, for some of the same days", "mend it first")
		default:
			im.existing[prefix] = slices.Insert(h, i, e)
		}
	})
	return faults.Err()
}

// day is that of the rows which the import is compared with.
func (im *Import) day() calendar.Date { return cmp.Or(im.effective, im.asOf) }

func (im *Import) rowsInForce() map[string]row {
	rows := make(map[string]row, len(im.existing))
	for prefix, h := range im.existing {
		if i, _, found := h.around(im.day()); found {
			rows[prefix] = h[i].row
		}
	}
	return rows
}

// billsAs reports whether two rows place a number alike, however a spreadsheet has written them.
func (r row) billsAs(other row) bool {
	number := func(s string) string { return strings.TrimLeft(text.Whole(s), "0") }
	return r.state == other.state && strings.EqualFold(r.localArea, other.localArea) &&
		number(r.lata) == number(other.lata) && number(r.mta) == number(other.mta)
}

// changes counts the prefixes that an import places differently.
type changes struct{ added, changed, ended int }

// record puts a prefix's new row into its history, or takes it out of force if it is not listed.
func (im *Import) record(h history, r row, listed bool, count *changes) history {
	i, days, found := h.around(im.day())
	switch {
	case !found && !listed:
		return h
	case !found:
		count.added++
	case !listed:
		count.ended++
	case h[i].billsAs(r):
		h[i].row = r
		return h
	default:
		count.changed++
	}
	switch {
	case !found:
	case days.Start < im.effective:
		h[i].End = im.effective - 1
		i++
	default:
		h = slices.Delete(h, i, i+1)
	}
	if !listed {
		return h
	}
	days.Start = max(days.Start, im.effective)
	return slices.Insert(h, i, entry{r, days})
}

// WriteNumbering merges the import into the existing table, and writes numbering.csv.
func (im *Import) WriteNumbering(w io.Writer) error {
	rows, hadRows := im.merge(), len(im.existing) > 0
	var count changes
	for prefix, h := range im.existing {
		if _, listed := rows[prefix]; !listed {
			im.existing[prefix] = im.record(h, row{}, false, &count)
		}
	}
	for prefix, r := range rows {
		im.existing[prefix] = im.record(im.existing[prefix], r, true, &count)
	}
	last := im.lastChange()
	im.noteChanges(count, hadRows, last)
	im.noteGaps(rows)

	columns := []string{"prefix", "state", "lata", "local_area", "mta", "rate_center"}
	if last != 0 {
		columns = append(columns, "start", "end")
	}
	out := sheet.NewWriter(w, columns...)
	for _, prefix := range slices.Sorted(maps.Keys(im.existing)) {
		dashed := strings.TrimRight(prefix[:3]+"-"+prefix[3:min(6, len(prefix))]+"-"+prefix[min(6, len(prefix)):], "-")
		for _, e := range im.existing[prefix] {
			cells := [...]string{dashed, e.state, e.lata, e.localArea, e.mta, e.name, e.Start.String(), e.End.String()}
			out.Row(cells[:len(columns)]...)
		}
	}
	return out.Flush()
}

// lastChange returns the latest start or end in the table, or zero if it has no dates.
func (im *Import) lastChange() (last calendar.Date) {
	for _, h := range im.existing {
		for _, e := range h {
			last = max(last, e.Start, e.End)
		}
	}
	return last
}

func (im *Import) note(format string, args ...any) {
	im.Notes = append(im.Notes, fmt.Sprintf(format, args...))
}

func (im *Import) noteChanges(count changes, hadRows bool, last calendar.Date) {
	counts := fmt.Sprintf("%d added, %d changed, %d ended", count.added, count.changed, count.ended)
	switch {
	case im.effective != 0:
		im.note("prefixes from %s: %s", im.effective, counts)
		if last > im.effective && count != (changes{}) {
			im.note("numbering.csv has dates up to %s: if you imported files for a day after %s, import them again, in order", last, im.effective)
		}
	case hadRows && count != changes{}:
		im.note("prefixes: %s. This counts for past calls too; --effective would keep the past as it was", counts)
	}
}

// noteGaps tells of what the sources leave for people to fill in.
func (im *Import) noteGaps(rows map[string]row) {
	alone, noLATA := 0, 0
	for prefix, r := range rows {
		if len(prefix) > 3 && r.localArea == r.area() {
			alone++
		}
		if len(prefix) > 3 && r.lata == "" {
			noLATA++
		}
	}
	im.note("numbering.csv has %d prefixes", len(rows))
	if alone > 0 {
		im.note("%d have their own rate center as local_area: "+
			"give rate centers that are local to each other the same one, or their calls bill as toll", alone)
	}
	if noLATA > 0 {
		im.note("%d have no LATA, which only LERG 6 or 8 gives", noLATA)
	}
}
