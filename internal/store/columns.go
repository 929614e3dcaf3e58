package store

import (
	"bytes"

	"github.com/ClickHouse/ch-go/proto"
	"github.com/ClickHouse/clickhouse-go/v2/lib/column"
	"github.com/ClickHouse/clickhouse-go/v2/lib/driver"
)

// columnsOf returns a function that gives an insert's columns in turn.
func columnsOf(insert driver.Batch) (next func() column.Interface) {
	columns := insert.Columns()
	return func() (first column.Interface) {
		first, columns = columns[0], columns[1:]
		return first
	}
}

func move[T any](to column.Interface, from *[]T) error {
	_, err := to.Append(*from)
	*from = (*from)[:0]
	return err
}

// A labeler fills LowCardinality columns from values that are already indexed. The driver's Append
// would hash every row again, so the column is given its wire form to decode instead.
type labeler struct {
	wire   proto.Buffer
	source bytes.Reader
	reader *proto.Reader
}

func (l *labeler) fill(to column.Interface, values int, value func(int) string, rows []uint32) error {
	keyOf, keys, dictionary := map[string]uint32{}, make([]uint32, values), []string(nil)
	for i := range keys {
		if i > 0 && value(i) == value(i-1) {
			keys[i] = keys[i-1]
			continue
		}
		key, ok := keyOf[value(i)]
		if !ok {
			key = uint32(len(dictionary))
			keyOf[value(i)], dictionary = key, append(dictionary, value(i))
		}
		keys[i] = key
	}
	const ownDictionary, byteKeys, uint32Keys = 1<<9 | 1<<10, 0, 2
	width := uint64(byteKeys)
	if len(dictionary) > 255 {
		width = uint32Keys
	}
	l.wire.Reset()
	l.wire.PutUInt64(ownDictionary | width)
	l.wire.PutInt64(int64(len(dictionary)))
	for _, text := range dictionary {
		l.wire.PutString(text)
	}
	l.wire.PutInt64(int64(len(rows)))
	for _, i := range rows {
		if width == byteKeys {
			l.wire.PutByte(byte(keys[i]))
		} else {
			l.wire.PutUInt32(keys[i])
		}
	}
	if l.source.Reset(l.wire.Buf); l.reader == nil {
		l.reader = proto.NewReader(&l.source)
	}
	if len(rows) == 0 {
		return nil
	}
	return to.Decode(l.reader, len(rows))
}
