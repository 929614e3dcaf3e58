package billing

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"tollgate.example/tollgate/internal/store"
	"tollgate.example/tollgate/pkg/fault"
	"tollgate.example/tollgate/pkg/invoice"
)

// Voided is a void invoice, and the credit memo that reverses it.
type Voided struct {
	Invoice, Memo invoice.Invoice
	// New is false if the invoice was void already.
	New bool
}

// PlanVoid returns what Void would do, and stores nothing. A new memo has no number and no reason.
func (b *Books) PlanVoid(ctx context.Context, number string) (Voided, error) {
	voided, _, err := b.planVoid(ctx, number, "")
	return voided, err
}

// Void reverses an issued invoice with a numbered credit memo, unless that is done already. The
// account can then be issued again for that period.
func (b *Books) Void(ctx context.Context, number, reason string, checks ...Check) (Voided, error) {
	reason = strings.TrimSpace(reason)
	if reason == "" {
		return Voided{}, Refused{{Problem: "a void needs a reason", Fix: "say why, in words that the customer may read"}}
	}
	if err := CheckReason(reason); err != nil {
		return Voided{}, err
	}
	for {
		voided, run, err := b.planVoid(ctx, number, reason)
		if err != nil || !voided.New {
			return voided, err
		}
		memos := []invoice.Invoice{voided.Memo}
		won, err := b.freeze(ctx, run, memos, checks...)
		if err != nil {
			return Voided{}, err
		}
		if won {
			voided.Memo = memos[0]
			voided.Invoice.VoidedBy = memos[0].Number
			return voided, nil
		}
	}
}

func (b *Books) planVoid(ctx context.Context, number, reason string) (v Voided, run store.Run, err error) {
	if err := b.Store.CatchUp(ctx); err != nil {
		return v, run, err
	}
	// A lost run's number would be given again.
	damage, err := ReadDamage(ctx, b.Store)
	if err != nil {
		return v, run, err
	}
	if lost := damage.ToInvoices().Warnings(); len(lost) > 0 {
		return v, run, refusalsOf(lost, false)
	}
	// The runs are read first. If one is added after this, voiding under the next sequence fails.
	runs, err := b.Store.Runs(ctx)
	if err != nil {
		return v, run, err
	}
	found, err := b.findIssued(ctx, number)
	if err != nil {
		return v, run, err
	}
	if found == nil {
		return v, run, NotFound{fmt.Errorf("no invoice has the number %s; 'tollgate invoice list' shows them", fault.Quote(number))}
	}
	v.Invoice = *found
	issued, err := b.Store.Invoices(ctx, store.InvoiceFilter{Customer: found.Customer})
	if err != nil {
		return v, run, err
	}
	if i := slices.IndexFunc(issued, func(inv invoice.Invoice) bool { return inv.Voids == found.Number }); i >= 0 {
		v.Memo = issued[i]
		return v, run, nil
	}
	if err := b.mayVoid(ctx, found); err != nil {
		return v, run, err
	}
	today, err := b.Today(ctx)
	if err != nil {
		return v, run, err
	}
	v.Memo, v.New = invoice.CreditMemo(issued, found, today, reason), true
	run = nextRun(runs, b.Folder, found.Period)
	run.Customers, run.State = []string{found.Customer}, found.State
	run.Voids, run.Reason = found.Number, reason
	if issuer := runs.Issuer(found.Period, found.Account); issuer != nil {
		run.Edition = issuer.Edition
	}
	return v, run, nil
}

// mayVoid refuses to void what could not be issued again.
func (b *Books) mayVoid(ctx context.Context, inv *invoice.Invoice) error {
	if inv.Voids != "" {
		return Refused{{
			Problem: fmt.Sprintf("%s is the credit memo for %s, and cannot be voided", inv.Number, inv.Voids),
			Fix:     fmt.Sprintf("to bill the account, issue %s again", inv.Period),
		}}
	}
	start, end := inv.Period.Bounds(b.Folder.Company.Zone)
	expired, err := b.Store.HasExpired(ctx, start, end)
	if err != nil || !expired || len(inv.Minutes) == 0 {
		return err
	}
	return Refused{{
		Problem: fmt.Sprintf("retention has deleted calls of %s, so a corrected invoice would lack their usage", inv.Period),
		Fix:     "enter a credit in charges.csv instead",
	}}
}
