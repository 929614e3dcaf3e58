package formats

import (
	"strconv"
	"strings"

	"tollgate.example/tollgate/pkg/cdr"
)

// failed reports whether an End is a BYE that the other side did not accept.
// The first release stored such a BYE as any other End, and only its text tells.
func (h *Half) failed() bool {
	kind, _ := byeKind(sipCodeIn(h.Text))
	return h.Kind == FailedEnd || kind == FailedEnd
}

// sipCodeIn finds the code of the reply in the text of a flatstore BYE or of a RADIUS request.
func sipCodeIn(record string) string {
	rest, flat := strings.CutPrefix(record, "BYE")
	if !flat || rest == "" {
		_, rest, _ = strings.Cut(record, "Sip-Response-Code = ")
		return rest[:min(len(rest), 3)]
	}
	separator := rest[:1]
	var cell string
	for range accCode {
		cell, rest, _ = strings.Cut(rest, separator)
	}
	return cell
}

const formerMark = " formerly "

// deliverRedated is deliver for a call that the first release gave another seizure, and so another identity.
// It goes as a half, because pairing can look in the store for that one.
func (s *source) deliverRedated(former cdr.Instant) error {
	return s.deliverHalf(Half{Kind: End, Key: s.record.CallID + formerMark + strconv.FormatInt(int64(former), 10)})
}

// FormerSeizure returns when the first release took this call to be seized, if that was by a duration that is now known
// to be wrong, and otherwise zero. A store that holds the call under that seizure must keep to it, or it would count twice.
func (h *Half) FormerSeizure() cdr.Instant {
	i := strings.LastIndex(h.Key, formerMark)
	if h.Kind != End || i < 0 {
		return 0
	}
	former, _ := strconv.ParseInt(h.Key[i+len(formerMark):], 10, 64) // other text gives zero
	return cdr.Instant(former)
}
