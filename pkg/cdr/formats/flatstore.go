package formats

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"tollgate.example/tollgate/internal/files/text"
)

// Kamailio and OpenSIPS write these seven fields, and then extras of the site's choosing.
const (
	accMethod = iota + 1
	accFromTag
	accToTag
	accCallID
	accCode
	accReason
	accTime
)

var sipMethods = strings.Fields("INVITE BYE ACK CANCEL UPDATE PRACK INFO REFER MESSAGE NOTIFY OPTIONS REGISTER SUBSCRIBE PUBLISH")

func isFlatstore(cells []string) bool {
	return len(cells) >= accTime && len(cells[accCode-1]) <= 3 && slices.Contains(sipMethods, cells[0])
}

func startsFlatstore(cells []string) bool {
	return len(cells) >= accTime && len(cells[accCode-1]) <= 3 && len(cells[accTime-1]) >= 10 &&
		(strings.HasSuffix(cells[0], "INVITE") || strings.HasSuffix(cells[0], "BYE")) && text.Digits(cells[accTime-1][:4])
}

func readFlatstore(s *source) error {
	return s.eachLine(func(line string) error {
		// Nothing is quoted: a quote belongs to a display name.
		s.cells = s.cells[:0]
		for cell := range strings.SplitSeq(line, string(rune(s.next.Separator))) {
			s.cells = append(s.cells, text.Trim(cell))
		}
		method, code := s.cell(accMethod), s.cell(accCode)
		end, challenged := byeKind(code)
		switch {
		case text.Blank(s.cells):
			return nil
		case !isFlatstore(s.cells):
			return s.reject("is not an accounting line", "it starts with a SIP method, and has seven fields or more")
		case s.joined(accTime, startsFlatstore):
			return s.deliver()
		case method != "BYE" && (method != "INVITE" || strings.HasPrefix(code, "1")), method == "BYE" && challenged:
			return s.skip()
		}
		if err := s.setSwitch(""); err != nil {
			return err
		}
		r := &s.record
		r.CallID = s.cell(accCallID)
		at := s.stamp("time", s.cell(accTime))
		key := dialog(r.CallID, s.cell(accFromTag), s.cell(accToTag))
		if method == "BYE" {
			s.setTimes(times{released: at})
			return s.deliverHalf(Half{Key: key, Kind: end})
		}
		ring, talk, lengthsFrom := s.openSIPSLengths()
		s.guessParties(s.cells[accTime : lengthsFrom-1])
		s.overlay(s.column)
		if !strings.HasPrefix(code, "2") {
			s.setTimes(times{seized: at, released: at})
			return s.deliver()
		}
		s.setTimes(times{seized: at, answered: at})
		if talk.known {
			r.SeizedAt, r.ReleasedAt = r.AnsweredAt-ring.ms, r.AnsweredAt+talk.ms
			return s.deliverHalf(Half{Key: key, Kind: End})
		}
		return s.deliverHalf(Half{Key: key, Kind: Start})
	})
}

var partyLike = regexp.MustCompile(`(?i)^\+?[0-9]{3,15}$|(^|<)(sips?|tel):|^anonymous$`)

// guessParties takes the first two extras that look like parties, unless a mapping says where one is.
func (s *source) guessParties(extras []string) {
	if m := s.opts.Mapping; m != nil && (m.fields[colCalling] != nil || m.fields[colCalled] != nil) {
		return
	}
	var parties []string
	for _, cell := range extras {
		if partyLike.MatchString(cell) {
			parties = append(parties, cell)
		}
	}
	s.warn("", "the extra fields differ from site to site, so the first two that look like numbers are taken as calling and called",
		"name them, and the trunk groups, in a mapping")
	if len(parties) >= 2 {
		s.record.Calling, s.record.Called = parties[0], parties[1]
		s.from, s.to = parseURI(parties[0]).host, parseURI(parties[1]).host
	}
}

// openSIPSLengths reads the lengths that OpenSIPS adds after the extras when it writes a whole call as one line,
// and gives the column where they start. Unless a mapping names them, they are known by their sum: created + setuptime = time.
func (s *source) openSIPSLengths() (ring, talk length, from int) {
	none := len(s.cells) + 1
	if m := s.opts.Mapping; m != nil && m.fields[colBillable] != nil {
		return counted(m.value(colRing, s.column), m.power), counted(m.value(colBillable, s.column), m.power), none
	}
	number := func(column int) int {
		if cell := s.cell(column); text.Digits(cell) {
			n, _ := strconv.Atoi(cell) // one that is too long fits no sum
			return n
		}
		return -1
	}
	for created := accTime + 2; created <= len(s.cells); created++ {
		setup := created - 1
		if number(setup) < 0 || number(created) < 1e9 || number(created)+number(setup) != number(accTime) {
			continue
		}
		ring = counted(s.cell(setup), 0)
		// duration, and perhaps ms_duration after it, stand on one side or the other.
		for _, column := range []int{created + 1, setup - 2} {
			if seconds, ms := number(column), number(column+1); column > accTime && seconds >= 0 && ms >= 0 && slices.Contains([]int{0, 1}, seconds-ms/1000) {
				return ring, counted(s.cell(column+1), 3), min(column, setup)
			}
		}
		if before := setup - 1; before > accTime && len(s.cell(before)) <= 6 && number(before) >= 0 && number(created+1) < 0 {
			return ring, counted(s.cell(before), 0), before
		}
		return ring, counted(s.cell(created+1), 0), setup
	}
	return length{}, length{}, none
}
