package kafka

import (
	"context"
	"fmt"

	"github.com/twmb/franz-go/pkg/kgo"
)

// Alerts carries the start and end of each incident, for other systems to read.
const Alerts Topic = "alerts"

// A KeyedWriter publishes to one topic, with all the messages of a key in one partition and so in order.
type KeyedWriter struct{ client *kgo.Client }

// NewKeyedWriter returns a writer with a connection of its own. It is safe for many goroutines.
func (k *Kafka) NewKeyedWriter(topic Topic) (*KeyedWriter, error) {
	client, err := k.newClient(kgo.DefaultProduceTopic(k.Name(topic)), kgo.DisableIdempotentWrite(), kgo.ProducerLinger(0))
	return &KeyedWriter{client}, err
}

// Write returns nil once Kafka has the message.
func (w *KeyedWriter) Write(ctx context.Context, key string, value []byte) error {
	done := make(chan error, 1)
	w.client.Produce(ctx, &kgo.Record{Key: []byte(key), Value: value}, func(_ *kgo.Record, err error) { done <- err })
	select {
	case err := <-done:
		return err
	case <-ctx.Done():
		return fmt.Errorf("waiting for Kafka: %w", context.Cause(ctx))
	}
}

// Close drops the connection.
func (w *KeyedWriter) Close() { w.client.Close() }
