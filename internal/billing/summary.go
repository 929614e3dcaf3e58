package billing

import (
	"context"

	"tollgate.example/tollgate/internal/store"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/classify"
)

// A Summary counts the records in each state. They add up to Read.
type Summary struct {
	Read        int64 `json:"read"`
	Rejected    int64 `json:"rejected"`
	Duplicate   int64 `json:"duplicate"`
	OtherPeriod int64 `json:"other_period"`
	Held        int64 `json:"held"`
	NotBillable int64 `json:"not_billable"`
	Billed      int64 `json:"billed"`
}

// add counts some calls of the period by their outcome.
func (s *Summary) add(sum store.CardSum) {
	switch sum.Card.Class.Outcome {
	case classify.Billed:
		s.Billed += sum.Calls
	case classify.NotBillable:
		s.NotBillable += sum.Calls
	case classify.Held:
		s.Held += sum.Calls
	}
}

// summarize counts every record that the store has had, given the sums of a month's days.
func (b *Books) summarize(ctx context.Context, month calendar.Period, sums []store.CardSum) (Summary, error) {
	counts, err := b.Store.Counts(ctx, b.Folder.Days(month), b.Folder.Company.Zone)
	s := Summary{Rejected: counts.Rejected, OtherPeriod: counts.Elsewhere}
	for _, sum := range sums {
		if InPeriod(b.Folder, month, sum.Sum) {
			s.add(sum)
		} else {
			s.OtherPeriod += sum.Calls
		}
	}
	// Under live traffic, the sums and the count of what was read are not of one instant.
	distinct := s.Rejected + s.OtherPeriod + s.Held + s.NotBillable + s.Billed
	s.Read = max(counts.Read, distinct)
	s.Duplicate = s.Read - distinct
	return s, err
}

// NeedsAttention reports whether anything is absent, rejected, held or unpriced.
func (d *Draft) NeedsAttention() bool {
	return d.Absent.Any() || d.Summary.Rejected > 0 || d.Summary.Held > 0 || d.Unpriced()
}
