package formats

import (
	"cmp"
	"regexp"
	"strings"

	"tollgate.example/tollgate/internal/files/text"
)

// The templates example, snom, linksys, sql and the built-in one all start with the same 12 columns.
const (
	fsCalled = 3
	fsStart  = 5
	fsEnd    = 7
	fsCause  = 10
	fsUUID   = 11
	fsBLeg   = 12
	fsLeast  = 13
)

func isFreeSWITCH(cells []string) bool { return isFreeSWITCHUsual(cells) || isOpenCDRRate(cells) }

func isFreeSWITCHUsual(cells []string) bool {
	return len(cells) >= fsLeast && isTime(cells[fsStart-1]) && isTime(cells[fsStart+1])
}

func isOpenCDRRate(cells []string) bool {
	return len(cells) >= fsLeast && (cells[2] == "inbound" || cells[2] == "outbound") && isTime(cells[6])
}

func readFreeSWITCH(s *source) error {
	width := 15
	var legs bLegs
	return s.eachRow(&width, func() error {
		if row, ok := strings.CutPrefix(s.text, "INSERT INTO cdr VALUES ("); ok {
			s.cells, _ = text.Split(s.cells[:0], strings.TrimRight(row, "); "), ',')
			s.bad = nil
		}
		usual := isFreeSWITCHUsual(s.cells) || s.splitUnescaped(isFreeSWITCHUsual)
		switch {
		case !usual && isHeading(s.cells):
			return nil
		case len(s.cells) < fsLeast:
			return s.rejectWidth("FreeSWITCH writes 13 or more")
		case usual && s.joined(fsCause, isStampColumns):
			return s.deliver()
		}
		if err := s.setSwitch(""); err != nil {
			return err
		}
		if !usual && isOpenCDRRate(s.cells) {
			return s.openCDRRateRow()
		}
		if aLeg := legs.callOf(s); aLeg != nil {
			s.warn("", "both legs of bridged calls are logged, and a B leg that no row near it names, such as one that failed, is billed as a call",
				`set legs to "a" in cdr_csv.conf.xml, or log each leg's direction and keep only inbound ones by a mapping`)
			s.cells = append(s.cells[:0], aLeg...)
		}
		r := &s.record
		r.CallID, r.Calling, r.Called = s.cell(fsUUID), s.cell(2), s.cell(fsCalled)
		r.Ingress, r.Context = s.cell(4), s.cell(4)
		r.Cause = hangupCauses[strings.ToUpper(s.cell(fsCause))]
		s.setTimes(s.stampColumns(fsStart))
		s.overlay(s.column)
		return s.deliver()
	})
}

// openCDRRateRow reads the one stock template that has a direction, and no time of seizure.
func (s *source) openCDRRateRow() error {
	if s.cell(3) == "outbound" && s.cell(2) != "" {
		return s.skip()
	}
	s.warn("", "this template has no start time, so calls are seized when they are answered", "use the example template or mod_json_cdr")
	r := &s.record
	r.CallID, r.Calling, r.Called, r.Ingress, r.Egress = s.cell(1), s.cell(4), s.cell(5), s.cell(11), s.cell(13)
	answered, released := s.stamp("answer", s.cell(6)), s.stamp("end", s.cell(7))
	billable := counted(s.cell(8), 0)
	s.setTimes(times{seized: cmp.Or(answered, released), answered: answered, released: released, duration: billable, billable: billable})
	s.overlay(s.column)
	return s.deliver()
}

var betweenQuotes = regexp.MustCompile(`", ?"`)

// splitUnescaped cuts the row again as FreeSWITCH wrote it, with every cell in quotes and none
// escaped. It keeps the result only if that fits.
func (s *source) splitUnescaped(fits func([]string) bool) bool {
	if len(s.text) < 2 || s.text[0] != '"' || s.text[len(s.text)-1] != '"' {
		return false
	}
	cells := betweenQuotes.Split(s.text[1:len(s.text)-1], -1)
	if !fits(cells) {
		return false
	}
	s.cells, s.bad = cells, nil
	return true
}

// sofiaPeer returns the gateway or the host in a channel's name or a dial string.
func sofiaPeer(channel string) string {
	if _, gateway, ok := strings.Cut(channel, "sofia/gateway/"); ok {
		gateway, _, _ = strings.Cut(gateway, "/")
		return gateway
	}
	if host := parseURI(channel).host; host != "" {
		return host
	}
	// What is left names only the profile, and a number.
	return channel[:max(strings.LastIndexByte(channel, '/'), 0)]
}

// hangupCauses gives the Q.850 cause for FreeSWITCH's names. Its own causes have none.
var hangupCauses = map[string]uint8{
	"UNALLOCATED_NUMBER": 1, "NO_ROUTE_TRANSIT_NET": 2, "NO_ROUTE_DESTINATION": 3, "CHANNEL_UNACCEPTABLE": 6,
	"CALL_AWARDED_DELIVERED": 7, "NORMAL_CLEARING": 16, "USER_BUSY": 17, "NO_USER_RESPONSE": 18, "NO_ANSWER": 19,
	"SUBSCRIBER_ABSENT": 20, "CALL_REJECTED": 21, "NUMBER_CHANGED": 22, "REDIRECTION_TO_NEW_DESTINATION": 23,
	"EXCHANGE_ROUTING_ERROR": 25, "DESTINATION_OUT_OF_ORDER": 27, "INVALID_NUMBER_FORMAT": 28, "FACILITY_REJECTED": 29,
	"RESPONSE_TO_STATUS_ENQUIRY": 30, "NORMAL_UNSPECIFIED": 31, "NORMAL_CIRCUIT_CONGESTION": 34, "NETWORK_OUT_OF_ORDER": 38,
	"NORMAL_TEMPORARY_FAILURE": 41, "SWITCH_CONGESTION": 42, "ACCESS_INFO_DISCARDED": 43, "REQUESTED_CHAN_UNAVAIL": 44,
	"PRE_EMPTED": 45, "FACILITY_NOT_SUBSCRIBED": 50, "OUTGOING_CALL_BARRED": 52, "INCOMING_CALL_BARRED": 54,
	"BEARERCAPABILITY_NOTAUTH": 57, "BEARERCAPABILITY_NOTAVAIL": 58, "SERVICE_UNAVAILABLE": 63,
	"BEARERCAPABILITY_NOTIMPL": 65, "CHAN_NOT_IMPLEMENTED": 66, "FACILITY_NOT_IMPLEMENTED": 69,
	"SERVICE_NOT_IMPLEMENTED": 79, "INVALID_CALL_REFERENCE": 81, "INCOMPATIBLE_DESTINATION": 88,
	"INVALID_MSG_UNSPECIFIED": 95, "MANDATORY_IE_MISSING": 96, "MESSAGE_TYPE_NONEXIST": 97, "WRONG_MESSAGE": 98,
	"IE_NONEXIST": 99, "INVALID_IE_CONTENTS": 100, "WRONG_CALL_STATE": 101, "RECOVERY_ON_TIMER_EXPIRE": 102,
	"MANDATORY_IE_LENGTH_ERROR": 103, "PROTOCOL_ERROR": 111, "INTERWORKING": 127,

	"NONE": 0, "UNSPECIFIED": 0, "SUCCESS": 0, "ORIGINATOR_CANCEL": 0, "CRASH": 0, "SYSTEM_SHUTDOWN": 0, "LOSE_RACE": 0,
	"MANAGER_REQUEST": 0, "BLIND_TRANSFER": 0, "ATTENDED_TRANSFER": 0, "ALLOTTED_TIMEOUT": 0, "USER_CHALLENGE": 0,
	"MEDIA_TIMEOUT": 0, "PICKED_OFF": 0, "USER_NOT_REGISTERED": 0, "PROGRESS_TIMEOUT": 0, "GATEWAY_DOWN": 0,
}
