package formats

import (
	"strconv"
	"strings"
	"unicode"

	"tollgate.example/tollgate/internal/text"
	"tollgate.example/tollgate/pkg/fault"
)

// normalize gives the records of every format one spelling.
func (s *source) normalize() {
	r := &s.record
	r.Switch = strings.ToUpper(r.Switch)
	r.Calling = s.number("calling", r.Calling)
	r.Called = s.number("called", r.Called)
	r.LRN = s.number("lrn", r.LRN)
	r.JIP = s.number("jip", r.JIP)
	r.ChargeNumber = s.number("charge_number", r.ChargeNumber)
	r.CIC = text.Pad(r.CIC, 4)
	r.OLI = text.Pad(r.OLI, 2)
}

// number removes a phone number's punctuation. What is not a number, such as "anonymous", is left alone.
func (s *source) number(field, value string) string {
	if value == "" || text.Digits(strings.TrimPrefix(value, "+")) {
		return value
	}
	if text.Scientific(value) {
		s.fail(field, fault.Quote(value)+text.Rounded, text.RoundedFix)
		return value
	}
	bare := strings.Map(func(r rune) rune {
		if strings.ContainsRune("().,/'", r) || unicode.In(r, unicode.White_Space, unicode.Dash, unicode.Cf) {
			return -1
		}
		return r
	}, text.Whole(value))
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
