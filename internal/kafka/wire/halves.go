package wire

import (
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

// AddHalf appends a record that is half of a call.
func (b *Builder) AddHalf(h formats.Half) {
	m := &pb.Half{
		Key: Text(h.Key), Kind: uint32(h.Kind), Approximate: h.Approximate, Record: RecordMessage(&h.Record), Line: h.Line, Text: Text(h.Text),
	}
	b.Halves = append(b.Halves, m)
	b.otherBytes += m.SizeVT()
}

// HalfOf undoes AddHalf.
func HalfOf(m *pb.Half) formats.Half {
	return formats.Half{Key: m.Key, Kind: formats.Kind(m.Kind), Approximate: m.Approximate, Record: RecordOf(m.Record), Line: m.Line, Text: m.Text}
}

// RecordMessage encodes one record, whose times need not all be there.
func RecordMessage(r *cdr.Record) *pb.Record {
	m := &pb.Record{
		SeizedAt: int64(r.SeizedAt), AnsweredAt: int64(r.AnsweredAt), ReleasedAt: int64(r.ReleasedAt),
		Cause: uint32(r.Cause), TollFreeQuery: r.TollFreeQuery, LnpQuery: r.LNPQuery,
	}
	m.Text, m.TextSizes = make([]byte, 0, 128), make([]byte, textFields)
	for i, field := range texts(r) {
		m.Text, m.TextSizes[i] = append(m.Text, *field...), byte(len(*field))
	}
	return m
}

// RecordOf undoes RecordMessage. The result has yet to pass its Check.
func RecordOf(m *pb.Record) cdr.Record {
	r := cdr.Record{
		SeizedAt: cdr.Instant(m.GetSeizedAt()), AnsweredAt: cdr.Instant(m.GetAnsweredAt()), ReleasedAt: cdr.Instant(m.GetReleasedAt()),
		Cause: uint8(m.GetCause()), TollFreeQuery: m.GetTollFreeQuery(), LNPQuery: m.GetLnpQuery(),
	}
	text, sizes := string(m.GetText()), m.GetTextSizes()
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
