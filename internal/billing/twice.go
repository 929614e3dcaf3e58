package billing

import (
	"context"

	"tollgate.example/tollgate/internal/files/words"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/fault"
)

// billedTwice warns of a month's calls that have two records, both of which are billed.
func (b *Books) billedTwice(ctx context.Context, month calendar.Period) (warnings fault.List, err error) {
	days, zone := b.Folder.Days(month), b.Folder.Company.Zone
	// An upgrade cannot tell to the hour which calls were issued, so it leaves alone all that may have been.
	kept, err := b.Store.BilledTwice(ctx, days, zone)
	if err != nil {
		return nil, err
	}
	if kept > 0 {
		warnings.Add(fault.Fault{
			Problem: "the first release stored " + words.Plural(kept, "call") + " of this period twice, by two clocks, and both records are billed",
			Fix:     "to bill each once, send their files again with --replace",
		})
	}
	logged, err := b.Store.LoggedTwice(ctx, days, zone)
	if logged > 0 {
		warnings.Add(fault.Fault{
			Problem: "FreeSWITCH's CSV and its JSON or XML give other numbers or trunk groups for " + words.Plural(logged, "call") +
				", and both records are billed",
			Fix: "load the files of one module only, and withdraw the other's",
		})
	}
	return warnings, err
}
