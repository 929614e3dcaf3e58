package formats

import (
	"cmp"
	"fmt"
	"strings"
)

// A bafStructure gives the offset of each field that is used, or 0 where the structure lacks it.
// Every structure starts with the call type at 8, the sensor id at 12, the office id at 18 and the date at 22.
type bafStructure struct {
	timing, study, answer int
	// calling and dialed are an NPA and a number. called is the overseas indicator, an NPA and a number.
	calling, dialed, called int
	// connect is the connect time and the elapsed time.
	connect int
	// carrier is the run of fields that readCarrier reads.
	carrier int
	// size is where the modules start.
	size int
}

var bafStructures = map[string]bafStructure{
	// An end user's call.
	"0001": {timing: 25, study: 28, answer: 32, calling: 37, called: 43, connect: 51, size: 60},
	"0500": {answer: 25, calling: 28, called: 34, connect: 42, size: 51},
	// An access call, with and without its calling number.
	"0625": {timing: 25, study: 28, answer: 32, calling: 37, called: 43, connect: 51, carrier: 60, size: 83},
	"0653": {timing: 25, study: 28, answer: 32, called: 37, connect: 45, carrier: 54, size: 75},
	// A toll-free call that was handed to a carrier, or kept.
	"0360": {timing: 25, study: 28, answer: 32, calling: 37, dialed: 43, called: 49, connect: 57, carrier: 66, size: 93},
	"0364": {timing: 25, study: 28, answer: 32, calling: 37, dialed: 43, called: 49, connect: 57, size: 70},
}

func (st bafStructure) read(r *bafFields, code, callType string) *bafCall {
	if len(r.bytes) < st.size {
		r.fail("", fmt.Sprintf("has %d bytes, where structure %s has at least %d", len(r.bytes), code, st.size), copyAgain)
		return nil
	}
	c := &bafCall{callType: callType, side: sideOf(callType), sides: sideOf(callType)}
	// The first digit of each id is a flag, which changes when a record is sent again.
	c.sensorID, c.officeID = r.hint(12, 7)[1:], r.hint(18, 7)[1:]
	c.date, c.time = r.need("date", 22, 5), r.need("connect time", st.connect, 7)
	c.elapsed = r.elapsed("elapsed time", st.connect+4)
	switch answer := r.need("answer indicator", st.answer, 1); answer {
	case "0", "3":
		c.answered = true
		r.need("elapsed time", st.connect+4, 9)
	case "1", "2":
	default:
		r.fail("answer indicator", answer+" is not known", "ask the switch's vendor what it means")
	}
	st.readNumbers(r, c)
	if st.carrier != 0 {
		c.readCarrier(r, st.carrier)
	}
	c.readModules(r, st.size)
	if c.side == endUser && !isEndUserType(callType) && st.carrier != 0 {
		r.fail("call type", callType+" is not known, so the call's direction is not", "ask the switch's vendor what it means")
	}
	c.setTrunks(r)
	st.noteDoubts(r)
	return c
}

func (st bafStructure) noteDoubts(r *bafFields) {
	if r.bytes[4] == markSuspect {
		r.doubt("marked by the switch as suspect, and read since no field that is used is in error", "")
	}
	if r.hint(18, 7)[0] == '1' {
		r.doubt("from an office that is marked as under test, and read all the same", "check that these calls are to be billed")
	}
	if st.timing != 0 && strings.ContainsAny(r.hint(st.timing, 5)[2:3], "12") {
		r.doubt("only part of a very long call, each part of which is read as a call", "check these calls' lengths")
	}
}

func (st bafStructure) readNumbers(r *bafFields, c *bafCall) {
	// The study indicator says which numbers the switch did not have.
	missing := "0"
	if st.study != 0 {
		missing = r.hint(st.study, 7)[5:6]
	}
	if st.calling != 0 && !strings.ContainsAny(missing, "1467") {
		c.calling = nationalNumber(r.digits("calling NPA", st.calling, 3), r.digits("calling number", st.calling+2, 7))
	}
	if !strings.ContainsAny(missing, "34") {
		c.called = readCalled(r, st.called, strings.ContainsAny(missing, "57"))
	}
	if st.dialed != 0 {
		c.dialed = nationalNumber(r.digits("dialed NPA", st.dialed, 3), r.digits("dialed number", st.dialed+2, 7))
	}
	c.numbers = bafNumbers{calling: c.calling, dialed: cmp.Or(c.dialed, c.called), routed: c.called}
}

// nationalNumber leaves out the zeros that fill a short number, such as 911.
func nationalNumber(npa, number string) string {
	if number == "" {
		return ""
	}
	return strings.TrimLeft(npa+number, "0")
}

func readCalled(r *bafFields, offset int, notNANP bool) string {
	overseas := valueOf(r.digits("overseas indicator", offset, 1))
	npa, number := cmp.Or(r.digits("called NPA", offset+1, 5), "00000"), r.digits("called number", offset+4, 7)
	count := valueOf(npa[:2])
	switch {
	case unlessZeros(npa[2:]+number) == "" || number == "":
		return ""
	case overseas >= 3 && overseas <= 8: // of 7 to 12 digits
		return "011" + strings.TrimLeft(npa+number, "0")
	case count > 10 || notNANP:
		return ""
	case count > 0:
		return lastDigits(npa+number, count)
	}
	return nationalNumber(npa[2:], number)
}

// readCarrier reads the fields about the carrier, which are in the same order wherever they stand.
func (c *bafCall) readCarrier(r *bafFields, offset int) {
	// The digit after the CIC is 7 or more where the CIC is not known.
	if carrier := r.digits("carrier", offset, 5); carrier != "" && carrier[4] < '7' {
		c.cic = unlessZeros(carrier[:4])
	}
	c.carrierDate = unlessZeros(r.digits("carrier connect date", offset+3, 5))
	c.carrierTime = r.digits("carrier connect time", offset+6, 7)
	c.carrierElapsed = r.elapsed("carrier elapsed time", offset+10)
	// The first digit gives the signalling.
	if trunk := r.digits("trunk group", offset+17, 5); trunk != "" {
		c.trunk = strings.TrimLeft(trunk[1:], "0")
	}
}

// setTrunks puts the record's own trunk group on the carrier's side, unless a module has said which side it is on.
// On a terminating call that goes out by another trunk, a switch may give the outgoing group there.
func (c *bafCall) setTrunks(r *bafFields) {
	placed := c.trunk == "" || c.trunk == c.ingress.group || c.trunk == c.egress.group
	switch {
	case c.side == endUser:
		// The access record of the same call names the trunks. Were they kept here, a call whose
		// two records came in different files would be billed from both.
		if c.ingress.group+c.egress.group+c.trunk != "" && !isEndUserType(c.callType) {
			r.doubt("of call type "+c.callType+", which is not known as access, so no carrier is billed", "check what the switch uses it for")
		}
		c.ingress, c.egress = bafTrunk{}, bafTrunk{}
	case c.side == outgoing && !placed:
		c.egress.group = cmp.Or(c.egress.group, c.trunk)
	case c.side == incoming && !placed:
		c.ingress.group = cmp.Or(c.ingress.group, c.trunk)
	}
	if c.side == incoming && c.ingress.group == "" || c.side == outgoing && c.egress.group == "" && c.callType != tollFreeKept {
		r.doubt("for access with no trunk group on the carrier's side, which is taken to be a line", "check that no carrier owes for these calls")
	}
}

// A bafSide is the side of a call that a record is written for.
type bafSide uint8

const (
	endUser bafSide = 1 << iota
	incoming
	outgoing
)

const (
	tollFreeHandedOn = "141"
	tollFreeKept     = "142"
)

// sideOf knows the call types of Feature Groups D, A and B, of toll-free calls, of wireless carriers and of connecting networks.
func sideOf(callType string) bafSide {
	switch callType {
	case "110", "131", "134", tollFreeHandedOn, tollFreeKept, "063", "064":
		return outgoing
	case "119", "132", "135", "065", "066", "720":
		return incoming
	}
	return endUser
}

// isEndUserType knows local calls, station-paid toll, and the record that only carries a portability module.
func isEndUserType(callType string) bool {
	return callType == "001" || callType == "005" || callType == "006" || callType == "721"
}
