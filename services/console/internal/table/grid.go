package table

import (
	"cmp"
	"slices"

	"github.com/shopspring/decimal"

	"tollgate.example/tollgate/internal/files/words"
	"tollgate.example/tollgate/services/console/internal/chart"
)

// A Grid is a table as a page shows it.
type Grid struct {
	Name, Title, About, Empty string
	Headings                  []Heading
	Rows                      [][]Cell
	Totals                    []Cell
	// First and Next are links to other pages of it.
	CSV, First, Next string
}

// A Cell holds text or a chart.
type Cell struct {
	Heading
	Text, Link string
	Chart      *chart.Chart
}

func (c Cell) filled() bool { return c.Text != "" || c.Chart != nil }

// Fill puts one page of rows in a grid, and leaves out each column that would be empty. The totals are of all the rows.
func Fill[T any](g *Grid, f Format, columns []Column[T], page, all []T) {
	g.Rows = make([][]Cell, len(page))
	for _, c := range columns {
		if c.offPage {
			continue
		}
		cells := c.cells(f, page)
		if !slices.ContainsFunc(cells, Cell.filled) {
			continue
		}
		g.Headings = append(g.Headings, c.Heading)
		g.Totals = append(g.Totals, c.total(f, all))
		for i := range page {
			g.Rows[i] = append(g.Rows[i], cells[i])
		}
	}
	if slices.ContainsFunc(g.Totals, Cell.filled) {
		g.Totals[0].Text = "Total"
	} else {
		g.Totals = nil
	}
}

func (c Column[T]) cells(f Format, rows []T) []Cell {
	cells := make([]Cell, len(rows))
	for i := range rows {
		cells[i].Heading = c.Heading
		if c.Kind == KindPicture {
			cells[i].Chart = c.Value(&rows[i]).(*chart.Chart)
		} else {
			cells[i].Text = f.Shown(c.Kind, c.Value(&rows[i]))
		}
		if c.link != nil {
			cells[i].Link = c.link(&rows[i])
		}
	}
	return cells
}

func (c Column[T]) total(f Format, rows []T) Cell {
	if !c.summed {
		return Cell{Heading: c.Heading}
	}
	var sum decimal.Decimal
	for i := range rows {
		sum = sum.Add(decimal.RequireFromString(cmp.Or(f.Plain(c.Kind, c.Value(&rows[i])), "0")))
	}
	if c.Kind == KindMoney {
		return Cell{Heading: c.Heading, Text: words.Dollars(sum)}
	}
	return Cell{Heading: c.Heading, Text: words.Grouped(sum.StringFixed(max(-sum.Exponent(), 0)))}
}

// Without drops a column that would say nothing on some page.
func (g *Grid) Without(name string) *Grid {
	named := func(c Cell) bool { return c.Name == name }
	g.Headings = slices.DeleteFunc(g.Headings, func(h Heading) bool { return h.Name == name })
	for i := range g.Rows {
		g.Rows[i] = slices.DeleteFunc(g.Rows[i], named)
	}
	g.Totals = slices.DeleteFunc(g.Totals, named)
	if len(g.Totals) > 0 {
		g.Totals[0].Text = "Total"
	}
	return g
}
