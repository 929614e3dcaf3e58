// Package documents writes invoices as files.
package documents

import (
	"bytes"
	"html/template"
	"net/url"
	"os"
	"path/filepath"

	"tollgate.example/tollgate/internal/sheet"
	"tollgate.example/tollgate/pkg/invoice"
)

var page = template.Must(template.New("").Parse(`<!doctype html><meta charset="utf-8"><title>{{.Customer}} {{.State}} {{.Period}}</title>
<table>{{range .Statement.Lines}}<tr><td>{{.EndOffice}}<td>{{.Element}}<td>{{.Quantity}}<td>{{.Rate}}<td>{{.Amount.StringFixed 2}}{{end}}</table>
<p>Total {{.Total.StringFixed 2}}`))

// Write writes dir/invoices.csv, and each invoice under dir/invoices. It returns the page to open
// for each invoice.
func Write(dir string, invoices []invoice.Invoice) (paths []string, err error) {
	if err := os.MkdirAll(filepath.Join(dir, "invoices"), 0o750); err != nil {
		return nil, err
	}
	var register bytes.Buffer
	rows := sheet.NewWriter(&register, "customer", "state", "total")
	for _, inv := range invoices {
		rows.Row(inv.Customer, inv.State, inv.Total.StringFixed(2))
		var html bytes.Buffer
		if err := page.Execute(&html, inv); err != nil {
			return nil, err
		}
		path := filepath.Join(dir, "invoices", url.QueryEscape(inv.Customer)+"-"+inv.State+"-"+inv.Period.String()+".html")
		if err := os.WriteFile(path, html.Bytes(), 0o640); err != nil {
			return nil, err
		}
		paths = append(paths, path)
	}
	if err := rows.Flush(); err != nil {
		return nil, err
	}
	return paths, os.WriteFile(filepath.Join(dir, "invoices.csv"), register.Bytes(), 0o640)
}
