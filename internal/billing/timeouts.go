package billing

import (
	"context"

	"tollgate.example/tollgate/internal/pipeline/timeouts"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/fault"
)

// timeOuts warns of a month's calls that seem to have been ended by a timer, and are too short to be held.
func (b *Books) timeOuts(ctx context.Context, month calendar.Period) (fault.List, error) {
	var tally timeouts.Tally
	err := b.Store.LongCalls(ctx, b.Folder.Days(month), b.Folder.Company.Zone, timeouts.Shortest, b.Folder.HoldAfter, tally.Add)
	return tally.Warnings(), err
}
