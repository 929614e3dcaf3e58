package wire

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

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

// The fields of a Batch that the classifier and rater write.
const classificationField, ratingField = 8, 9

// Amend is Encode for a batch that was decoded from a message, and has changed only in its
// classification and rating. The calls are copied as they came, not encoded again.
func Amend(m kafka.Message, b *pb.Batch) []byte {
	if len(b.Calls.SeizedAt) == 0 {
		return Encode(b) // it may stand for a message that could not be read
	}
	parts := Encode(&pb.Batch{Classification: b.Classification, Rating: b.Rating})
	amended := make([]byte, 0, len(m.Value)+len(parts))
	for rest := m.Value; len(rest) > 0; {
		field, _, size := protowire.ConsumeField(rest)
		if size < 0 {
			return Encode(b)
		}
		if field != classificationField && field != ratingField {
			amended = append(amended, rest[:size]...)
		}
		rest = rest[size:]
	}
	return append(amended, parts...)
}

// Decode returns the batch in a message, with every part that its topic promises. The batch shares
// the message's memory. A message that is no such batch becomes one with a single reject, so that
// it is accounted for and never stops its partition.
func Decode(m kafka.Message) *pb.Batch {
	b := &pb.Batch{}
	err := b.UnmarshalVTUnsafe(m.Value)
	if fill(b); err == nil {
		err = check(b, m.Topic)
	}
	if err != nil {
		return Poison(m, err)
	}
	return b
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
func Text(s string) string { return strings.ToValidUTF8(s[:min(len(s), 2048)], "\uFFFD") }
