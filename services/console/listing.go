package console

import (
	"cmp"
	"maps"
	"net/http"
	"net/url"
	"strconv"

	"tollgate.example/tollgate/services/console/internal/table"
)

// A listing is a table that is defined once, and is a part of a page, a CSV file and a JSON resource.
type listing[T any] struct {
	name, title, about string
	// empty is what a page says in place of no rows.
	empty  string
	params []string
	// pageRows is how many rows a page shows at once, if not defaultPageRows.
	pageRows int
	columns  []table.Column[T]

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
	columns            []table.Heading
}

func (t *listing[T]) describe() description {
	return description{t.name, t.title, t.about, t.params, table.Headings(t.columns)}
}

func (t *listing[T]) all(q *request) ([]T, error) {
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

func (t *listing[T]) fetch(q *request, after string, limit int) (rows []T, next string, err error) {
	if t.page != nil {
		return t.page(q, after, limit)
	}
	skip, err := offset(after)
	if err == nil {
		rows, err = t.all(q)
	}
	rows, next = pageOf(rows, skip, limit)
	return rows, next, err
}

// pageOf cuts one page out of rows that start at the table's first.
func pageOf[T any](rows []T, skip, limit int) (page []T, next string) {
	rows = rows[min(skip, len(rows)):]
	if len(rows) > limit {
		return rows[:limit], strconv.Itoa(skip + limit)
	}
	return rows, ""
}

// show returns one page of the table. An error is left in the request.
func (t *listing[T]) show(q *request) *table.Grid {
	g := &table.Grid{Name: t.name, Title: t.title, About: t.about, Empty: t.empty}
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
	if err != nil {
		q.failed = err
		return g
	}
	if next != "" {
		g.Next = from(next)
	}
	var all []T
	if t.rows != nil {
		all, _ = t.all(q) // fetch has worked them out
	}
	table.Fill(g, q.format, t.columns, rows, all)
	return g
}
