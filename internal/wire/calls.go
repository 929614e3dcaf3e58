// Package wire moves call records and rate cards in and out of the topics' Protobuf messages.
package wire

import (
	"encoding/binary"
	"errors"
	"unsafe"

	"github.com/cespare/xxhash/v2"

	"tollgate.example/tollgate/internal/wire/pb"
	"tollgate.example/tollgate/pkg/cdr"
)

// A batch ends at whichever comes first. Larger ones spread Kafka's costs over more calls;
// these keep a message under 2 MB whatever the records hold.
const (
	maxCalls = 4096
	maxBytes = 512 << 10
)

// The bits of a call's queries.
const (
	TollFreeQuery = 1
	LNPQuery      = 2
)

const textFields = 12

func texts(r *cdr.Record) [textFields]*string {
	return [...]*string{
		&r.Switch, &r.CallID, &r.Calling, &r.Called, &r.LRN, &r.JIP,
		&r.ChargeNumber, &r.Ingress, &r.Egress, &r.Context, &r.CIC, &r.OLI,
	}
}

// A Builder gathers records into a batch.
type Builder struct {
	Calls   pb.Calls
	Rejects []*pb.Reject
	Halves  []*pb.Half

	seizedAt   cdr.Instant
	line       int64
	otherBytes int
}

// Add appends a record that passed its Check.
func (b *Builder) Add(line int64, r *cdr.Record) {
	c := &b.Calls
	var answeredAfter int64
	if r.Answered() {
		answeredAfter = int64(r.AnsweredAt-r.SeizedAt) + 1
	}
	var queries byte
	if r.TollFreeQuery {
		queries |= TollFreeQuery
	}
	if r.LNPQuery {
		queries |= LNPQuery
	}
	c.SeizedAt = append(c.SeizedAt, int64(r.SeizedAt-b.seizedAt))
	c.Duration = append(c.Duration, int64(r.ReleasedAt-r.SeizedAt))
	c.AnsweredAfter = append(c.AnsweredAfter, answeredAfter)
	c.Line = append(c.Line, line-b.line)
	c.Cause = append(c.Cause, r.Cause)
	c.Queries = append(c.Queries, queries)
	for _, field := range texts(r) {
		c.Text = append(c.Text, *field...)
		c.TextSizes = append(c.TextSizes, byte(len(*field)))
	}
	b.seizedAt, b.line = r.SeizedAt, line
}

// Reject appends a record that could not be used.
func (b *Builder) Reject(r *pb.Reject) {
	b.Rejects = append(b.Rejects, r)
	b.otherBytes += r.SizeVT()
}

// Len counts the calls, rejects and halves.
func (b *Builder) Len() int { return len(b.Calls.SeizedAt) + len(b.Rejects) + len(b.Halves) }

// Full reports whether the batch should be sent.
func (b *Builder) Full() bool {
	return b.Len() >= maxCalls || len(b.Calls.Text)+b.otherBytes >= maxBytes
}

// Reset empties the builder, and keeps its memory.
func (b *Builder) Reset() {
	c := &b.Calls
	c.SeizedAt, c.Duration, c.AnsweredAfter, c.Line = c.SeizedAt[:0], c.Duration[:0], c.AnsweredAfter[:0], c.Line[:0]
	c.Cause, c.Queries, c.Text, c.TextSizes = c.Cause[:0], c.Queries[:0], c.Text[:0], c.TextSizes[:0]
	b.Rejects, b.Halves, b.seizedAt, b.line, b.otherBytes = nil, nil, 0, 0, 0
}

// A Cursor walks the calls of a decoded batch. Its strings share the message's memory.
type Cursor struct {
	// Index is the current call's place in each of the batch's lists.
	Index  int
	Record cdr.Record
	Line   int64

	calls      *pb.Calls
	text       string
	start, end int
}

// Walk returns a cursor before the first call.
func Walk(calls *pb.Calls) *Cursor {
	return &Cursor{Index: -1, calls: calls, text: unsafe.String(unsafe.SliceData(calls.Text), len(calls.Text))}
}

// Next moves to the next call, and reports whether there is one.
func (k *Cursor) Next() bool {
	k.Index++
	c, r, i := k.calls, &k.Record, k.Index
	if i >= len(c.SeizedAt) {
		return false
	}
	k.Line += c.Line[i]
	r.SeizedAt += cdr.Instant(c.SeizedAt[i])
	r.AnsweredAt, r.ReleasedAt = AnsweredAt(r.SeizedAt, c.AnsweredAfter[i]), r.SeizedAt+cdr.Instant(c.Duration[i])
	r.Cause, r.TollFreeQuery, r.LNPQuery = c.Cause[i], c.Queries[i]&TollFreeQuery != 0, c.Queries[i]&LNPQuery != 0
	k.start = k.end
	sizes := c.TextSizes[i*textFields:][:textFields]
	for f, field := range texts(r) {
		*field = k.text[k.end : k.end+int(sizes[f])]
		k.end += int(sizes[f])
	}
	return true
}

// Content hashes the current record, to settle a tie between two with one identity and release.
// Stored rows hold the result, so it must never change.
func (k *Cursor) Content() uint32 {
	c, i := k.calls, k.Index
	var rest [8 + 8 + 2 + textFields]byte
	binary.LittleEndian.PutUint64(rest[0:], xxhash.Sum64String(k.text[k.start:k.end]))
	binary.LittleEndian.PutUint64(rest[8:], uint64(c.AnsweredAfter[i]))
	rest[16], rest[17] = c.Cause[i], c.Queries[i]
	copy(rest[18:], c.TextSizes[i*textFields:])
	return uint32(xxhash.Sum64(rest[:]))
}

var errRagged = errors.New("its lists do not agree with one another")

func checkCalls(c *pb.Calls) error {
	n, size := len(c.SeizedAt), 0
	for _, s := range c.TextSizes {
		size += int(s)
	}
	if len(c.Duration) != n || len(c.AnsweredAfter) != n || len(c.Line) != n || len(c.Cause) != n ||
		len(c.Queries) != n || len(c.TextSizes) != n*textFields || len(c.Text) != size {
		return errRagged
	}
	var seized cdr.Instant
	for i, delta := range c.SeizedAt {
		seized += cdr.Instant(delta)
		if !plausible(int64(seized)) || c.Duration[i] < 0 || c.Duration[i] >= int64(cdr.Latest-seized) ||
			c.AnsweredAfter[i] < 0 || c.AnsweredAfter[i] > c.Duration[i]+1 {
			return errors.New("it holds times that no call can have")
		}
	}
	return nil
}

// AnsweredAt undoes the way that an answer is sent and stored.
func AnsweredAt(seized cdr.Instant, answeredAfter int64) cdr.Instant {
	if answeredAfter == 0 {
		return 0
	}
	return seized + cdr.Instant(answeredAfter-1)
}

func plausible(ms int64) bool { return cdr.Earliest <= cdr.Instant(ms) && cdr.Instant(ms) < cdr.Latest }
