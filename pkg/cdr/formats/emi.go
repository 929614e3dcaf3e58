package formats

import (
	"fmt"
	"regexp"
	"strings"

	"tollgate.example/tollgate/internal/files/text"
	"tollgate.example/tollgate/pkg/fault"
)

// An EMI record is a line of 210 characters, which modules may follow. It starts with its category, group and type.
const emiLength = 210

// What follows either of these positions is reserved. If it is blank, a copy may have trimmed it.
const (
	emiLastUsed   = 186
	emiLastFilled = 190
)

var (
	// accessStart is an access record's id, date and first number.
	accessStart = regexp.MustCompile(`^11[0-9]{4}[0-9]{2}[01][0-9][0-3][0-9][01][0-9][0-9 ]{10}[0-9 ]{3}[01][0-9]`)
	packStart   = regexp.MustCompile(`^20[0-9]{4}`)
)

// isEMI looks for an access record, or for a pack's header or trailer, which may be all that there is.
func isEMI(head string) bool {
	lines := 0
	for line := range strings.FieldsFuncSeq(head, func(r rune) bool { return r == '\r' || r == '\n' }) {
		if lines++; lines > headLines {
			break
		}
		// A delimited file can start with a date that looks like these ids.
		pack := len(line) == emiLength && (line[:6] == "202401" || line[:6] == "202402") && !strings.ContainsAny(line, text.Separators)
		if pack || len(line) >= emiLastUsed && accessStart.MatchString(line) {
			return true
		}
	}
	return false
}

// An emiReader reads the Exchange Message Interface records that a tandem company sends to an end office behind it.
type emiReader struct {
	*source
	doubts tally
}

func readEMI(s *source) error {
	e := &emiReader{source: s}
	defer e.doubts.report(s)
	s.lines.Raw = true
	return s.eachLine(e.readLine)
}

func (e *emiReader) readLine(line string) error {
	switch id := line[:min(len(line), 6)]; {
	case strings.TrimSpace(line) == "":
		return nil
	case holdsAnother(line):
		return e.reject("holds more than one record", "put a line ending after each")
	case packStart.MatchString(line):
		return e.skip()
	case len(id) < 6 || !text.Digits(id):
		return e.reject("does not start with an EMI record id of six digits", "check for a line that was broken in two")
	case len(line) < emiLength && len(line) != emiLastUsed && len(line) != emiLastFilled:
		return e.reject(fmt.Sprintf("has %d characters, where an EMI record has %d", len(line), emiLength), "check for a line cut short")
	case id[:2] != "11":
		e.doubts.add(doubt{"not read, as category " + id[:2] + " is not for access", ""}, e.line)
		return e.skip()
	case id[2:4] != "01":
		return e.reject("is of type "+id+", whose layout is not known", "ask the sender for detail records, whose ids start with 1101")
	case id != "110105":
		e.doubts.add(doubt{"of type " + id + ", and read by the layout of 110105", "compare the minutes with the sender's report"}, e.line)
	}
	if err := e.setSwitch(""); err != nil {
		return err
	}
	e.readAccess(emiFields{e.source, line})
	return e.deliver()
}

// holdsAnother reports whether a line ending has been lost, so that a record would be taken for the modules of the one before.
func holdsAnother(line string) bool {
	if len(line) <= emiLength {
		return false
	}
	return accessStart.MatchString(line[emiLength:]) || accessStart.MatchString(line[len(line)-emiLength:])
}

// emiFields reads the fields of one record. Positions count from 1 and include both ends, as in the record's layout.
type emiFields struct {
	*source
	characters string
}

// at returns a field as it is written.
func (f emiFields) at(from, to int) string {
	return f.characters[min(from-1, len(f.characters)):min(to, len(f.characters))]
}

// digits returns a numeric field. One that is blank is all zeros.
func (f emiFields) digits(name string, from, to int) string {
	field := f.at(from, to)
	if text.Digits(field) {
		return field
	}
	if strings.TrimSpace(field) != "" {
		f.refuse(name, from, to, "is not digits")
	}
	return strings.Repeat("0", to-from+1)
}

func (f emiFields) refuse(name string, from, to int, problem string) {
	f.fail(fmt.Sprintf("%s (positions %d-%d)", name, from, to), fault.Quote(f.at(from, to))+" "+problem,
		"check that the line has not gained or lost a character")
}
