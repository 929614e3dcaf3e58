package formats

import (
	"errors"
	"strconv"
	"strings"

	"tollgate.example/tollgate/internal/files/text"
	"tollgate.example/tollgate/pkg/cdr"
	"tollgate.example/tollgate/pkg/fault"
)

const (
	second cdr.Instant = 1000
	minute             = 60 * second
	hour               = 60 * minute
	day                = 24 * hour
)

// A stamp is a time as a record gives it. The zero stamp did not happen.
type stamp struct {
	at cdr.Instant
	// local says that at is the face of the switch's clock, and has yet to be put in a zone.
	local bool
	// coarse says that the seconds were cut off.
	coarse bool
	// label is the name of a zone that came with a local stamp, and was not understood.
	label string
}

// zoneLabels are the hours east of UTC that a US switch means by a label.
var zoneLabels = map[string]cdr.Instant{
	"UTC": 0, "GMT": 0, "AST": -4, "EST": -5, "EDT": -4, "CST": -6, "CDT": -5, "MST": -7, "MDT": -6,
	"PST": -8, "PDT": -7, "AKST": -9, "AKDT": -8, "HST": -10,
}

// stamp reads a time in any spelling.
func (s *source) stamp(field, value string) stamp {
	if at, ok := rfc3339(value); ok {
		return stamp{at: at}
	}
	if absent(value) {
		return stamp{}
	}
	if whole, _, _ := strings.Cut(value, "."); len(whole) == 10 || len(whole) == 13 {
		if text.Digits(whole) {
			return s.unix(field, value, len(whole)-10)
		}
	}
	const fix = "write it like 2024-03-01T14:30:05.250Z"
	parsed, err := text.ParseTime(value)
	s.dayFirst = s.dayFirst || errors.Is(err, text.ErrDayFirst)
	switch {
	case text.Scientific(value):
		s.fail(field, fault.Quote(value)+text.Rounded, text.RoundedFix)
	case err != nil:
		s.fail(field, fault.Quote(value)+" "+err.Error(), fix)
	case !parsed.HasClock:
		s.fail(field, fault.Quote(value)+" has no time of day", fix)
	case parsed.MonthFirst && s.dayFirst:
		s.fail(field, fault.Quote(value)+" may have the day before the month, as another date in this file has", fix)
	default:
		if parsed.MonthFirst && s.next.Format != "ribbon" {
			s.warn(field, "dates are read in US order, with the month first", "")
		}
		at := cdr.At(parsed.Wall) - cdr.Instant(parsed.Offset)*second
		st := stamp{at: at, local: !parsed.Zoned, coarse: !parsed.HasSeconds}
		switch offset, known := zoneLabels[parsed.Label]; {
		case parsed.Zoned || s.opts.IgnoreZoneLabels:
		case known:
			st.at, st.local = at-offset*hour, false
		default:
			st.label = parsed.Label
		}
		return st
	}
	return stamp{}
}

// absent reports whether a value is how some program writes that there is none.
func absent(value string) bool {
	return value == "" || value == "0" || value == `\N` || strings.EqualFold(value, "null") || value == "0000-00-00 00:00:00"
}

// isTime reports whether a cell has a date and a time of day, or had before a spreadsheet cut it.
func isTime(cell string) bool {
	if _, ok := rfc3339(cell); ok {
		return true
	}
	if !strings.Contains(cell, ":") {
		return false
	}
	_, err := text.ParseTime(cell)
	return !errors.Is(err, text.ErrTime)
}

// unix reads a count since 1970, of seconds divided by ten to the given power.
func (s *source) unix(field, value string, power int) stamp {
	if absent(value) {
		return stamp{}
	}
	ms, ok := scaled(value, power)
	switch {
	case text.Scientific(value):
		s.fail(field, fault.Quote(value)+text.Rounded, text.RoundedFix)
	case !ok:
		s.fail(field, fault.Quote(value)+" is not a Unix time", "check that the columns line up")
	}
	return stamp{at: ms}
}

// scaled turns a decimal count of seconds, divided by ten to the given power, into milliseconds.
func scaled(value string, power int) (ms cdr.Instant, ok bool) {
	whole, fraction, _ := strings.Cut(value, ".")
	if !text.Digits(whole) || fraction != "" && !text.Digits(fraction) {
		return 0, false
	}
	digits := ("000000" + whole + fraction + "000")[:6+len(whole)+3-power]
	n, err := strconv.ParseInt(digits, 10, 56)
	if err != nil {
		return 0, false
	}
	return cdr.Instant(n), true
}

// A length is a time that the switch counted. The zero length is not known.
type length struct {
	ms    cdr.Instant
	known bool
}

const longestCount = 365 * day

// counted reads a length. A wrong one, such as a negative Unix time, is not known, and the stamps decide.
func counted(value string, power int) length {
	ms, ok := scaled(value, power)
	return length{ms, ok && ms < longestCount}
}
