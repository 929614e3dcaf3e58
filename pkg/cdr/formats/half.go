package formats

import (
	"tollgate.example/tollgate/pkg/cdr"
	"tollgate.example/tollgate/pkg/fault"
)

// A Kind says which part of a call a Half is.
type Kind uint8

// The kinds of Half. Their numbers are stored.
const (
	// Start is the answer, with the parties: an INVITE, or a RADIUS Start.
	Start Kind = iota + 1
	// End is the release. One that gives the call's length, and so its seizure, needs no Start.
	End
	// InLeg and OutLeg are the two sides of a call through a gateway. Either can stand alone.
	InLeg
	OutLeg
	// Row is one of Asterisk's, which writes several for a channel that rings, or confers with, several others. It can stand alone.
	Row
	// FailedEnd is a BYE that was not accepted. It is the End, unless one that was accepted follows.
	FailedEnd
	// Incoming and Outgoing are BAF's access records. A call that passes through a switch may have both, and either can stand alone.
	Incoming
	Outgoing
)

// A Half is a record that must meet the others of its call, which may be in other sources.
type Half struct {
	// Key is shared by the halves of a call. A switch may use it again for a later one.
	Key  string
	Kind Kind
	// Approximate says that the time is when the record arrived, so a retransmit's may differ.
	Approximate bool
	Record      cdr.Record
	// Made is the call that an earlier Pair made this half part of, if any.
	Made *cdr.Record

	// Where it was read.
	File string
	Line int64
	Text string
}

// at is when the half's event happened.
func (h *Half) at() cdr.Instant {
	if h.Kind == Start {
		return h.Record.AnsweredAt
	}
	return h.Record.ReleasedAt
}

func (h *Half) isLeg() bool { return h.Kind == InLeg || h.Kind == OutLeg }

func (h *Half) isAccess() bool { return h.Kind == Incoming || h.Kind == Outgoing }

// Alone says why a half that found no other is rejected.
func (h *Half) Alone() fault.Fault {
	if h.Kind == Start {
		return fault.Fault{File: h.File, Line: h.Line, Problem: "the call was answered, but no record of its end (BYE or Stop) has been read",
			Fix: "read the file that has it too; the call may still be up"}
	}
	return fault.Fault{File: h.File, Line: h.Line, Problem: "the call ended, but no record of its start (INVITE or Start) has been read",
		Fix: "read the file that has it too"}
}

// byeKind says what a BYE is, by the SIP code of its reply. One that was challenged ends nothing: it is sent again with a password.
func byeKind(code string) (kind Kind, challenged bool) {
	if len(code) == 3 && code[0] >= '3' && code[0] <= '6' {
		return FailedEnd, code == "401" || code == "407"
	}
	return End, false
}

// deliverHalf is deliver for a record that is half of a call.
func (s *source) deliverHalf(h Half) error {
	if s.bad == nil {
		s.normalize()
		h.Record = s.record
		whole := s.record
		if h.Kind == Start {
			whole.ReleasedAt = whole.AnsweredAt
		} else if (h.Kind == End || h.Kind == FailedEnd) && whole.SeizedAt == 0 {
			whole.SeizedAt = whole.ReleasedAt
		}
		if bad := whole.Check(); s.bad == nil {
			s.bad = bad
		}
		if len(h.Key) > 4*cdr.MaxField {
			s.fail("", "the call's tags are over 1000 bytes long", "check that the columns line up")
		}
	}
	if s.bad != nil || s.unwanted {
		return s.deliver()
	}
	s.badRun = 0
	h.Key, h.File, h.Line = s.record.Switch+" "+h.Key, s.opts.Name, s.line
	if h.Kind != Row && !h.isAccess() { // these are never left alone, so their text is never shown
		h.Text = s.excerpt()
	}
	return s.sink.Half(h)
}
