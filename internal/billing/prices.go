package billing

import (
	"cmp"
	"context"
	"slices"

	"tollgate.example/tollgate/internal/store"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/cdr"
	"tollgate.example/tollgate/pkg/classify"
	"tollgate.example/tollgate/pkg/rating"
	"tollgate.example/tollgate/pkg/usage"
)

// A pricer prices stored classes afresh under one folder, so that an edit of a rate moves no call.
// Use it from one goroutine.
type pricer struct {
	folder *carrier.Folder
	rater  *rating.Rater
	epochs map[calendar.Date]int
	// cards are by class and epoch, and distinct by content: calls that share a price share a card.
	cards    map[priceKey]*rating.Card
	distinct map[uint64]*rating.Card
	// charges are the latest for each sort of class.
	charges map[classify.Class][]rating.Charge
	// measured holds what the calls of each of the quarters show, under these prices' timing.
	measured usage.Measured
	quarters map[calendar.Period]bool
}

type priceKey struct {
	class classify.Class
	epoch int
}

func newPricer(folder *carrier.Folder) *pricer {
	return &pricer{
		folder: folder, rater: rating.New(folder),
		epochs: map[calendar.Date]int{}, cards: map[priceKey]*rating.Card{}, distinct: map[uint64]*rating.Card{},
		charges: map[classify.Class][]rating.Charge{}, measured: usage.Measured{}, quarters: map[calendar.Period]bool{},
	}
}

func (p *pricer) start(day calendar.Date) cdr.Instant {
	return cdr.At(day.Start(p.folder.Company.Zone))
}

func (p *pricer) epoch(day calendar.Date) int {
	epoch, known := p.epochs[day]
	if !known {
		epoch = p.rater.Epoch(p.start(day))
		p.epochs[day] = epoch
	}
	return epoch
}

func (p *pricer) card(class *classify.Class, day calendar.Date) *rating.Card {
	key := priceKey{*class, p.epoch(day)}
	if card := p.cards[key]; card != nil {
		return card
	}
	card := p.rater.Rate(*class, p.folder.Network, p.start(day))
	// With many payers and offices, most cards have another's charges.
	like := *class
	like.Payer, like.PayerGroup, like.EndOffice, like.Link = "", classify.Group{}, "", classify.Link{}
	if slices.Equal(card.Charges, p.charges[like]) {
		card.Charges = p.charges[like]
	}
	p.charges[like] = card.Charges
	id := card.ID()
	card = cmp.Or(p.distinct[id], card)
	p.cards[key], p.distinct[id] = card, card
	return card
}

// price returns the sums with today's cards in place of the stored ones. Each keeps its stored id.
func (p *pricer) price(sums []store.CardSum) []store.CardSum {
	priced := slices.Clone(sums)
	for i, sum := range sums {
		if i > 0 && sum.Card == sums[i-1].Card && p.epoch(sum.Day) == p.epoch(sums[i-1].Day) {
			priced[i].Card = priced[i-1].Card
		} else {
			priced[i].Card = p.card(&sum.Card.Class, sum.Day)
		}
	}
	return priced
}

// canBill reports whether a folder knows all that a class names. It may not, if the class is from before an edit.
func canBill(folder *carrier.Folder, card *rating.Card) bool {
	if card == nil {
		return false
	}
	class := &card.Class
	if class.Outcome == classify.Held || class.Payer == "" {
		return true
	}
	customer := folder.Customer(class.Payer)
	return customer != nil && customer.ID == class.Payer && folder.StateTariffs[class.State] != nil
}

// CardOf classifies and prices one call as a draft would now, whatever card is stored for it.
func (b *Books) CardOf(ctx context.Context, call *cdr.Record) (*rating.Card, error) {
	if b.cards == nil {
		r, err := b.reckoner(ctx, nil)
		if err != nil {
			return nil, err
		}
		b.cards, b.classifier = r, classify.New(b.Folder)
	}
	class, _ := b.classifier.Classify(call)
	day := calendar.Of(call.SeizedAt.Time().In(b.Folder.Company.Zone))
	period := b.Folder.Period(calendar.MonthOf(day), class.Payer).Holding(day)
	return b.cards.pricer(b.cards.edition(period)).card(&class, day), nil
}
