package formats

import (
	"encoding/hex"
	"fmt"
	"slices"
	"time"

	"tollgate.example/tollgate/internal/files/words"
	"tollgate.example/tollgate/pkg/fault"
)

// A switch writes the two records of a call one after the other. They are looked for this far apart.
const twinReach = 16

// A bafReader reads Telcordia's Billing AMA Format. A fault's line is the record's number in the source.
type bafReader struct {
	*source
	// waiting holds the last records read, any of which may yet prove to be of the same call as the next.
	waiting []*bafEntry
	// tracing is how many records there have been since a file start record, counting that one, or 0.
	tracing   int64
	doubts    tally
	latestDay time.Time
}

// A bafEntry is a record, or a stretch of damage, that has been read and not yet delivered.
type bafEntry struct {
	bytes string
	// after is the position that follows it.
	after Position
	call  *bafCall // nil unless it is a sound call
	bad   *fault.Fault
	// twin is the number of the last record that was joined to this one.
	twin int64
	// doubts are told of when it is delivered, so that one which is read twice is counted once.
	doubts []doubt
}

func readBAF(s *source) error {
	b := &bafReader{source: s, tracing: s.next.Traced, latestDay: latestDay(s.opts.LatestYear)}
	defer b.doubts.report(s)
	for {
		f, err := b.nextFrame()
		if f.bytes == "" {
			return b.end(err)
		}
		b.lines.Line++
		b.add(f)
		if err := b.release(twinReach); err != nil {
			return err
		}
	}
}

// end delivers what is still waiting, unless more of the source is to come.
func (b *bafReader) end(stop error) error {
	if b.opts.Growing {
		return b.lines.Err()
	}
	if err := b.release(0); err != nil {
		return err
	}
	if stop == nil && b.tracing > 0 {
		b.warn("", "the file has a start record (9013) and no end record (9014), so it may be cut short", "check that all of it was copied")
	}
	return stop
}

func (b *bafReader) add(f bafFrame) {
	e := &bafEntry{bytes: f.bytes}
	if f.damaged {
		e.bad = &fault.Fault{Problem: fmt.Sprintf("%s before byte %d cannot be read as a record",
			words.Plural(f.size, "byte"), b.lines.Offset), Fix: copyAgain}
	} else {
		b.decode(e)
	}
	e.after = b.next
	e.after.Offset, e.after.Line, e.after.Traced = b.lines.Offset, b.lines.Line, b.tracing
	for _, earlier := range slices.Backward(b.waiting) {
		if e.call != nil && earlier.call != nil && earlier.call.join(e.call) {
			earlier.twin, e.call = e.after.Line, nil
		}
	}
	b.waiting = append(b.waiting, e)
}

func (b *bafReader) decode(e *bafEntry) {
	if b.tracing > 0 {
		b.tracing++
	}
	r := &bafFields{bytes: e.bytes}
	code, callType := r.digits("structure code", 5, 5)[1:], r.digits("call type", 8, 3)
	structure, known := bafStructures[code]
	switch {
	case known:
		e.call = structure.read(r, code, callType)
	case code == fileStart:
		b.startFile(r)
	case code == fileEnd:
		b.endFile(r)
	case code == clockChange, code == hourlyAudit:
	case sideOf(callType) != endUser:
		r.fail("", "is an access record (call type "+callType+") in structure "+code+", whose layout is not known",
			"have the switch write structure 0625, 0653, 0360 or 0364")
	default:
		r.doubt("not read, as the layout of structure "+code+" is not known", "check that the switch writes no access call that way")
	}
	if e.bad, e.doubts = r.bad, r.doubts; e.bad != nil {
		e.call = nil
	}
}

// release delivers the waiting records, but for the last few. So that a later reading can carry on,
// it stops between the two records of a call only if calls have overlapped for a long stretch.
func (b *bafReader) release(keep int) error {
	count, reach := 0, int64(0)
	for i, e := range b.waiting[:max(len(b.waiting)-keep, 0)] {
		if reach = max(reach, e.twin); reach <= e.after.Line || i > 16*twinReach {
			count = i + 1
		}
	}
	for _, e := range b.waiting[:count] {
		if err := b.deliverEntry(e); err != nil {
			return err
		}
		b.next = e.after
	}
	b.waiting = slices.Delete(b.waiting, 0, count)
	return nil
}

func (b *bafReader) deliverEntry(e *bafEntry) error {
	b.begin(e.after.Line, "")
	for _, d := range e.doubts {
		b.doubts.add(d, b.line)
	}
	switch {
	case e.call != nil:
		if err := b.setSwitch(""); err != nil {
			return err
		}
		b.setCall(e.call)
	case e.bad != nil:
		b.bad = e.bad
	default:
		return b.skip()
	}
	if b.bad != nil || b.record.Check() != nil {
		b.text = hex.EncodeToString([]byte(e.bytes))
	}
	return b.deliver()
}
