// Package corrections keeps stored calls true to the carrier folder as it is edited.
//
// A price follows from a class and a day, so a changed rate needs nothing here. A class follows from
// the network. Each stored call says which version of the network it was classified under, and the
// difference from that to the current one picks the few calls that are worth classifying again.
package corrections

import (
	"cmp"
	"context"

	"tollgate.example/tollgate/internal/store"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/carrier"
)

// A Surveyor finds the stored calls that may not have the class that a folder gives them.
type Surveyor struct {
	db     *store.Store
	folder *carrier.Folder
	// changes are those from each earlier network to the folder's.
	changes map[uint64][]change
}

// NewSurveyor returns one for a folder. Use it from one goroutine.
func NewSurveyor(db *store.Store, folder *carrier.Folder) *Surveyor {
	return &Surveyor{db: db, folder: folder, changes: map[uint64][]change{folder.Network: nil}}
}

// A lot is the calls of one day that were classified under one network other than the folder's.
type lot struct {
	store.Lot
	digest uint64
	calls  int64
	cards  []uint64
}

// A Survey sorts the lots that have yet to be checked under the folder's network.
type Survey struct {
	// untouched are those that no change covers, and doubtful the rest.
	untouched, doubtful []*lot
	// subjects are what has changed for the doubtful ones.
	subjects map[subject]bool
}

// Doubtful counts the calls on which the folder has yet to be tried. Most often few of them will change.
func (s Survey) Doubtful() (calls int64) {
	for _, l := range s.doubtful {
		calls += l.calls
	}
	return calls
}

// Survey looks at the sums of some days, and reads no call.
func (s *Surveyor) Survey(ctx context.Context, days calendar.Period, sums []store.CardSum) (Survey, error) {
	survey := Survey{subjects: map[subject]bool{}}
	lots := lotsOf(sums, s.folder.Network)
	if len(lots) == 0 {
		return survey, nil
	}
	checks, err := s.db.Checks(ctx, days)
	if err != nil {
		return survey, err
	}
	rightUnder := map[store.Lot]uint64{}
	for _, check := range checks {
		l := lots[check.Lot]
		if l != nil && l.digest == check.Digest && rightUnder[l.Lot] != s.folder.Network {
			rightUnder[l.Lot] = check.Network
		}
	}
	for _, l := range lots {
		network := cmp.Or(rightUnder[l.Lot], l.ClassifiedUnder)
		if network == s.folder.Network {
			continue
		}
		changes, err := s.changesFrom(ctx, network)
		if err != nil {
			return survey, err
		}
		survey.add(l, changes)
	}
	return survey, nil
}

func (s *Survey) add(l *lot, changes []change) {
	touched := false
	for _, c := range changes {
		if c.covers(l.Day) {
			s.subjects[c.subject], touched = true, true
		}
	}
	if touched {
		s.doubtful = append(s.doubtful, l)
	} else {
		s.untouched = append(s.untouched, l)
	}
}

// lotsOf counts calls whose card is lost as classified under network zero, which is never on record.
func lotsOf(sums []store.CardSum, current uint64) map[store.Lot]*lot {
	lots := map[store.Lot]*lot{}
	for _, sum := range sums {
		key := store.Lot{Day: sum.Day}
		if sum.Card != nil {
			key.ClassifiedUnder = sum.Card.ClassifiedUnder
		}
		if key.ClassifiedUnder == current {
			continue
		}
		if lots[key] == nil {
			lots[key] = &lot{Lot: key}
		}
		l := lots[key]
		l.calls += sum.Calls
		l.cards = append(l.cards, sum.CardID)
		l.digest += digestOf(sum.CardID, sum.Calls, sum.SeizedMS, sum.Checksum)
	}
	return lots
}

// digestOf sums up some calls of one card. Digests add up as calls do, so that of a call that is sent
// away can be taken off its lot's. The factors only spread each figure over all the bits.
func digestOf(card uint64, calls, ms int64, checksum uint64) uint64 {
	return (card | 1) * (uint64(calls)*0x9e3779b97f4a7c15 + uint64(ms)*0xc2b2ae3d27d4eb4f + checksum)
}

func (s *Surveyor) changesFrom(ctx context.Context, network uint64) ([]change, error) {
	changes, known := s.changes[network]
	if known {
		return changes, nil
	}
	changes, err := s.compareWith(ctx, network)
	if err == nil {
		s.changes[network] = changes
	}
	return changes, err
}

func (s *Surveyor) compareWith(ctx context.Context, id uint64) ([]change, error) {
	network, err := s.db.Network(ctx, id)
	if err != nil || network == nil {
		return everything, err
	}
	changes := difference(network.Facts, s.folder.Facts())
	if network.Numbering == s.folder.NumberingDigest {
		return changes, nil
	}
	numbering, err := s.db.Network(ctx, network.Numbering)
	if err != nil || numbering == nil {
		return everything, err
	}
	return append(changes, difference(numbering.Facts, s.folder.NumberingFacts())...), nil
}
