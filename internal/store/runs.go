package store

import (
	"context"
	"slices"

	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/usage"
)

// A Run issued invoices of one period, or voided one of them.
type Run struct {
	// Sequence counts the runs from one.
	Sequence uint32
	Period   calendar.Period
	// LastSerial is the digits of the last invoice number given, by this run or an earlier one.
	LastSerial int64
	// Edition is that of the tariff reading which its invoices were worked out under.
	Edition int
	// Customers are those that it is for, or none for every customer. It passes over any account
	// that an earlier run issued.
	Customers []string
	// Voids is the number of the invoice that it voids, which is of its one customer, in State.
	Voids, State string
	// Reason says why it voids, or why it issues despite the refusals in Overridden.
	Reason     string
	Overridden []string
}

func (run *Run) isFor(account usage.Account) bool {
	if run.State != "" && run.State != account.State {
		return false
	}
	return len(run.Customers) == 0 || slices.Contains(run.Customers, account.Customer)
}

// Runs are in order of sequence.
type Runs []Run

// Issuer returns the run under which an account's period stands issued, or nil if it is still to be
// issued. An account that had nothing to bill is issued too, once a run of a later period has passed it.
func (runs Runs) Issuer(period calendar.Period, account usage.Account) *Run {
	var first, issuer *Run
	for i := range runs {
		run := &runs[i]
		if first == nil && run.Period == period {
			first = run
		}
		switch {
		case !run.isFor(account):
		case run.Voids != "":
			if run.Period == period {
				issuer = nil
			}
		case issuer != nil:
		case run.Period == period:
			issuer = run
		case run.Period.First > period.First && run.Period.Holding(period.First) == period:
			issuer = first
		}
	}
	return issuer
}

// Covers returns a test for the accounts whose period stands issued under a run. No two runs of a
// period cover the same account, and a run that voids covers none.
func (runs Runs) Covers(run Run) func(usage.Account) bool {
	return func(account usage.Account) bool {
		issuer := runs.Issuer(run.Period, account)
		return issuer != nil && issuer.Sequence == run.Sequence
	}
}

// Begun reports whether one of the runs is for a period.
func (runs Runs) Begun(period calendar.Period) bool {
	return slices.ContainsFunc(runs, func(run Run) bool { return run.Period == period })
}

// Issued reports whether a period stands issued for every account.
func (runs Runs) Issued(period calendar.Period) bool {
	// Only a run for every customer is for the account with no name.
	return runs.Issuer(period, usage.Account{}) != nil && runs.Voided(period) == nil
}

// Voided returns the accounts whose invoice for a period is void, and has not been issued again.
func (runs Runs) Voided(period calendar.Period) (accounts []usage.Account) {
	for _, run := range runs {
		if run.Voids == "" || run.Period != period {
			continue
		}
		account := usage.Account{Customer: run.Customers[0], State: run.State}
		if runs.Issuer(period, account) == nil && !slices.Contains(accounts, account) {
			accounts = append(accounts, account)
		}
	}
	return accounts
}

// Runs returns every run.
func (s *Store) Runs(ctx context.Context) (runs Runs, err error) {
	run := Run{Edition: 1}
	var first, last string
	const query = "SELECT sequence, toString(first_day), toString(last_day), last_serial FROM issued_runs ORDER BY sequence"
	err = s.each(ctx, query, nil, []any{&run.Sequence, &first, &last, &run.LastSerial}, func() (err error) {
		if run.Period.First, err = calendar.ParseDate(first); err == nil {
			run.Period.Last, err = calendar.ParseDate(last)
		}
		runs = append(runs, run)
		return err
	})
	if err != nil || runs == nil {
		return nil, err
	}
	return runs, s.addRunDetails(ctx, runs)
}

func (s *Store) addRunDetails(ctx context.Context, runs Runs) error {
	const query = "SELECT sequence, edition, customers, state, voids, reason, overridden FROM run_details"
	var row Run
	var edition uint32
	into := []any{&row.Sequence, &edition, &row.Customers, &row.State, &row.Voids, &row.Reason, &row.Overridden}
	return s.each(ctx, query, nil, into, func() error {
		// A run may have been added since the others were read.
		if i := slices.IndexFunc(runs, func(run Run) bool { return run.Sequence == row.Sequence }); i >= 0 {
			row.Period, row.LastSerial, row.Edition = runs[i].Period, runs[i].LastSerial, int(edition)
			runs[i] = row
		}
		row = Run{}
		return nil
	})
}
