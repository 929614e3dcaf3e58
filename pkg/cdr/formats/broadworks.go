package formats

import (
	"cmp"
	"regexp"
	"strings"

	"tollgate.example/tollgate/internal/files/text"
)

// broadWorksColumns are the places in the CSV of the fields that the XML names.
var broadWorksColumns = map[string]int{
	"recordId": 1, "type": 3, "userNumber": 4, "direction": 6, "callingNumber": 7, "calledNumber": 9, "startTime": 10,
	"answerIndicator": 12, "answerTime": 13, "releaseTime": 14, "terminationCause": 15, "carrierIdentificationCode": 17, "route": 24,
}

var (
	broadWorksVersion = regexp.MustCompile(`^version=[0-9]`)
	broadWorksID      = regexp.MustCompile(`[0-9]{14}\.[0-9]{3}[01][+-][0-9]{6}$`)
	broadWorksTime    = regexp.MustCompile(`^[0-9]{14}\.[0-9]{3}$`)
	// A comma inside a field may come with a backslash before it.
	broadWorksEscapes = strings.NewReplacer(`\\`, `\`, `\,`, " ")
)

func isBroadWorks(cells []string) bool {
	if len(cells) < 3 {
		return broadWorksVersion.MatchString(cells[0])
	}
	return (cells[2] == "Start" || cells[2] == "End") && broadWorksID.MatchString(cells[0]) || isBroadWorksCall(cells)
}

func isBroadWorksCall(cells []string) bool {
	if len(cells) > 2 && strings.HasSuffix(cells[1], `\`) {
		cells = cells[1:] // the provider's name has a comma
	}
	return len(cells) >= 14 && cells[2] == "Normal" && broadWorksTime.MatchString(cells[9])
}

func readBroadWorks(s *source) error {
	return s.eachLine(func(line string) error {
		if broadWorksVersion.MatchString(line) {
			return nil
		}
		line = broadWorksEscapes.Replace(line)
		if s.cells, _ = text.Split(s.cells[:0], line, s.next.Separator); text.Blank(s.cells) {
			return nil
		}
		if s.joined(2, isBroadWorksCall) {
			return s.deliver()
		}
		return s.broadWorksRecord(func(name string) string { return s.cell(broadWorksColumns[name]) }, s.column)
	})
}

func isBroadWorksXML(head string) bool {
	return strings.HasPrefix(head, "<") && strings.Contains(head, "<broadWorksCDR")
}

func readBroadWorksXML(s *source) error {
	return s.eachElement([]string{"cdrData"}, func(_ string, e element) error {
		if e == nil {
			return s.deliver()
		}
		const id = "headerModule/recordId/"
		e["headerModule/recordId"] = e[id+"eventCounter"] + e[id+"systemId"] + e[id+"date"] + e[id+"systemTimeZone"]
		s.text = "<cdrData> " + e["headerModule/recordId"]
		return s.broadWorksRecord(func(name string) string {
			return cmp.Or(e["headerModule/"+name], e["basicModule/"+name], e["ipModule/"+name])
		}, e.at)
	})
}

func (s *source) broadWorksRecord(field func(name string) string, extra func(place) string) error {
	switch text.Name(field("type")) {
	case "start", "end", "longduration":
		return s.skip()
	}
	if err := s.setSwitch(""); err != nil {
		return err
	}
	utc := func(name string) stamp {
		st := s.stamp(name, field(name))
		st.local = false
		return st
	}
	r := &s.record
	r.CallID, r.Calling, r.Called = field("recordId"), field("callingNumber"), field("calledNumber")
	r.CIC, r.Cause = field("carrierIdentificationCode"), switchCause(field("terminationCause"), 10)
	t := times{seized: utc("startTime"), released: utc("releaseTime")}
	if strings.HasPrefix(text.Name(field("answerIndicator")), "yes") {
		if t.answered = utc("answerTime"); t.answered.at == 0 {
			s.fail("answerTime", "is empty, though the call was answered", "check that the columns line up")
		}
	}
	s.setTimes(t)

	// A record is one user's side of a call: the user is a line, and the route is the other side.
	direction := text.Name(field("direction"))
	switch route, user := withoutPort(field("route")), field("userNumber"); {
	case route == "Group" || route == "Enterprise":
	case direction == "terminating", direction == "" && user != "" && strings.HasSuffix(r.Called, strings.TrimPrefix(user, "+")):
		s.from = route
	default:
		s.to = route
	}
	s.overlay(extra)
	return s.deliver()
}
