package store

import (
	"context"
	"encoding/json"
	"fmt"
	"slices"

	"tollgate.example/tollgate/pkg/rating"
)

// Cards never change, so they are cached, up to this many.
const maxCachedCards = 200_000

// AddCards stores rate cards.
func (s *Store) AddCards(ctx context.Context, cards []*rating.Card) error {
	rows := make([][]any, len(cards))
	for i, card := range cards {
		rows[i] = []any{card.ID(), string(card.JSON())}
	}
	return s.insert(ctx, "cards (id, card)", rows)
}

// unread passes over a JSON value.
type unread struct{}

func (unread) UnmarshalJSON([]byte) error { return nil }

// Cards returns the rate cards with the given ids. One that is not stored is left out. Callers must not change them.
// They lack their charges, which are most of their size, since a class is always priced afresh.
func (s *Store) Cards(ctx context.Context, ids []uint64) (map[uint64]*rating.Card, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.cards == nil || len(s.cards) > maxCachedCards {
		s.cards = map[uint64]*rating.Card{}
	}
	wanted := slices.DeleteFunc(slices.Compact(slices.Sorted(slices.Values(ids))), func(id uint64) bool { return s.cards[id] != nil })
	if len(wanted) > 0 {
		ctx, err := withIDs(ctx, wanted)
		if err != nil {
			return nil, err
		}
		var id uint64
		var text string
		err = s.each(ctx, "SELECT id, card FROM cards FINAL WHERE id IN wanted", nil, []any{&id, &text}, func() error {
			card := &rating.Card{}
			into := struct {
				*rating.Card
				Charges unread `json:"charges"`
			}{Card: card}
			if err := json.Unmarshal([]byte(text), &into); err != nil {
				return fmt.Errorf("stored rate card %d: %w", id, err)
			}
			s.cards[id] = card
			return nil
		})
		if err != nil {
			return nil, err
		}
	}
	cards := map[uint64]*rating.Card{}
	for _, id := range ids {
		if card := s.cards[id]; card != nil {
			cards[id] = card
		}
	}
	return cards, nil
}
