package loads

import (
	"context"
	"fmt"
	"io"

	"tollgate.example/tollgate/internal/billing"
	"tollgate.example/tollgate/internal/files/words"
	"tollgate.example/tollgate/internal/kafka/wire"
	"tollgate.example/tollgate/internal/pipeline"
	"tollgate.example/tollgate/internal/store"
	"tollgate.example/tollgate/internal/terminal"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/cdr"
	"tollgate.example/tollgate/pkg/classify"
	"tollgate.example/tollgate/pkg/fault"
	"tollgate.example/tollgate/pkg/rating"
	"tollgate.example/tollgate/pkg/usage"
)

// A Settlement is a plan to bill some held calls as they are, or to write them off.
type Settlement struct {
	Calls []store.Call
	// MS runs from seizure to release.
	MS int64

	verdict cdr.Verdict
	cards   map[uint64]*rating.Card
	books   *billing.Books
}

// mostSettled bounds the calls that one plan holds in memory.
const mostSettled = 500_000

// PlanSettlement finds the held calls of a month that a search picks. Only a call that is held for its length can be
// billed as it is: the others have no payer or no price.
func PlanSettlement(ctx context.Context, books *billing.Books, month calendar.Period, q store.Search, verdict cdr.Verdict) (*Settlement, error) {
	none := "no such call of " + month.String() + " is held"
	if verdict == cdr.BillAsItIs {
		if q.Hold != "" && q.Hold != string(classify.TooLong) {
			return nil, billing.Refused{{
				Problem: "a call held as " + fault.Quote(q.Hold) + " cannot be billed as it is", Fix: "mend the carrier folder, or write it off",
			}}
		}
		q.Hold, none = string(classify.TooLong), none+" for its length, and only a call that is too long can be billed as it is"
	}
	// The draft has the held calls as the carrier folder now makes them.
	draft, err := books.Draft(ctx, month)
	if err != nil {
		return nil, err
	}
	s := &Settlement{verdict: verdict, books: books, cards: map[uint64]*rating.Card{}}
	q.Cards = []uint64{}
	for _, sum := range draft.Sums {
		if sum.Card.Class.Outcome == classify.Held && s.cards[sum.CardID] == nil {
			s.cards[sum.CardID], q.Cards = sum.Card, append(q.Cards, sum.CardID)
		}
	}
	zone := books.Folder.Company.Zone
	q.From, q.Until = books.Folder.Days(month).Bounds(zone)
	err = books.Store.EachCall(ctx, q, func(c *store.Call) error {
		if len(s.Calls) == mostSettled {
			return billing.Refused{{Problem: "over " + words.Plural(mostSettled, "call") + " are held", Fix: "settle fewer at a time, such as one switch's"}}
		}
		if billing.InPeriod(books.Folder, month, usage.SumOf(s.cards[c.CardID], &c.Record, zone)) {
			s.Calls, s.MS = append(s.Calls, *c), s.MS+int64(c.ReleasedAt-c.SeizedAt)
		}
		return nil
	})
	if err == nil && len(s.Calls) == 0 {
		err = fmt.Errorf("%w: %s; a draft's held.csv lists the held calls", ErrNothing, none)
	}
	if err != nil {
		return nil, err
	}
	return s, nil
}

// Seen differs if the plan is for other calls, or gives them another verdict.
func (s *Settlement) Seen() string {
	return billing.Fingerprint(s.Calls, func(c *store.Call) []any { return []any{c.Switch, c.CallID, c.SeizedAt, c.ReleasedAt, s.verdict} })
}

// Print shows the plan to a person.
func (s *Settlement) Print(out io.Writer) error {
	table := terminal.Table{{"switch", "call_id", "seized_at", "minutes", "hold"}}
	for i := range s.Calls {
		c := &s.Calls[i]
		length, hold := minutes(int64(c.ReleasedAt-c.SeizedAt)), s.cards[c.CardID].Class.Hold
		table = append(table, []string{c.Switch, c.CallID, c.SeizedAt.String(), whole(length), string(hold)})
	}
	action := "writes off"
	if s.verdict == cdr.BillAsItIs {
		action = "bills"
	}
	_, err := fmt.Fprintf(out, "%s\nThis %s %s, of %s from seizure to release.\n",
		head(table), action, words.Plural(int64(len(s.Calls)), "held call"), words.Plural(minutes(s.MS), "minute"))
	return err
}

// Make sends each call through again with the verdict, as a correction of itself, and returns once they are stored.
// If it is cut short, the calls are still held, and it can be made again.
func (s *Settlement) Make(ctx context.Context, reason string) error {
	if err := billing.CheckReason(reason); err != nil {
		return err
	}
	kind := store.WrittenOff
	if s.verdict == cdr.BillAsItIs {
		kind = store.BilledAsItIs
	}
	db := s.books.Store
	decisions, sourceOf := make([]store.Decision, len(s.Calls)), db.Sources(ctx)
	for i := range s.Calls {
		c := &s.Calls[i]
		source, err := sourceOf(c.Load)
		if err != nil {
			return err
		}
		call := fmt.Sprintf("call %s of %s, seized %s", c.CallID, c.Switch, c.SeizedAt)
		decisions[i] = store.Decision{Kind: kind, Load: c.Load, Subject: call, Source: source, Line: c.Line, Detail: call}
	}
	now, err := db.Now(ctx)
	if err != nil {
		return err
	}
	if err := db.Decide(ctx, decisions, reason); err != nil {
		return err
	}
	out := pipeline.NewResender(s.books.Env.Kafka, s.books.Folder.Basis)
	for _, c := range s.Calls {
		c.Verdict, c.Rank = s.verdict, max(wire.Rank(now.UnixMilli(), int64(c.ReleasedAt-c.SeizedAt)), c.Rank+1)
		if err := out.Add(ctx, &c); err != nil {
			return err
		}
	}
	if err := out.Flush(ctx); err != nil {
		return err
	}
	_, err = s.books.Await(ctx)
	return err
}
