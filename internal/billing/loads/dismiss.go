package loads

import (
	"context"
	"fmt"
	"io"

	"tollgate.example/tollgate/internal/billing"
	"tollgate.example/tollgate/internal/files/words"
	"tollgate.example/tollgate/internal/store"
	"tollgate.example/tollgate/internal/terminal"
)

// A Dismissal is a plan to give up on some rejected records. They stay listed, and hold up no draft.
type Dismissal struct {
	Rejects []store.Reject

	books *billing.Books
}

// PlanDismissal finds the open rejects that a filter picks.
func PlanDismissal(ctx context.Context, books *billing.Books, f store.RejectFilter) (_ *Dismissal, err error) {
	if _, err := books.Await(ctx); err != nil {
		return nil, err
	}
	if f.Source, err = fullName(ctx, books.Store, f.Source); err != nil {
		return nil, err
	}
	rejects, err := books.Store.FindRejects(ctx, f)
	if err == nil && len(rejects) == 0 {
		err = fmt.Errorf("%w: no open rejected record matches; a draft's rejected.csv lists them", ErrNothing)
	}
	if err != nil {
		return nil, err
	}
	return &Dismissal{rejects, books}, nil
}

// Seen differs if the plan is for other records.
func (d *Dismissal) Seen() string {
	return billing.Fingerprint(d.Rejects, func(r *store.Reject) []any { return []any{r.Load, r.Line, r.Field} })
}

// Print shows the plan to a person.
func (d *Dismissal) Print(out io.Writer) error {
	table := terminal.Table{{"source", "line", "field", "problem"}}
	for _, r := range d.Rejects {
		table = append(table, []string{r.File, whole(r.Line), r.Field, r.Problem})
	}
	_, err := fmt.Fprintf(out, "%s\nThis dismisses %s. Nothing is billed for a rejected record.\n",
		head(table), words.Plural(int64(len(d.Rejects)), "rejected record"))
	return err
}

// Make dismisses the rejects.
func (d *Dismissal) Make(ctx context.Context, reason string) error {
	if err := billing.CheckReason(reason); err != nil {
		return err
	}
	decisions := make([]store.Decision, len(d.Rejects))
	for i := range d.Rejects {
		decisions[i] = d.Rejects[i].Dismissal()
	}
	return d.books.Store.Decide(ctx, decisions, reason)
}
