package kafka

import (
	"context"
	"errors"
	"fmt"

	"github.com/twmb/franz-go/pkg/kerr"
	"github.com/twmb/franz-go/pkg/kgo"
)

// Probe gives every service a message to finish that holds no record, and sends one to the receipts topic.
func (k *Kafka) Probe(ctx context.Context, emptyBatch, receipt []byte) error {
	for topic, value := range map[Topic][]byte{Raw: []byte("\n"), Calls: emptyBatch, Receipts: receipt} {
		err := k.client.ProduceSync(ctx, &kgo.Record{Topic: k.Name(topic), Value: value}).FirstErr()
		// Only senders need the right to write to the raw topic.
		if err != nil && (topic != Raw || !errors.Is(err, kerr.TopicAuthorizationFailed)) {
			return fmt.Errorf("writing to %s: %w", k.Name(topic), err)
		}
	}
	return nil
}
