package wire

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/cespare/xxhash/v2"
	"google.golang.org/protobuf/encoding/protowire"

	"tollgate.example/tollgate/internal/kafka"
	"tollgate.example/tollgate/internal/kafka/wire/pb"
)

// Encode returns a message's bytes.
func Encode(m interface{ MarshalVT() ([]byte, error) }) []byte {
	data, err := m.MarshalVT()
	if err != nil {
		panic(fmt.Sprintf("encoding a message: %v", err))
	}
	return data
}

// These fields of a Batch are those that the classifier and rater write, and the one that they pass on unread.
const classificationField, ratingField, halvesField = 8, 9, 10

// appendWithout copies a message but for some of its fields. What cannot be read as a field is copied, for a decoder to refuse.
func appendWithout(to, message []byte, fields ...protowire.Number) []byte {
	for len(message) > 0 {
		field, _, size := protowire.ConsumeField(message)
		if size < 0 {
			return append(to, message...)
		}
		if !slices.Contains(fields, field) {
			to = append(to, message[:size]...)
		}
		message = message[size:]
	}
	return to
}

// Amend returns a message with the classification and rating that amend gives its batch. The calls and halves are copied
// as they came, and the halves are not even decoded: one that is damaged is found by the aggregator.
// A message that cannot be read or amended gives way to its Poison.
func Amend(m kafka.Message, amend func(*pb.Batch) error) []byte {
	known := m
	if hasField(m.Value, halvesField) {
		known.Value = appendWithout(nil, m.Value, halvesField)
	}
	b, err := decode(known)
	if err == nil {
		err = amend(b)
	}
	if err != nil {
		return Encode(Poison(m, err))
	}
	parts := Encode(&pb.Batch{Classification: b.Classification, Rating: b.Rating})
	return append(appendWithout(make([]byte, 0, len(m.Value)+len(parts)), m.Value, classificationField, ratingField), parts...)
}

func hasField(message []byte, wanted protowire.Number) bool {
	for {
		field, _, size := protowire.ConsumeField(message)
		if size < 0 || field == wanted {
			return size >= 0
		}
		message = message[size:]
	}
}

// Decode returns the batch in a message, with every part that its topic promises. The batch shares
// the message's memory. A message that is no such batch becomes one with a single reject, so that
// it is accounted for and never stops its partition.
func Decode(m kafka.Message) *pb.Batch {
	b, err := decode(m)
	if err != nil {
		return Poison(m, err)
	}
	return b
}

func decode(m kafka.Message) (*pb.Batch, error) {
	b := &pb.Batch{}
	if err := b.UnmarshalVTUnsafe(m.Value); err != nil {
		return nil, err
	}
	fill(b)
	return b, check(b, m.Topic)
}

// Poison returns the batch that stands for a message that cannot be read.
func Poison(m kafka.Message, why error) *pb.Batch {
	b := &pb.Batch{
		Reading:    LoadOf(m),
		Source:     m.Source(),
		ReceivedAt: time.Now().UnixMilli(),
		Rejects: []*pb.Reject{{
			Line:    m.Offset,
			Problem: "the message is not Tollgate's own: " + why.Error(),
			Fix:     "publish call records to the raw topic only",
		}},
	}
	fill(b)
	return b
}

// LoadOf names the load that starts at a message. The time keeps it apart from the same
// offset of a topic that was since made anew.
func LoadOf(m kafka.Message) uint64 {
	return xxhash.Sum64(fmt.Appendf(nil, "%s/%d/%d", m.Source(), m.Offset, m.Time.UnixMilli()))
}

func fill(b *pb.Batch) {
	if b.Calls == nil {
		b.Calls = &pb.Calls{}
	}
	if b.Classification == nil {
		b.Classification = &pb.Classification{}
	}
	if b.Rating == nil {
		b.Rating = &pb.Rating{}
	}
}

func check(b *pb.Batch, topic kafka.Topic) error {
	if b.Source == "" || !plausible(b.ReceivedAt) {
		return errors.New("it has no source or time")
	}
	if err := checkCalls(b.Calls); err != nil {
		return err
	}
	n, c := len(b.Calls.SeizedAt), b.Classification
	indexes := func(list []uint32, size int) bool {
		return len(list) == n && (n == 0 || int(slices.Max(list)) < size)
	}
	switch {
	case b.Rerate != nil && (len(b.Rerate.Reading) != n || len(b.Rerate.Generation) != n),
		len(b.Rerate.GetRank()) != 0 && len(b.Rerate.Rank) != n,
		topic != kafka.Calls && (!indexes(c.Ingress, len(c.TrunkGroups)) || !indexes(c.Egress, len(c.TrunkGroups))),
		topic == kafka.Classified && !indexes(c.Class, len(c.Classes)),
		topic == kafka.Rated && (!indexes(b.Rating.Card, len(b.Rating.CardIds)) || len(b.Rating.Held) != len(b.Rating.CardIds)):
		return errRagged
	}
	return nil
}

// DecodeReceipt returns the receipt in a message.
func DecodeReceipt(m kafka.Message) (*pb.Receipt, error) {
	r := &pb.Receipt{}
	if err := r.UnmarshalVT(m.Value); err != nil {
		return nil, err
	}
	if r.Source == "" || !plausible(r.ReceivedAt) {
		return nil, errors.New("it has no source or time")
	}
	return r, nil
}

// Text makes a user's text fit a Protobuf string: valid UTF-8, and of bounded size.
func Text(s string) string {
	// Checking is much quicker than mending.
	if s = s[:min(len(s), 2048)]; utf8.ValidString(s) {
		return s
	}
	return strings.ToValidUTF8(s, "\uFFFD")
}
