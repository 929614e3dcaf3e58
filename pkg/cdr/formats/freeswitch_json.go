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

// isFreeSWITCHPost reports whether a source is the form in which mod_json_cdr can post a record.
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
	return readJSON(s)
}

// posted decodes the form's field, which is JSON as it is, percent-encoded, or in base64.
func posted(field string) string {
	if strings.HasPrefix(field, `{"`) {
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
	variable := func(name string) string { return unescape(variables[name]) }

	newest, oldest := callerProfiles(leg)
	direction := cmp.Or(variable("direction"), leg.Get("channel_data.direction").Str)
	if direction != "inbound" && (variable("originating_leg_uuid") != "" || variable("originator") != "" || oldest.Get("originator").Exists()) {
		return s.skip()
	}
	if err := s.setSwitch(leg.Get("switchname").Str); err != nil {
		return err
	}

	r := &s.record
	r.CallID, r.Context = cmp.Or(variable("uuid"), oldest.Get("uuid").Str), oldest.Get("context").Str
	r.Calling = cmp.Or(oldest.Get("caller_id_number").Str, variable("caller_id_number"), variable("sip_from_user"))
	r.Called = cmp.Or(oldest.Get("destination_number").Str, variable("destination_number"), variable("sip_req_user"), variable("sip_to_user"))
	r.OLI = oldest.Get("aniii").Str
	r.ChargeNumber = variable("sip_h_P-Charge-Info")
	r.Cause = cmp.Or(switchCause(variable("hangup_cause_q850"), 10), hangupCauses[variable("hangup_cause")])
	for _, name := range []string{"sip_P-Asserted-Identity", "sip_full_from", "sip_from_uri", "sip_contact_uri"} {
		s.callingURI(variable(name))
	}
	s.callingURI(";" + variable("sip_from_params") + ";" + variable("sip_contact_params"))
	s.calledURI(variable("sip_req_uri"))
	s.calledURI(";" + variable("sip_req_params"))

	s.from = cmp.Or(variable("sip_gateway_name"), variable("sip_gateway"), variable("sip_network_ip"),
		oldest.Get("network_addr").Str, peer(variable("channel_name")))
	s.to = bridgedTo(variable, newest.Get("originatee.originatee_caller_profiles.0"))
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
func bridgedTo(variable func(string) string, originatee gjson.Result) string {
	dialed := cmp.Or(variable("last_arg"), variable("current_application_data"))
	// With several gateways to try, the dial string does not say which took the call.
	if strings.Count(dialed, "sofia/") == 1 && strings.Contains(dialed, "sofia/gateway/") {
		return sofiaPeer(dialed)
	}
	channel := cmp.Or(variable("bridge_channel"), originatee.Get("chan_name").Str)
	if channel == "" && strings.Count(dialed, "sofia/") == 1 {
		_, rest, _ := strings.Cut(dialed, "sofia/")
		channel = "sofia/" + rest
	}
	if strings.Contains(channel, "@") {
		return peer(channel)
	}
	return cmp.Or(originatee.Get("network_addr").Str, peer(channel))
}
