package billing

import (
	"context"
	"fmt"
	"strings"

	"tollgate.example/tollgate/internal/billing/documents"
	"tollgate.example/tollgate/internal/store"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/invoice"
)

// A Check may refuse numbered documents just before they are frozen.
type Check func([]documents.Document) error

// nextRun returns the run that follows some others, with no number given yet.
func nextRun(runs store.Runs, folder *carrier.Folder, period calendar.Period) store.Run {
	run := store.Run{Sequence: 1, Period: period, LastSerial: int64(folder.Billing.FirstInvoice) - 1}
	if len(runs) > 0 {
		last := runs[len(runs)-1]
		run.Sequence = last.Sequence + 1
		run.LastSerial = max(run.LastSerial, last.LastSerial)
	}
	return run
}

func invoiceNumber(prefix string, serial int64) string { return fmt.Sprintf("%s%06d", prefix, serial) }

// freeze numbers some invoices, and stores them with their documents. It reports false if another
// run got in first, and then nothing is issued.
func (b *Books) freeze(ctx context.Context, run store.Run, invoices []invoice.Invoice, checks ...Check) (bool, error) {
	for i := range invoices {
		run.LastSerial++
		invoices[i].Number = invoiceNumber(b.Folder.Billing.InvoicePrefix, run.LastSerial)
		invoices[i].Sequence = int(run.Sequence)
	}
	rendered, err := documents.Render(invoices)
	if err != nil {
		return false, err
	}
	for _, check := range checks {
		if refusal := check(rendered); refusal != nil {
			return false, b.unlessOvertaken(ctx, run, refusal)
		}
	}
	files := make([]map[string][]byte, len(rendered))
	for i, document := range rendered {
		files[i] = document.Files
	}
	return b.Store.Issue(ctx, run, invoices, files)
}

// unlessOvertaken drops a refusal of numbers that another run has just taken, since they will not be used.
func (b *Books) unlessOvertaken(ctx context.Context, run store.Run, refusal error) error {
	runs, err := b.Store.Runs(ctx)
	if err != nil || len(runs) > 0 && runs[len(runs)-1].Sequence >= run.Sequence {
		return err
	}
	return refusal
}

// NumberingAdvice says which invoice number comes next in a restored store, and how to keep from giving one twice.
func NumberingAdvice(ctx context.Context, db *store.Store) (string, error) {
	const advice = " If invoices were issued after the backup, set billing.first_invoice in tollgate.yaml above their last number before you issue again."
	last, serial, err := db.LastNumber(ctx)
	if err != nil {
		return "", err
	}
	if last == "" {
		return "It has no invoices, so the next number is the first: INV-000001, unless tollgate.yaml gives another." + advice, nil
	}
	prefix, found := strings.CutSuffix(last, invoiceNumber("", serial))
	if !found {
		// A run with no invoices has moved the numbers on.
		prefix = strings.TrimRight(last, "0123456789")
	}
	return fmt.Sprintf("Its last invoice is %s, so the next number is %s.", last, invoiceNumber(prefix, serial+1)) + advice, nil
}
