package store

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/ClickHouse/clickhouse-go/v2"
)

const partColumns = "losses (id, table_name, part)"

// partID names a part's loss, so that all the processes which notice it put one loss on record.
const partID = "cityHash64(table, name, modification_time)"

// These are codes of ClickHouse's errors.
const noSuchPart, accessDenied = 232, 497

func refused(err error, code int32) bool {
	refusal, ok := errors.AsType[*clickhouse.Exception](err)
	return ok && refusal.Code == code
}

// noteBrokenParts puts on record each part that the server has set aside. It does that at its start,
// without a word, and answers queries as if the rows had never been there.
func (s *Store) noteBrokenParts(ctx context.Context) error {
	const query = `
		SELECT ` + partID + ` AS loss, table, name FROM system.detached_parts
		WHERE database = currentDatabase() AND startsWith(name, 'broken') AND loss NOT IN (SELECT id FROM losses)`
	var rows [][]any
	var id uint64
	var table, name string
	err := s.each(ctx, query, nil, []any{&id, &table, &name}, func() error {
		rows = append(rows, []any{id, table, name})
		return nil
	})
	if refused(err, accessDenied) {
		return fmt.Errorf("looking for broken parts: %w; run 'tollgate doctor' for the grants that the account needs", err)
	}
	if err != nil {
		return err
	}
	return s.insert(ctx, partColumns, rows)
}

// CheckNewestParts reads through, once after each start of the server, the parts that it wrote last
// before that. At its start the server compares only their sizes, and a crash can leave a file of zeros.
func (s *Store) CheckNewestParts(ctx context.Context) error {
	var due bool
	var now, started time.Time
	// Both clocks count whole seconds, so the start is put a second late.
	err := s.conn.QueryRow(ctx, `
		SELECT now(), now() - uptime() + 1 AS started, toBool((SELECT max(checked_at) FROM part_checks) < started)`).Scan(&now, &started, &due)
	if err != nil || !due {
		return err
	}
	before := fmt.Sprintf("modification_time <= %d", started.Unix())
	newest := "(SELECT max(modification_time) FROM system.parts WHERE database = currentDatabase() AND " + before + ")"
	// An account that may not check can still bill, and 'tollgate doctor' names the grant.
	err = s.checkParts(ctx, before+" AND modification_time > "+newest+" - INTERVAL 10 MINUTE")
	if err != nil && !refused(err, accessDenied) {
		return err
	}
	return s.insert(ctx, "part_checks (checked_at)", [][]any{{now}})
}

// CheckAllParts reads every table through, and sets aside what is damaged.
func (s *Store) CheckAllParts(ctx context.Context) error { return s.checkParts(ctx, "true") }

func (s *Store) checkParts(ctx context.Context, condition string) error {
	if s.config.Replicated {
		return nil // a replica fetches a damaged part from another by itself
	}
	var tables, names []string
	var ids []uint64
	query := `
		SELECT groupArray(table), groupArray(name), groupArray(` + partID + `)
		FROM system.parts WHERE database = currentDatabase() AND active AND ` + condition
	if err := s.conn.QueryRow(ctx, query).Scan(&tables, &names, &ids); err != nil {
		return err
	}
	for i, table := range tables {
		// A part may since have been merged, or set aside by another process.
		if err := s.checkPart(ctx, ids[i], table, names[i]); err != nil && !refused(err, noSuchPart) {
			return fmt.Errorf("checking part %s of table %s: %w", names[i], table, err)
		}
	}
	return nil
}

func (s *Store) checkPart(ctx context.Context, id uint64, table, name string) error {
	var sound uint8
	query := "CHECK TABLE `" + table + "` PART ? SETTINGS check_query_single_value_result = 1"
	if err := s.conn.QueryRow(ctx, query, name).Scan(&sound); err != nil || sound == 1 {
		return err
	}
	// On record first: a crash before the next step only finds the same part again.
	if err := s.insert(ctx, partColumns, [][]any{{id, table, name}}); err != nil {
		return err
	}
	return s.conn.Exec(ctx, "ALTER TABLE `"+table+"` DETACH PART ?", name)
}

// PartsDigest changes whenever any table does.
func (s *Store) PartsDigest(ctx context.Context) (digest uint64, err error) {
	const query = "SELECT sum(cityHash64(table, name)) FROM system.parts WHERE database = currentDatabase() AND active"
	err = s.conn.QueryRow(ctx, query).Scan(&digest)
	return digest, err
}
