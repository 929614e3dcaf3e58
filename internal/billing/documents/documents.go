// Package documents writes invoices as files: HTML and PDF to read, a workbook, CSV and JSON to load.
package documents

import (
	"fmt"
	"path/filepath"
	"runtime"
	"strings"

	"golang.org/x/sync/errgroup"

	"tollgate.example/tollgate/pkg/invoice"
)

// A Document is an invoice in each format, by file extension.
type Document struct {
	Invoice *invoice.Invoice
	// Files is nil in a draft that is rendered as it is saved.
	Files map[string][]byte
}

// Render returns each invoice's document. The same invoice always gives the same bytes.
func Render(invoices []invoice.Invoice) ([]Document, error) {
	documents := make([]Document, len(invoices))
	return documents, inParallel(len(invoices), func(i int) (err error) {
		documents[i].Invoice = &invoices[i]
		documents[i].Files, err = renderAll(&invoices[i])
		return err
	})
}

func renderAll(inv *invoice.Invoice) (files map[string][]byte, err error) {
	files = map[string][]byte{}
	l := layOut(inv)
	for extension, render := range map[string]func() ([]byte, error){
		"html": l.html,
		"pdf":  func() ([]byte, error) { return l.pdf(inv.BillDate) },
		"xlsx": func() ([]byte, error) { return renderWorkbook(inv) },
		"csv":  func() ([]byte, error) { return renderCSV(inv) },
		"json": func() ([]byte, error) { return renderJSON(inv) },
	} {
		if files[extension], err = render(); err != nil {
			return nil, fmt.Errorf("writing %s.%s: %w", Name(inv), extension, err)
		}
	}
	return files, nil
}

func inParallel(count int, do func(i int) error) error {
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i := range count {
		group.Go(func() error { return do(i) })
	}
	return group.Wait()
}

// CallsExtension ends the name of the call detail beside an invoice.
const CallsExtension = "calls.csv"

// Path returns where one of an invoice's files goes.
func Path(dir string, inv *invoice.Invoice, extension string) string {
	return filepath.Join(dir, "invoices", Name(inv)+"."+extension)
}

// Name returns an invoice's file name, less its extension.
func Name(inv *invoice.Invoice) string {
	if inv.Number == "" {
		return draftName(inv)
	}
	return draftName(inv) + "-" + inv.Number
}

func draftName(inv *invoice.Invoice) string {
	return SafeName(inv.Customer) + "-" + inv.State + "-" + inv.Period.String()
}

// SafeName spells an id so that it is part of a file name on any system, and no other id's.
func SafeName(id string) string {
	var name strings.Builder
	for i, b := range []byte(id) {
		if 'a' <= b && b <= 'z' || 'A' <= b && b <= 'Z' || '0' <= b && b <= '9' || i > 0 && (b == '-' || b == '_') {
			name.WriteByte(b)
		} else {
			fmt.Fprintf(&name, "+%02X", b)
		}
	}
	return name.String()
}
