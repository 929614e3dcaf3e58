package wire

import (
	"unsafe"

	"tollgate.example/tollgate/internal/kafka/wire/pb"
	"tollgate.example/tollgate/pkg/cdr"
	"tollgate.example/tollgate/pkg/cdr/formats"
)

const textFields = 12

func texts(r *cdr.Record) [textFields]*string {
	return [...]*string{
		&r.Switch, &r.CallID, &r.Calling, &r.Called, &r.LRN, &r.JIP,
		&r.ChargeNumber, &r.Ingress, &r.Egress, &r.Context, &r.CIC, &r.OLI,
	}
}

// A recordMessage is a pb.Record with room for its text, so that one allocation serves.
type recordMessage struct {
	pb.Record
	sizes [textFields]byte
	text  [100]byte
}

func (m *recordMessage) set(r *cdr.Record) *pb.Record {
	m.SeizedAt, m.AnsweredAt, m.ReleasedAt = int64(r.SeizedAt), int64(r.AnsweredAt), int64(r.ReleasedAt)
	m.Cause, m.TollFreeQuery, m.LnpQuery = uint32(r.Cause), r.TollFreeQuery, r.LNPQuery
	text := m.text[:0]
	for i, field := range texts(r) {
		text, m.sizes[i] = append(text, *field...), byte(len(*field))
	}
	m.Text, m.TextSizes = text, m.sizes[:]
	return &m.Record
}

type halfMessage struct {
	pb.Half
	record recordMessage
}

// AddHalf appends a record that is half of a call.
func (b *Builder) AddHalf(h formats.Half) {
	if len(b.Halves) == len(b.halves) {
		b.halves = append(b.halves, new(halfMessage))
	}
	m := b.halves[len(b.Halves)]
	m.Key, m.Kind, m.Approximate, m.Line, m.Text = Text(h.Key), uint32(h.Kind), h.Approximate, h.Line, Text(h.Text)
	m.Record = m.record.set(&h.Record)
	b.Halves = append(b.Halves, &m.Half)
	b.otherBytes += m.SizeVT()
}

// EncodeHalf returns a half as it is stored.
func EncodeHalf(m *pb.Half) string { return shared(Encode(m)) }

// EncodeRecord returns a record as it is stored. Its times need not all be there.
func EncodeRecord(r *cdr.Record) string { return shared(Encode(new(recordMessage).set(r))) }

// readOnly lets a decoder read a string in place.
func readOnly(s string) []byte { return unsafe.Slice(unsafe.StringData(s), len(s)) }

// DecodeHalf undoes EncodeHalf. The half shares the string's memory.
func DecodeHalf(encoded string) (formats.Half, error) {
	m := pb.Half{Record: &pb.Record{}}
	err := m.UnmarshalVTUnsafe(readOnly(encoded))
	return formats.Half{Key: m.Key, Kind: formats.Kind(m.Kind), Approximate: m.Approximate, Record: recordOf(m.Record), Line: m.Line, Text: m.Text}, err
}

// DecodeRecord undoes EncodeRecord. The record shares the string's memory, and has yet to pass its Check.
func DecodeRecord(encoded string) (cdr.Record, error) {
	var m pb.Record
	err := m.UnmarshalVTUnsafe(readOnly(encoded))
	return recordOf(&m), err
}

func recordOf(m *pb.Record) cdr.Record {
	r := cdr.Record{
		SeizedAt: cdr.Instant(m.SeizedAt), AnsweredAt: cdr.Instant(m.AnsweredAt), ReleasedAt: cdr.Instant(m.ReleasedAt),
		Cause: uint8(m.Cause), TollFreeQuery: m.TollFreeQuery, LNPQuery: m.LnpQuery,
	}
	text, sizes := shared(m.Text), m.TextSizes
	for i, field := range texts(&r) {
		if i < len(sizes) && int(sizes[i]) <= len(text) {
			*field, text = text[:sizes[i]], text[sizes[i]:]
		}
	}
	return r
}

// Rerated reports whether a batch is of stored calls that are to be rated again,
// and not of calls that have just been paired.
func Rerated(b *pb.Batch) bool { return b.Rerate.GetBasis() != 0 }
