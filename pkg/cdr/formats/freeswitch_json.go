package formats

import (
	"cmp"
	"encoding/base64"
	"io"
	"net/url"
	"regexp"
	"strings"

	"github.com/tidwall/gjson"

	"tollgate.example/tollgate/internal/files/text"
)

var formField = regexp.MustCompile(`^(?:\w+=[^&\s]*&)*cdr=`)

// isFreeSWITCHPost reports whether a source is the form in which mod_json_cdr and mod_xml_cdr can post a record.
func isFreeSWITCHPost(head string) bool {
	head = head[:min(len(head), 256)]
	return strings.Contains(head, "cdr=") && formField.MatchString(head)
}

func readFreeSWITCHJSON(s *source) error {
	if !isFreeSWITCHPost(s.lines.Peek(256)) {
		return readJSON(s)
	}
	if s.resumable = false; s.opts.Growing {
		return nil
	}
	// Percent-encoding can triple a record's size.
	most := 3 * s.opts.MaxLine
	body, err := io.ReadAll(io.LimitReader(s.lines, int64(most)+1))
	if err != nil {
		return err
	}
	if len(body) > most {
		return s.tooLong(1)
	}
	form := strings.TrimSpace(string(body))
	s.lines = text.NewLines(strings.NewReader(posted(form[len(formField.FindString(form)):])), s.opts.MaxLine)
	if s.lines.Peek(1) == "" {
		return s.fault(1, "the form's cdr field is empty", "check mod_json_cdr's encode setting")
	}
	if s.lines.Peek(1)[0] == '<' {
		return s.freeSWITCHElements()
	}
	return readJSON(s)
}

// posted decodes the form's field, which is JSON or XML as it is, percent-encoded, or in base64.
func posted(field string) string {
	if strings.HasPrefix(field, `{"`) || strings.HasPrefix(field, "<") {
		return field
	}
	field, _, _ = strings.Cut(field, "&")
	literal := unescape(field)
	if decoded, err := base64.RawStdEncoding.DecodeString(strings.TrimRight(literal, "=")); err == nil {
		return string(decoded)
	}
	// FreeSWITCH writes a space as %20, and a plus sign is then itself. Other encoders write a space as a plus sign.
	if !strings.Contains(field, "%20") && (strings.Contains(field, "%2B") || strings.Contains(field, "%3A+")) {
		if spaced, err := url.QueryUnescape(field); err == nil {
			return spaced
		}
	}
	return literal
}

// freeSWITCHObject reads one leg of a call from mod_json_cdr.
func (s *source) freeSWITCHObject(leg gjson.Result) error {
	variables := map[string]string{}
	leg.Get("variables").ForEach(func(key, value gjson.Result) bool {
		variables[key.Str] = value.String()
		return true
	})
	newest, oldest := callerProfiles(leg)
	return s.freeSWITCHLeg(&channelLog{
		switchName:   leg.Get("switchname").Str,
		direction:    leg.Get("channel_data.direction").Str,
		originated:   oldest.Get("originator").Exists(),
		variable:     func(name string) string { return unescape(variables[name]) },
		profile:      func(name string) string { return oldest.Get(name).Str },
		originator:   func(name string) string { return oldest.Get("originator.originator_caller_profiles.0." + name).Str },
		bridgedParty: func(name string) string { return newest.Get("originatee.originatee_caller_profiles.0." + name).Str },
	})
}

// A channelLog is one leg of a call, as mod_json_cdr and mod_xml_cdr both describe it.
type channelLog struct {
	switchName, direction string
	// originated says that another leg placed this one.
	originated bool
	variable   func(name string) string
	// These give the fields of a caller profile: the leg's own first one, that of the leg that placed it,
	// and that of the last leg that it placed.
	profile, originator, bridgedParty func(name string) string
}

// partOfAnother reports whether a leg is only the B leg of a call. One that was transferred
// to a third leg, and has a number of its own, is a call itself.
func (s *source) partOfAnother(leg *channelLog, direction string) bool {
	aLeg := cmp.Or(leg.variable("originating_leg_uuid"), leg.variable("originator"))
	if direction == "inbound" || aLeg == "" && !leg.originated {
		return false
	}
	aLeg = cmp.Or(aLeg, leg.originator("uuid"))
	last := cmp.Or(leg.variable("last_bridge_to"), leg.variable("bridge_uuid"))
	if aLeg == "" || last == "" || last == aLeg || strings.HasPrefix(leg.originator("chan_name"), "loopback/") {
		return true
	}
	if dialed := leg.originator("destination_number"); dialed != "" && !sameNumber(dialed, leg.profile("destination_number")) {
		return false
	}
	s.warn("", "a B leg was transferred, and its call is billed only until its A leg ended", "")
	return true
}

func (s *source) freeSWITCHLeg(leg *channelLog) error {
	variable, profile := leg.variable, leg.profile
	direction := cmp.Or(variable("direction"), leg.direction)
	if s.partOfAnother(leg, direction) {
		return s.skip()
	}
	if err := s.setSwitch(leg.switchName); err != nil {
		return err
	}

	r := &s.record
	r.CallID, r.Context = cmp.Or(variable("uuid"), profile("uuid")), profile("context")
	r.Calling = cmp.Or(profile("caller_id_number"), variable("caller_id_number"), variable("sip_from_user"))
	r.Called = cmp.Or(profile("destination_number"), variable("destination_number"), variable("sip_req_user"), variable("sip_to_user"))
	r.OLI = profile("aniii")
	r.ChargeNumber = variable("sip_h_P-Charge-Info")
	r.Cause = cmp.Or(switchCause(variable("hangup_cause_q850"), 10), hangupCauses[variable("hangup_cause")])
	for _, name := range []string{"sip_P-Asserted-Identity", "sip_full_from", "sip_from_uri", "sip_contact_uri"} {
		s.callingURI(variable(name))
	}
	s.callingURI(";" + variable("sip_from_params") + ";" + variable("sip_contact_params"))
	s.calledURI(variable("sip_req_uri"))
	s.calledURI(";" + variable("sip_req_params"))

	s.from = cmp.Or(variable("sip_gateway_name"), variable("sip_gateway"), variable("sip_network_ip"),
		profile("network_addr"), peer(variable("channel_name")))
	s.to = bridgedTo(variable, leg.bridgedParty)
	if direction == "outbound" {
		// The switch placed this call itself, so the leg's peer is where it went.
		s.from, s.to = s.to, s.from
	}

	at := func(event string) stamp {
		if value := variable(event + "_uepoch"); value != "" {
			return s.unix(event+"_uepoch", value, 6)
		}
		if value := variable(event + "_epoch"); value != "" {
			return s.unix(event+"_epoch", value, 0)
		}
		return s.stamp(event+"_stamp", variable(event+"_stamp"))
	}
	s.setTimes(times{seized: at("start"), answered: at("answer"), released: at("end"), duration: counted(variable("duration"), 0)})
	s.overlay(func(p place) string { return variable(p.name) })
	return s.deliver()
}

// callerProfiles returns the last and the first step of a leg's call flow. The newest step comes first:
// in a list or, in old releases, as an object under a key that is repeated for each step.
func callerProfiles(leg gjson.Result) (newest, oldest gjson.Result) {
	var steps []gjson.Result
	leg.ForEach(func(key, value gjson.Result) bool {
		if key.Str == "callflow" {
			steps = append(steps, value.Array()...)
		}
		return true
	})
	if len(steps) == 0 {
		return newest, oldest
	}
	return steps[0].Get("caller_profile"), steps[len(steps)-1].Get("caller_profile")
}

// bridgedTo names the peer of the call's other leg.
func bridgedTo(variable, originatee func(string) string) string {
	dialed := cmp.Or(variable("last_arg"), variable("current_application_data"))
	// With several gateways to try, the dial string does not say which took the call.
	if strings.Count(dialed, "sofia/") == 1 && strings.Contains(dialed, "sofia/gateway/") {
		return sofiaPeer(dialed)
	}
	channel := cmp.Or(variable("bridge_channel"), originatee("chan_name"))
	if channel == "" && strings.Count(dialed, "sofia/") == 1 {
		_, rest, _ := strings.Cut(dialed, "sofia/")
		channel = "sofia/" + rest
	}
	if strings.Contains(channel, "@") {
		return peer(channel)
	}
	return cmp.Or(originatee("network_addr"), peer(channel))
}
