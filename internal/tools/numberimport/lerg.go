package numberimport

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"maps"
	"regexp"
	"slices"
	"strings"
	"time"

	"tollgate.example/tollgate/internal/files/text"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/fault"
	"tollgate.example/tollgate/pkg/numbering"
)

// Positions gives the first and last byte, from 1, of each field that is read, as "lerg6.state".
type Positions map[string][2]int

// The usual positions come from a public description, not from the LERG's specification.
var usualPositions = Positions{
	"lerg6.lata": {1, 5}, "lerg6.status": {26, 26}, "lerg6.effective": {27, 32},
	"lerg6.npa": {33, 35}, "lerg6.nxx": {36, 38}, "lerg6.block": {39, 39},
	"lerg6.state": {78, 79}, "lerg6.rate_center": {80, 89}, "lerg6.rate_center_lata": {128, 132},

	"lerg7.status": {26, 26}, "lerg7.effective": {27, 32},
	"lerg7.clli": {33, 43}, "lerg7.v": {58, 62}, "lerg7.h": {63, 67},

	"lerg8.lata": {1, 5}, "lerg8.status": {26, 26}, "lerg8.effective": {27, 32},
	"lerg8.state": {33, 34}, "lerg8.rate_center": {35, 44}, "lerg8.mta": {146, 147},
}

// ParsePositions changes the usual positions by settings such as lerg6.state=78-79.
func ParsePositions(settings []string) (Positions, error) {
	positions := maps.Clone(usualPositions)
	for _, setting := range settings {
		field, span, _ := strings.Cut(strings.ToLower(setting), "=")
		if _, ok := positions[field]; !ok {
			return nil, fmt.Errorf("%q is not a field; use one of %s", field, strings.Join(slices.Sorted(maps.Keys(positions)), ", "))
		}
		if text.Digits(span) {
			span += "-" + span
		}
		var from, to int
		if _, err := fmt.Sscanf(span+"\n", "%d-%d\n", &from, &to); err != nil || from < 1 || to < from {
			return nil, fmt.Errorf("%q has no range of bytes; write it like lerg6.state=78-79", setting)
		}
		positions[field] = [2]int{from, to}
	}
	return positions, nil
}

var (
	lergName   = regexp.MustCompile(`(?i)lerg[ _-]?0?([678])([ _-]?sha)?`)
	lergWidths = map[int]string{170: "lerg6", 312: "lerg7", 172: "lerg8", 448: "lerg7sha"}
	clli       = regexp.MustCompile(`^[A-Z][A-Z0-9 -]{10}$`)
)

// recognizeLERG goes by the file's name, or else the length of its records.
func recognizeLERG(name, head string) string {
	if m := lergName.FindStringSubmatch(name); m != nil {
		return "lerg" + m[1] + text.Name(m[2])
	}
	first, _, _ := strings.Cut(head, "\n")
	return lergWidths[len(strings.TrimRight(first, "\r"))]
}

// dated keeps, for each key, the change with the latest effective date.
type dated[K comparable, V any] map[K]change[V]

type change[V any] struct {
	value     V
	effective calendar.Date
	deleted   bool
}

func (d dated[K, V]) put(key K, value V, r *record) {
	if old, ok := d[key]; !ok || r.effective > old.effective || r.effective == old.effective && old.deleted {
		d[key] = change[V]{value, r.effective, r.deleted}
	}
}

// A record is one line of an extract.
type record struct {
	*Import
	kind, line string
	effective  calendar.Date
	deleted    bool
	wrong      *fault.Fault
}

func (r *record) text(field string) string {
	at := r.positions[r.kind+"."+field]
	return strings.Clone(strings.ToUpper(text.UTF8(strings.TrimSpace(r.line[min(at[0]-1, len(r.line)):min(at[1], len(r.line))]))))
}

// check returns a field, and notes a fault if it is not what it should be.
func (r *record) check(field, what string, ok func(string) bool) string {
	value := r.text(field)
	if !ok(value) && r.wrong == nil {
		at := r.positions[r.kind+"."+field]
		r.wrong = &fault.Fault{Field: field, Problem: fmt.Sprintf("%s at bytes %d-%d is not %s", fault.Quote(value), at[0], at[1], what),
			Fix: "if it stands elsewhere, say where with --position " + r.kind + "." + field + "=FROM-TO"}
	}
	return value
}

func (r *record) number(field string) string {
	return r.check(field, "a number", func(s string) bool { return s == "" || text.Digits(s) })
}

// lata leaves off the two digits that name a part of a LATA.
func (r *record) lata(field string) string {
	lata := r.number(field)
	if len(lata) == 5 && strings.HasPrefix(lata, "00") {
		return lata[2:]
	}
	return lata[:min(3, len(lata))]
}

func (r *record) center() center {
	letters := func(s string) bool { return s == "" || len(s) == 2 && s[0]-'A' < 26 && s[1]-'A' < 26 }
	state := r.check("state", "a state", letters)
	return center{cmp.Or(territories[state], state), r.text("rate_center")}
}

func (im *Import) readLERG(lines *text.Lines, name, kind string, tally *tally) {
	read := map[string]func(*record) bool{"lerg6": (*record).code, "lerg7": (*record).office, "lerg8": (*record).rateCenter}[kind]
	if read == nil {
		im.Notes = append(im.Notes, name+": homing arrangements are not needed; trunk_groups.csv says what is joined to what")
		return
	}
	const mostFaults = 100
	lines.Raw = true
	for faults := 0; faults < mostFaults; {
		line, err := lines.Next()
		if err != nil {
			if !errors.Is(err, io.EOF) {
				im.Faults.Add(fault.Fault{File: name, Line: lines.Line, Problem: "cannot be read further: " + err.Error()})
			}
			return
		}
		if strings.TrimSpace(line) == "" {
			continue
		}
		r := &record{Import: im, kind: kind, line: line}
		switch used := r.inEffect() && read(r); {
		case r.wrong != nil:
			faults++
			r.wrong.File, r.wrong.Line = name, lines.Line
			im.Faults.Add(*r.wrong)
		case used:
			tally.used++
		default:
			tally.left++
		}
	}
	im.Faults.Add(fault.Fault{File: name, Line: lines.Line, Problem: fmt.Sprintf("has %d faults by here, so the rest was not read", mostFaults), Fix: "check the positions"})
}

// inEffect reads the status. A record with none is current; one that is to be established (E),
// modified (M) or deleted (D) counts from its date.
func (r *record) inEffect() bool {
	status := r.check("status", "blank, E, M or D", func(s string) bool { return slices.Contains([]string{"", "E", "M", "D"}, s) })
	if r.deleted = status == "D"; status != "" {
		r.check("effective", "a date as mmddyy", func(s string) bool {
			day, err := time.Parse("010206", s)
			r.effective = calendar.Of(day)
			return err == nil
		})
	}
	return r.wrong == nil && r.effective <= r.asOf
}

func (r *record) code() bool {
	code := func(s string) bool { return len(s) == 3 && text.Digits(s) }
	prefix := r.check("npa", "an area code", code) + r.check("nxx", "an office code", code)
	if block := r.check("block", "A or a digit", func(s string) bool { return s == "A" || len(s) == 1 && text.Digits(s) }); block != "A" {
		prefix += block
	}
	// The LATA at the start of the record is the switch's, which may be another.
	place := row{center: r.center(), lata: cmp.Or(r.lata("rate_center_lata"), r.lata("lata"))}
	if r.wrong != nil || !numbering.IsState(place.state) {
		return false
	}
	r.codes.put(prefix, place, r)
	return true
}

func (r *record) office() bool {
	name, at := r.check("clli", "a CLLI", clli.MatchString), [2]string{strings.TrimLeft(r.number("v"), "0"), strings.TrimLeft(r.number("h"), "0")}
	if r.wrong != nil || at[0] == "" || at[1] == "" {
		return false
	}
	r.coordinates.put(name, at, r)
	return true
}

func (r *record) rateCenter() bool {
	place := row{center: r.center(), lata: r.lata("lata"), mta: strings.TrimLeft(r.number("mta"), "0")}
	if r.wrong != nil || !numbering.IsState(place.state) || place.name == "" {
		return false
	}
	r.centers.put(place.center, place, r)
	return true
}
