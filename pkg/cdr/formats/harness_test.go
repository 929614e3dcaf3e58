package formats_test

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"tollgate.example/tollgate/pkg/cdr"
	"tollgate.example/tollgate/pkg/cdr/formats"
	"tollgate.example/tollgate/pkg/fault"
)

// found is a Sink that keeps everything.
type found struct {
	records           []cdr.Record
	halves            []formats.Half
	rejects, warnings []string
	formats.Result
	err error
}

func (f *found) Record(_ int64, r *cdr.Record) error {
	f.records = append(f.records, *r)
	return nil
}

func (f *found) Half(h formats.Half) error {
	f.halves = append(f.halves, h)
	return nil
}

// pair turns the halves into records and rejects.
func (f *found) pair() {
	for len(f.halves) > 0 {
		key := f.halves[0].Key
		group := slices.DeleteFunc(slices.Clone(f.halves), func(h formats.Half) bool { return h.Key != key })
		f.halves = slices.DeleteFunc(f.halves, func(h formats.Half) bool { return h.Key == key })
		for _, m := range formats.Pair(group) {
			for _, i := range m.Halves {
				if !m.Whole {
					f.rejects = append(f.rejects, group[i].Alone().Error())
				} else if group[i].Kind != formats.Start {
					f.records = append(f.records, m.Record)
				}
			}
		}
	}
}

func (f *found) Reject(why fault.Fault, _ string) error {
	f.rejects = append(f.rejects, why.Error())
	return nil
}

func (f *found) Warn(why fault.Fault) { f.warnings = append(f.warnings, why.Error()) }

var newYork, _ = time.LoadLocation("America/New_York")

func options() formats.Options {
	return formats.Options{Name: "f", Switch: "TNDMWVAA01T", PairAll: true, Zone: func(string) *time.Location { return newYork }}
}

func readFrom(r io.Reader, opts formats.Options) *found {
	f := &found{}
	f.Result, f.err = formats.Read(r, opts, f)
	f.pair()
	return f
}

func read(input string) *found { return readFrom(strings.NewReader(input), options()) }

// brief shows a record as its seizure in UTC, its ringing and talking, and the other fields that are set.
func brief(r cdr.Record) string {
	length := func(from, to cdr.Instant) time.Duration { return time.Duration(to-from) * time.Millisecond }
	s := r.SeizedAt.Time().Format("01-02 15:04:05.999")
	if r.Answered() {
		s += fmt.Sprintf(" %v+%v", length(r.SeizedAt, r.AnsweredAt), length(r.AnsweredAt, r.ReleasedAt))
	} else {
		s += fmt.Sprintf(" %v unanswered", length(r.SeizedAt, r.ReleasedAt))
	}
	for _, field := range [][2]string{
		{"from", r.Calling}, {"to", r.Called}, {"lrn", r.LRN}, {"jip", r.JIP}, {"charge", r.ChargeNumber},
		{"in", r.Ingress}, {"out", r.Egress}, {"cic", r.CIC}, {"oli", r.OLI}, {"cause", strings.TrimPrefix(fmt.Sprint(r.Cause), "0")},
	} {
		if field[1] != "" {
			s += " " + field[0] + "=" + field[1]
		}
	}
	if r.TollFreeQuery || r.LNPQuery {
		s += " queried"
	}
	return s
}

// calls counts the records that are not duplicates.
func (f *found) calls() int {
	seen := map[string]bool{}
	for _, r := range f.records {
		seen[fmt.Sprint(r.Switch, r.CallID, r.SeizedAt)] = true
	}
	return len(seen)
}

// An example is an input and what must come of it.
type example struct {
	name, input string
	format      string
	layout      *formats.Layout
	want        []string // in brief
	duplicates  int
	// These are parts of the messages.
	rejects       []string
	warning, stop string
}

func check(t *testing.T, examples []example) {
	t.Helper()
	for _, e := range examples {
		t.Run(e.name, func(t *testing.T) {
			opts := options()
			if opts.Format = e.format; e.layout != nil {
				var faults fault.List
				if opts.Mapping, faults = formats.NewMapping(e.format, *e.layout); faults != nil {
					t.Fatal(faults)
				}
			}
			f := readFrom(strings.NewReader(e.input), opts)
			var got []string
			for _, r := range f.records {
				got = append(got, brief(r))
			}
			if !slices.Equal(got, e.want) {
				t.Errorf("records:\n%s\nwant:\n%s", strings.Join(got, "\n"), strings.Join(e.want, "\n"))
			}
			if got := len(f.records) - f.calls(); got != e.duplicates {
				t.Errorf("%d duplicates, want %d", got, e.duplicates)
			}
			if !slices.EqualFunc(f.rejects, e.rejects, strings.Contains) {
				t.Errorf("rejected %q, want %q", f.rejects, e.rejects)
			}
			if !strings.Contains(strings.Join(f.warnings, "\n"), e.warning) {
				t.Errorf("warned %q, want %q", f.warnings, e.warning)
			}
			if (f.err != nil) != (e.stop != "") || f.err != nil && !strings.Contains(f.err.Error(), e.stop) {
				t.Errorf("stopped with %v, want %q", f.err, e.stop)
			}
		})
	}
}

func lines(each ...string) string { return strings.Join(each, "\n") + "\n" }

// sameCall returns, by file name, one call as each format writes it.
func sameCall(t testing.TB) map[string]string {
	names, _ := filepath.Glob("testdata/same_call/*")
	files := map[string]string{}
	for _, name := range names {
		data, err := os.ReadFile(name)
		if err != nil {
			t.Fatal(err)
		}
		files[filepath.Base(name)] = string(data)
	}
	if len(files) == 0 {
		t.Fatal("no fixtures")
	}
	return files
}
