// Package export writes drafts and issued invoices to a folder, with the files that go with them.
package export

import (
	"context"
	"fmt"
	"io"
	"os"
	"strings"

	"tollgate.example/tollgate/internal/billing"
	"tollgate.example/tollgate/internal/billing/documents"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/fault"
	"tollgate.example/tollgate/pkg/invoice"
)

// An Output says where to write, and what goes with the invoices.
type Output struct {
	Dir            string
	Calls, Transit bool
	// Report is told what was written.
	Report io.Writer
}

// Prepare makes the folder, if one is named: better to fail now than after a long run, or once invoices are frozen.
func (o Output) Prepare() error {
	if o.Dir == "" {
		return nil
	}
	return os.MkdirAll(o.Dir, 0o755)
}

// Draft writes a draft's files, and returns any doubts about them.
func (o Output) Draft(ctx context.Context, books *billing.Books, of *billing.Draft) (fault.List, error) {
	d := draft{of, books}
	pages, err := d.write(ctx, o.Dir)
	if err != nil {
		return nil, err
	}
	d.report(o.Report, o.Dir)
	return o.finish(ctx, books, d.Period, d.Invoices, pages)
}

// Issued lists some of a month's issued invoices and, if there is a folder, writes them as they were first written.
func (o Output) Issued(ctx context.Context, books *billing.Books, invoices []invoice.Invoice) (fault.List, error) {
	err := documents.Register(invoices).WriteText(o.Report)
	if err != nil || o.Dir == "" {
		return nil, err
	}
	stored := make([]documents.Document, len(invoices))
	for i := range invoices {
		stored[i].Invoice = &invoices[i]
		if stored[i].Files, err = books.Store.InvoiceFiles(ctx, invoices[i].Number); err != nil {
			return nil, err
		}
	}
	month := calendar.MonthOf(invoices[0].Period.First)
	pages, err := documents.Save(o.Dir, month, stored)
	if err != nil {
		return nil, err
	}
	return o.finish(ctx, books, month, invoices, pages)
}

// finish names the invoices' pages, and writes the calls that were asked for.
func (o Output) finish(ctx context.Context, books *billing.Books, month calendar.Period, invoices []invoice.Invoice, pages []string) (warnings fault.List, err error) {
	if len(pages) > 0 {
		fmt.Fprintf(o.Report, "\nInvoices, each also as PDF, CSV and JSON:\n  %s\n", strings.Join(pages, "\n  "))
	}
	if o.Calls {
		if warnings, err = writeCalls(ctx, books.Store, books.Folder, o.Dir, invoices); err != nil {
			return nil, err
		}
	}
	if o.Transit {
		paths, err := writeTransitRecords(ctx, books.Store, books.Folder, o.Dir, month)
		if err != nil {
			return nil, err
		}
		if paths == nil {
			paths = []string{"none: " + month.String() + " has no transit calls"}
		}
		fmt.Fprintf(o.Report, "\nTransit records:\n  %s\n", strings.Join(paths, "\n  "))
	}
	return warnings, nil
}
