// Package export writes drafts and issued invoices to a folder, with the files that go with them.
package export

import (
	"context"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"tollgate.example/tollgate/internal/billing"
	"tollgate.example/tollgate/internal/billing/documents"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/fault"
	"tollgate.example/tollgate/pkg/invoice"
	"tollgate.example/tollgate/pkg/usage"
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
	if err := d.write(ctx, o.Dir); err != nil {
		return nil, err
	}
	var report strings.Builder
	d.report(&report, o.Dir)
	// Rendering makes much garbage, which is cheaper to collect once the rest of the draft has gone.
	month, invoices := d.Period, slices.Clone(d.Invoices)
	for i := range invoices {
		invoices[i].Statement = usage.Statement{}
	}
	pages, err := documents.Write(o.Dir, month, invoices)
	if err != nil {
		return nil, err
	}
	fmt.Fprint(o.Report, report.String())
	warnings, err := o.finish(ctx, books, month, invoices, pages)
	return append(documents.Warnings(invoices), warnings...), err
}

// Check refuses documents that would overwrite different ones in the folder, if there is one.
func (o Output) Check(rendered []documents.Document) error {
	if o.Dir == "" {
		return nil
	}
	return documents.CheckFree(o.Dir, rendered)
}

// Issued lists all of a month's issued invoices and, if there is a folder, writes them as they were
// first written, in place of the month's drafts.
func (o Output) Issued(ctx context.Context, books *billing.Books, invoices []invoice.Invoice) (fault.List, error) {
	return o.issued(ctx, books, invoices, func(dir string, stored []documents.Document) ([]string, error) {
		return documents.Save(dir, calendar.MonthOf(invoices[0].Period.First), stored)
	})
}

// Copies is Issued for some of a month's invoices. It leaves the others that are in the folder.
func (o Output) Copies(ctx context.Context, books *billing.Books, invoices []invoice.Invoice) (fault.List, error) {
	return o.issued(ctx, books, invoices, documents.Add)
}

type saver func(dir string, stored []documents.Document) (pages []string, err error)

func (o Output) issued(ctx context.Context, books *billing.Books, invoices []invoice.Invoice, save saver) (fault.List, error) {
	err := documents.Register(invoices).WriteText(o.Report)
	if err != nil || o.Dir == "" {
		return nil, err
	}
	stored := make([]documents.Document, len(invoices))
	for i := range invoices {
		stored[i].Invoice = &invoices[i]
		if stored[i].Files, err = books.Documents(ctx, &invoices[i]); err != nil {
			return nil, err
		}
	}
	pages, err := save(o.Dir, stored)
	if err != nil {
		return nil, err
	}
	// The calls belong to the invoice that stands.
	standing := slices.DeleteFunc(slices.Clone(invoices), func(inv invoice.Invoice) bool { return inv.Voids != "" || inv.VoidedBy != "" })
	return o.finish(ctx, books, calendar.MonthOf(invoices[0].Period.First), standing, pages)
}

// finish names the invoices' pages, and writes the calls that were asked for.
func (o Output) finish(ctx context.Context, books *billing.Books, month calendar.Period, invoices []invoice.Invoice, pages []string) (warnings fault.List, err error) {
	if len(pages) > 0 {
		fmt.Fprintf(o.Report, "\nInvoices, each also as PDF, XLSX, CSV and JSON:\n  %s\n", strings.Join(pages, "\n  "))
	}
	if o.Calls {
		if warnings, err = writeCalls(ctx, books, o.Dir, invoices); err != nil {
			return nil, err
		}
	}
	if o.Transit {
		paths, err := writeTransitRecords(ctx, books, o.Dir, month)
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
