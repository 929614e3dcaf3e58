package formats

import (
	"fmt"
	"strconv"
	"strings"

	"tollgate.example/tollgate/pkg/cdr"
	"tollgate.example/tollgate/pkg/fault"
)

// The nibble that closes a field.
const (
	signGood    = 0xC
	signInError = 0xD
)

// bafFields reads the fields of one record, each an odd number of BCD digits and a sign. Offsets count bytes from 0.
// A getter that cannot read its field notes why, so that a caller reads every field and then looks at bad once.
type bafFields struct {
	bytes  string
	bad    *fault.Fault
	doubts []doubt
}

func (r *bafFields) fail(field, problem, fix string) {
	if r.bad == nil {
		r.bad = &fault.Fault{Field: field, Problem: problem, Fix: fix}
	}
}

func (r *bafFields) doubt(problem, fix string) { r.doubts = append(r.doubts, doubt{problem, fix}) }

// digits returns a field, or nothing if it is unused or wrong.
func (r *bafFields) digits(name string, offset, count int) string {
	end := offset + (count+1)/2
	if end > len(r.bytes) {
		r.fail(name, "is past the end of the record", copyAgain)
		return ""
	}
	packed := r.bytes[offset:end]
	if strings.Count(packed, "\xff") == len(packed) {
		return ""
	}
	nibbles := make([]byte, 0, 16)
	for i := range len(packed) {
		nibbles = append(nibbles, '0'+packed[i]>>4, '0'+packed[i]&0xF)
	}
	digits, sign := nibbles[:count], nibbles[count]-'0'
	if sign == signInError {
		r.fail(name, "is marked by the switch as in error", "ask the switch's operator about the call")
		return ""
	}
	for _, digit := range digits {
		if digit > '9' || sign != signGood {
			r.fail(name, fmt.Sprintf("is not %d digits and a sign", count), copyAgain)
			return ""
		}
	}
	return string(digits)
}

// need is digits for a field without which there is no call.
func (r *bafFields) need(name string, offset, count int) string {
	digits := r.digits(name, offset, count)
	if digits == "" {
		r.fail(name, "is unused", "have the switch record it")
	}
	return digits
}

// hint is digits for a field that a call can do without. One that is unused or wrong is all zeros.
func (r *bafFields) hint(offset, count int) string {
	trial := bafFields{bytes: r.bytes}
	if digits := trial.digits("", offset, count); digits != "" {
		return digits
	}
	return strings.Repeat("0", count)
}

// elapsed reads a length of time: a zero, five digits of minutes, seconds and tenths.
func (r *bafFields) elapsed(name string, offset int) length {
	digits := r.digits(name, offset, 9)
	if digits == "" {
		return length{}
	}
	ms, ok := minutesSecondsTenths(digits[1:])
	if !ok || digits[0] != '0' {
		r.fail(name, digits+" is not minutes, seconds and tenths", copyAgain)
	}
	return length{ms, true}
}

// minutesSecondsTenths reads digits such as 0001305, which is 90.5 seconds.
func minutesSecondsTenths(digits string) (ms cdr.Instant, ok bool) {
	n, err := strconv.ParseUint(digits, 10, 32)
	minutes, tenths := cdr.Instant(n/1000), cdr.Instant(n%1000)
	return minutes*minute + tenths*second/10, err == nil && tenths < 600
}

// valueOf returns the number that some digits spell, or 0 for none.
func valueOf(digits string) int {
	n, _ := strconv.Atoi(digits) // the caller has seen that they are digits
	return n
}

// unlessZeros returns nothing for a field that is filled with zeros.
func unlessZeros(digits string) string {
	if strings.Trim(digits, "0") == "" {
		return ""
	}
	return digits
}

// lastDigits returns the end of a number that is filled with zeros on the left.
func lastDigits(digits string, count int) string { return digits[max(len(digits)-count, 0):] }
