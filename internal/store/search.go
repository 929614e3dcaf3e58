package store

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"tollgate.example/tollgate/pkg/cdr"
)

// A Search picks calls. Each empty field picks any.
type Search struct {
	// From and Until bound the time of seizure.
	From, Until time.Time
	// Numbers are the spellings of a calling or called number, or with Prefix, of its start.
	Numbers []string
	Prefix  bool
	// Group is a trunk group on either side, by its id or as the switch wrote it.
	Switch, Group, CallID, CIC string
	Customer, Outcome, Hold    string
	// Cards, if not nil, are the only cards wanted, and Gaps the times to leave out of some of them.
	Cards []uint64
	Gaps  map[uint64][][2]time.Time
	// Queries are the bits of wire's queries that a call must have.
	Queries uint8
}

// prepare returns the search as a condition on calls, and the context to run it in.
func (q *Search) prepare(ctx context.Context) (_ context.Context, condition string, err error) {
	terms := []string{seizedIn(cmp.Or(q.From, cdr.Earliest.Time()), cmp.Or(q.Until, cdr.Latest.Time()))}
	cardsByGap := map[string][]string{}
	for card, gaps := range q.Gaps {
		for _, gap := range gaps {
			during := seizedIn(gap[0], gap[1])
			cardsByGap[during] = append(cardsByGap[during], fmt.Sprint(card))
		}
	}
	for during, cards := range cardsByGap {
		terms = append(terms, "NOT ("+during+" AND card IN ("+strings.Join(cards, ", ")+"))")
	}
	for _, narrow := range [][2]string{
		{q.Switch, "switch = %s"}, {q.CallID, "call_id = %s"}, {q.CIC, "cic = %s"},
		{q.Group, "(ingress_group = %[1]s OR egress_group = %[1]s OR ingress = %[1]s OR egress = %[1]s)"},
		{q.Customer, "card IN (SELECT id FROM cards WHERE customer = %s)"},
		{q.Outcome, "card IN (SELECT id FROM cards WHERE outcome = %s)"},
		{q.Hold, "card IN (SELECT id FROM cards WHERE hold = %s)"},
	} {
		if narrow[0] != "" {
			terms = append(terms, fmt.Sprintf(narrow[1], literal(narrow[0])))
		}
	}
	if q.Numbers != nil {
		var tests []string
		for _, number := range q.Numbers {
			test := "calling = %[1]s OR called = %[1]s"
			if q.Prefix {
				test = "startsWith(calling, %[1]s) OR startsWith(called, %[1]s)"
			}
			tests = append(tests, fmt.Sprintf(test, literal(number)))
		}
		terms = append(terms, "("+strings.Join(tests, " OR ")+")")
	}
	if q.Queries != 0 {
		terms = append(terms, fmt.Sprintf("bitAnd(queries, %d) > 0", q.Queries))
	}
	if q.Cards != nil {
		terms = append(terms, "card IN wanted")
		ctx, err = withIDs(ctx, q.Cards)
	}
	return ctx, strings.Join(terms, " AND "), err
}

// EachCall streams all that a search picks, in order of seizure. The Call is reused.
func (s *Store) EachCall(ctx context.Context, q Search, each func(*Call) error) error {
	ctx, condition, err := q.prepare(ctx)
	if err != nil {
		return err
	}
	return s.callsWhere(ctx, condition, nil, each)
}

// A CallKey is a call's identity. Keys order by time first.
type CallKey struct {
	SeizedAt       cdr.Instant
	Switch, CallID string
}

// Key returns the call's identity.
func (c *Call) Key() CallKey { return CallKey{c.SeizedAt, c.Switch, c.CallID} }

const keyColumns = "(seized_at, switch, call_id)"

func (k CallKey) tuple() string {
	return fmt.Sprintf("(fromUnixTimestamp64Milli(%d, 'UTC'), %s, %s)", k.SeizedAt, literal(k.Switch), literal(k.CallID))
}

// keysPerQuery keeps a list of the longest keys within the server's limit on a query's size.
const keysPerQuery = 200

// FindCalls returns the latest calls that a search picks, up to a limit, from before a key if it is
// not zero. It looks back over ever longer spans, so that a common search reads little.
func (s *Store) FindCalls(ctx context.Context, q Search, before CallKey, limit int) (calls []Call, err error) {
	var first, last time.Time
	if err := s.conn.QueryRow(ctx, "SELECT min(seized_at), max(seized_at) FROM calls").Scan(&first, &last); err != nil {
		return nil, err
	}
	ctx, condition, err := q.prepare(ctx)
	if err != nil {
		return nil, err
	}
	floor := slices.MaxFunc([]time.Time{first, q.From}, time.Time.Compare)
	end := slices.MinFunc([]time.Time{last, cmp.Or(q.Until, last), cmp.Or(before.SeizedAt, cdr.Latest).Time()}, time.Time.Compare).Add(time.Millisecond)
	for span := 4 * time.Hour; len(calls) < limit && end.After(floor); {
		start, wanted := end.Add(-span), min(limit-len(calls), keysPerQuery)
		where := condition + " AND " + seizedIn(start, end)
		if before != (CallKey{}) {
			where += " AND " + keyColumns + " < " + before.tuple()
		}
		keys, err := s.latestKeys(ctx, where, wanted)
		if err == nil && len(keys) > 0 {
			before = keys[len(keys)-1]
			calls, err = s.appendStanding(ctx, calls, condition, keys)
		}
		if err != nil {
			return nil, err
		}
		if len(keys) < wanted {
			end, span = start, min(span, 365*24*time.Hour)*12
		}
	}
	slices.SortFunc(calls, func(a, b Call) int {
		return cmp.Or(cmp.Compare(b.SeizedAt, a.SeizedAt), cmp.Compare(b.Switch, a.Switch), cmp.Compare(b.CallID, a.CallID))
	})
	return calls, nil
}

// latestKeys reads without FINAL, which lets the server skip most columns. So a key may be that of a
// record which another has replaced.
func (s *Store) latestKeys(ctx context.Context, condition string, limit int) (keys []CallKey, err error) {
	var key CallKey
	var ms int64
	query := fmt.Sprintf("SELECT toUnixTimestamp64Milli(seized_at), switch, call_id FROM calls WHERE %s ORDER BY seized_at DESC, switch DESC, call_id DESC LIMIT %d", condition, limit)
	err = s.each(ctx, query, nil, []any{&ms, &key.Switch, &key.CallID}, func() error {
		key.SeizedAt = cdr.Instant(ms)
		keys = append(keys, key)
		return nil
	})
	return keys, err
}

// appendStanding adds the record that stands for each key, if it too meets the condition.
func (s *Store) appendStanding(ctx context.Context, calls []Call, condition string, keys []CallKey) ([]Call, error) {
	tuples := make([]string, len(keys))
	for i, key := range keys {
		tuples[i] = key.tuple()
	}
	err := s.callsWhere(ctx, keyColumns+" IN ("+strings.Join(tuples, ", ")+") AND "+condition, nil, func(c *Call) error {
		calls = append(calls, *c)
		return nil
	})
	return calls, err
}
