package store

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"tollgate.example/tollgate/internal/kafka/wire"
	"tollgate.example/tollgate/internal/kafka/wire/pb"
)

// hoursOfLoads is a query for the hours in which the wanted loads have calls.
const hoursOfLoads = `
	SELECT hour FROM load_hours WHERE reading IN wanted
	UNION DISTINCT SELECT toStartOfHour(seized_at) AS hour FROM delivered WHERE reading IN wanted`

// A Stake is what some loads have in the bill for one quarter of an hour, which no zone's midnight cuts.
type Stake struct {
	Start time.Time
	// Calls are those that stand by a record of the loads, and that no other load delivered. MS runs from seizure to release.
	Calls, MS int64
	// Kept are those that another load delivered too.
	Kept int64
}

// Stakes returns what withdrawing some loads would take out, and the other loads that have a different record of those calls.
func (s *Store) Stakes(ctx context.Context, loads []uint64) (stakes []Stake, shadowed []uint64, err error) {
	if ctx, err = withIDs(ctx, loads); err != nil {
		return nil, nil, err
	}
	err = s.inChunks(ctx, hoursOfLoads, func(h hours) error {
		var stake Stake
		var others []uint64
		return s.each(ctx, fmt.Sprintf(`
			SELECT toStartOfFifteenMinutes(seized_at) AS start, toInt64(countIf(heir = 0)), sumIf(duration, heir = 0), toInt64(countIf(heir != 0)),
				groupUniqArrayIf(heir, heir != 0 AND best != (duration, hash))
			FROM (SELECT seized_at, %[1]s AS call, duration, %[2]s AS hash FROM calls FINAL WHERE %[3]s AND %[4]s AND reading IN wanted) AS own
			LEFT JOIN (
				SELECT seized_at, call, argMax(reading, %[5]s) AS heir, argMax((duration, content), %[5]s) AS best
				FROM delivered WHERE %[3]s AND %[6]s AND reading NOT IN wanted GROUP BY seized_at, call) AS others USING (seized_at, call)
			GROUP BY start`+finalByMonth, callHash, contentHash, h.seized(), stands, recordRank, notWithdrawn),
			nil, []any{&stake.Start, &stake.Calls, &stake.MS, &stake.Kept, &others}, func() error {
				stakes, shadowed = append(stakes, stake), append(shadowed, others...)
				return nil
			})
	})
	return stakes, slices.Compact(slices.Sorted(slices.Values(shadowed))), err
}

// Withdraw takes loads out of the bill. Once that is on record, any process finishes it if this one cannot.
func (s *Store) Withdraw(ctx context.Context, loads []Load, reason string) error {
	decisions := make([]Decision, len(loads))
	for i, l := range loads {
		decisions[i] = Decision{Kind: LoadWithdrawn, Load: l.ID, Source: l.Source, Detail: fmt.Sprint("records: ", l.Records)}
	}
	if err := s.Decide(ctx, decisions, reason); err != nil {
		return err
	}
	return s.finishWithdrawals(ctx)
}

// finishWithdrawals carries out those that are on record. Each step is safe to repeat.
func (s *Store) finishWithdrawals(ctx context.Context) error {
	loads, err := valuesOf[uint64](ctx, s, "SELECT DISTINCT reading FROM withdrawn WHERE reading NOT IN (SELECT reading FROM finished_withdrawals)")
	if err != nil || len(loads) == 0 {
		return err
	}
	if err := s.unpair(ctx, loads); err != nil {
		return fmt.Errorf("withdrawing halves: %w", err)
	}
	asking, err := withIDs(ctx, loads)
	if err != nil {
		return err
	}
	err = s.inChunks(asking, hoursOfLoads, func(h hours) error {
		if _, err := s.purgeWithdrawn(ctx, h); err != nil {
			return err
		}
		// The counts of the other loads change even where no call does.
		return s.markChanged(ctx, h)
	})
	if err != nil {
		return fmt.Errorf("withdrawing calls: %w", err)
	}
	return s.conn.Exec(asking, "INSERT INTO finished_withdrawals SELECT id FROM wanted")
}

// literalsAtOnce keeps a statement within the server's limit on its size.
const literalsAtOnce = 2000

// purgeWithdrawn removes the rows of withdrawn loads from some hours, and reports whether there were any.
// A record that another load also delivered is first credited to that load.
func (s *Store) purgeWithdrawn(ctx context.Context, h hours) (bool, error) {
	theirs := h.seized() + " AND NOT " + notWithdrawn
	loads, err := valuesOf[string](ctx, s, "SELECT DISTINCT toString(reading) FROM calls WHERE "+theirs)
	if err != nil || len(loads) == 0 {
		return false, err
	}
	return true, s.changing(ctx, h, func() error {
		err := s.conn.Exec(ctx, fmt.Sprintf(`
			INSERT INTO calls (%[1]s, reading, line, rank, content, rerated)
			SELECT %[1]s, heir.1, heir.2, heir.3, hash, toUInt32(version) + 1
			FROM (SELECT %[1]s, version, %[2]s AS call, %[3]s AS hash FROM calls FINAL WHERE %[4]s) AS own
			JOIN (
				SELECT seized_at, call, duration, content AS hash, argMax((reading, line, rank), rank) AS heir
				FROM delivered WHERE %[5]s AND %[6]s GROUP BY seized_at, call, duration, content) AS others USING (seized_at, call, duration, hash)`+rewriting,
			recordColumns, callHash, contentHash, theirs, h.seized(), notWithdrawn))
		for some := range slices.Chunk(loads, literalsAtOnce) {
			if err == nil {
				err = s.deleteRows(ctx, h, "reading IN ("+strings.Join(some, ", ")+")", "held_copies", "calls")
			}
		}
		return err
	})
}

// deleteRows deletes from tables that are kept by month of seizure, and touches only the months of some hours.
func (s *Store) deleteRows(ctx context.Context, h hours, condition string, tables ...string) error {
	var months []string
	for _, hour := range h {
		months = append(months, time.Unix(hour, 0).UTC().Format("200601"))
	}
	for _, month := range slices.Compact(months) {
		for _, table := range tables {
			if err := s.conn.Exec(ctx, "DELETE FROM "+table+" IN PARTITION "+month+" WHERE "+h.seized()+" AND "+condition); err != nil {
				return err
			}
		}
	}
	return nil
}

// unpair sends back to be paired again the halves of other loads that made calls with those of some withdrawn ones.
func (s *Store) unpair(ctx context.Context, loads []uint64) error {
	ctx, err := withIDs(ctx, loads)
	if err != nil {
		return err
	}
	const theirKeys = "SELECT DISTINCT key FROM halves WHERE reading IN wanted"
	if keys, err := valuesOf[uint64](ctx, s, theirKeys+" LIMIT 1"); err != nil || len(keys) == 0 {
		return err
	}
	for more := true; more; {
		err := s.WithPairingLease(ctx, func(ctx context.Context) error {
			partners, err := s.partners(ctx, theirKeys)
			if more = len(partners) > 0; err != nil || !more {
				return err
			}
			return s.release(ctx, partners)
		})
		if err != nil {
			return err
		}
	}
	return s.conn.Exec(ctx, `
		INSERT INTO pairings (id, legs, keys)
		SELECT rand64(), false, groupArray(key) FROM (`+theirKeys+`) GROUP BY intDiv(rowNumberInAllBlocks(), 30000)`)
}

// partners returns some of the halves that are part of a call with a withdrawn half.
func (s *Store) partners(ctx context.Context, keys string) (partners []Half, err error) {
	// The withdrawn halves of a key come first.
	from := `halves FINAL WHERE call != '' AND key IN (` + keys + ` AND key IN (SELECT key FROM halves WHERE ` + notWithdrawn + `))
		ORDER BY key, reading NOT IN wanted`
	var key string
	var seizures []int64
	wanted, err := valuesOf[uint64](ctx, s, "SELECT id FROM wanted ORDER BY id")
	if err != nil {
		return nil, err
	}
	err = s.eachHalf(ctx, from, func(h *Half) error {
		if h.Key != key {
			key, seizures = h.Key, seizures[:0]
		}
		seized, err := h.seizure()
		if _, withdrawn := slices.BinarySearch(wanted, h.Load); withdrawn {
			seizures = append(seizures, seized)
		} else if slices.Contains(seizures, seized) && len(partners) < literalsAtOnce {
			partners = append(partners, *h)
		}
		return err
	})
	return partners, err
}

// seizure returns that of the call which the half is part of.
func (h *Half) seizure() (int64, error) {
	var call pb.Record
	err := call.UnmarshalVT([]byte(h.Call))
	return int64(wire.RecordOf(&call).SeizedAt), err
}

// release deletes the calls that some halves were made into, and only then makes the halves new again.
func (s *Store) release(ctx context.Context, halves []Half) error {
	var calls []string
	var h hours
	for i := range halves {
		half := &halves[i]
		seized, err := half.seizure()
		if err != nil {
			return err
		}
		calls = append(calls, fmt.Sprintf("(%d, %d, %d)", half.Load, half.Line, seized))
		h = append(h, seized/1000/hourSeconds*hourSeconds)
		half.Stage, half.Call, half.round = HalfNew, "", half.round+1
	}
	h = slices.Compact(slices.Sorted(slices.Values(h)))
	made := "(reading, line, toUnixTimestamp64Milli(seized_at)) IN (" + strings.Join(calls, ", ") + ")"
	for some := range slices.Chunk(h, spansAtOnce) {
		err := s.changing(ctx, some, func() error {
			err := s.conn.Exec(ctx, `
				INSERT INTO unpaired SELECT DISTINCT sender, reading, line, toUnixTimestamp64Milli(seized_at)
				FROM (SELECT reading, line, seized_at, toStartOfHour(seized_at) AS hour FROM delivered WHERE `+some.seized()+` AND `+made+`) AS made
				JOIN (SELECT reading, hour, sender FROM load_hours WHERE `+some.in()+` AND sender != reading) AS sent USING (reading, hour)`)
			if err != nil {
				return err
			}
			return s.deleteRows(ctx, some, made, "held_copies", "calls", "delivered")
		})
		if err != nil {
			return err
		}
	}
	return s.SaveHalves(ctx, halves)
}
