package formats

import (
	"cmp"
	"strings"
	"time"

	"tollgate.example/tollgate/internal/files/text"
	"tollgate.example/tollgate/pkg/cdr"
)

// readAccess reads a detail record of category 11. The record's switch is the end office, and its trunk group leads to the tandem.
func (e *emiReader) readAccess(f emiFields) {
	r := &e.record
	// The id covers the date, both numbers, the direction, the trunk group, the CIC and the times. It leaves out the
	// indicators and the return code, which can change when a record is sent again.
	r.CallID = digest([]string{f.at(7, 44), f.at(46, 49), f.at(55, 67), f.at(150, 156)})
	e.setAccessTimes(f)
	r.Calling = f.number("from number", 13, "")
	r.Called = f.number("to number", 28, f.digits("overflow digits", 25, 27))
	r.CIC = unlessZeros(f.digits("CIC", 46, 49))
	trunk := cmp.Or(strings.TrimLeft(text.UTF8(f.at(41, 44)), "0 "), "0")
	switch trunk = strings.TrimSpace(trunk); f.at(40, 40) {
	case "1":
		r.Egress = trunk
	case "2":
		r.Ingress = trunk
	default:
		f.refuse("direction", 40, 40, "is not 1 (originating) or 2 (terminating)")
	}
	// A line that has lost a character has its feature group's letter here.
	f.digits("call event status", 142, 145)
	r.JIP = jipOf(unlessZeros(f.digits("originating LRN", 157, 166)))
	r.LRN = unlessZeros(f.digits("terminating LRN", 172, 181))
	e.keepTollFree(f.at(123, 132))
	e.overlayNamed([]namedValue{
		{"record_id", f.at(1, 6)}, {"originating_ocn", f.at(167, 170)}, {"terminating_ocn", f.at(182, 185)}, {"send_to_ocn", f.at(187, 190)},
	})
}

// setAccessTimes takes the billable time to run from the connect time, and the conversation to be the end of it.
func (e *emiReader) setAccessTimes(f emiFields) {
	r := &e.record
	wall, err := time.Parse("060102150405", f.at(7, 12)+f.at(55, 60))
	if _, dateErr := time.Parse("060102", f.at(7, 12)); dateErr != nil {
		f.refuse("date", 7, 12, "is not YYMMDD")
	} else if err != nil {
		f.refuse("connect time", 55, 60, "is not hhmmss")
	}
	billable, conversation := f.length("billable time", 61), f.length("conversation time", 150)
	if billable == 0 && conversation > slack {
		f.refuse("billable time", 61, 67, "is nothing, though the call has conversation time")
	}
	r.SeizedAt = e.inZone(cdr.At(wall))
	r.ReleasedAt = r.SeizedAt + billable
	// Indicator 18 is 2 for an attempt. A sender that leaves out the conversation time bills all of an answered call.
	if f.at(99, 99) != "2" {
		r.AnsweredAt = r.ReleasedAt - min(cmp.Or(conversation, billable), billable)
	}
}

// length reads four digits of minutes, two of seconds and one of tenths.
func (f emiFields) length(name string, from int) cdr.Instant {
	ms, ok := minutesSecondsTenths(f.digits(name, from, from+6))
	if !ok {
		f.refuse(name, from, from+6, "is not minutes, seconds and tenths")
	}
	return ms
}

// number reads two digits of length and ten of number. A number abroad runs on into the overflow digits.
func (f emiFields) number(name string, from int, overflow string) string {
	count, digits := valueOf(f.digits(name+"'s length", from, from+1)), strings.TrimSpace(f.at(from+2, from+11))
	switch {
	case unlessZeros(digits) == "":
		return ""
	case !text.Digits(digits):
		f.refuse(name, from+2, from+11, "is not digits")
	case count > 10 && overflow != "":
		return "+" + (digits + overflow)[:min(count, len(digits)+len(overflow))]
	case count == 0 || count >= len(digits):
	case unlessZeros(digits[:len(digits)-count]) == "":
		return lastDigits(digits, count)
	default:
		return digits[:count]
	}
	return digits
}
