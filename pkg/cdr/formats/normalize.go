package formats

import (
	"cmp"
	"encoding/hex"
	"hash/fnv"
	"regexp"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/width"

	"tollgate.example/tollgate/internal/files/text"
	"tollgate.example/tollgate/pkg/fault"
)

// normalize gives the records of every format one spelling.
func (s *source) normalize() {
	r := &s.record
	s.refuseFailedFormulas()
	r.Switch = strings.ToUpper(r.Switch)
	if !plain(r.Calling) {
		r.Calling = s.number("calling", s.callingURI(r.Calling))
	}
	if !plain(r.Called) {
		r.Called = s.number("called", s.calledURI(r.Called))
	}
	if len(r.Called) > 11 && strings.HasPrefix(r.Called, "11") && s.next.Format == "csv" {
		s.warn("called", "a number starts with 11, as an international one does when a spreadsheet drops the zero of 011; it cannot be placed",
			"use the original file, or import the column as text")
	}
	r.LRN = s.number("lrn", r.LRN)
	r.JIP = s.number("jip", r.JIP)
	r.ChargeNumber = s.number("charge_number", r.ChargeNumber)
	r.Ingress, r.Egress = cmp.Or(r.Ingress, s.from), cmp.Or(r.Egress, s.to)
	r.CIC = text.Pad(r.CIC, 4)
	r.OLI = text.Pad(r.OLI, 2)
}

// refuseFailedFormulas fails a record with a cell such as #N/A, which would pass for a number that cannot be placed.
func (s *source) refuseFailedFormulas() {
	r := &s.record
	for column, value := range [...]string{
		colCallID: r.CallID, colCalling: r.Calling, colCalled: r.Called, colLRN: r.LRN, colJIP: r.JIP, colCharge: r.ChargeNumber,
		colIngress: r.Ingress, colEgress: r.Egress, colCIC: r.CIC,
	} {
		if value != "" && text.FailedFormula(value) {
			s.fail(columnNames[column], fault.Quote(value)+text.Failed, text.FailedFix)
		}
	}
}

// number removes a phone number's punctuation. What is not a number, such as "anonymous", is left alone.
func (s *source) number(field, value string) string {
	if plain(value) {
		return value
	}
	value = parseURI(value).user
	if text.Scientific(value) {
		digits, whole := text.Unrounded(value)
		if !whole {
			s.fail(field, fault.Quote(value)+text.Rounded, text.RoundedFix)
		}
		return digits
	}
	bare := strings.Map(func(r rune) rune {
		if strings.ContainsRune("().,/'", r) || unicode.In(r, unicode.White_Space, unicode.Dash, unicode.Cf) {
			return -1
		}
		return r
	}, text.Whole(width.Narrow.String(value)))
	if text.Digits(strings.TrimPrefix(bare, "+")) {
		return bare
	}
	return value
}

// cause reads a Q.850 cause in decimal.
func (s *source) cause(value string) uint8 {
	if value == "" {
		return 0
	}
	n, err := strconv.Atoi(value)
	if err != nil {
		n, err = strconv.Atoi(text.Whole(value))
	}
	if err != nil || n < 0 || n > 255 {
		s.fail("cause", fault.Quote(value)+" is not a Q.850 cause", "give its number, such as 16")
	}
	return uint8(n)
}

func (s *source) flag(field, value string) bool {
	yes, ok := text.YesNo(value)
	if !ok {
		s.fail(field, fault.Quote(value)+" is not yes or no", "write yes, or leave it empty")
	}
	return yes
}

func plain(number string) bool { return number == "" || text.Digits(strings.TrimPrefix(number, "+")) }

// switchCause reads a cause from a switch, which may have codes of its own beyond Q.850's.
func switchCause(value string, base int) uint8 {
	n, err := strconv.ParseUint(value, base, 7)
	if err != nil {
		return 0
	}
	return uint8(n)
}

var tollFree = regexp.MustCompile(`^(\+?1)?8(00|22|33|44|55|66|77|88)[0-9]{7}$`)

// keepTollFree restores a toll-free number that the switch replaced with its translation.
func (s *source) keepTollFree(dialed string) {
	r := &s.record
	if tollFree.MatchString(dialed) && !tollFree.MatchString(r.Called) {
		r.Called, r.LRN = dialed, cmp.Or(r.LRN, r.Called)
	}
}

// digest makes an id of what a row says, for a switch that gives none.
func digest(cells []string) string {
	sum := fnv.New64a()
	_, _ = sum.Write([]byte(strings.Join(cells, "\x00"))) // a hash cannot fail
	return hex.EncodeToString(sum.Sum(nil))
}
