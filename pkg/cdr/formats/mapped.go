package formats

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"tollgate.example/tollgate/internal/files/text"
	"tollgate.example/tollgate/pkg/cdr"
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

// mappedTimes works out the instants that the file lacks from the lengths that it has.
// It returns the seizure that a wrong duration would have given, if any.
func (s *source) mappedTimes(at func(place) string) (former cdr.Instant) {
	m, r := s.opts.Mapping, &s.record
	has := func(column int) bool { return m.fields[column] != nil }
	ring := s.mappedLength(colRing, at)
	t := times{
		seized: s.mappedStamp(colSeized, at), answered: s.mappedStamp(colAnswered, at), released: s.mappedStamp(colReleased, at),
	}
	t.duration, t.billable = s.lengthBeside(&t, colDuration, at), s.lengthBeside(&t, colBillable, at)
	answered := t.answered.at != 0
	switch {
	case m.answered != nil:
		answered = holds(m.answered, at)
	case has(colAnswered):
	case has(colBillable):
		answered = t.billable.ms > 0
	default:
		answered = ring.known
	}
	if !answered {
		t.answered = stamp{}
	}
	s.setTimes(t)
	whole := cmp.Or(t.duration, length{ring.ms + t.billable.ms, t.billable.known || !answered && has(colBillable)})
	switch {
	case has(colReleased):
	case r.Answered() && t.billable.known:
		r.ReleasedAt = r.AnsweredAt + t.billable.ms
	case whole.known && cmp.Or(r.SeizedAt, r.AnsweredAt) != 0:
		r.ReleasedAt = cmp.Or(r.SeizedAt, r.AnsweredAt) + whole.ms
	}
	switch {
	case has(colSeized) || r.ReleasedAt == 0:
	case whole.known && has(colReleased) && r.Answered() && r.AnsweredAt <= r.ReleasedAt:
		former = s.seizeBeforeAnswer(&t, ring, whole)
	case whole.known:
		r.SeizedAt = r.ReleasedAt - whole.ms
	default:
		r.SeizedAt = cmp.Or(r.AnsweredAt, r.ReleasedAt) - ring.ms
	}
	switch {
	case !answered || r.Answered():
	case t.billable.known && has(colSeized) && has(colReleased) && t.billable.ms > r.ReleasedAt-r.SeizedAt+mostDrift:
		s.distrust(&t)
		r.AnsweredAt = r.SeizedAt + ring.ms
	case t.billable.known:
		r.AnsweredAt = r.ReleasedAt - t.billable.ms
		if r.SeizedAt != 0 && r.ReleasedAt >= r.SeizedAt {
			s.keepBillable(t.billable.ms) // a length that was rounded up can pass the stamps
		}
	case has(colAnswered):
		s.fail("answered_at", "is empty, though the call was answered", "check the mapping")
	default:
		r.AnsweredAt = r.SeizedAt + ring.ms
	}
	return former
}

// seizeBeforeAnswer works out the seizure of a call that has stamps for its answer and its release, from its whole length.
// If that is not believable the stamps decide, and it returns the seizure that the length would have given.
func (s *source) seizeBeforeAnswer(t *times, ring, whole length) (former cdr.Instant) {
	r := &s.record
	talk, counted := r.ReleasedAt-r.AnsweredAt, r.ReleasedAt-whole.ms
	// Where the billable seconds fit the stamps, the unit is right, and a longer duration is ringing.
	longRing := t.billable.known && !ring.known && whole.ms > talk && s.believable(t, talk-t.billable.ms)
	if longRing || s.believable(t, ring.ms+talk-whole.ms) {
		r.SeizedAt, r.AnsweredAt = counted, max(counted, r.AnsweredAt)
		return 0
	}
	s.distrust(t)
	r.SeizedAt = r.AnsweredAt - ring.ms
	if counted > r.AnsweredAt || counted < cdr.Earliest {
		return 0 // no call was ever stored with that seizure
	}
	return counted
}

func (s *source) mappedStamp(column int, at func(place) string) stamp {
	m, field := s.opts.Mapping, mappedNames[column]
	value := m.value(column, at)
	if absent(value) || strings.Trim(value, "0 ") == "" {
		return stamp{}
	}
	if power, ok := unixPowers[m.timeFormat]; ok {
		return s.unix(field, value, power)
	}
	if m.timePattern == nil {
		return s.stamp(field, value)
	}
	found := m.timePattern.FindStringSubmatch(value)
	if found == nil {
		s.fail(field, fault.Quote(value)+" is not in the form "+m.timeFormat, "check the mapping's time_format")
		return stamp{}
	}
	part := func(name string) string {
		if i := m.timePattern.SubexpIndex(name); i >= 0 {
			return found[i]
		}
		return "0"
	}
	year := part("year")
	if len(year) == 2 {
		year = "20" + year
	}
	return s.stamp(field, year+"-"+part("month")+"-"+part("day")+" "+part("hour")+":"+part("minute")+":"+part("second")+"."+part("fraction"))
}

func (s *source) mappedLength(column int, at func(place) string) length {
	m := s.opts.Mapping
	value := m.value(column, at)
	if value == "" {
		return length{}
	}
	parts, power := strings.Split(value, ":"), m.power
	if n := len(value); m.minutesFirst && n > 3 {
		parts = []string{value[:n-3], value[n-3:n-1] + "." + value[n-1:]}
	}
	if len(parts) > 1 {
		power = 0
	}
	sum := length{known: len(parts) <= 3 && (!m.minutesFirst || len(parts) == 2)}
	for _, part := range parts {
		l := counted(part, power)
		sum = length{sum.ms*60 + l.ms, sum.known && l.known}
	}
	if !sum.known {
		s.fail(mappedNames[column], fault.Quote(value)+" is not a length of time", "check the mapping")
	}
	return sum
}

// lengthBeside is mappedLength for a length that stamps may outrank. A number that no call can have, such as a count of
// microseconds or a negative Unix time, is then as wrong as any other, and does not cost the call.
func (s *source) lengthBeside(t *times, column int, at func(place) string) length {
	m := s.opts.Mapping
	digits, negative := strings.CutPrefix(m.value(column, at), "-")
	ms, isNumber := scaled(digits, m.power)
	// Where nothing else says whether the call was answered, a negative length does not either.
	answerKnown := m.fields[colAnswered] != nil || m.answered != nil
	impossible := isNumber && ms >= longestCount && !negative || isNumber && negative && answerKnown
	stamped := t.released.at != 0 && (t.seized.at != 0 || t.answered.at != 0 && m.answered == nil)
	if impossible && stamped && !m.minutesFirst {
		return length{longestCount, true}
	}
	return s.mappedLength(column, at)
}
