package store

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"time"

	"github.com/cespare/xxhash/v2"
)

// A Publication is calls that pairing has put into Kafka.
type Publication struct {
	// Lost says that fewer of them have been stored.
	Lost bool

	load uint64
	at   time.Time
}

// AddPublication records that the calls of some halves went into Kafka as a load.
func (s *Store) AddPublication(ctx context.Context, load uint64, halves []*Half) error {
	if len(halves) == 0 {
		return nil
	}
	keys := make([]uint64, len(halves))
	for i := range halves {
		keys[i] = xxhash.Sum64String(halves[i].Key)
	}
	return s.insert(ctx, "publications (reading, calls, keys)", [][]any{{load, int64(len(halves)), keys}})
}

// Publications returns those from before a time that are not settled. Calls still on their way count as lost.
func (s *Store) Publications(ctx context.Context, before time.Time) (all []Publication, err error) {
	query := fmt.Sprintf(`
		WITH open AS (
			SELECT reading, calls, published_at FROM publications FINAL WHERE settled = 0 AND toUnixTimestamp64Micro(published_at) < %d)
		SELECT reading, published_at, toBool(stored < calls) FROM open
		LEFT JOIN (SELECT reading, sum(records) AS stored FROM arrivals FINAL WHERE reading IN (SELECT reading FROM open) GROUP BY reading) AS a
		USING reading`, before.UnixMicro())
	var p Publication
	err = s.each(ctx, query, nil, []any{&p.load, &p.at, &p.Lost}, func() error {
		all = append(all, p)
		return nil
	})
	return all, err
}

// HalvesOf returns every half that has a key of a publication. It does so by listing the keys for pairing again.
func (s *Store) HalvesOf(ctx context.Context, p Publication) ([]Half, error) {
	work := Pairing{id: rand.Uint64()}
	const query = "INSERT INTO pairings (id, legs, keys) SELECT ?, false, keys FROM publications WHERE reading = ? AND settled = 0 LIMIT 1"
	if err := s.conn.Exec(ctx, query, work.id, p.load); err != nil {
		return nil, err
	}
	return s.AppendHalves(ctx, nil, []Pairing{work}, 0, math.MaxUint64)
}

// SettlePublications strikes publications off the list.
func (s *Store) SettlePublications(ctx context.Context, all []Publication) error {
	rows := make([][]any, len(all))
	for i, p := range all {
		rows[i] = []any{p.at, p.load, uint8(1)}
	}
	return s.insert(ctx, "publications (published_at, reading, settled)", rows)
}

// RelistUnpaired lists for pairing again the keys of every half that pairing has yet to finish with.
func (s *Store) RelistUnpaired(ctx context.Context) error {
	return s.conn.Exec(ctx, `
		INSERT INTO pairings (id, legs, keys) SELECT rand64(), false, groupUniqArray(key) FROM halves FINAL
		WHERE stage IN ('new', 'paired') GROUP BY `+keyRange)
}

// RelistPaired lists every call that was made of halves as a publication that never arrived.
func (s *Store) RelistPaired(ctx context.Context) error {
	return s.conn.Exec(ctx, `
		INSERT INTO publications (reading, calls, keys) SELECT rand64(), count(), groupUniqArray(key) FROM halves FINAL
		WHERE stage = 'sent' AND call != '' GROUP BY `+keyRange)
}

// keyRange cuts the keys, which are hashes, into ranges of about 60,000 halves.
const keyRange = "intDiv(key, intDiv(0xFFFFFFFFFFFFFFFF, assumeNotNull((SELECT intDiv(count(), 60000) + 1 FROM halves))))"

// PairingProgress returns how many lists of keys have waited for pairing since before a time, and a mark that
// changes whenever pairing gets further.
func (s *Store) PairingProgress(ctx context.Context, before time.Time) (waiting, mark int64, err error) {
	query := fmt.Sprintf(`
		SELECT toInt64(count()),
			toUnixTimestamp64Micro(min(queued_at)) + assumeNotNull((SELECT toUnixTimestamp64Micro(max(published_at)) FROM publications))
		FROM pairings FINAL WHERE done = 0 AND toUnixTimestamp64Micro(queued_at) < %d`, before.UnixMicro())
	err = s.conn.QueryRow(ctx, query).Scan(&waiting, &mark)
	return waiting, mark, err
}
