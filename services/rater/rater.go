// Package rater gives each classified call its rate card.
package rater

import (
	"context"
	"slices"
	"time"

	"tollgate.example/tollgate/internal/kafka"
	"tollgate.example/tollgate/internal/kafka/wire"
	"tollgate.example/tollgate/internal/kafka/wire/pb"
	"tollgate.example/tollgate/internal/pipeline/service"
	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/cdr"
	"tollgate.example/tollgate/pkg/classify"
	"tollgate.example/tollgate/pkg/rating"
)

const (
	// The rater remembers which cards it has sent. It forgets now and then, so that a database that
	// lost one gets it again.
	maxCards  = 100_000
	resendAge = 10 * time.Minute

	cardsPerMessage = 256
)

// Service reads the classified topic and writes the rated one.
type Service struct {
	env service.Env

	folder *carrier.Folder
	rules  *rating.Rater
	sent   map[cardKey]sentCard
	since  time.Time
}

type cardKey struct {
	class           string // encoded
	classifiedUnder uint64
	epoch           int
}

type sentCard struct {
	id   uint64
	held bool
}

// New returns the service.
func New(env service.Env) *Service { return &Service{env: env} }

// Run rates calls until ctx ends.
func (s *Service) Run(ctx context.Context) error {
	return s.env.Kafka.Consume(ctx, kafka.Consumer{Stage: kafka.Rater, Handle: s.handle, Failed: s.forget})
}

func (s *Service) forget() { s.sent, s.since = map[cardKey]sentCard{}, time.Now() }

func (s *Service) handle(ctx context.Context, messages []kafka.Message, out *kafka.Writer) error {
	for _, m := range messages {
		var ahead []*pb.Batch
		rated := wire.Amend(m, func(b *pb.Batch) error {
			cards, err := s.rate(b)
			for some := range slices.Chunk(cards, cardsPerMessage) {
				ahead = append(ahead, &pb.Batch{Source: b.Source, ReceivedAt: b.ReceivedAt, Rating: &pb.Rating{Cards: some}})
			}
			return err
		})
		for _, cards := range ahead {
			if err := out.Write(ctx, kafka.Rated, wire.Encode(cards)); err != nil {
				return err
			}
		}
		if err := out.Write(ctx, kafka.Rated, rated); err != nil {
			return err
		}
	}
	return nil
}

// rate adds a rating to a batch, and returns the cards that have not been sent before.
func (s *Service) rate(b *pb.Batch) (fresh []*pb.Card, err error) {
	if folder := s.env.Folder.For(b.Rerate.GetBasis(), s.env.Log); folder != s.folder {
		s.folder, s.rules = folder, rating.New(folder)
		s.forget()
	}
	// Re-rating is also how a lost card is made good.
	if len(s.sent) > maxCards || time.Since(s.since) > resendAge || wire.Rerated(b) && s.since.UnixMilli() < b.ReceivedAt {
		s.forget()
	}
	classified := b.Classification
	result := &pb.Rating{Card: make([]uint32, len(classified.Class))}
	// Each class's calls in a batch are nearly always in one epoch, so only its last is kept at hand.
	type lastUse struct {
		epochPlusOne int
		index        uint32
	}
	last := make([]lastUse, len(classified.Classes))
	var seized cdr.Instant
	for i, c := range classified.Class {
		seized += cdr.Instant(b.Calls.SeizedAt[i])
		epoch := s.rules.Epoch(seized)
		if last[c].epochPlusOne != epoch+1 {
			sent, ok := s.sent[cardKey{string(classified.Classes[c]), classified.Basis, epoch}]
			if !ok {
				class, err := wire.DecodeClass(classified.Classes[c])
				if err != nil {
					return fresh, err
				}
				card := wire.CardMessage(s.rules.Rate(class, classified.Basis, seized))
				sent, fresh = sentCard{card.Id, class.Outcome == classify.Held}, append(fresh, card)
				s.sent[cardKey{string(classified.Classes[c]), classified.Basis, epoch}] = sent
			}
			last[c] = lastUse{epoch + 1, uint32(len(result.CardIds))}
			result.CardIds, result.Held = append(result.CardIds, sent.id), append(result.Held, sent.held)
		}
		result.Card[i] = last[c].index
	}
	b.Rating, classified.Classes, classified.Class = result, nil, nil
	return fresh, nil
}
