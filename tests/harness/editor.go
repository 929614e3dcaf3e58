package harness

import (
	"cmp"
	"encoding/csv"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
	"time"

	"tollgate.example/tollgate/internal/files/safefile"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/carrier"
)

// An Editor makes random, sound edits to a carrier folder whose sheets have start and end columns.
type Editor struct {
	dir    string
	random *rand.Rand
}

// NewEditor returns an editor of the folder in dir.
func NewEditor(dir string, random *rand.Rand) *Editor { return &Editor{dir, random} }

// editable lists the cells that an edit may give the value of another row's.
var editable = []struct{ file, column string }{
	{"trunk_groups.csv", "customer"}, {"trunk_groups.csv", "far_end"}, {"trunk_groups.csv", "billing_percent"},
	{"trunk_groups.csv", "intermediate"}, {"trunk_groups.csv", "id"},
	{"offices.csv", "owner"}, {"offices.csv", "v"}, {"offices.csv", "home_npa"},
	{"customers.csv", "kind"}, {"customers.csv", "cics"},
	{"numbering.csv", "state"}, {"numbering.csv", "lata"}, {"numbering.csv", "local_area"}, {"numbering.csv", "mta"},
}

const interstateFile = "tariffs/example-interstate.yaml"

// Edit changes one thing from a day on, or for all time if that is zero, and says what.
func (e *Editor) Edit(t testing.TB, from calendar.Date) (what string) {
	t.Helper()
	for {
		var file, text string
		if e.random.IntN(8) == 0 {
			file = interstateFile
			text, what = e.addRate(Read(t, e.dir, file), from)
		} else {
			cell := editable[e.random.IntN(len(editable))]
			file = cell.file
			text, what = e.editRow(t, Read(t, e.dir, file), cell.column, from)
		}
		if text != "" && e.sound(t, file, text) {
			replace(t, filepath.Join(e.dir, file), text)
			return fmt.Sprintf("%s from %s: %s", file, cmp.Or(from.String(), "the start"), what)
		}
	}
}

func (e *Editor) addRate(text string, from calendar.Date) (edited, what string) {
	from = cmp.Or(from, calendar.On(2022, time.January, 1)+calendar.Date(e.random.IntN(365)))
	what = fmt.Sprintf(`{element: transport_facility, rate: 0.000%03d, from: %s, section: "9"}`, 1+e.random.IntN(999), from)
	return text + "  - " + what + "\n", what
}

// editRow returns no text if the row that it picked cannot be changed from that day.
func (e *Editor) editRow(t testing.TB, text, column string, from calendar.Date) (edited, what string) {
	rows, err := csv.NewReader(strings.NewReader(text)).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	at, start, end := slices.Index(rows[0], column), slices.Index(rows[0], "start"), slices.Index(rows[0], "end")
	i, value := 1+e.random.IntN(len(rows)-1), rows[1+e.random.IntN(len(rows)-1)][at]
	// Most numbers in the calls are in the area code of the company's own offices.
	for rows[0][0] == "prefix" && !strings.HasPrefix(rows[i][0], "804") && e.random.IntN(20) > 0 {
		i = 1 + e.random.IntN(len(rows)-1)
	}
	row := rows[i]
	if row[at] == value || from != 0 && (row[start] >= from.String() || row[end] != "" && row[end] < from.String()) {
		return "", ""
	}
	what = fmt.Sprintf("%s of %s is now %q", column, row, value)
	if from != 0 {
		row = slices.Clone(row)
		rows[i][end], row[start] = (from - 1).String(), from.String()
		rows = append(rows, row)
	}
	row[at] = value
	var out strings.Builder
	if err := csv.NewWriter(&out).WriteAll(rows); err != nil {
		t.Fatal(err)
	}
	return out.String(), what
}

func (e *Editor) sound(t testing.TB, file, text string) bool {
	trial := e.files(t)
	trial[file].Data = []byte(text)
	_, err := carrier.Load(trial)
	return err == nil
}

func (e *Editor) files(t testing.TB) fstest.MapFS {
	files := fstest.MapFS{}
	err := fs.WalkDir(os.DirFS(e.dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			files[name] = &fstest.MapFile{Data: []byte(Read(t, e.dir, name))}
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return files
}

// CopyTo brings a copy of the folder up to date.
func (e *Editor) CopyTo(t testing.TB, dir string) {
	t.Helper()
	for name, file := range e.files(t) {
		if text := string(file.Data); Read(t, dir, name) != text {
			replace(t, filepath.Join(dir, name), text)
		}
	}
}

// replace never lets a reader see half of the file.
func replace(t testing.TB, path, text string) {
	t.Helper()
	if err := safefile.Write(path, 0o644, []byte(text)); err != nil {
		t.Fatal(err)
	}
}
