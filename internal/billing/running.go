package billing

import (
	"context"

	"tollgate.example/tollgate/internal/store"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/classify"
	"tollgate.example/tollgate/pkg/invoice"
)

// A Running is a draft from the running totals, which are some seconds behind the calls. It is for
// looking at, not for issuing. Of its Summary only Billed, NotBillable and Held are counted.
type Running struct {
	*Draft
	// Sums are those that the draft is made of.
	Sums []store.CardSum
	// Stale counts the calls that are left out until they are rated again.
	Stale int64
	// HeldMS runs from seizure to release.
	HeldMS int64
}

// MakeRunning drafts a month at a cost that does not grow with its calls.
func MakeRunning(ctx context.Context, db *store.Store, folder *carrier.Folder, month calendar.Period) (*Running, error) {
	stored, err := db.RunningSums(ctx, folder.Days(month), folder.Company.Zone)
	if err != nil {
		return nil, err
	}
	r := &Running{Draft: &Draft{Period: month, store: db, folder: folder, sums: db.RunningSums}}
	for _, sum := range stored {
		if sum.Card != nil && !inPeriod(folder, month, sum.Sum) {
			continue
		}
		if Stale(sum, folder) {
			r.Stale += sum.Calls
			continue
		}
		r.Sums = append(r.Sums, sum)
		switch sum.Card.Class.Outcome {
		case classify.Billed:
			r.Summary.Billed += sum.Calls
		case classify.NotBillable:
			r.Summary.NotBillable += sum.Calls
		case classify.Held:
			r.Summary.Held += sum.Calls
			r.HeldMS += sum.SeizedMS
		}
	}
	r.Statements = statementsFrom(folder, month, r.Sums)
	r.setInvoices(invoice.Draft(folder, month, r.Statements))
	return r, nil
}
