package kafka

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/twmb/franz-go/pkg/kerr"
	"github.com/twmb/franz-go/pkg/kgo"
	"github.com/twmb/franz-go/pkg/kmsg"
)

// A Loss is messages that Kafka took, and no longer has, and that the stage which reads them may not have finished.
type Loss struct {
	// Topic is the name in the cluster.
	Topic     string `json:"topic"`
	Partition int32  `json:"partition"`
	// From is the first offset that is gone. To is the one after the last, or zero if that is not known.
	From int64 `json:"from"`
	To   int64 `json:"to,omitempty"`
	// Since is a time before any of them was taken, if one is known.
	Since     time.Time `json:"since,omitzero"`
	NoticedAt time.Time `json:"noticed_at"`
}

// Offsets names the messages, as in "offsets 4 to 9".
func (l Loss) Offsets() string {
	switch l.To - l.From {
	case 1:
		return fmt.Sprintf("offset %d", l.From)
	case -l.From:
		return fmt.Sprintf("offsets from %d", l.From)
	}
	return fmt.Sprintf("offsets %d to %d", l.From, l.To-1)
}

// IsRaw reports whether the messages came from senders, and not from a service.
func (l Loss) IsRaw() bool { return strings.HasSuffix(l.Topic, "."+string(Raw)) }

// GroupOf returns the group of the stage that reads a topic, under any prefix, and false if none does.
func GroupOf(topic string) (group string, read bool) {
	for _, s := range Pipeline {
		for _, t := range s.Topics {
			if prefix, found := strings.CutSuffix(topic, "."+string(t)); found {
				return prefix + "." + s.Name, true
			}
		}
	}
	return "", false
}

// A Witness keeps, outside Kafka, what shows that Kafka has lost something. Either part may be nil.
type Witness struct {
	// Spare takes a copy of each message for the receipts topic.
	Spare interface {
		Add(receipt []byte) error
		// Sync returns once what was added will outlast the process, if anything can.
		Sync() error
	}
	// Record puts a loss on record. Without it, losses go by the receipts topic to a process that has one.
	Record func(context.Context, Loss) error
}

// SetWitness must be called before any message is written or read.
func (k *Kafka) SetWitness(w Witness) { k.witness = w }

// lossHeader marks a message on the receipts topic that is a Loss, in JSON.
const lossHeader = "tollgate-loss"

func (k *Kafka) record(ctx context.Context, l Loss) error {
	if k.witness.Record != nil {
		return k.witness.Record(ctx, l)
	}
	value, err := json.Marshal(l)
	if err != nil {
		return err
	}
	return k.client.ProduceSync(ctx, &kgo.Record{Topic: k.Name(Receipts), Value: value, Headers: []kgo.RecordHeader{{Key: lossHeader}}}).FirstErr()
}

// recordingLosses returns a handler that takes the losses out of the messages, and hands the rest on.
func (k *Kafka) recordingLosses(handle Handler) Handler {
	return func(ctx context.Context, messages []Message, out *Writer) error {
		rest := make([]Message, 0, len(messages))
		for _, m := range messages {
			var l Loss
			if m.Topic != Receipts || len(m.Headers) != 1 || m.Headers[0].Key != lossHeader || json.Unmarshal(m.Value, &l) != nil {
				rest = append(rest, m)
			} else if k.witness.Record == nil {
				return errors.New("a loss was reported, and this process has no database to keep it in")
			} else if err := k.witness.Record(ctx, l); err != nil {
				return err
			}
		}
		return handle(ctx, rest, out)
	}
}

// realign looks for assigned partitions where the group stands outside the log. It puts each loss on record, and
// only then moves the group. handled are records that are finished, and not yet committed.
func (m *member) realign(ctx context.Context, handled []*kgo.Record) (moved bool, err error) {
	ctx, cancel := context.WithTimeout(ctx, 10*time.Second)
	defer cancel()
	positions, err := m.kafka.positions(ctx, m.Stage)
	if err != nil {
		return false, err
	}
	for _, r := range handled {
		// A message that expired while it was in hand is not lost.
		in := partition{r.Topic, r.Partition}
		if p := positions[in]; !p.rewound() && p.expired() && r.Offset == p.committed {
			p.committed, p.shared = r.Offset+1, r.Offset+1
			positions[in] = p
		}
	}
	for in, p := range positions {
		if !p.rewound() && !p.expired() || !m.has(in) {
			continue
		}
		loss := Loss{Topic: in.topic, Partition: in.number, From: p.shared, NoticedAt: time.Now()}
		if !p.rewound() {
			loss.To = p.start
		}
		m.kafka.log.Error("Kafka has lost messages; run 'tollgate reconcile'",
			"service", m.Stage.Name, "topic", in.topic, "partition", in.number, "messages", loss.Offsets())
		if err := m.kafka.record(ctx, loss); err != nil {
			return moved, fmt.Errorf("recording a loss: %w", err)
		}
		// Whether or not the commit gets through, this client's place in the log is no longer to be trusted.
		moved = true
		if err := m.commitAt(ctx, in, p.next()); err != nil {
			return moved, err
		}
	}
	return moved, nil
}

// commitAt goes round the client's own commits, which never move backwards.
func (m *member) commitAt(ctx context.Context, in partition, offset int64) error {
	at := kmsg.NewOffsetCommitRequestTopicPartition()
	at.Partition, at.Offset = in.number, offset
	topics, err := m.kafka.admin.ListTopics(ctx, in.topic)
	if err != nil {
		return err
	}
	request := kmsg.NewPtrOffsetCommitRequest()
	request.Group = m.kafka.group(m.Stage)
	request.MemberID, request.Generation = m.client.GroupMetadata()
	request.Topics = []kmsg.OffsetCommitRequestTopic{
		{Topic: in.topic, TopicID: topics[in.topic].ID, Partitions: []kmsg.OffsetCommitRequestTopicPartition{at}},
	}
	response, err := request.RequestWith(ctx, m.client)
	if err != nil {
		return err
	}
	for _, topic := range response.Topics {
		for _, p := range topic.Partitions {
			err = errors.Join(err, kerr.ErrorForCode(p.ErrorCode))
		}
	}
	return err
}
