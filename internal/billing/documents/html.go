package documents

import (
	"bytes"
	_ "embed"
	"fmt"
	"html/template"
	"strings"
)

//go:embed invoice.html
var pageSource string

var page = template.Must(template.New("invoice").Parse(pageSource))

func (l layout) html() ([]byte, error) {
	var out bytes.Buffer
	err := page.Execute(&out, l)
	return out.Bytes(), err
}

// Body returns a table's rows. There can be thousands, and the template is slow over each cell.
func (t table) Body() template.HTML {
	var out strings.Builder
	for _, r := range t.Rows {
		if out.WriteString("\n<tr"); r.Style != plain {
			out.WriteString(` class="` + string(r.Style) + `"`)
		}
		out.WriteString(">")
		for _, c := range t.place(r) {
			if out.WriteString("<td"); c.Span > 1 {
				fmt.Fprintf(&out, ` colspan="%d"`, c.Span)
			}
			if c.Right {
				out.WriteString(` class="r"`)
			}
			out.WriteString(">" + template.HTMLEscapeString(c.Text) + "</td>")
		}
		out.WriteString("</tr>")
	}
	return template.HTML(out.String())
}

// A cell is a row's text under one or more columns.
type cell struct {
	Text        string
	Span, Width int
	Right       bool
}

// place sets a row's cells under the table's columns.
func (t table) place(r row) []cell {
	cells, spread := make([]cell, len(r.Cells)), len(t.Columns)-len(r.Cells)
	for i, c := range t.Columns {
		at := max(i-spread, 0)
		cells[at] = cell{r.Cells[at], cells[at].Span + 1, cells[at].Width + c.Width, c.Right && (at > 0 || spread == 0)}
	}
	return cells
}
