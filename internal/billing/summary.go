package billing

import (
	"context"
	"fmt"
	"time"

	"tollgate.example/tollgate/internal/files/words"
	"tollgate.example/tollgate/internal/store"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/classify"
	"tollgate.example/tollgate/pkg/fault"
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

	// OpenRejects are those of Rejected that nobody has mended or dismissed, and that could belong to the period.
	OpenRejects int64 `json:"-"`
	// Doubts are about records that count as they are, and may be wrong.
	Doubts fault.List `json:"-"`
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
	if err != nil {
		return Summary{}, err
	}
	s := Summary{Rejected: counts.Rejected, OpenRejects: counts.Rejected, OtherPeriod: counts.Elsewhere}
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
	start, end := b.Folder.Days(month).Bounds(b.Folder.Company.Zone)
	// Files that were named for one bill are all its own.
	if s.Rejected > 0 && !b.Scratch {
		if s.OpenRejects, err = b.Store.OpenRejects(ctx, start, end); err != nil {
			return s, err
		}
	}
	s.Doubts, err = b.doubts(ctx, start, end)
	return s, err
}

// doubts reports the records seized from start until end that contradict others, and all calls dated in the future.
func (b *Books) doubts(ctx context.Context, start, end time.Time) (doubts fault.List, err error) {
	ties, err := b.Store.Ties(ctx, start, end)
	if err != nil {
		return nil, err
	}
	for _, tie := range ties {
		doubts.Add(fault.Fault{
			File: tie.Source,
			Problem: fmt.Sprintf("has %s different from an earlier one with the same switch, id, seizure and release, and either may be billed",
				words.Plural(tie.Records, "record")),
			Fix: "leave out or withdraw the wrong ones, or send the right ones with 'tollgate send --replace'",
		})
	}
	future, last, err := b.Store.FutureCalls(ctx)
	if future > 0 {
		doubts.Add(fault.Fault{
			Problem: fmt.Sprintf("the store has %s dated in the future, up to %s",
				words.Plural(future, "call"), calendar.Of(last.In(b.Folder.Company.Zone))),
			Fix: "check the switch's clock and time zone; if they are wrong, withdraw the load",
		})
	}
	return doubts, err
}

// NeedsAttention reports whether anything that could belong to the period is absent, rejected, held or unpriced.
// What is absent from a month that it adjusts counts too.
func (d *Draft) NeedsAttention() bool {
	days := d.folder.Days(d.Period)
	for _, r := range d.reworked {
		days.First = min(days.First, r.Period.First)
	}
	return d.Absent.Within(days.Bounds(d.folder.Company.Zone)).Any() || d.Summary.OpenRejects > 0 || d.Summary.Held > 0 || d.Unpriced()
}
