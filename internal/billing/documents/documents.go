// Package documents writes invoices as files: HTML and PDF to read, CSV and JSON to load.
package documents

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"

	"golang.org/x/sync/errgroup"

	"tollgate.example/tollgate/internal/files/safefile"
	"tollgate.example/tollgate/internal/files/sheet"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/invoice"
)

// A Document is an invoice in each format, by file extension.
type Document struct {
	Invoice *invoice.Invoice
	Files   map[string][]byte
}

var formats = map[string]func(*invoice.Invoice) ([]byte, error){"html": renderHTML, "pdf": renderPDF, "csv": renderCSV, "json": renderJSON}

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

// Write renders a month's invoices and saves them.
func Write(dir string, month calendar.Period, invoices []invoice.Invoice) (paths []string, err error) {
	documents, err := Render(invoices)
	if err != nil {
		return nil, err
	}
	return Save(dir, month, documents)
}

// Save writes dir/invoices.csv, and each document under dir/invoices in place of any draft for the
// month. It returns the page to open for each invoice.
func Save(dir string, month calendar.Period, documents []Document) (paths []string, err error) {
	if err := os.MkdirAll(filepath.Join(dir, "invoices"), 0o755); err != nil {
		return nil, err
	}
	// An earlier run's draft, for an account that now has none, must not be sent.
	if err := Remove(filepath.Join(dir, "invoices"), `-[A-Z]{2}-`+month.String()+`\.(html|pdf|csv|json|calls\.csv)`); err != nil {
		return nil, err
	}
	var register bytes.Buffer
	rows := sheet.NewWriter(&register, names(invoiceColumns)...)
	for _, d := range documents {
		rows.Row(cells(invoiceColumns, d.Invoice)...)
		for extension, data := range d.Files {
			if err := safefile.Write(Path(dir, d.Invoice, extension), 0o644, data); err != nil {
				return nil, err
			}
		}
		paths = append(paths, Path(dir, d.Invoice, "html"))
	}
	if err := rows.Flush(); err != nil {
		return nil, err
	}
	return paths, safefile.Write(filepath.Join(dir, "invoices.csv"), 0o644, register.Bytes())
}

// Remove deletes the files in a folder whose names are a SafeName and then match a pattern.
func Remove(dir, ending string) error {
	pattern := regexp.MustCompile(`^[A-Za-z0-9_+-]+` + ending + `$`)
	entries, err := os.ReadDir(dir)
	if errors.Is(err, os.ErrNotExist) {
		return nil
	}
	for _, entry := range entries {
		if pattern.MatchString(entry.Name()) {
			if failed := os.Remove(filepath.Join(dir, entry.Name())); !errors.Is(failed, os.ErrNotExist) {
				err = errors.Join(err, failed)
			}
		}
	}
	return err
}

// CallsExtension ends the name of the call detail beside an invoice.
const CallsExtension = "calls.csv"

// Path returns where one of an invoice's files goes.
func Path(dir string, inv *invoice.Invoice, extension string) string {
	return filepath.Join(dir, "invoices", Name(inv)+"."+extension)
}

// Name returns an invoice's file name, less its extension.
func Name(inv *invoice.Invoice) string {
	name := SafeName(inv.Customer) + "-" + inv.State + "-" + inv.Period.String()
	if inv.Number != "" {
		name += "-" + inv.Number
	}
	return name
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
