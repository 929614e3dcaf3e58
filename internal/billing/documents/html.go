package documents

import (
	"bytes"
	_ "embed"
	"html/template"

	"tollgate.example/tollgate/pkg/invoice"
)

//go:embed invoice.html
var pageSource string

var page = template.Must(template.New("invoice").Parse(pageSource))

func renderHTML(inv *invoice.Invoice) ([]byte, error) {
	var out bytes.Buffer
	err := page.Execute(&out, layOut(inv))
	return out.Bytes(), err
}

// A cell is a row's text under one or more columns.
type cell struct {
	Text        string
	Span, Width int
	Right       bool
}

// Place sets a row's cells under the table's columns.
func (t table) Place(r row) []cell {
	cells, spread := make([]cell, len(r.Cells)), len(t.Columns)-len(r.Cells)
	for i, c := range t.Columns {
		at := max(i-spread, 0)
		cells[at] = cell{r.Cells[at], cells[at].Span + 1, cells[at].Width + c.Width, c.Right && (at > 0 || spread == 0)}
	}
	return cells
}
