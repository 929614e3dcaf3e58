// Package numberimport builds a carrier's numbering.csv, and its offices' coordinates, from NANPA's
// public reports and from LERG extracts.
package numberimport

import (
	"archive/zip"
	"cmp"
	"fmt"
	"io"
	"maps"
	"os"
	"path"
	"slices"
	"strings"

	"tollgate.example/tollgate/internal/files/sheet"
	"tollgate.example/tollgate/internal/files/text"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/fault"
)

// An Import gathers what its files say. Their order does not matter.
type Import struct {
	// Notes says, a line each, what was read and changed.
	Notes []string
	// Faults are rows and files that could not be used.
	Faults fault.List

	positions Positions
	asOf      calendar.Date
	// effective is zero unless the past is to be kept.
	effective calendar.Date

	existing    map[string]history
	public      map[string]row
	codes       dated[string, row]
	centers     dated[center, row]
	coordinates dated[string, [2]string]
}

// A row places a prefix. Prefixes are kept as digits alone.
type row struct {
	center
	lata, mta, localArea string
}

// A center is a rate center, whose name is its own only within a state.
type center struct{ state, name string }

// area is the local area of a rate center that nobody has joined to others.
func (c center) area() string {
	if c.name == "" {
		return ""
	}
	return c.state + " " + c.name
}

// New starts an import, which takes the LERG's changes up to a day.
func New(positions Positions, asOf calendar.Date) *Import {
	return &Import{
		positions: positions, asOf: asOf, existing: map[string]history{}, public: map[string]row{},
		codes: dated[string, row]{}, centers: dated[center, row]{}, coordinates: dated[string, [2]string]{},
	}
}

// maxUnpacked is several times the largest national file.
const maxUnpacked = 2 << 30

// File reads a report or an extract, or a zip archive of them.
func (im *Import) File(name string) error {
	if archive, err := zip.OpenReader(name); err == nil {
		defer archive.Close()
		for _, member := range archive.File {
			// macOS adds a hidden member for each file.
			if member.FileInfo().IsDir() || strings.HasPrefix(path.Base(member.Name), ".") {
				continue
			}
			if member.UncompressedSize64 > min(maxUnpacked, 1<<20+200*member.CompressedSize64) {
				return fault.Fault{File: name, Problem: "unpacks to far more than any numbering report", Fix: "check that it is the right file"}
			}
			in, err := member.Open()
			if err != nil {
				return fmt.Errorf("%s: %w", name, err)
			}
			err = im.read(in, name+":"+member.Name)
			if in.Close(); err != nil {
				return err
			}
		}
		return nil
	}
	in, err := os.Open(name)
	if err != nil {
		return err
	}
	defer in.Close()
	return im.read(in, name)
}

func (im *Import) read(r io.Reader, name string) error {
	lines, _ := text.Decode(text.NewLines(r, 64<<10))
	head := lines.Peek(8 << 10)
	if err := lines.Err(); err != nil {
		return err
	}
	if kind := text.Binary(head); kind != "" {
		return fault.Fault{File: name, Problem: "is " + kind, Fix: "save it as CSV"}
	}
	head = head[:min(len(head), 8<<10)]
	var tally tally
	var kind string
	if report := recognizeReport(head); report != nil {
		kind = report.name
		sheet.Read(lines, name, report.layout, &im.Faults, func(r *sheet.Row) { im.reportRow(report, r, &tally) })
	} else if kind = recognizeLERG(path.Base(name), head); kind != "" {
		im.readLERG(lines, name, kind, &tally)
	} else {
		return fault.Fault{File: name, Problem: "is neither a NANPA report nor a LERG extract",
			Fix: "give NANPA's NPA, code or block report as CSV or text, or name an extract like lerg6.dat"}
	}
	im.Notes = append(im.Notes, fmt.Sprintf("%s: %s: %d rows used; %d left out as unassigned, outside the US or not yet in effect", name, kind, tally.used, tally.left))
	return nil
}

type tally struct{ used, left int }

// merge puts the LERG over NANPA, and both over the existing file, except for its local areas.
func (im *Import) merge() map[string]row {
	rows := im.rowsInForce()
	put := func(prefix string, r row) {
		if old := rows[prefix]; old.state == r.state && (old.name == r.name || old.name == "" || r.name == "") {
			r.name, r.lata, r.mta, r.localArea = cmp.Or(r.name, old.name), cmp.Or(r.lata, old.lata), old.mta, old.localArea
		}
		rows[prefix] = r
	}
	for prefix, r := range im.public {
		if _, ok := im.codes[prefix]; !ok {
			put(prefix, r)
		}
	}
	for prefix, change := range im.codes {
		if change.deleted {
			delete(rows, prefix)
		} else {
			put(prefix, change.value)
		}
	}
	prefixes := slices.Sorted(maps.Keys(rows))

	// What one prefix of a rate center has, the others take where they lack it.
	shared := map[center]row{}
	for _, prefix := range prefixes {
		if r := rows[prefix]; r.name != "" {
			known := shared[r.center]
			if r.localArea != r.area() {
				known.localArea = cmp.Or(known.localArea, r.localArea)
			}
			known.lata, known.mta = cmp.Or(known.lata, r.lata), cmp.Or(known.mta, r.mta)
			shared[r.center] = known
		}
	}
	for _, prefix := range prefixes {
		r := rows[prefix]
		known := shared[r.center]
		if listed := im.centers[r.center]; !listed.deleted {
			r.lata, r.mta = cmp.Or(r.lata, listed.value.lata), cmp.Or(listed.value.mta, r.mta)
		}
		if code := rows[prefix[:min(6, len(prefix))]]; len(prefix) == 7 && code.state == r.state && (code.name == "" || r.name == "") {
			known = code
		}
		if r.localArea == r.area() {
			r.localArea = ""
		}
		r.lata, r.mta, r.localArea = cmp.Or(r.lata, known.lata), cmp.Or(r.mta, known.mta), cmp.Or(r.localArea, known.localArea, r.area())
		rows[prefix] = r
	}
	return rows
}

// hasPrefixes reports whether the files say anything that belongs in numbering.csv.
func (im *Import) hasPrefixes() bool { return len(im.public)+len(im.codes)+len(im.centers) > 0 }
