package formats

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"

	"tollgate.example/tollgate/pkg/cdr"
	"tollgate.example/tollgate/pkg/fault"
)

// times is what a record says about when its call happened.
type times struct {
	seized, answered, released stamp
	// duration runs from seizure to release, and billable from answer to release.
	duration, billable length
	// answerLost says that the call was answered, but that answered is only a stand-in.
	answerLost bool
}

func (t *times) local() bool { return t.seized.local || t.answered.local || t.released.local }

func (t *times) coarse() bool { return t.seized.coarse || t.answered.coarse || t.released.coarse }

const (
	// slack is how far a counted length can be from its stamps by rounding alone.
	slack = 2 * second
	// mostDrift is how far it can be from them and still be believed.
	mostDrift = 2 * minute
)

// setTimes gives the record its three instants. Its switch must be set.
func (s *source) setTimes(t times) {
	r := &s.record
	r.SeizedAt, r.AnsweredAt, r.ReleasedAt = t.seized.at, t.answered.at, t.released.at
	if t.local() {
		zone := s.zone()
		s.place(&t, zone)
		s.doubtLabel(cmp.Or(t.released.label, t.answered.label, t.seized.label), zone)
	}
	if t.coarse() && !t.duration.known {
		s.failCoarse()
	}
	if r.SeizedAt == 0 || r.ReleasedAt == 0 {
		return
	}
	recounted := t.duration.known && s.keepDuration(&t)
	if !r.Answered() || !t.billable.known || r.ReleasedAt < r.SeizedAt {
		return
	}
	off := r.ReleasedAt - r.AnsweredAt - t.billable.ms
	if !t.answerLost && !recounted && !s.believable(&t, off) {
		s.distrust(&t)
		return
	}
	if !t.coarse() && abs(off) > slack {
		s.warn("", "a call's billable seconds differ from its times; they are used where they fit between seizure and release",
			"check the switch's clock")
	}
	s.keepBillable(t.billable.ms)
}

// keepDuration ends the call by its counted duration where its stamps cannot be right, and reports whether they were an hour off.
func (s *source) keepDuration(t *times) (recounted bool) {
	r := &s.record
	off := r.ReleasedAt - r.SeizedAt - t.duration.ms
	backwards := r.ReleasedAt < r.SeizedAt && abs(off+hour) <= slack
	switch {
	case !backwards && !s.believable(t, off):
		s.distrust(t)
		return false
	case t.coarse():
		s.warn("", "the times are cut to the minute, as by a spreadsheet, so calls start on the minute "+
			"and take their lengths from the duration columns", "use the switch's own file if you have it, and never both")
	case abs(off) > mostDrift:
		s.warn("", "a call's times are an hour off its duration, so the duration is used", "check the switch's time zone")
	default:
		return false
	}
	r.ReleasedAt = r.SeizedAt + t.duration.ms
	return abs(off) > mostDrift
}

// believable reports whether a counted length can be right, given how far it is off its stamps.
func (s *source) believable(t *times, off cdr.Instant) bool {
	leeway := slack
	if t.coarse() {
		leeway = mostDrift
	}
	return abs(off) <= mostDrift || abs(abs(off)-hour) <= leeway && s.nearClockChange(t)
}

// distrust tells of a length that is not believable, and so leaves the stamps to decide.
func (s *source) distrust(t *times) {
	if t.coarse() {
		s.failCoarse()
		return
	}
	s.warn("", "a call's duration is over two minutes from its times, so the times are used",
		"check the unit of the duration, and the switch's clock")
}

func (s *source) failCoarse() {
	s.fail("seized_at", "the times are cut to the minute, as by a spreadsheet, so the call's length is lost",
		"use the switch's own file, or save the times with their seconds")
}

// nearClockChange reports whether local stamps are within hours of a change to or from daylight time.
// The switch may not be in the zone that it is said to be in, so the changes of the US and of Europe count too.
func (s *source) nearClockChange(t *times) bool {
	if !t.local() {
		return false
	}
	began := cmp.Or(t.seized.at, t.answered.at)
	from, to := min(began, t.released.at)-3*hour, max(began, t.released.at)+3*hour
	return slices.ContainsFunc([]*time.Location{s.givenZone(), usZones()["Eastern(US)"], london()}, func(zone *time.Location) bool {
		if zone == nil {
			return false
		}
		offset := offsetAt(from, zone)
		return offsetAt(from-offset, zone) != offsetAt(to-offset, zone)
	})
}

var london = sync.OnceValue(func() *time.Location {
	zone, _ := time.LoadLocation("Europe/London") // without it, the other zones serve
	return zone
})

// doubtLabel warns of a zone's label that was not understood, unless it agrees with the zone that was used.
// A label is free text, and GMT+4 means east of Greenwich to some and west to others.
func (s *source) doubtLabel(label string, zone *time.Location) {
	if label == "" {
		return
	}
	name, offset := cmp.Or(s.record.ReleasedAt, s.record.AnsweredAt).Time().In(zone).Zone()
	if label == name || label == fmt.Sprintf("GMT%+d", offset/3600) || label == fmt.Sprintf("UTC%+d", offset/3600) {
		return
	}
	s.warn("", "a time has a zone label that is not read, so the time is taken to be in "+zone.String(),
		"give the zone that "+fault.Quote(label)+" stands for as the source's time_zone, with ignore_zone_labels, or by --time-zone")
}

// keepBillable moves the answer so that the call is as long as the switch counted,
// which stamps in whole seconds can miss by one.
func (s *source) keepBillable(billable cdr.Instant) {
	r := &s.record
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
