package formats

import (
	"cmp"
	"regexp"
	"strings"
	"sync"
	"time"

	"tollgate.example/tollgate/internal/files/text"
	"tollgate.example/tollgate/pkg/cdr"
)

// ribbonColumns are the places of the fields that STOP and ATTEMPT records both have.
type ribbonColumns struct {
	cause, transit, calling, called, billing, route, ingress, oli, jip, carrier, dialed, gap, egress, charge int
}

var (
	ribbonStop    = ribbonColumns{15, 19, 20, 21, 28, 31, 34, 43, 44, 45, 60, 63, 68, 76}
	ribbonAttempt = ribbonColumns{12, 16, 17, 18, 25, 28, 31, 36, 37, 38, 53, 56, 58, 66}
)

const (
	ribbonHeader  = "Sonus Networks"
	ribbonFooter  = "File administratively closed"
	ribbonTicks   = 2 // hundredths of a second
	ribbonIsFinal = 146
)

func isRibbon(cells []string) bool {
	switch cells[0] {
	case "START", "STOP", "ATTEMPT", "INTERMEDIATE":
		return len(cells) > 7 && strings.HasPrefix(cells[2], "0x")
	}
	return strings.HasPrefix(cells[0], ribbonHeader) || strings.Contains(cells[0], ribbonFooter)
}

func startsRibbon(cells []string) bool {
	return len(cells) > 7 && strings.HasPrefix(cells[2], "0x") && (strings.HasSuffix(cells[0], "STOP") || strings.HasSuffix(cells[0], "ATTEMPT"))
}

// The header may end with a carriage return alone, which says nothing of how the records end.
var ribbonHeaderLine = regexp.MustCompile(`^(` + ribbonHeader + `[^\r\n]*\r)[A-Z0-9]`)

func readRibbon(s *source) error {
	if m := ribbonHeaderLine.FindStringSubmatch(s.lines.Peek(256)); m != nil {
		s.lines.Skip(len(m[1]))
		s.lines.Line++
	}
	width := 0
	return s.eachRow(&width, func() error {
		columns := ribbonStop
		switch kind := s.cell(1); {
		case s.joined(2, startsRibbon):
			return s.deliver()
		case kind == "STOP":
		case kind == "ATTEMPT" && s.cell(ribbonIsFinal) != "0":
			columns = ribbonAttempt
		case strings.HasPrefix(kind, ribbonHeader), strings.Contains(kind, ribbonFooter):
			return nil
		case ribbonOther.MatchString(kind):
			return s.skip()
		default:
			return s.reject("is not a Ribbon record", "check for a line cut in two")
		}
		if len(s.cells) < columns.egress {
			return s.rejectWidth("a Ribbon record has many more")
		}
		if err := s.setSwitch(s.cell(2)); err != nil {
			return err
		}
		s.ribbonTimes()
		s.ribbonFields(columns)
		s.overlay(s.column)
		return s.deliver()
	})
}

// ribbonOther matches the records that are no call, or not its last word.
var ribbonOther = regexp.MustCompile(`^(START|ATTEMPT|INTERMEDIATE|REBOOT|SWITCHOVER|SW_CHANGE|RECORDING|EVENT)$`)

func (s *source) ribbonFields(c ribbonColumns) {
	r := &s.record
	r.CallID, r.Cause = s.cell(3), switchCause(s.cell(c.cause), 10)
	if gateway := s.cell(2); r.CallID != "" && !strings.EqualFold(gateway, r.Switch) {
		r.CallID = gateway + ":" + r.CallID // several gateways may stand for one switch
	}
	r.Calling, r.Called = s.cell(c.calling), s.cell(c.called)
	// A ported call is routed on its LRN, and carries the called number in the generic address.
	if gap := s.cell(c.gap); len(gap) >= 10 && text.Digits(gap) && gap != r.Called {
		r.Called, r.LRN = gap, r.Called
	}
	s.keepTollFree(s.cell(c.dialed))
	r.ChargeNumber = cmp.Or(s.cell(c.charge), s.cell(c.billing))
	r.OLI, r.JIP, r.CIC = s.cell(c.oli), s.cell(c.jip), cmp.Or(s.cell(c.carrier), s.cell(c.transit))
	_, routed, _ := strings.Cut(s.cell(c.route), ":")
	r.Ingress, r.Egress = s.cell(c.ingress), cmp.Or(s.cell(c.egress), routed)
}

func (s *source) ribbonTimes() {
	r := &s.record
	t := times{seized: s.stamp("start time", s.cell(6)+" "+s.cell(7))}
	if s.cell(1) == "STOP" {
		// The ticks are finer than the stamps, and know nothing of clock changes.
		ring, talk := counted(s.cell(10), ribbonTicks), counted(s.cell(14), ribbonTicks)
		if !ring.known || !talk.known {
			s.fail("call service duration", "it or the time to answer is not a count of ticks", "check that the columns line up")
		}
		t.released, t.duration = s.stamp("disconnect time", s.cell(11)+" "+s.cell(12)), length{ring.ms + talk.ms, true}
		s.place(&t, s.ribbonZone())
		r.AnsweredAt = r.SeizedAt + ring.ms
		if r.ReleasedAt < r.SeizedAt || s.believable(&t, r.ReleasedAt-r.SeizedAt-t.duration.ms) {
			r.ReleasedAt = r.SeizedAt + t.duration.ms
			return
		}
		s.distrust(&t)
		if r.AnsweredAt > r.ReleasedAt {
			r.AnsweredAt = max(r.SeizedAt, r.ReleasedAt-talk.ms)
		}
		return
	}
	t.released = s.stamp("disconnect time", cmp.Or(s.cell(105), s.cell(6))+" "+s.cell(10))
	if s.cell(105) == "" && t.released.at < t.seized.at-hour {
		t.released.at += day
	}
	s.place(&t, s.ribbonZone())
}

var ribbonLabel = regexp.MustCompile(`^GMT(?:([+-][0-9]{2}):([0-9]{2}))?-?(.*)$`)

// ribbonZone reads a label such as GMT-08:00-Pacific(US), which gives the zone's standard offset all year.
func (s *source) ribbonZone() *time.Location {
	m := ribbonLabel.FindStringSubmatch(s.cell(5))
	if m == nil || s.opts.IgnoreZoneLabels {
		return s.zone()
	}
	if m[1] == "" {
		return time.UTC
	}
	offset, _ := time.ParseDuration(m[1] + "h" + m[2] + "m") // the pattern allows nothing else
	const aJanuary cdr.Instant = 1704067200000
	if given := s.givenZone(); given != nil && offsetAt(aJanuary, given) == cdr.Instant(offset.Milliseconds()) {
		return given
	}
	if zone := usZones()[m[3]]; zone != nil {
		return zone
	}
	return time.FixedZone(m[0], int(offset/time.Second))
}

var usZones = sync.OnceValue(func() map[string]*time.Location {
	zones := map[string]*time.Location{}
	for label, name := range map[string]string{
		"Eastern(US)": "America/New_York", "Central(US)": "America/Chicago", "Mountain(US)": "America/Denver",
		"Pacific(US)": "America/Los_Angeles", "Alaska": "America/Anchorage",
	} {
		zones[label], _ = time.LoadLocation(name) // without it, the label's own offset serves
	}
	return zones
})
