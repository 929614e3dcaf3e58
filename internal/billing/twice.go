package billing

import (
	"context"

	"tollgate.example/tollgate/internal/files/words"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/fault"
)

// billedTwice warns of a month's calls that the first release stored by two clocks. An upgrade cannot tell to the hour
// which of those were issued, so it leaves alone all that may have been.
func (b *Books) billedTwice(ctx context.Context, month calendar.Period) (fault.List, error) {
	records, err := b.Store.BilledTwice(ctx, b.Folder.Days(month), b.Folder.Company.Zone)
	if records == 0 {
		return nil, err
	}
	return fault.List{{
		Problem: "the first release stored " + words.Plural(records, "call") + " of this period twice, by two clocks, and both records are billed",
		Fix:     "to bill each once, send their files again with --replace",
	}}, err
}
