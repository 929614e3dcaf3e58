// Package wire moves call records and rate cards in and out of the topics' Protobuf messages.
package wire

import (
	"bytes"

	"tollgate.example/tollgate/internal/kafka/wire/pb"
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
	// The two bits from verdictShift up hold a held call's verdict.
	verdictShift = 2
)

// SetQueries fills in the fields of a record that its queries byte holds.
func SetQueries(r *cdr.Record, queries byte) {
	r.TollFreeQuery, r.LNPQuery = queries&TollFreeQuery != 0, queries&LNPQuery != 0
	r.Verdict = cdr.Verdict(queries >> verdictShift & 3)
}

// A call has this many text fields of its own, and as many again in its path.
const fields = 6

// A Path is the fields that many calls share: switch, ingress, egress, context, CIC and OLI.
type Path [fields]string

// A Builder gathers records into a batch.
type Builder struct {
	Calls   pb.Calls
	Rejects []*pb.Reject
	Halves  []*pb.Half

	seizedAt   cdr.Instant
	line       int64
	otherBytes int
	paths      map[string]uint32
	path       []byte
	// halves are kept from one batch to the next.
	halves []*halfMessage
}

// Add appends a record that passed its Check.
func (b *Builder) Add(line int64, r *cdr.Record) {
	c := &b.Calls
	var answeredAfter int64
	if r.Answered() {
		answeredAfter = int64(r.AnsweredAt-r.SeizedAt) + 1
	}
	queries := byte(r.Verdict) << verdictShift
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
	for _, field := range [fields]string{r.CallID, r.Calling, r.Called, r.LRN, r.JIP, r.ChargeNumber} {
		c.Text = append(c.Text, field...)
		c.TextSizes = append(c.TextSizes, byte(len(field)))
	}
	c.Path = append(c.Path, b.pathOf(r))
	b.seizedAt, b.line = r.SeizedAt, line
}

func (b *Builder) pathOf(r *cdr.Record) uint32 {
	path := b.path[:0]
	for _, field := range (Path{r.Switch, r.Ingress, r.Egress, r.Context, r.CIC, r.OLI}) {
		path = append(append(path, byte(len(field))), field...)
	}
	b.path = path
	i, ok := b.paths[string(path)]
	if !ok {
		if b.paths == nil {
			b.paths = map[string]uint32{}
		}
		i = uint32(len(b.Calls.Paths))
		b.paths[string(path)], b.Calls.Paths = i, append(b.Calls.Paths, bytes.Clone(path))
		b.otherBytes += len(path)
	}
	return i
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
	c.Paths, c.Path = c.Paths[:0], c.Path[:0]
	clear(b.paths)
	b.Rejects, b.Halves, b.seizedAt, b.line, b.otherBytes = nil, b.Halves[:0], 0, 0, 0
}
