package store

import (
	"context"
	"fmt"
	"time"

	"github.com/cespare/xxhash/v2"

	"tollgate.example/tollgate/internal/kafka"
)

// A Loss is something that an engine took, and no longer has: messages of a topic, or a part of a table.
type Loss struct {
	ID uint64
	// Messages has no Topic where a part was lost.
	Messages    kafka.Loss
	Table, Part string
	// Replayed says that what Kafka still had has been stored again since.
	Replayed bool
}

// AddKafkaLosses puts lost messages on record.
func (s *Store) AddKafkaLosses(ctx context.Context, losses ...kafka.Loss) error {
	var rows [][]any
	for _, l := range losses {
		// Offsets alone would not do, since a broker can give them out again.
		id := xxhash.Sum64String(fmt.Sprint(l.Topic, l.Partition, l.From, l.NoticedAt.UnixNano()))
		var known bool
		if err := s.conn.QueryRow(ctx, "SELECT toBool(count()) FROM losses WHERE id = ?", id).Scan(&known); err != nil {
			return err
		}
		if !known {
			rows = append(rows, []any{id, l.Topic, l.Partition, l.From, l.To, max(l.Since.UnixMilli(), 0), l.NoticedAt})
		}
	}
	return s.insert(ctx, "losses (id, topic, partition, first_offset, next_offset, since_ms, noticed_at)", rows)
}

// Losses returns those that nobody has acknowledged, oldest first. It first puts on record the parts
// that the server has set aside as broken.
func (s *Store) Losses(ctx context.Context) (losses []Loss, err error) {
	if err := s.noteBrokenParts(ctx); err != nil {
		return nil, err
	}
	const query = `
		SELECT id, topic, partition, first_offset, next_offset, since_ms, table_name, part, noticed_at,
			toBool(id IN (SELECT id FROM loss_steps WHERE step = 'replayed'))
		FROM losses FINAL WHERE id NOT IN (SELECT id FROM loss_steps WHERE step = 'acknowledged') ORDER BY noticed_at, id`
	var l Loss
	var since int64
	m := &l.Messages
	into := []any{&l.ID, &m.Topic, &m.Partition, &m.From, &m.To, &since, &l.Table, &l.Part, &m.NoticedAt, &l.Replayed}
	err = s.each(ctx, query, nil, into, func() error {
		if m.Since = (time.Time{}); since > 0 {
			m.Since = time.UnixMilli(since)
		}
		losses = append(losses, l)
		return nil
	})
	return losses, err
}

// MarkReplayed records that what Kafka still had was stored again after some losses.
func (s *Store) MarkReplayed(ctx context.Context, losses []Loss) error {
	return s.addSteps(ctx, losses, "replayed")
}

// AcknowledgeLosses stops losses from being reported, though they stay on record.
func (s *Store) AcknowledgeLosses(ctx context.Context, losses []Loss) error {
	return s.addSteps(ctx, losses, "acknowledged")
}

func (s *Store) addSteps(ctx context.Context, losses []Loss, step string) error {
	rows := make([][]any, len(losses))
	for i, l := range losses {
		rows[i] = []any{l.ID, step}
	}
	return s.insert(ctx, "loss_steps (id, step)", rows)
}

// OrphanedInvoices returns the numbers of invoices that were written, and that no run on record has issued.
// A run that was cut short leaves such invoices, and so does the loss of a run's row.
func (s *Store) OrphanedInvoices(ctx context.Context) (numbers []string, err error) {
	err = s.conn.QueryRow(ctx, `
		SELECT arraySort(n -> (length(n), n), groupUniqArray(number)) FROM attempted_invoices
		WHERE number NOT IN (SELECT number FROM attempted_invoices WHERE attempt IN (SELECT attempt FROM issued_runs))`).Scan(&numbers)
	return numbers, err
}
