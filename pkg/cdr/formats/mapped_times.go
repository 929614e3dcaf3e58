package formats

import (
	"cmp"
	"strings"

	"tollgate.example/tollgate/pkg/cdr"
	"tollgate.example/tollgate/pkg/fault"
)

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
	case r.Answered() && t.billable.known && t.duration.known && t.billable.ms > t.duration.ms+mostDrift:
		s.fail("billable", "is over two minutes longer than the duration, and no time of release says which is right", "check the mapping's places")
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
	if r.Answered() && ring.ms > longestRinging && r.AnsweredAt-r.SeizedAt > longestRinging {
		s.warn("ring", "a call rang for over ten minutes, which no network allows", "check the mapping's duration_unit")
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
