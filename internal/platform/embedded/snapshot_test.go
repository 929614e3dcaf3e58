package embedded

import (
	"io"
	"log/slog"
	"os"
	"path/filepath"
	"reflect"
	"testing"

	"github.com/twmb/franz-go/pkg/kadm"
	"github.com/twmb/franz-go/pkg/kgo"
	"github.com/twmb/franz-go/pkg/sasl/scram"
)

func TestAKilledBrokerGetsTheSnapshotThatAStopWouldHaveLeft(t *testing.T) {
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	data, readers := t.TempDir(), func(string) (string, bool) { return "", false }
	// Each run adds enough for more than one segment, and returns the offset of its last message.
	run := func() (last int64) {
		e, err := Start(t.Context(), Options{Dir: data, NoClickHouse: true, Readers: readers, Status: io.Discard, Log: slog.New(slog.DiscardHandler)})
		must(err)
		defer e.Stop()
		client, err := kgo.NewClient(kgo.SeedBrokers(e.Kafka()), kgo.Dialer(e.DialKafka), kgo.ProducerBatchCompression(kgo.NoCompression()),
			kgo.SASL(scram.Auth{User: User, Pass: e.KafkaPassword}.AsSha256Mechanism()))
		must(err)
		defer client.Close()
		_, _ = kadm.NewClient(client).CreateTopic(t.Context(), 1, 1, nil, "t") // the second run finds it there
		for range 12 {
			record, err := client.ProduceSync(t.Context(), &kgo.Record{Topic: "t", Value: make([]byte, 900_000)}).First()
			must(err)
			last = record.Offset
		}
		return last
	}
	run()
	path := filepath.Join(partition{"t", 0}.dir(filepath.Join(data, brokerDir)), snapshotFile)
	want, err := readJSON[snapshot](path)
	must(err)
	must(os.Remove(path))
	_, err = mendBroker(data, readers)
	must(err)
	got, err := readJSON[snapshot](path)
	must(err)
	if got.CreatedAt = want.CreatedAt; len(got.Segments) < 2 || !reflect.DeepEqual(got, want) {
		t.Errorf("the snapshot is %+v, want %+v", got, want)
	}
	if last := run(); last != 23 {
		t.Errorf("the 24th message has offset %d", last)
	}
}
