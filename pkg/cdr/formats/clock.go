package formats

import (
	"strings"
	"time"

	"tollgate.example/tollgate/pkg/cdr"
)

// times is what a record says about when its call happened.
type times struct {
	seized, answered, released stamp
	// duration runs from seizure to release, and billable from answer to release.
	duration, billable length
}

// slack is how far a counted length can be from its stamps by rounding alone.
const slack = 2 * second

// setTimes gives the record its three instants. Its switch must be set.
func (s *source) setTimes(t times) {
	r := &s.record
	r.SeizedAt, r.AnsweredAt, r.ReleasedAt = t.seized.at, t.answered.at, t.released.at
	if t.seized.local || t.answered.local || t.released.local {
		s.place(&t, s.zone())
	}
	coarse := t.seized.coarse || t.answered.coarse || t.released.coarse
	if coarse && !t.duration.known {
		s.fail("seized_at", "the times are cut to the minute, as by a spreadsheet, so the call's length is lost",
			"use the switch's own file, or save the times with their seconds")
	}
	if r.SeizedAt == 0 || r.ReleasedAt == 0 {
		return
	}
	if t.duration.known {
		switch off := r.ReleasedAt - r.SeizedAt - t.duration.ms; {
		case coarse:
			s.warn("", "the times are cut to the minute, as by a spreadsheet, so calls start on the minute and take their lengths from the duration columns",
				"use the switch's own file if you have it, and never both")
			r.ReleasedAt = r.SeizedAt + t.duration.ms
		case abs(abs(off)-hour) <= slack:
			s.warn("", "a call's times are an hour off its duration, so the duration is used", "check the switch's time zone")
			r.ReleasedAt = r.SeizedAt + t.duration.ms
		}
	}
	if r.Answered() && t.billable.known && r.ReleasedAt >= r.SeizedAt {
		s.keepBillable(t.billable.ms, coarse)
	}
}

// keepBillable moves the answer so that the call is as long as the switch counted,
// which stamps in whole seconds can miss by one.
func (s *source) keepBillable(billable cdr.Instant, coarse bool) {
	r := &s.record
	if !coarse && abs(r.ReleasedAt-r.AnsweredAt-billable) > slack {
		s.warn("", "a call's billable seconds differ from its times; they are used where they fit between seizure and release", "check the switch's clock")
	}
	if billable <= r.ReleasedAt-r.SeizedAt+slack {
		r.ReleasedAt = max(r.ReleasedAt, r.SeizedAt+billable)
		r.AnsweredAt = r.ReleasedAt - billable
	}
}

func abs(n cdr.Instant) cdr.Instant { return max(n, -n) }

// givenZone is the zone of the record's switch, or nil.
func (s *source) givenZone() *time.Location {
	if s.opts.Zone == nil {
		return nil
	}
	return s.opts.Zone(strings.ToUpper(s.record.Switch))
}

func (s *source) zone() *time.Location {
	if zone := s.givenZone(); zone != nil {
		return zone
	}
	s.warn("", "the times have no zone, so they are read as UTC", "give the switch's with --time-zone")
	return time.UTC
}

// place puts local stamps in a zone.
//
// A time in the repeated hour has two readings. Those are taken that put the stamps in order and
// come nearest the counted duration or, with none, make the shortest call; of equals, the earlier.
// A time in the skipped hour shows a clock that did not change, so the whole call keeps the offset
// from before the change.
func (s *source) place(t *times, zone *time.Location) {
	r := &s.record
	stamps := [...]stamp{t.seized, t.answered, t.released}
	into := [...]*cdr.Instant{&r.SeizedAt, &r.AnsweredAt, &r.ReleasedAt}
	var readings [3][2]cdr.Instant
	for i, st := range stamps {
		var exists bool
		if readings[i], exists = st.readings(zone); exists {
			continue
		}
		s.warn("", "a time falls in the hour that the clocks skipped, so its call is read in standard time", "check the switch's time zone")
		for j, other := range stamps {
			if other.local {
				*into[j] = other.at - offsetAt(st.at-day, zone)
			}
		}
		return
	}
	var best cdr.Instant
	for choice := range 8 {
		seized, answered, released := readings[0][choice>>2], readings[1][choice>>1&1], readings[2][choice&1]
		cost := abs(released - seized - t.duration.ms)
		if answered != 0 && t.billable.known {
			cost += abs(released - answered - t.billable.ms)
		}
		if released < seized || answered != 0 && (answered < seized || answered > released) {
			cost += 365 * day
		}
		if choice == 0 || cost < best {
			best, r.SeizedAt, r.AnsweredAt, r.ReleasedAt = cost, seized, answered, released
		}
	}
}

// readings returns the earlier and the later instant that a stamp can mean, which are nearly always the same.
func (st stamp) readings(zone *time.Location) (both [2]cdr.Instant, exists bool) {
	if !st.local {
		return [2]cdr.Instant{st.at, st.at}, true
	}
	before, after := offsetAt(st.at-day, zone), offsetAt(st.at+day, zone)
	early, late := st.at-before, st.at-after
	if before == after {
		return [2]cdr.Instant{early, early}, true
	}
	earlyFits, lateFits := offsetAt(early, zone) == before, offsetAt(late, zone) == after
	switch {
	case !lateFits:
		late = early
	case !earlyFits:
		early = late
	}
	return [2]cdr.Instant{early, late}, earlyFits || lateFits
}

func offsetAt(at cdr.Instant, zone *time.Location) cdr.Instant {
	_, seconds := at.Time().In(zone).Zone()
	return cdr.Instant(seconds) * second
}
