package embedded

import (
	"bufio"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/twmb/franz-go/pkg/kmsg"
)

// The broker keeps a partition as segments. N.dat holds Kafka record batches from offset N, end to end.
// N.idx has an entry for each, written after it, and a producer is answered only after both.
const (
	indexEntrySize = 15
	// A batch starts with its offset and length. Its checksum covers all that follows the checksum itself.
	batchPrefix, batchChecksumAt, batchChecked = 12, 17, 21

	transactional, control = 0x10, 0x20
)

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// seal encodes a batch with its length and checksum.
func seal(b *kmsg.RecordBatch) []byte {
	raw := b.AppendTo(nil)
	binary.BigEndian.PutUint32(raw[batchPrefix-4:], uint32(len(raw)-batchPrefix))
	binary.BigEndian.PutUint32(raw[batchChecksumAt:], crc32.Checksum(raw[batchChecked:], castagnoli))
	return raw
}

// A tear is a place where a log has lost batches that producers may have been told were taken.
type tear struct {
	// from is the first offset lost. to is where the log goes on, or zero if the tear is its end.
	from, to int64
	// since is the time of the batch before it, if there is one.
	since time.Time
	// oneBatch says that exactly one is known to be lost.
	oneBatch bool
}

// A segment is what was sound of one.
type segment struct {
	base, end int64
	// size and index are what its two files should hold.
	size  int64
	index []byte
	// fileSize and fileIndex are what they do hold.
	fileSize  int64
	fileIndex []byte
}

// A partitionLog is a partition's folder, read without changing it.
type partitionLog struct {
	dir      string
	segments []segment
	tears    []tear
	// end is the offset that the broker will give to the next message. last and epoch are those of the one before.
	end         int64
	first, last time.Time
	epoch       int32
	// transactions says that some producer has used one.
	transactions bool
	// open has the epoch of each producer whose transaction has no marker.
	open map[int64]int16
}

func readLog(dir string) (*partitionLog, error) {
	l := &partitionLog{dir: dir, open: map[int64]int16{}}
	entries, err := os.ReadDir(dir)
	if err != nil && !errors.Is(err, os.ErrNotExist) {
		return nil, err
	}
	var bases []int64
	for _, entry := range entries {
		name, isSegment := strings.CutSuffix(entry.Name(), ".dat")
		if base, err := strconv.ParseInt(name, 10, 64); isSegment && err == nil {
			bases = append(bases, base)
		}
	}
	slices.Sort(bases)
	for i, base := range bases {
		s, err := l.readSegment(base)
		if err != nil {
			return nil, err
		}
		l.segments = append(l.segments, s)
		sound, listed := len(s.index)/indexEntrySize, len(s.fileIndex)/indexEntrySize
		switch {
		case i+1 < len(bases):
			if s.end < bases[i+1] {
				l.tears = append(l.tears, tear{from: s.end, to: bases[i+1], since: l.last})
			}
		case !s.endsAsAfterKill():
			l.tears = append(l.tears, tear{from: s.end, since: l.last, oneBatch: listed == sound+1})
		}
	}
	return l, nil
}

// endsAsAfterKill reports whether a kill alone can have left the files so: within a batch that has
// no index entry yet, or between a batch and its entry. Nobody was told that such a batch was taken.
func (s segment) endsAsAfterKill() bool {
	return len(s.fileIndex) == len(s.index) || s.fileSize == s.size && len(s.fileIndex) == len(s.index)-indexEntrySize
}

func (l *partitionLog) path(base int64, extension string) string {
	return filepath.Join(l.dir, strconv.FormatInt(base, 10)+extension)
}

func (l *partitionLog) readSegment(base int64) (s segment, err error) {
	s = segment{base: base, end: base}
	if s.fileIndex, err = os.ReadFile(l.path(base, ".idx")); err != nil && !errors.Is(err, os.ErrNotExist) {
		return s, err
	}
	file, err := os.Open(l.path(base, ".dat"))
	if err != nil {
		return s, err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return s, err
	}
	s.fileSize = info.Size()
	in := bufio.NewReaderSize(file, 1<<20)
	var raw []byte
	for s.size+batchChecked <= s.fileSize {
		head, err := in.Peek(batchPrefix)
		if err != nil {
			return s, err
		}
		size := batchPrefix + int64(binary.BigEndian.Uint32(head[batchPrefix-4:]))
		if size < batchChecked || s.size+size > s.fileSize {
			break
		}
		raw = slices.Grow(raw[:0], int(size))[:size]
		if _, err := io.ReadFull(in, raw); err != nil {
			return s, err
		}
		var b kmsg.RecordBatch
		if b.ReadFrom(raw) != nil || uint32(b.CRC) != crc32.Checksum(raw[batchChecked:], castagnoli) || b.FirstOffset != s.end {
			break
		}
		l.add(&s, &b, size)
	}
	return s, nil
}

func (l *partitionLog) add(s *segment, b *kmsg.RecordBatch, size int64) {
	s.size, s.end = s.size+size, b.FirstOffset+int64(b.LastOffsetDelta)+1
	l.end, l.last, l.epoch = s.end, time.UnixMilli(b.MaxTimestamp), b.PartitionLeaderEpoch
	if l.first.IsZero() {
		l.first = time.UnixMilli(b.FirstTimestamp)
	}
	l.transactions = l.transactions || b.Attributes&(transactional|control) != 0

	// An entry is a version, a checksum, the leader's epoch, a time that the broker works out anew, and a flag.
	entry := [indexEntrySize]byte{0: 1}
	binary.LittleEndian.PutUint32(entry[2:], uint32(b.PartitionLeaderEpoch))
	switch {
	case b.Attributes&control != 0:
		delete(l.open, b.ProducerID)
	case b.Attributes&transactional != 0:
		l.open[b.ProducerID], entry[indexEntrySize-1] = b.ProducerEpoch, 1
	}
	entry[1] = byte(crc32.Checksum(entry[2:], castagnoli))
	s.index = append(s.index, entry[:]...)
}

// mend cuts each segment back to what is sound, and makes its index anew. With abort, it ends the open
// transactions: the broker would forget them with no marker, and no reader could commit past them.
func (l *partitionLog) mend(abort bool) error {
	changed := false
	for i := range l.segments {
		s := &l.segments[i]
		sound, markers := s.size, []byte(nil)
		if abort && i == len(l.segments)-1 {
			markers = l.abortAll(s)
		}
		data, index := l.path(s.base, ".dat"), l.path(s.base, ".idx")
		var err error
		switch {
		case s.size == 0:
			changed, err = true, errors.Join(os.Remove(data), os.RemoveAll(index))
		case s.size != s.fileSize || len(markers) > 0 || len(s.index) != len(s.fileIndex) || len(l.tears) > 0:
			changed, err = true, errors.Join(replaceTail(data, sound, markers), replaceTail(index, 0, s.index))
		}
		if err != nil {
			return err
		}
	}
	return l.mendSnapshot(changed)
}

func (l *partitionLog) abortAll(s *segment) (markers []byte) {
	for _, producer := range slices.Sorted(maps.Keys(l.open)) {
		key := kmsg.ControlRecordKey{Type: kmsg.ControlRecordKeyTypeAbort}
		record := kmsg.Record{Key: key.AppendTo(nil), Value: new(kmsg.EndTxnMarker).AppendTo(nil)}
		record.Length = int32(len(record.AppendTo(nil)) - 1)
		now := time.Now().UnixMilli()
		b := kmsg.RecordBatch{
			FirstOffset: s.end, Magic: 2, Attributes: transactional | control, FirstTimestamp: now, MaxTimestamp: now,
			ProducerID: producer, ProducerEpoch: l.open[producer], FirstSequence: -1, NumRecords: 1, Records: record.AppendTo(nil),
		}
		raw := seal(&b)
		l.add(s, &b, int64(len(raw)))
		markers = append(markers, raw...)
	}
	return markers
}

// replaceTail keeps the first bytes of a file, and writes others after them.
func replaceTail(path string, keep int64, tail []byte) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE, 0o600)
	if err != nil {
		return err
	}
	_, err = file.WriteAt(tail, keep)
	return errors.Join(err, file.Truncate(keep+int64(len(tail))), file.Sync(), file.Close())
}
