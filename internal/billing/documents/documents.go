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
	Files   map[string][]byte
}

var formats = map[string]func(*invoice.Invoice) ([]byte, error){
	"html": renderHTML, "pdf": renderPDF, "xlsx": renderWorkbook, "csv": renderCSV, "json": renderJSON,
}

// Render returns each invoice's document. The same invoice always gives the same bytes.
func Render(invoices []invoice.Invoice) ([]Document, error) {
	documents := make([]Document, len(invoices))
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i := range invoices {
		documents[i] = Document{&invoices[i], map[string][]byte{}}
		group.Go(func() (err error) {
			for extension, render := range formats {
				if documents[i].Files[extension], err = render(&invoices[i]); err != nil {
					return fmt.Errorf("writing %s.%s: %w", Name(&invoices[i]), extension, err)
				}
			}
			return nil
		})
	}
	return documents, group.Wait()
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
