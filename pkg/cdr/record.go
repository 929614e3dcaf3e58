// Package cdr defines the call record that every switch format is turned into.
package cdr

import (
	"time"

	"tollgate.example/tollgate/pkg/fault"
)

// An Instant is Unix time in milliseconds. Zero means that the event did not happen.
type Instant int64

// At returns t, cut to the millisecond.
func At(t time.Time) Instant { return Instant(t.UnixMilli()) }

// Time returns the instant in UTC.
func (i Instant) Time() time.Time { return time.UnixMilli(int64(i)).UTC() }

// String gives RFC 3339 in UTC, to the millisecond, or nothing for zero.
func (i Instant) String() string {
	if i == 0 {
		return ""
	}
	return i.Time().Format("2006-01-02T15:04:05.000Z")
}

// CauseNoCircuit is the Q.850 cause of a call that found every trunk busy.
const CauseNoCircuit = 34

// MaxField is the most bytes that a text field of a record may hold.
const MaxField = 255

// Times outside these years are a broken clock, and would not fit the store.
const (
	Earliest Instant = 315532800000  // 1980
	Latest   Instant = 4102444800000 // 2100
)

// A Record is one call as one switch saw it. Switch, CallID and SeizedAt identify it.
type Record struct {
	Switch string // CLLI
	CallID string

	SeizedAt, AnsweredAt, ReleasedAt Instant

	Calling, Called, LRN, JIP, ChargeNumber string

	// Ingress and Egress are trunk group ids, or a softswitch's peer names. Empty is a line.
	Ingress, Egress string
	// Context is a softswitch's dial plan context, which can stand for a trunk group.
	Context string

	CIC, OLI string
	Cause    uint8 // Q.850; 0 if the switch gave none

	TollFreeQuery, LNPQuery bool

	// Verdict is what someone decided about the call while it was held. No switch file sets it.
	Verdict Verdict
}

// A Verdict settles a held call. The zero Verdict is none.
type Verdict uint8

// The verdicts.
const (
	// BillAsItIs bills a call that was held for its length.
	BillAsItIs Verdict = iota + 1
	// WriteOff makes a call not billable.
	WriteOff
)

// Answered reports whether the called party answered. The cause never decides that.
func (r *Record) Answered() bool { return r.AnsweredAt != 0 }

// Blocked reports whether the call failed for want of a circuit.
func (r *Record) Blocked() bool { return !r.Answered() && r.Cause == CauseNoCircuit }

// As returns the call under another identity: with that id, and moved in time to that seizure.
func (r *Record) As(callID string, seized Instant) Record {
	moved, by := *r, seized-r.SeizedAt
	moved.CallID, moved.SeizedAt, moved.ReleasedAt = callID, seized, r.ReleasedAt+by
	if r.Answered() {
		moved.AnsweredAt += by
	}
	return moved
}

// Check returns why the record must be rejected, or nil. The caller adds the file and line.
func (r *Record) Check() *fault.Fault {
	reject := func(field, problem, fix string) *fault.Fault {
		return &fault.Fault{Field: field, Problem: problem, Fix: fix}
	}
	const clock = "check the switch's clock"
	switch {
	case r.Switch == "":
		return reject("switch", "is empty", "give the CLLI of the recording switch")
	case r.CallID == "":
		return reject("call_id", "is empty", "give the switch's id for the call")
	case r.SeizedAt == 0:
		return reject("seized_at", "is empty", "give the time the trunk was seized")
	case r.ReleasedAt == 0:
		return reject("released_at", "is empty", "give the time the call ended")
	case r.SeizedAt < Earliest || r.SeizedAt >= Latest:
		return reject("seized_at", "is not between 1980 and 2099", clock)
	case r.ReleasedAt < r.SeizedAt:
		return reject("released_at", "is before the seizure", clock)
	case r.ReleasedAt >= Latest:
		return reject("released_at", "is after 2099", clock)
	case r.Answered() && r.AnsweredAt < r.SeizedAt:
		return reject("answered_at", "is before the seizure", clock)
	case r.AnsweredAt > r.ReleasedAt:
		return reject("answered_at", "is after the release", clock)
	}
	for i, size := range [...]int{
		len(r.Switch), len(r.CallID), len(r.Calling), len(r.Called), len(r.LRN), len(r.JIP),
		len(r.ChargeNumber), len(r.Ingress), len(r.Egress), len(r.Context), len(r.CIC), len(r.OLI),
	} {
		if size > MaxField {
			return reject(textFields[i], "is over 255 bytes", "check that the columns line up")
		}
	}
	return nil
}

var textFields = [...]string{
	"switch", "call_id", "calling", "called", "lrn", "jip",
	"charge_number", "ingress", "egress", "context", "cic", "oli",
}
