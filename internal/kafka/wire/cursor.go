package wire

import (
	"encoding/binary"
	"errors"
	"unsafe"

	"github.com/cespare/xxhash/v2"

	"tollgate.example/tollgate/internal/kafka/wire/pb"
	"tollgate.example/tollgate/pkg/cdr"
)

// A Cursor walks the calls of a decoded batch. Its strings share the message's memory.
type Cursor struct {
	// Index is the current call's place in each of the batch's lists.
	Index  int
	Record cdr.Record
	Line   int64
	// Paths are the batch's, decoded.
	Paths []Path

	calls      *pb.Calls
	text       string
	start, end int
}

func shared(b []byte) string { return unsafe.String(unsafe.SliceData(b), len(b)) }

// Walk returns a cursor before the first call.
func Walk(calls *pb.Calls) *Cursor {
	k := &Cursor{Index: -1, calls: calls, text: shared(calls.Text), Paths: make([]Path, len(calls.Paths))}
	for i, encoded := range calls.Paths {
		k.Paths[i], _ = decodePath(shared(encoded)) // Decode has checked it
	}
	return k
}

func decodePath(encoded string) (p Path, ok bool) {
	for f := range p {
		if encoded == "" || len(encoded) <= int(encoded[0]) {
			return p, false
		}
		end := 1 + int(encoded[0])
		p[f], encoded = encoded[1:end], encoded[end:]
	}
	return p, encoded == ""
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
	r.Cause = c.Cause[i]
	SetQueries(r, c.Queries[i])
	p := &k.Paths[c.Path[i]]
	r.Switch, r.Ingress, r.Egress, r.Context, r.CIC, r.OLI = p[0], p[1], p[2], p[3], p[4], p[5]

	k.start = k.end
	sizes := c.TextSizes[i*fields:][:fields]
	next := func(f int) string {
		k.end += int(sizes[f])
		return k.text[k.end-int(sizes[f]) : k.end]
	}
	r.CallID, r.Calling, r.Called, r.LRN, r.JIP, r.ChargeNumber = next(0), next(1), next(2), next(3), next(4), next(5)
	return true
}

// Content hashes the current record, to settle a tie between two with one identity and release.
// Stored rows hold the result, so it must never change.
func (k *Cursor) Content() uint32 {
	c, i := k.calls, k.Index
	var all [3*8 + 2 + fields]byte
	binary.LittleEndian.PutUint64(all[0:], xxhash.Sum64String(k.text[k.start:k.end]))
	binary.LittleEndian.PutUint64(all[8:], xxhash.Sum64(c.Paths[c.Path[i]]))
	binary.LittleEndian.PutUint64(all[16:], uint64(c.AnsweredAfter[i]))
	all[24], all[25] = c.Cause[i], c.Queries[i]
	copy(all[26:], c.TextSizes[i*fields:][:fields])
	return uint32(xxhash.Sum64(all[:]))
}

// AnsweredAt undoes the way that an answer is sent and stored.
func AnsweredAt(seized cdr.Instant, answeredAfter int64) cdr.Instant {
	if answeredAfter == 0 {
		return 0
	}
	return seized + cdr.Instant(answeredAfter-1)
}

var errRagged = errors.New("its lists do not agree with one another")

// checkCalls makes sure that a cursor can walk the calls, and the store take them.
func checkCalls(c *pb.Calls) error {
	n, size := len(c.SeizedAt), 0
	for _, s := range c.TextSizes {
		size += int(s)
	}
	if len(c.Duration) != n || len(c.AnsweredAfter) != n || len(c.Line) != n || len(c.Cause) != n ||
		len(c.Queries) != n || len(c.Path) != n || len(c.TextSizes) != n*fields || len(c.Text) != size {
		return errRagged
	}
	for _, encoded := range c.Paths {
		if _, ok := decodePath(shared(encoded)); !ok {
			return errRagged
		}
	}
	var seized cdr.Instant
	for i, delta := range c.SeizedAt {
		if int(c.Path[i]) >= len(c.Paths) {
			return errRagged
		}
		seized += cdr.Instant(delta)
		if !plausible(int64(seized)) || c.Duration[i] < 0 || c.Duration[i] >= int64(cdr.Latest-seized) ||
			c.AnsweredAfter[i] < 0 || c.AnsweredAfter[i] > c.Duration[i]+1 {
			return errors.New("it holds times that no call can have")
		}
	}
	return nil
}

func plausible(ms int64) bool { return cdr.Earliest <= cdr.Instant(ms) && cdr.Instant(ms) < cdr.Latest }
