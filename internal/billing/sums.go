package billing

import (
	"context"
	"slices"

	"tollgate.example/tollgate/internal/billing/corrections"
	"tollgate.example/tollgate/internal/store"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/usage"
)

// A sumSource adds up the calls of some days. The cards are the stored ones.
type sumSource func(ctx context.Context, days calendar.Period) ([]store.CardSum, error)

// currentSums brings the stored calls up to date with the folder or, with no Kafka to move them by,
// works out what they would be.
func (b *Books) currentSums(ctx context.Context, days calendar.Period) ([]store.CardSum, error) {
	if b.Env.Kafka != nil {
		return b.catchUp().Sums(ctx, days)
	}
	restated, err := corrections.Restate(ctx, b.Store, days, b.Folder)
	if err != nil {
		return nil, err
	}
	return restated[0], nil
}

// StoredSums adds up the calls of all the periods that start in a month, by the class that each is
// stored with, and prices them as a draft would. It moves no call.
func (b *Books) StoredSums(ctx context.Context, month calendar.Period) ([]store.CardSum, error) {
	r, err := b.reckoner(ctx, func(ctx context.Context, days calendar.Period) ([]store.CardSum, error) {
		sums, err := b.Store.Sums(ctx, days, b.Folder.Company.Zone)
		return billable(b.Folder, sums), err
	})
	if err != nil {
		return nil, err
	}
	reckoned, err := r.month(ctx, month)
	return reckoned.sums, err
}

// reckoner reads the runs before any sums. If one is added after this, issuing under the next sequence fails.
func (b *Books) reckoner(ctx context.Context, source sumSource) (*reckoner, error) {
	runs, err := b.Store.Runs(ctx)
	if err != nil {
		return nil, err
	}
	first, err := b.firstInvoices(ctx, runs)
	return newReckoner(b.Store, b.Folder, runs, first, source), err
}

func (b *Books) catchUp() *corrections.CatchUp {
	if b.catching == nil {
		b.catching = corrections.NewCatchUp(b.Env, b.Folder, b.Status)
	}
	return b.catching
}

// Rerate brings a month's calls up to date with the folder now. With all, it sends every one through the pipeline again.
func (b *Books) Rerate(ctx context.Context, month calendar.Period, all bool) (corrections.Result, error) {
	return b.catchUp().Rerate(ctx, month, all)
}

// runningSums reads the running totals as they are, less the calls that the folder cannot bill until they are moved.
func (b *Books) runningSums(ctx context.Context, days calendar.Period) ([]store.CardSum, error) {
	sums, err := b.Store.RunningSums(ctx, days, b.Folder.Company.Zone)
	return billable(b.Folder, sums), err
}

func billable(folder *carrier.Folder, sums []store.CardSum) []store.CardSum {
	return slices.DeleteFunc(slices.Clone(sums), func(sum store.CardSum) bool { return !canBill(folder, sum.Card) })
}

// InPeriod reports whether some calls are in their payer's period, or with none, the company's.
func InPeriod(folder *carrier.Folder, month calendar.Period, sum usage.Sum) bool {
	return folder.Period(month, sum.Card.Class.Payer).Contains(sum.Day)
}
