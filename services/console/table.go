package console

import (
	"cmp"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strconv"

	"github.com/shopspring/decimal"

	"tollgate.example/tollgate/internal/files/words"
)

// A table is defined once, and is a part of a page, a CSV file and a JSON resource.
type table[T any] struct {
	name, title, about string
	// empty is what a page says in place of no rows.
	empty  string
	params []string
	// pageRows is how many rows a page shows at once, if not defaultPageRows.
	pageRows int
	columns  []column[T]

	// rows returns a table that fits in memory. One that may not has page and stream instead.
	rows   func(*request) ([]T, error)
	page   func(q *request, after string, limit int) (rows []T, next string, err error)
	stream func(q *request, each func(*T) error) error
}

const defaultPageRows = 500

// A resource is a table of any type of row.
type resource interface {
	describe() description
	sendJSON(http.ResponseWriter, *request) error
	sendCSV(http.ResponseWriter, *request) error
}

type description struct {
	name, title, about string
	params             []string
	columns            []heading
}

func (t *table[T]) describe() description {
	d := description{name: t.name, title: t.title, about: t.about, params: t.params}
	for _, c := range t.dataColumns() {
		d.columns = append(d.columns, c.heading)
	}
	return d
}

func (t *table[T]) dataColumns() []column[T] {
	return slices.DeleteFunc(slices.Clone(t.columns), func(c column[T]) bool { return c.onPageOnly })
}

func (t *table[T]) all(q *request) ([]T, error) {
	return once(q, "table "+t.name, func() ([]T, error) { return t.rows(q) })
}

var errCursor = refuse(http.StatusBadRequest, "That is not a place in this table; start again from its first page.")

// offset reads the cursor of a table that is paged by position.
func offset(after string) (int, error) {
	skip, err := strconv.ParseUint(cmp.Or(after, "0"), 10, 31)
	if err != nil {
		return 0, errCursor
	}
	return int(skip), nil
}

func (t *table[T]) fetch(q *request, after string, limit int) (rows []T, next string, err error) {
	if t.page != nil {
		return t.page(q, after, limit)
	}
	skip, err := offset(after)
	if err == nil {
		rows, err = t.all(q)
	}
	if rows = rows[min(skip, len(rows)):]; len(rows) > limit {
		rows, next = rows[:limit], strconv.Itoa(skip+limit)
	}
	return rows, next, err
}

// A grid is a table as a page shows it.
type grid struct {
	Name, Title, About, Empty string
	Headings                  []heading
	Rows                      [][]cell
	Totals                    []cell
	// First and Next are links to other pages of it.
	CSV, First, Next string
}

type cell struct {
	heading
	Text, Link string
	Chart      *chart
}

// show returns one page of the table. An error is left in the request.
func (t *table[T]) show(q *request) *grid {
	g := &grid{Name: t.name, Title: t.title, About: t.about, Empty: t.empty}
	var pairs []string
	for _, name := range t.params {
		pairs = append(pairs, name, q.params.Get(name))
	}
	g.CSV = link("/v1/"+t.name+".csv", pairs...)
	from := func(after string) string {
		params := maps.Clone(q.params)
		params["table"], params["after"] = []string{t.name}, []string{after}
		return q.path + "?" + url.Values.Encode(params) + "#" + t.name
	}
	var after string
	if q.get("table") == t.name && q.get("after") != "" {
		after, g.First = q.get("after"), from("")
	}
	if q.failed != nil {
		return g
	}
	rows, next, err := t.fetch(q, after, cmp.Or(t.pageRows, defaultPageRows))
	if q.failed = err; next != "" {
		g.Next = from(next)
	}
	g.Rows = make([][]cell, len(rows))
	for _, c := range t.columns {
		if cells := c.cells(q, rows); !c.dataOnly && slices.ContainsFunc(cells, func(c cell) bool { return c.Text != "" || c.Chart != nil }) {
			g.Headings, g.Totals = append(g.Headings, c.heading), append(g.Totals, t.total(q, c))
			for i := range rows {
				g.Rows[i] = append(g.Rows[i], cells[i])
			}
		}
	}
	if !slices.ContainsFunc(g.Totals, func(c cell) bool { return c.Text != "" }) {
		g.Totals = nil
	} else {
		g.Totals[0].Text = "Total"
	}
	return g
}

func (c column[T]) cells(q *request, rows []T) []cell {
	cells := make([]cell, len(rows))
	for i := range rows {
		if cells[i].heading = c.heading; c.Kind == picture {
			cells[i].Chart = c.value(&rows[i]).(*chart)
		} else {
			cells[i].Text = q.shown(c.Kind, c.value(&rows[i]))
		}
		if c.link != nil {
			cells[i].Link = c.link(&rows[i])
		}
	}
	return cells
}

// total adds up a column over the whole table, not only the page.
func (t *table[T]) total(q *request, c column[T]) cell {
	total := cell{heading: c.heading}
	if !c.summed {
		return total
	}
	rows, _ := t.all(q) // it is known by now
	var sum decimal.Decimal
	for i := range rows {
		sum = sum.Add(decimal.RequireFromString(cmp.Or(q.plain(c.Kind, c.value(&rows[i])), "0")))
	}
	if total.Text = words.Grouped(sum.StringFixed(max(-sum.Exponent(), 0))); c.Kind == money {
		total.Text = words.Dollars(sum)
	}
	return total
}
