package formats

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"tollgate.example/tollgate/internal/files/text"
	"tollgate.example/tollgate/pkg/cdr"
)

// An asteriskOrder gives the columns that differ between cdr_csv and cdr_custom.
// Answer, end, duration, billsec and disposition follow start in both.
type asteriskOrder struct{ name, channel, start, least int }

var (
	cdrCSV    = asteriskOrder{name: 5, channel: 6, start: 10, least: 16}
	cdrCustom = asteriskOrder{name: 1, channel: 5, start: 9, least: 13}
)

func asteriskOrderOf(cells []string) (asteriskOrder, bool) {
	for _, order := range []asteriskOrder{cdrCSV, cdrCustom} {
		if len(cells) >= order.start+4 && isTime(cells[order.start-1]) && isTime(cells[order.start+1]) {
			return order, true
		}
	}
	return cdrCSV, false
}

func isAsterisk(cells []string) bool {
	_, ok := asteriskOrderOf(cells)
	return ok
}

// isHeading reports whether a row names the columns, as one does that a person or an export added.
func isHeading(cells []string) bool {
	return slices.ContainsFunc(cells, func(cell string) bool { return strings.EqualFold(cell, "billsec") })
}

var uniqueID = regexp.MustCompile(`^(\S+-)?[0-9]{9,10}\.[0-9]+$`)

func readAsterisk(s *source) error {
	width := 0 // that of the last row
	var last struct {
		key      string
		released cdr.Instant
	}
	return s.eachRow(&width, func() error {
		order, ok := asteriskOrderOf(s.cells)
		if !ok && s.splitUnescaped(isAsterisk) {
			order, ok = asteriskOrderOf(s.cells)
		}
		switch {
		case !ok && isHeading(s.cells):
			return nil
		case len(s.cells) < order.least:
			return s.rejectWidth("Asterisk writes 16 or more")
		case ok && s.joined(order.start+5, isStampColumns):
			return s.deliver()
		}
		if err := s.setSwitch(""); err != nil {
			return err
		}
		if ok {
			width = len(s.cells)
		}
		own := s.asteriskRow(order)
		s.overlay(s.column)
		switch key := s.channelKey(order); {
		case !own || key == "":
		case s.opts.PairAll:
			return s.deliverHalf(Half{Kind: Row, Key: key})
		case key == last.key && s.record.SeizedAt < last.released:
			s.warn("", "rows of one channel overlap, and each is read as a call", "set Options.PairAll, and give the halves to Pair")
		default:
			last.key, last.released = key, s.record.ReleasedAt
		}
		return s.deliver()
	})
}

// asteriskRow fills the record, and reports whether the row is Asterisk's own.
func (s *source) asteriskRow(order asteriskOrder) (own bool) {
	r := &s.record
	t := s.stampColumns(order.start)
	r.Calling, r.Called, r.Context = s.cell(2), s.cell(3), s.cell(4)
	r.Ingress, r.Egress = peer(s.cell(order.channel)), peer(s.cell(order.channel+1))

	// FreeSWITCH has a template in this layout, with a cause for the disposition.
	disposition := strings.ToUpper(s.cell(order.start + 5))
	if cause, ok := hangupCauses[disposition]; ok || strings.HasPrefix(s.cell(order.channel), "sofia/") {
		r.Cause, r.CallID = cause, s.cell(17)
	} else {
		r.CallID, own = s.asteriskID(order, t), true
		s.doubtDisposition(disposition)
		switch {
		case disposition == "ANSWERED" && t.answered.at == 0:
			t.answered, t.answerLost = t.released, true
		case disposition != "ANSWERED" && disposition != "":
			// The caller's channel was answered, as by a menu, but the called party's never was.
			t.answered = stamp{}
		}
	}
	s.setTimes(t)
	return own
}

// channelKey names the channel whose time a row bills: the called one for a call from a line to a trunk, and otherwise the caller's.
func (s *source) channelKey(order asteriskOrder) string {
	channel := s.cell(order.channel)
	if called := s.cell(order.channel + 1); called != "" && s.opts.Outgoing != nil && s.opts.Outgoing(&s.record) {
		channel = called
	}
	channel, _, _ = strings.Cut(channel, "<") // <ZOMBIE>
	if channel == "" || len(channel) > cdr.MaxField {
		return ""
	}
	// A name with no serial number, such as DAHDI/1-1, serves call after call, and would gather rows for ever.
	if serial := channel[strings.LastIndexByte(channel, '-')+1:]; len(serial) < 8 || len(serial) == len(channel) {
		channel += " " + strconv.FormatInt(int64((s.record.SeizedAt-quietHour)/day), 10)
	}
	return "channel " + channel
}

// quietHour is when, in UTC, the fewest calls are up in the US.
const quietHour = 9 * hour

// dispositions are Asterisk's, each with the cause that it stands for if a mapping says that it does.
var dispositions = map[string]uint8{
	"ANSWERED": 16, "BUSY": 17, "NO ANSWER": 19, "CONGESTION": cdr.CauseNoCircuit, "FAILED": 0, "CANCEL": 0, "UNKNOWN": 0,
}

// doubtDisposition warns where a disposition may hide a charge. CONGESTION is not taken as a full
// trunk group, since that is charged for, and Asterisk writes the same for any SIP 503.
func (s *source) doubtDisposition(disposition string) {
	if _, known := dispositions[disposition]; !known && disposition != "" {
		s.warn("disposition", "a call has one that Asterisk is not known to write, and is read as unanswered",
			"if the columns are in an order of your own, describe them with a mapping")
	}
	if m := s.opts.Mapping; disposition == "CONGESTION" && (m == nil || m.fields[colCause] == nil) {
		s.warn("disposition", "CONGESTION does not prove that a trunk group was full, so such calls are not counted as blocked",
			"to count them, give the place of cause in a mapping")
	}
}

func isStampColumns(cells []string) bool {
	return len(cells) >= 5 && text.Digits(cells[3]) && text.Digits(cells[4]) && isTime(cells[0]) && isTime(cells[2])
}

// stampColumns reads start, answer, end, duration and billsec, which Asterisk and FreeSWITCH write side by side.
func (s *source) stampColumns(start int) times {
	return times{
		seized:   s.stamp("start", s.cell(start)),
		answered: s.stamp("answer", s.cell(start+1)),
		released: s.stamp("end", s.cell(start+2)),
		duration: counted(s.cell(start+3), 0),
		billable: counted(s.cell(start+4), 0),
	}
}

// asteriskID is the uniqueid, if there is one, and a digest of the row. The rows of a transfer
// share a uniqueid, and must stay apart. Stored calls have these ids, so the digest must never change.
func (s *source) asteriskID(order asteriskOrder, t times) string {
	// The caller's name and all spelling are left out, so that a copy saved by a spreadsheet is one too.
	cells := make([]string, len(s.cells))
	for i, cell := range s.cells {
		if i+1 != order.name {
			cells[i] = text.Name(text.Whole(cell))
		}
	}
	for i, st := range [...]stamp{t.seized, t.answered, t.released} {
		cells[order.start-1+i] = strconv.FormatInt(int64(st.at), 10)
	}
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	for _, cell := range s.cells[min(16, len(s.cells)):] {
		if len(cell) < 200 && uniqueID.MatchString(cell) {
			return cell + "-" + digest(cells)
		}
	}
	return digest(cells)
}

// uniqueIDOf returns the uniqueid in an asteriskID, if it has one.
func uniqueIDOf(r *cdr.Record) string { return r.CallID[:max(strings.LastIndexByte(r.CallID, '-'), 0)] }

// peer takes from a channel's name what differs from call to call.
func peer(channel string) string {
	if strings.HasPrefix(channel, "sofia/") {
		return sofiaPeer(channel)
	}
	channel, _, _ = strings.Cut(channel, "<") // <ZOMBIE>
	channel, _, _ = strings.Cut(channel, ";") // the half of a Local channel
	if i := strings.LastIndexByte(channel, '-'); i > 0 && strings.Trim(channel[i+1:], "0123456789abcdefABCDEF") == "" {
		channel = channel[:i]
	}
	// An ISDN channel has the number after its span: DAHDI/i1/3045550100.
	if span, ok := strings.CutPrefix(channel, "DAHDI/i"); ok {
		if span, _, _ = strings.Cut(span, "/"); text.Digits(span) {
			return "DAHDI/i" + span
		}
	}
	return channel
}
