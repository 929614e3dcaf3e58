package formats

import (
	"cmp"
	"encoding/hex"
	"fmt"
	"slices"
	"strings"
	"time"

	"tollgate.example/tollgate/internal/files/words"
	"tollgate.example/tollgate/pkg/cdr"
	"tollgate.example/tollgate/pkg/fault"
)

// A switch writes the two records of a call one after the other, but an export may have sorted them.
const (
	// twinReach is how far apart they are looked for.
	twinReach = 10_000
	// heldBack is how many of a growing source's last records wait for the next reading.
	heldBack = 16
	// mostAtOnce is how many calls of one connect time a record is compared with.
	mostAtOnce = 256
)

// A bafReader reads Telcordia's Billing AMA Format. A fault's line is the record's number in the source.
type bafReader struct {
	*source
	// waiting holds the last records read, any of which may yet prove to be of the same call as the next.
	waiting []*bafEntry
	// byTime holds those of them that are calls, by their connect time.
	byTime map[string][]*bafEntry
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
	b := &bafReader{source: s, byTime: map[string][]*bafEntry{}, tracing: s.next.Traced, latestDay: latestDay(s.opts.LatestYear)}
	defer b.doubts.report(s)
	for {
		f, err := b.nextFrame()
		if f.bytes == "" {
			return b.end(err)
		}
		b.lines.Line++
		b.add(f)
		if len(b.waiting) < 2*twinReach {
			continue
		}
		if err := b.release(twinReach); err != nil {
			return err
		}
	}
}

// end delivers what is still waiting, but for the last few records of a source that is still growing.
func (b *bafReader) end(stop error) error {
	if b.opts.Growing {
		return cmp.Or(b.release(heldBack), b.lines.Err())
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
	e := &bafEntry{bytes: strings.Clone(f.bytes)} // so that waiting records do not hold the buffers around them
	if f.damaged {
		e.bad = &fault.Fault{Problem: fmt.Sprintf("%s before byte %d cannot be read as a record",
			words.Plural(f.size, "byte"), b.lines.Offset), Fix: copyAgain}
	} else {
		b.decode(e)
	}
	e.after = b.next
	e.after.Offset, e.after.Line, e.after.Traced = b.lines.Offset, b.lines.Line, b.tracing
	b.waiting = append(b.waiting, e)
	if e.call != nil {
		b.joinTwin(e)
	}
}

// joinTwin makes a record part of a waiting call if it is of that call, and otherwise lets later records find it.
func (b *bafReader) joinTwin(e *bafEntry) {
	others := b.byTime[e.call.time]
	for _, earlier := range slices.Backward(others[max(len(others)-mostAtOnce, 0):]) {
		if earlier.call.join(e.call) {
			earlier.twin, e.call = e.after.Line, nil
			return
		}
	}
	b.byTime[e.call.time] = append(others, e)
}

// forget takes a call that is being delivered out of byTime, where it is the oldest of its time.
func (b *bafReader) forget(c *bafCall) {
	if b.byTime[c.time] = b.byTime[c.time][1:]; len(b.byTime[c.time]) == 0 {
		delete(b.byTime, c.time)
	}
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
		if reach = max(reach, e.twin); reach <= e.after.Line || i >= twinReach/2 {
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
	var connect cdr.Instant
	switch {
	case e.call != nil:
		b.forget(e.call)
		if err := b.setSwitch(""); err != nil {
			return err
		}
		connect = b.setCall(e.call)
	case e.bad != nil:
		b.bad = e.bad
	default:
		return b.skip()
	}
	if b.bad != nil || b.record.Check() != nil {
		b.text = hex.EncodeToString([]byte(e.bytes))
	} else if b.opts.PairAll && e.call.side != endUser {
		return b.deliverAccess(e.call, connect)
	}
	return b.deliver()
}
