package embedded

import (
	"encoding/binary"
	"errors"
	"hash/crc32"
	"log/slog"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/twmb/franz-go/pkg/kfake"
	"github.com/twmb/franz-go/pkg/kmsg"
)

const (
	brokerDir = "kafka"
	markEvery = time.Second
)

// A broker is Kafka in this process.
type broker struct {
	cluster *kfake.Cluster
	door    door
	data    string
	readers Readers
	book    ledger
	members *rollCall
	// stopMarks returns once the last marks are written. It is nil for a scratch broker, which keeps none.
	stopMarks func()
}

func startBroker(data string, scratch bool, e Endpoints, options Options) (b *broker, err error) {
	b = &broker{data: data, readers: options.Readers, members: &rollCall{endpoints: e, groups: map[string]*roll{}}}
	dir := filepath.Join(data, brokerDir)
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return nil, err
	}
	// The broker would put the accounts it saved before the one given here.
	if err := os.Remove(filepath.Join(dir, "sasl.json")); err != nil && !errors.Is(err, os.ErrNotExist) {
		return nil, err
	}
	settings := []kfake.Opt{
		kfake.Ports(e.KafkaPort),
		kfake.ListenFn(b.door.open),
		kfake.DataDir(dir),
		kfake.EnableSASL(),
		kfake.Superuser(KafkaMechanism, User, e.KafkaPassword),
		kfake.GroupMinSessionTimeout(1),
		// A group whose offsets have expired cannot tell what it finished from what it missed. This is a century.
		kfake.BrokerConfigs(map[string]string{"offsets.retention.minutes": "52560000"}),
		// The broker deletes only whole segments, and at its start it reads one of each partition at once.
		kfake.BrokerConfigs(map[string]string{"log.segment.bytes": "8388608"}),
	}
	if !scratch {
		settings = append(settings, kfake.SyncWrites())
		if b.book, err = mendBroker(data, b.readers); err != nil {
			return nil, err
		}
	}
	if b.cluster, err = kfake.NewCluster(settings...); err != nil {
		return nil, err
	}
	if !scratch {
		b.cluster.ControlKey(int16(kmsg.Produce), stampTimes)
		b.cluster.ControlKey(int16(kmsg.JoinGroup), b.members.note)
		b.cluster.ControlKey(int16(kmsg.Heartbeat), b.members.note)
		b.keepMarks(options.Log)
	}
	return b, nil
}

func (b *broker) stop() {
	if b.stopMarks != nil {
		b.stopMarks()
	}
	b.cluster.Close()
}

// stampTimes gives each batch the broker's time. The broker ignores message.timestamp.type, and
// expires a batch of 1970 at once, with every message before it.
func stampTimes(request kmsg.Request) (kmsg.Response, error, bool) { //nolint:revive,staticcheck // the broker sets the order
	const attributesAt, firstTimeAt, lastTimeAt, brokersTime = 21, 27, 35, 0x08
	now := uint64(time.Now().UnixMilli())
	for _, topic := range request.(*kmsg.ProduceRequest).Topics {
		for _, p := range topic.Partitions {
			raw := p.Records
			if len(raw) < lastTimeAt+8 || binary.BigEndian.Uint32(raw[batchChecksumAt:]) != crc32.Checksum(raw[batchChecked:], castagnoli) {
				continue // the broker refuses it
			}
			// Each record's time is counted from the first.
			span := binary.BigEndian.Uint64(raw[lastTimeAt:]) - binary.BigEndian.Uint64(raw[firstTimeAt:])
			binary.BigEndian.PutUint64(raw[firstTimeAt:], now-span)
			binary.BigEndian.PutUint64(raw[lastTimeAt:], now)
			// With this bit, the broker would change the times and not the checksum.
			raw[attributesAt+1] &^= brokersTime
			binary.BigEndian.PutUint32(raw[batchChecksumAt:], crc32.Checksum(raw[batchChecked:], castagnoli))
		}
	}
	return nil, nil, false
}

// keepMarks writes down where each log ends, so that the next start can tell if one is shorter.
// It also calls the roll.
func (b *broker) keepMarks(log *slog.Logger) {
	stop, stopped := make(chan struct{}), make(chan struct{})
	b.stopMarks = func() {
		close(stop)
		<-stopped
	}
	go func() {
		defer close(stopped)
		failing := false
		for last := false; !last; {
			select {
			case <-time.After(markEvery):
			case <-stop:
				last = true
			}
			err := b.writeMarks()
			if err != nil && !failing {
				log.Warn("cannot note where the embedded broker's logs end", "error", err)
			}
			failing = err != nil
			if err := b.members.removeSilent(); err != nil {
				log.Warn("cannot look for dead members of the embedded broker's groups", "error", err)
			}
		}
	}()
}

func (b *broker) writeMarks() error {
	list, err := readJSON[topicList](filepath.Join(b.data, brokerDir, topicsFile))
	if err != nil {
		return err
	}
	book := ledger{Losses: b.book.Losses}
	for _, topic := range list.Topics {
		group, read := b.readers(topic.Name)
		if !read {
			continue
		}
		var commits map[int32]kfake.GroupCommit
		if info := b.cluster.GroupInfo(group); info != nil {
			commits = info.Commits[topic.Name]
		}
		for _, p := range b.cluster.PartitionInfos(topic.Name) {
			book.Marks = append(book.Marks, mark{partition{topic.Name, p.Partition}, p.HighWatermark, commits[p.Partition].Offset})
		}
	}
	if slices.Equal(book.Marks, b.book.Marks) {
		return nil
	}
	if err = writeJSON(filepath.Join(b.data, ledgerFile), book); err == nil {
		b.book = book
	}
	return err
}
