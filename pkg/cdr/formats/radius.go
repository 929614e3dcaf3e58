package formats

import (
	"cmp"
	"strings"

	"tollgate.example/tollgate/internal/files/text"
	"tollgate.example/tollgate/pkg/cdr"
	"tollgate.example/tollgate/pkg/fault"
)

// The listener, and a server that lacks the dictionary, give these by number.
var (
	statusNames    = map[string]string{"1": "start", "2": "stop", "15": "failed"}
	sipMethodNames = map[string]string{"1": "invite", "2": "cancel"}
)

// accounting reads one RADIUS accounting request.
func (s *source) accounting(a attributes) error {
	status := text.Name(a["acct-status-type"])
	status = cmp.Or(statusNames[status], status)
	stamped := a["h323-setup-time"] != ""
	method := text.Name(a["sip-method"])
	method = cmp.Or(sipMethodNames[method], method)
	end, challenged := byeKind(a["sip-response-code"])
	switch {
	case status == "":
		s.fail("Acct-Status-Type", "is missing", "send accounting requests only")
		return s.deliver()
	case status != "start" && status != "stop" && status != "failed",
		status == "start" && (stamped || a["h323-conf-id"] != ""), // its Stop will say it all
		status == "stop" && method == "cancel",                    // its INVITE is reported as failed
		status == "stop" && method != "invite" && challenged,
		status == "failed" && method != "" && method != "invite":
		return s.skip()
	}
	nas := cmp.Or(a["nas-identifier"], a["nas-ip-address"], a["nas-ipv6-address"])
	if err := s.setSwitch(cmp.Or(a["nas-identifier"], a["h323-gw-id"], nas)); err != nil {
		return err
	}
	r := &s.record
	r.CallID, r.Calling, r.Called = a["acct-session-id"], a["calling-station-id"], a["called-station-id"]
	r.Ingress = cmp.Or(a["acme-originating-trunk-group"], a["in-trunkgroup-label"])
	r.Egress = cmp.Or(a["acme-terminating-trunk-group"], a["out-trunkgroup-label"])
	r.ChargeNumber, r.OLI = a["charge-number"], a["originating-line-info"]
	s.callingURI(a["acme-p-asserted-id"])
	routed := cmp.Or(a["acme-egress-final-routing-number"], a["sip-translated-request-uri"])
	s.calledURI(routed)
	s.calledURI(a["acme-primary-routing-number"])
	s.from = cmp.Or(a["acme-session-ingress-realm"], a["sip-src-ip"], parseURI(r.Calling).host)
	s.to = cmp.Or(a["acme-session-egress-realm"], parseURI(cmp.Or(routed, r.Called)).host)
	s.overlay(func(p place) string { return a[strings.ToLower(p.name)] })
	if stamped {
		return s.h323(a)
	}

	var before cdr.Instant
	if method == "invite" {
		before = counted(a["sip-call-duration"], 0).ms
	}
	at, approximate := s.eventTime(a, before)
	half := Half{Key: nas + " " + dialog(r.CallID, a["sip-from-tag"], a["sip-to-tag"]), Kind: End, Approximate: approximate}
	talk := counted(cmp.Or(a["acct-session-time"], a["sip-call-duration"]), 0)
	switch {
	case status == "failed":
		half.Key += " failed"
		s.setTimes(times{seized: at, released: at})
	case status == "start":
		half.Kind = Start
		s.setTimes(times{seized: at, answered: at})
	case method == "invite" && a["sip-call-duration"] != "" && !approximate:
		s.openSIPSCall(a, at)
	case talk.known:
		s.setTimes(times{released: at})
		if r.SeizedAt = r.ReleasedAt - talk.ms; talk.ms > 0 {
			r.AnsweredAt = r.SeizedAt
		}
		s.untimedLeg(a, &half)
	default:
		half.Kind = end
		s.setTimes(times{released: at})
	}
	s.doubtSessionTime(&half)
	return s.deliverHalf(half)
}

// doubtSessionTime warns of a Stop whose length is far from the Start that came before it in this source. Pair then goes by the stamps.
func (s *source) doubtSessionTime(h *Half) {
	const mostCallsUp = 100_000
	switch started, up := s.starts[h.Key]; {
	case !h.wellStamped():
	case h.Kind == Start:
		if s.starts == nil || len(s.starts) >= mostCallsUp {
			s.starts = map[string]cdr.Instant{}
		}
		s.starts[h.Key] = s.record.AnsweredAt
	case up:
		delete(s.starts, h.Key)
		if h.Kind == End && s.record.Answered() && abs(s.record.AnsweredAt-started) > mostDrift {
			s.distrust(&times{})
		}
	}
}

// untimedLeg makes a leg of a Stop that names its conference, from a gateway that sends no times for it.
// Its id stays its session's, and its peers are left to a mapping, as for any plain Stop.
func (s *source) untimedLeg(a attributes, h *Half) {
	if kind, key := s.legOf(a); key != "" {
		h.Kind, h.Key = kind, key
		s.record.Cause = cmp.Or(s.record.Cause, ciscoCause(a["h323-disconnect-cause"]))
	}
}

// legOf says which leg of a conference a Stop is. There is no key if it names no conference.
func (s *source) legOf(a attributes) (kind Kind, key string) {
	conference := a["h323-conf-id"]
	if strings.Trim(conference, "0 ") == "" {
		return 0, ""
	}
	switch strings.ToLower(a["h323-call-origin"]) {
	case "answer":
		return InLeg, conference
	case "originate":
		return OutLeg, conference
	}
	return OutLeg, conference + " " + digest([]string{s.record.Calling, s.record.Called})
}

// ciscoCause reads a cause in hex, which some gateways write as "16 (0x10)".
func ciscoCause(value string) uint8 {
	if _, hex, ok := strings.Cut(value, "0x"); ok {
		value = strings.TrimSuffix(hex, ")")
	}
	return switchCause(value, 16)
}

// openSIPSCall reads the one Stop that OpenSIPS sends for a whole call. Its event is the answer.
func (s *source) openSIPSCall(a attributes, answered stamp) {
	talk, ring := counted(a["sip-call-duration"], 0), counted(a["sip-call-setuptime"], 0)
	if !talk.known {
		s.fail("Sip-Call-Duration", fault.Quote(a["sip-call-duration"])+" is not a count of seconds", "check the server's dictionary")
	}
	if exact := counted(a["sip-call-msduration"], 3); exact.known && abs(exact.ms-talk.ms) <= second {
		talk = exact
	}
	if ring.ms > 10*minute {
		// One release sent milliseconds here.
		s.warn("Sip-Call-Setuptime", "is too long to be seconds of ringing, so such calls are seized when they are answered", "")
		ring = length{}
	}
	s.setTimes(times{answered: answered})
	r := &s.record
	r.SeizedAt, r.ReleasedAt = r.AnsweredAt-ring.ms, r.AnsweredAt+talk.ms
}

// eventTime says when a request's event happened. It is approximate if it rests on when the request
// arrived, and so may differ in a retransmit. before is how long before the request its Event-Timestamp is meant to be.
func (s *source) eventTime(a attributes, before cdr.Instant) (at stamp, approximate bool) {
	delay := counted(a["acct-delay-time"], 0).ms
	arrived := s.unix("Timestamp", a["timestamp"], 0)
	if event := a["event-timestamp"]; text.Digits(event) || isTime(event) {
		at = s.stamp("Event-Timestamp", event)
		if at.local && arrived.at != 0 {
			// It is in the server's zone, not the switch's. The time of arrival shows which that is.
			const quarter = 15 * minute
			offset := at.at - (arrived.at - delay - before) + day + quarter/2
			at = stamp{at: at.at - (offset - offset%quarter - day)}
		}
		if at.at != 0 {
			return at, false
		}
	}
	if at = arrived; at.at == 0 {
		at = s.stamp("Timestamp", a[written])
	}
	if at.at == 0 {
		s.fail("Event-Timestamp", "is missing, and so is the time of arrival", "have the switch send it")
	}
	at.at -= delay
	return at, true
}

// h323 reads a Stop from Cisco or Acme, which has the times of the whole call.
func (s *source) h323(a attributes) error {
	at := func(name string) stamp {
		st := s.stamp(name, a[name])
		if strings.HasPrefix(a[name], "*") {
			s.warn(name, "the gateway says that its clock is not set by NTP", "check its time source")
			if st.at.Time().Year() < 2003 && st.at > day {
				s.fail(name, fault.Quote(a[name])+" is from a clock that was never set", "set the gateway's clock by NTP")
			}
		}
		if st.at < day {
			return stamp{} // 1 January 1970 did not happen
		}
		return st
	}
	t := times{seized: at("h323-setup-time"), answered: at("h323-connect-time"), released: at("h323-disconnect-time")}
	if t.answered == t.released || a["acct-session-time"] == "0" && t.released.at-t.answered.at > slack {
		t.answered = stamp{}
	}
	s.setTimes(t)
	r := &s.record
	cause := ciscoCause(a["h323-disconnect-cause"])
	if a["acme-disconnect-cause"] != "" {
		cause = switchCause(a["acme-disconnect-cause"], 10)
	}
	r.Cause = cmp.Or(r.Cause, cause) // a mapping's stands
	conference, origin := a["h323-conf-id"], strings.ToLower(a["h323-call-origin"])
	if conference == "" || origin != "answer" && origin != "originate" {
		r.CallID = cmp.Or(r.CallID, conference)
		if kind, key := s.legOf(a); key != "" {
			return s.deliverHalf(Half{Key: key, Kind: kind})
		}
		return s.deliver()
	}
	// Cisco reports each leg by itself, and each knows only its own peer.
	r.CallID = conference
	remote := cmp.Or(a["h323-remote-address"], a["cisco-nas-port"], a["remote-media-address"])
	if origin == "answer" {
		s.from, s.to = cmp.Or(remote, s.from), ""
		return s.deliverHalf(Half{Key: conference, Kind: InLeg})
	}
	s.from, s.to = "", cmp.Or(remote, s.to)
	return s.deliverHalf(Half{Key: conference, Kind: OutLeg})
}
