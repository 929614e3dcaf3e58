package loads

import (
	"context"
	"fmt"
	"io"
	"slices"

	"tollgate.example/tollgate/internal/billing"
	"tollgate.example/tollgate/internal/files/words"
	"tollgate.example/tollgate/internal/store"
	"tollgate.example/tollgate/internal/terminal"
	"tollgate.example/tollgate/pkg/calendar"
)

// A Withdrawal is a plan to take loads out of the bill.
type Withdrawal struct {
	Loads  []store.Load
	Months []Month
	// SendAgain names the sources whose own record of a call lost to one of these loads', and may be gone.
	SendAgain []string
	// Absent is what the store lacks once the withdrawal is made.
	Absent billing.Absent

	books *billing.Books
}

// A Month is what a withdrawal does to the calls of one month.
type Month struct {
	Period calendar.Period
	// Calls go, with their time from seizure to release. Kept stay, because another load delivered them too.
	Calls, Kept, MS int64
	Issued          bool
}

// PlanWithdrawal finds the loads that a filter picks and that are not yet withdrawn, and what hangs on them.
func PlanWithdrawal(ctx context.Context, books *billing.Books, f store.LoadFilter) (*Withdrawal, error) {
	if f.Source == "" && len(f.IDs) == 0 {
		return nil, fmt.Errorf("%w: name a source or a load", ErrNothing)
	}
	picked, err := Await(ctx, books, f)
	if err != nil {
		return nil, err
	}
	for _, id := range f.IDs {
		if !slices.ContainsFunc(picked, func(l store.Load) bool { return l.ID == id }) {
			return nil, fmt.Errorf("%w: there is no load %s; 'tollgate loads' lists them", ErrNothing, store.ReceiptID(id))
		}
	}
	w := &Withdrawal{books: books, Loads: slices.DeleteFunc(picked, func(l store.Load) bool { return l.Withdrawn })}
	if len(w.Loads) == 0 {
		return nil, fmt.Errorf("%w: that is already withdrawn", ErrNothing)
	}
	ids := make([]uint64, len(w.Loads))
	for i, l := range w.Loads {
		ids[i] = l.ID
	}
	stakes, shadowed, err := books.Store.Stakes(ctx, ids)
	if err != nil {
		return nil, err
	}
	sourceOf := books.Store.Sources(ctx)
	for _, load := range shadowed {
		source, err := sourceOf(load)
		if err != nil {
			return nil, err
		}
		w.SendAgain = append(w.SendAgain, source)
	}
	w.SendAgain = slices.Compact(slices.Sorted(slices.Values(w.SendAgain)))
	runs, err := books.Store.Runs(ctx)
	w.addMonths(stakes, runs)
	return w, err
}

func (w *Withdrawal) addMonths(stakes []store.Stake, runs store.Runs) {
	slices.SortFunc(stakes, func(a, b store.Stake) int { return a.Start.Compare(b.Start) })
	for _, stake := range stakes {
		day := calendar.Of(stake.Start.In(w.books.Folder.Company.Zone))
		if len(w.Months) == 0 || !w.Months[len(w.Months)-1].Period.Contains(day) {
			w.Months = append(w.Months, Month{Period: calendar.MonthOf(day)})
		}
		m := &w.Months[len(w.Months)-1]
		m.Calls, m.Kept, m.MS = m.Calls+stake.Calls, m.Kept+stake.Kept, m.MS+stake.MS
		m.Issued = m.Issued || slices.ContainsFunc(runs, func(run store.Run) bool { return run.Period.Contains(day) })
	}
}

// Seen differs if the plan is for other loads, or takes out other calls.
func (w *Withdrawal) Seen() string {
	return billing.Fingerprint(w.Loads, func(l *store.Load) []any { return []any{l.ID, l.Records} }) +
		billing.Fingerprint(w.Months, func(m *Month) []any { return []any{m.Period, m.Calls, m.Kept, m.MS, m.Issued} })
}

// Print shows the plan to a person.
func (w *Withdrawal) Print(out io.Writer) error {
	text := head(Table(w.Loads, w.books.Folder.Company.Zone)) + "\n"
	months := terminal.Table{{"month", "calls", "minutes", "kept", ""}}
	var total Month
	for _, m := range w.Months {
		note := ""
		if m.Issued {
			note = "issued: the next invoices adjust it"
		}
		months = append(months, []string{m.Period.String(), whole(m.Calls), whole(minutes(m.MS)), whole(m.Kept), note})
		total.Calls, total.Kept, total.MS = total.Calls+m.Calls, total.Kept+m.Kept, total.MS+m.MS
	}
	if len(w.Months) > 0 {
		text += head(months) + "\n"
	}
	text += fmt.Sprintf("This takes %s and %s, from seizure to release, out of the bill.\n",
		words.Plural(total.Calls, "call"), words.Plural(minutes(total.MS), "minute"))
	if total.Kept > 0 {
		text += fmt.Sprintf("It keeps %s that another load also delivered.\n", words.Plural(total.Kept, "call"))
	}
	for _, source := range w.SendAgain {
		text += fmt.Sprintf("%s has other records of some of these calls, and may have to be sent again.\n", terminal.Harmless(source))
	}
	if slices.ContainsFunc(w.Loads, func(l store.Load) bool { return l.Halves > 0 }) {
		text += "A call with one part in this load and one in another is taken out too, until this part is sent again.\n"
	}
	_, err := io.WriteString(out, text)
	return err
}

// Make withdraws the loads, and returns once the totals show it.
func (w *Withdrawal) Make(ctx context.Context, reason string) (err error) {
	if err := billing.CheckReason(reason); err != nil {
		return err
	}
	if err := w.books.Store.Withdraw(ctx, w.Loads, reason); err != nil {
		return err
	}
	w.Absent, err = w.books.Await(ctx)
	return err
}
