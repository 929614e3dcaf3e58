// Package usage turns a period's sums of time into invoice lines: the round-up, the factors, and
// the arithmetic to the cent. Every share is an exact fraction until a line is printed.
package usage

import (
	"cmp"
	"maps"
	"math/big"
	"slices"
	"time"

	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/cdr"
	"tollgate.example/tollgate/pkg/classify"
	"tollgate.example/tollgate/pkg/rating"
	"tollgate.example/tollgate/pkg/tariff"
)

// A Sum adds up the calls of one card on one day.
type Sum struct {
	Card  *rating.Card
	Day   calendar.Date
	Calls int64
	// SeizedMS runs from seizure to release, and AnsweredMS from answer to release.
	SeizedMS, AnsweredMS        int64
	TollFreeQueries, LNPQueries int64
	// Of the calls: those answered, those with a calling or charge number, and those answered whose
	// OLI is a payphone's.
	Answered, WithANI, FromPayphones int64
}

// SumOf returns one call as a sum, with its day in the company's zone. The card may be nil.
func SumOf(card *rating.Card, r *cdr.Record, zone *time.Location) Sum {
	s := Sum{
		Card: card, Day: calendar.Of(r.SeizedAt.Time().In(zone)), Calls: 1, SeizedMS: int64(r.ReleasedAt - r.SeizedAt),
		TollFreeQueries: oneIf(r.TollFreeQuery), LNPQueries: oneIf(r.LNPQuery),
		Answered: oneIf(r.Answered()), WithANI: oneIf(r.Calling != "" || r.ChargeNumber != ""),
		FromPayphones: oneIf(r.Answered() && slices.Contains(PayphoneOLIs(), r.OLI)),
	}
	if r.Answered() {
		s.AnsweredMS = int64(r.ReleasedAt - r.AnsweredAt)
	}
	return s
}

// PayphoneOLIs returns the originating line information of a coin phone, a prison phone and a private payphone.
func PayphoneOLIs() []string { return []string{"27", "29", "70"} }

func oneIf(holds bool) int64 {
	if holds {
		return 1
	}
	return 0
}

// Events returns how many of the calls bear the charges that are counted on an event.
func (s Sum) Events(folder *carrier.Folder, event tariff.Element) int64 {
	switch class := &s.Card.Class; event {
	case tariff.TollFreeQuery:
		return s.TollFreeQueries
	case tariff.LNPQuery:
		return s.LNPQueries
	case tariff.BlockedCall:
		return s.Calls * oneIf(OverflowCharged(folder, rulesOf(folder, s.Card), class, s.Day))
	case tariff.Attempt:
		return s.Calls * oneIf(!class.Blocked)
	}
	return 0
}

// events are what charges are counted on, beside minutes.
var events = []tariff.Element{tariff.TollFreeQuery, tariff.LNPQuery, tariff.BlockedCall, tariff.Attempt}

// rulesOf returns the state tariff's rules for a billed card's calls.
func rulesOf(folder *carrier.Folder, card *rating.Card) *tariff.Rules {
	return &folder.StateTariffs[card.Class.State].On(card.RulesFrom).Rules
}

// MS returns the time that counts, by the card's timing.
func (s Sum) MS() int64 {
	switch s.Card.Timing {
	case tariff.FromSeizure:
		return s.SeizedMS
	case tariff.FromAnswer:
		return s.AnsweredMS
	}
	return 0
}

// An Account is a customer in a state. Each gets one invoice.
type Account struct {
	Customer, State string
}

// Compare orders accounts by customer, then state.
func (a Account) Compare(b Account) int {
	return cmp.Or(cmp.Compare(a.Customer, b.Customer), cmp.Compare(a.State, b.State))
}

// A Statement is one account's usage in a period.
type Statement struct {
	Account
	Minutes  []Minutes
	Lines    []Line
	Unpriced []Unpriced
	Factors  []Applied
	// Shares trace the lines back to the cards whose calls they are made of.
	Shares []Share
	// Counts are the calls that bear the charges of the account's options.
	Counts []Count
}

// Minutes is the time at one end office for one service, and its one round-up.
type Minutes struct {
	EndOffice string
	Service   tariff.Service // undetermined calls count under access
	Calls     int64
	MS        int64
	Minutes   int64
}

// A Share is one card's part of the rounded minutes, and where they landed.
type Share struct {
	Card    *rating.Card
	Calls   int64
	MS      int64
	Minutes *big.Rat
	Parts   []Part
	// Events counts its queries, its attempts, and its blocked calls that are charged.
	Events map[tariff.Element]int64
	// Factors are those that split it.
	Factors []Applied
}

// Bill works out the statement of each account that has billed calls in sums, in order.
// The sums are those of each payer's period that starts in the month, with current cards.
func Bill(folder *carrier.Folder, month calendar.Period, sums []Sum) []Statement {
	byAccount := map[Account][]Sum{}
	for _, s := range sums {
		if c := &s.Card.Class; c.Outcome == classify.Billed {
			account := Account{c.Payer, c.State}
			byAccount[account] = append(byAccount[account], s)
		}
	}
	var statements []Statement
	for _, account := range slices.SortedFunc(maps.Keys(byAccount), Account.Compare) {
		statements = append(statements, billAccount(folder, folder.Period(month, account.Customer), account, byAccount[account]))
	}
	return statements
}

// A tally is a card's sums over the whole period.
type tally struct {
	card      *rating.Card
	calls, ms int64
	events    map[tariff.Element]int64
}

func billAccount(folder *carrier.Folder, period calendar.Period, account Account, sums []Sum) Statement {
	tallies := tallyByCard(folder, sums)
	rounded := roundUp(tallies)
	factors := newFactors(folder, period.First, account, tallies)

	statement := Statement{Account: account}
	lines := newLedger()
	for _, t := range tallies {
		class := &t.card.Class
		share := Share{Card: t.card, Calls: t.calls, MS: t.ms, Minutes: new(big.Rat), Events: t.events}
		if t.ms > 0 {
			all := rounded[bucketOf(class)]
			share.Minutes.Mul(big.NewRat(t.ms, all.MS), big.NewRat(all.Minutes, 1))
			share.Parts = factors.of(t.card).splitMinutes(share.Minutes)
			lines.add(t.card, "", share.Parts)
		}
		for _, e := range events {
			if t.events[e] > 0 && charges(t.card, e) {
				lines.add(t.card, e, factors.of(t.card).splitEvents(e, t.events[e]))
			}
		}
		share.Factors = factors.take()
		statement.Shares = append(statement.Shares, share)
		statement.Factors = append(statement.Factors, share.Factors...)
	}
	for _, m := range rounded {
		statement.Minutes = append(statement.Minutes, m)
	}
	slices.SortFunc(statement.Minutes, func(a, b Minutes) int {
		return cmp.Or(cmp.Compare(a.EndOffice, b.EndOffice), cmp.Compare(a.Service, b.Service))
	})
	statement.Counts = factors.countOptions(sums)
	statement.Factors = distinct(append(statement.Factors, factors.take()...))
	statement.Lines, statement.Unpriced = lines.close()
	return statement
}

func charges(card *rating.Card, e tariff.Element) bool {
	return slices.ContainsFunc(card.Charges, func(c rating.Charge) bool { return c.Event() == e })
}

func tallyByCard(folder *carrier.Folder, sums []Sum) (tallies []*tally) {
	byCard := map[*rating.Card]*tally{}
	for _, s := range sums {
		t := byCard[s.Card]
		if t == nil {
			t = &tally{card: s.Card, events: map[tariff.Element]int64{}}
			byCard[s.Card] = t
			tallies = append(tallies, t)
		}
		t.calls += s.Calls
		t.ms += s.MS()
		for _, e := range events {
			t.events[e] += s.Events(folder, e)
		}
	}
	return tallies
}

type bucket struct {
	endOffice string
	service   tariff.Service
}

func bucketOf(c *classify.Class) bucket {
	if c.Service == tariff.Undetermined {
		return bucket{c.EndOffice, tariff.Access}
	}
	return bucket{c.EndOffice, c.Service}
}

func roundUp(tallies []*tally) map[bucket]Minutes {
	const minute = 60_000
	rounded := map[bucket]Minutes{}
	for _, t := range tallies {
		b := bucketOf(&t.card.Class)
		m := rounded[b]
		m.EndOffice, m.Service = b.endOffice, b.service
		m.Calls += t.calls
		m.MS += t.ms
		m.Minutes = (m.MS + minute - 1) / minute
		rounded[b] = m
	}
	return rounded
}
