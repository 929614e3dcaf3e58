package formats

import (
	"cmp"
	"strconv"
	"time"

	"tollgate.example/tollgate/pkg/cdr"
)

// A bafCall is what a record says about its call.
type bafCall struct {
	callType, sensorID, officeID string
	side                         bafSide

	// The connect date and time are the answer's, if there was one.
	date, time string
	elapsed    length
	answered   bool

	carrierDate, carrierTime string
	carrierElapsed           length

	numbers                                bafNumbers
	calling, dialed, called, ani, cpn      string
	callingLRN, calledLRN, cic, oli, trunk string
	lnpQuery                               bool

	ingress, egress bafTrunk
	// sides has the side of each record that the call is made of.
	sides bafSide
	// id is set where the call was joined from two records.
	id string
}

// bafNumbers are a structure's own numbers, which modules do not change. Only a toll-free call is routed to another than was dialed.
type bafNumbers struct{ calling, dialed, routed string }

func (n bafNumbers) agrees(other bafNumbers) bool {
	sameCaller := n.calling == other.calling || n.calling == "" || other.calling == ""
	return sameCaller && (n.dialed == other.dialed || n.routed != "" && n.routed == other.routed)
}

type bafTrunk struct{ group, member string }

func (t bafTrunk) agrees(other bafTrunk) bool {
	return t.group == "" || other.group == "" || t.group == other.group && (t.member == "" || other.member == "" || t.member == other.member)
}

// callID is made of what the records of one call agree on, and of nothing that depends on the file or on when it is read.
func (c *bafCall) callID() string {
	if c.id != "" {
		return c.id
	}
	return digest([]string{
		c.date, c.time, strconv.FormatInt(int64(c.elapsed.ms), 10), c.numbers.calling, c.numbers.dialed,
		c.ingress.group, c.ingress.member, c.egress.group, c.egress.member,
	})
}

// join reports whether another record is of this call, and if so makes one call of the two.
func (c *bafCall) join(other *bafCall) bool {
	sameCall := c.time == other.time && c.date == other.date && c.elapsed.ms == other.elapsed.ms && c.numbers.agrees(other.numbers)
	if !sameCall || c.sides&other.sides != 0 || !c.ingress.agrees(other.ingress) || !c.egress.agrees(other.egress) {
		return false
	}
	// The outgoing record has the carrier who pays for a call that passes through, and that carrier's time.
	lead, rest := *c, *other
	if rest.side > lead.side {
		lead, rest = rest, lead
	}
	// The call keeps the id that the leading record has by itself, in case it is ever sent alone.
	lead.id, lead.sides = lead.callID(), lead.sides|rest.sides
	lead.ingress, lead.egress = cmp.Or(lead.ingress, rest.ingress), cmp.Or(lead.egress, rest.egress)
	lead.ani, lead.cpn, lead.oli = cmp.Or(lead.ani, rest.ani), cmp.Or(lead.cpn, rest.cpn), cmp.Or(lead.oli, rest.oli)
	lead.callingLRN, lead.calledLRN = cmp.Or(lead.callingLRN, rest.callingLRN), cmp.Or(lead.calledLRN, rest.calledLRN)
	lead.cic, lead.lnpQuery = cmp.Or(lead.cic, rest.cic), lead.lnpQuery || rest.lnpQuery
	*c = lead
	return true
}

// setCall makes the record, and returns its connect time. Its switch must be set.
func (b *bafReader) setCall(c *bafCall) (connect cdr.Instant) {
	r := &b.record
	r.CallID = c.callID()
	connect = b.inZone(b.wallClock("connect time", c.date, c.time))
	b.setCallTimes(c, connect)
	// The structure has the number that is billed, and a module the caller's own where that differs.
	r.Calling = cmp.Or(c.cpn, c.calling, c.ani)
	if billed := cmp.Or(c.ani, c.calling); billed != r.Calling {
		r.ChargeNumber = billed
	}
	r.Called, r.LRN = cmp.Or(c.dialed, c.called), c.calledLRN
	if r.Called != c.called {
		r.LRN = cmp.Or(r.LRN, c.called)
	}
	r.JIP = jipOf(c.callingLRN)
	r.Ingress, r.Egress, r.CIC, r.OLI = c.ingress.group, c.egress.group, c.cic, c.oli
	b.overlayNamed([]namedValue{{"call_type", c.callType}, {"sensor_id", c.sensorID}, {"office_id", c.officeID}})
	r.TollFreeQuery = r.TollFreeQuery || c.callType == tollFreeHandedOn || c.callType == tollFreeKept
	r.LNPQuery = r.LNPQuery || c.lnpQuery
	return connect
}

// jipOf returns the NPA-NXX of a caller's routing number, which names the caller's switch as a JIP does.
func jipOf(lrn string) string { return lrn[:min(len(lrn), 6)] }

const (
	// mostCarrierDrift is how far the carrier's elapsed time may be from the stamps and still be believed.
	mostCarrierDrift = 2 * minute
	// No network lets a call ring for longer, so stamps that are further apart are wrong.
	longestRinging = 10 * minute
)

// setCallTimes keeps both of the switch's lengths: the conversation's from answer to release, and the carrier's from seizure to release.
func (b *bafReader) setCallTimes(c *bafCall, connect cdr.Instant) {
	r := &b.record
	// Each of these is from the carrier's connection to the connect time.
	counted := c.carrierElapsed.ms - c.elapsed.ms
	stamped := counted
	if c.carrierDate != "" && c.carrierTime != "" {
		stamped = connect - b.inZone(b.wallClock("carrier connect time", c.carrierDate, c.carrierTime))
	}
	r.SeizedAt, r.AnsweredAt, r.ReleasedAt = connect, 0, connect+c.elapsed.ms
	if c.answered {
		r.AnsweredAt = connect
	}
	goodStamps, drift := stamped >= -slack && stamped <= longestRinging, abs(counted-stamped)
	switch {
	case !c.answered && abs(stamped) <= slack && counted > 2*slack && counted <= longestRinging:
		// This switch gives an attempt's start as its connect time. Others give its end.
		r.ReleasedAt += counted
	case !c.carrierElapsed.known && (goodStamps || stamped < 0):
		r.SeizedAt -= max(stamped, 0)
	case drift <= mostCarrierDrift && c.carrierElapsed.known, abs(drift-hour) <= slack && b.clockChangesNear(connect):
		r.SeizedAt -= max(counted, 0)
	case goodStamps:
		b.doubts.add(doubt{"timed by the carrier connect time, as the carrier elapsed time is over two minutes from it",
			"check the switch's clock"}, b.line)
		r.SeizedAt -= max(stamped, 0)
	default:
		b.fail("carrier connect time", "fits neither the connect time nor the carrier elapsed time", "check the switch's clock")
	}
}

// inZone puts a time from the switch's clock in its zone.
func (s *source) inZone(wall cdr.Instant) cdr.Instant {
	local := stamp{at: wall, local: true}
	s.setTimes(times{seized: local, released: local})
	return s.record.SeizedAt
}

func (s *source) clockChangesNear(at cdr.Instant) bool {
	return offsetAt(at-day, s.zone()) != offsetAt(at+day, s.zone())
}

// wallClock reads a date (the year's last digit, the month and the day) and a time (to the tenth of a second).
func (b *bafReader) wallClock(field, date, clock string) cdr.Instant {
	year := b.latestDay.Year() - (b.latestDay.Year()-valueOf(date[:1]))%10
	if year == b.latestDay.Year() && date[1:] > b.latestDay.Format("0102") {
		year -= 10
	}
	if b.opts.LatestYear == 0 && year < b.latestDay.Year()-2 && field == "connect time" {
		b.doubts.add(doubt{"taken to be from " + strconv.Itoa(year) + ", the latest year so far that ends in " + date[:1],
			"if that is wrong, give --latest-year, or latest_year under sources"}, b.line)
	}
	wall, err := time.Parse("20060102150405", strconv.Itoa(year)+date[1:]+clock[:6])
	if err != nil {
		b.fail(field, date+" "+clock+" is not a date and a time", "check the switch's clock")
	}
	return cdr.At(wall) + cdr.Instant(valueOf(clock[6:]))*second/10
}

// latestDay is the last day that a call can be of. A call's year is the latest that does not put it after that day,
// so the same record is read the same way for nine years and eleven months.
func latestDay(latestYear int) time.Time {
	if latestYear != 0 {
		return time.Date(latestYear, time.December, 31, 0, 0, 0, 0, time.UTC)
	}
	return time.Now().UTC().AddDate(0, 1, 0)
}
