package formats

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"tollgate.example/tollgate/internal/files/text"
	"tollgate.example/tollgate/pkg/fault"
)

// value joins what stands at a field's places.
func (m *Mapping) value(column int, at func(place) string) string { return join(m.fields[column], at) }

func join(places []place, at func(place) string) (joined string) {
	for _, p := range places {
		if value := p.constant; value != "" {
			joined += " " + value
		} else if value = at(p); value != "" {
			joined += " " + value
		}
	}
	return strings.TrimPrefix(joined, " ")
}

func holds(conditions []condition, at func(place) string) bool {
	for _, c := range conditions {
		value := join(c.places, at)
		if !slices.ContainsFunc(c.values, func(want string) bool { return strings.EqualFold(want, value) }) {
			return false
		}
	}
	return true
}

func (s *source) column(p place) string { return s.cell(p.column) }

// overlay sets the fields, other than the call's identity and times, that the mapping has a place for.
// It also marks a record that the mapping does not take for a call.
func (s *source) overlay(at func(place) string) {
	m, r := s.opts.Mapping, &s.record
	if m == nil {
		return
	}
	s.unwanted = !holds(m.only, at)
	s.use.note(m, at)
	for column, into := range [...]*string{
		colCalling: &r.Calling, colCalled: &r.Called, colLRN: &r.LRN, colJIP: &r.JIP, colCharge: &r.ChargeNumber,
		colIngress: &r.Ingress, colEgress: &r.Egress, colCIC: &r.CIC, colOLI: &r.OLI, colContext: &r.Context,
	} {
		if into != nil {
			*into = cmp.Or(m.value(column, at), *into)
		}
	}
	r.Cause = cmp.Or(s.mappedCause(m.value(colCause, at)), r.Cause)
	r.TollFreeQuery = s.flag("toll_free_query", m.value(colTollFreeQuery, at))
	r.LNPQuery = s.flag("lnp_query", m.value(colLNPQuery, at))
}

func (s *source) mappedCause(value string) uint8 {
	if cause, ok := hangupCauses[value]; ok {
		return cause
	}
	if cause, ok := dispositions[value]; ok {
		return cause
	}
	digits, hex := strings.CutPrefix(strings.ToLower(value), "0x")
	if value == "" || !hex && !s.opts.Mapping.hexCauses {
		return s.decimalCause(value)
	}
	n, err := strconv.ParseUint(digits, 16, 8)
	if err != nil {
		s.fail("cause", fault.Quote(value)+" is not a Q.850 cause in hex", "check the mapping's cause_format")
	}
	return uint8(n)
}

// decimalCause points to cause_format where a cause looks like hex. Q.850 has no cause 10, which is the hex for a normal clearing.
func (s *source) decimalCause(value string) uint8 {
	const fix = "if the switch writes its causes in hex, as Cisco does, add cause_format: hex to the mapping"
	if value == "10" {
		s.warn("cause", "a call has the cause 10, which Q.850 does not assign", fix)
	}
	if len(value) <= 2 && !text.Digits(value) && switchCause(value, 16) != 0 {
		s.fail("cause", fault.Quote(value)+" is not a Q.850 cause", fix)
	}
	return s.cause(value)
}

// readMapped reads a file that only a mapping describes.
func readMapped(s *source) error {
	m := s.opts.Mapping
	if m == nil {
		return s.fault(0, "the format is mapping, but there is none", "add a mapping to the entry under sources in tollgate.yaml")
	}
	if m.fixed {
		return s.readFixed()
	}
	if s.next.Separator == 0 {
		head := s.lines.Peek(headBytes)
		if s.opts.Growing && int64(strings.Count(head, "\n")) <= m.skip {
			return s.lines.Err()
		}
		s.next.Separator = cmp.Or(m.separator, text.Separator(head))
	}
	var headings []string
	width, least := 0, 0
	for _, places := range m.fields {
		for _, p := range places {
			least = max(least, p.column)
		}
	}
	setHeader := func(header string) {
		headings, _ = text.Split(nil, header, s.next.Separator)
		for i, heading := range headings {
			headings[i] = text.Name(heading)
		}
		width, s.next.Header = len(headings), strings.Clone(header)
	}
	if s.next.Header != "" {
		setHeader(s.next.Header)
	}
	columns := map[string]int{}
	at := func(p place) string {
		if p.name != "" && columns[p.name] == 0 {
			columns[p.name] = slices.Index(headings, text.Name(p.name)) + 1
		}
		return s.cell(cmp.Or(p.column, columns[p.name]))
	}
	return s.eachRow(&width, func() error {
		switch {
		case s.line <= m.skip, s.text == s.next.Header:
			return nil
		case m.headings != nil && headings == nil:
			if err := s.checkMappedHeader(); err != nil {
				return err
			}
			setHeader(s.text)
			return nil
		case s.bad == nil && !holds(m.only, at):
			return s.skip()
		case len(s.cells) < max(least, width), width > 0 && !text.Blank(s.cells[width:]):
			return s.rejectWidth(fmt.Sprint(max(least, width), " are expected"))
		}
		return s.mappedRecord(at)
	})
}

// checkMappedHeader refuses a header that lacks a heading that the mapping names. It warns of a column
// that looks like a field that the mapping lacks, but no more than that: the mapping was written to choose.
func (s *source) checkMappedHeader() error {
	m := s.opts.Mapping
	read := map[int]bool{}
	for _, p := range slices.Concat(m.fields[:]...) {
		read[p.column] = true
	}
	for _, name := range m.headings {
		i := slices.IndexFunc(s.cells, func(heading string) bool { return text.Name(heading) == text.Name(name) })
		if i < 0 {
			return s.fault(s.line, "the header has no column "+fault.Quote(name)+", which the mapping names",
				orLike("check the mapping, and its skip", strings.ToLower(strings.ReplaceAll(name, " ", "_")), s.cells))
		}
		read[i+1] = true
	}
	// The switch, the id and the times can all be had without a column of their own.
	lacked := func(field int) bool { return field > colReleased && m.fields[field] == nil }
	for _, st := range straysIn(s.cells, func(column int) bool { return read[column] }, lacked) {
		s.warn("", st.problem(), "give its place in the mapping's fields")
	}
	return nil
}

func (s *source) readFixed() error {
	m, least := s.opts.Mapping, 0
	for _, column := range []int{colSeized, colAnswered, colReleased, colDuration, colBillable} {
		for _, p := range m.fields[column] {
			least = max(least, p.from)
		}
	}
	s.lines.Raw = true
	return s.eachLine(func(line string) error {
		at := func(p place) string {
			return text.UTF8(strings.TrimSpace(line[min(p.from-1, len(line)):min(p.to, len(line))]))
		}
		switch {
		case s.line <= m.skip || strings.TrimSpace(line) == "":
			return nil
		case !holds(m.only, at):
			return s.skip()
		case len(line) < least:
			return s.reject(fmt.Sprintf("has %d bytes, where the mapping needs %d", len(line), least), "check for a line cut short")
		}
		s.cells = append(s.cells[:0], strings.TrimSpace(line))
		return s.mappedRecord(at)
	})
}

func (s *source) mappedRecord(at func(place) string) error {
	m, r := s.opts.Mapping, &s.record
	if r.Switch = m.value(colSwitch, at); m.fields[colSwitch] == nil {
		if err := s.setSwitch(""); err != nil {
			return err
		}
	}
	if r.CallID = m.value(colCallID, at); m.fields[colCallID] == nil {
		r.CallID = digest(s.cells)
	}
	former := s.mappedTimes(at)
	s.overlay(at)
	if former != 0 && s.opts.PairAll {
		return s.deliverRedated(former)
	}
	return s.deliver()
}
