package formats

import (
	"fmt"
	"slices"
	"strings"

	"tollgate.example/tollgate/internal/files/text"
)

// The fields of a record, in the order of a CSV that has no header.
const (
	colSwitch = iota
	colCallID
	colSeized
	colAnswered
	colReleased
	colCalling
	colCalled
	colLRN
	colJIP
	colCharge
	colIngress
	colEgress
	colCIC
	colOLI
	colCause
	colTollFreeQuery
	colLNPQuery
	colContext
	columnCount
)

var columnNames = [columnCount]string{
	"switch", "call_id", "seized_at", "answered_at", "released_at", "calling", "called", "lrn", "jip",
	"charge_number", "ingress", "egress", "cic", "oli", "cause", "toll_free_query", "lnp_query", "context",
}

// columnOf finds a field by its folded name.
var columnOf = func() map[string]int {
	columns := map[string]int{}
	for i, name := range columnNames {
		columns[name], columns[text.Name(name)] = i, i
	}
	return columns
}()

// values are a record's fields as text.
type values [columnCount]string

// fill makes the record from its fields.
func (s *source) fill(v *values) {
	r := &s.record
	r.Switch, r.CallID = v[colSwitch], v[colCallID]
	s.setTimes(times{
		seized:   s.stamp("seized_at", v[colSeized]),
		answered: s.stamp("answered_at", v[colAnswered]),
		released: s.stamp("released_at", v[colReleased]),
	})
	r.Calling, r.Called, r.LRN, r.JIP, r.ChargeNumber = v[colCalling], v[colCalled], v[colLRN], v[colJIP], v[colCharge]
	r.Ingress, r.Egress, r.Context, r.CIC, r.OLI = v[colIngress], v[colEgress], v[colContext], v[colCIC], v[colOLI]
	r.Cause = s.cause(v[colCause])
	r.TollFreeQuery = s.flag("toll_free_query", v[colTollFreeQuery])
	r.LNPQuery = s.flag("lnp_query", v[colLNPQuery])
}

// isHeader reports whether a row names Tollgate's columns.
func isHeader(cells []string) bool {
	known, timed := 0, false
	for _, cell := range cells {
		if cell == "" || cell[0]-'0' <= 9 {
			continue
		}
		if column, ok := columnOf[text.Name(cell)]; ok {
			known++
			timed = timed || column == colSeized || column == colAnswered || column == colReleased
		}
	}
	// A header that names every time in another way is still one, and can then be told what it lacks.
	return known >= 3 && (timed || slices.ContainsFunc(cells, func(cell string) bool { return text.Resembles(cell, "seized_at") }) &&
		!isHeading(cells))
}

// isHeaderless reports whether a row is a record with Tollgate's columns in their usual order.
func isHeaderless(cells []string) bool {
	return (len(cells) == columnCount || len(cells) == columnCount-1) && (isTime(cells[colSeized]) || isTime(cells[colReleased])) &&
		!isTime(cells[colCalled]) && !isTime(cells[colCalling])
}

// A csvReader reads Tollgate's own CSV.
type csvReader struct {
	*source
	columns   []int // the field that each column holds, or -1
	width     int
	headed    bool
	hasSwitch bool
	values    values
	strays    []stray
}

var usualOrder = []int{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17}

func readCSV(s *source) error {
	c := &csvReader{source: s, columns: usualOrder, width: columnCount - 1, hasSwitch: true}
	if s.next.Header != "" {
		s.text = s.next.Header
		s.cells, _ = text.Split(nil, s.text, s.next.Separator)
		if err := c.header(); err != nil {
			return err
		}
	}
	return s.eachRow(&c.width, c.row)
}

func (c *csvReader) header() error {
	c.columns, c.values = nil, values{}
	for _, cell := range c.cells {
		column, ok := columnOf[text.Name(cell)]
		if !ok {
			column = -1
		} else if slices.Contains(c.columns, column) {
			return c.fault(c.line, "the header has two columns named "+columnNames[column], "remove or rename one")
		}
		c.columns = append(c.columns, column)
	}
	lacks := func(field int) bool { return !slices.Contains(c.columns, field) }
	for _, column := range []int{colCallID, colSeized, colReleased} {
		if name := columnNames[column]; lacks(column) {
			return c.fault(c.line, "the header has no column named "+name, orLike("add it, or describe this layout with a mapping", name, c.cells))
		}
	}
	c.strays = straysIn(c.cells, func(column int) bool { return c.columns[column-1] >= 0 }, lacks)
	for _, st := range c.strays {
		c.warn("", st.problem(), st.fix())
	}
	for _, column := range []int{colAnswered, colCalled, colIngress, colEgress} {
		if lacks(column) {
			c.warn("", "the header has no column named "+columnNames[column]+", so it is empty for every call", "check the header's spelling")
		}
	}
	c.width, c.headed, c.hasSwitch = len(c.columns), true, slices.Contains(c.columns, colSwitch)
	c.next.Header = strings.Clone(c.text)
	return nil
}

func (c *csvReader) row() error {
	if c.line < c.headerLine {
		return nil // a title
	}
	if c.line == c.headerLine {
		return c.header()
	}
	if !c.headed && len(c.cells) == columnCount-1 {
		c.cells = append(c.cells, "") // context may be left off
	}
	want := len(c.columns)
	if len(c.cells) >= want && text.Blank(c.cells[want:]) {
		for i, column := range c.columns {
			if column >= 0 {
				c.values[column] = text.Literal(c.cells[i])
			}
		}
		if !c.hasSwitch {
			if err := c.setSwitch(""); err != nil {
				return err
			}
			c.values[colSwitch] = c.record.Switch
		}
		if c.fill(&c.values); c.bad == nil {
			for _, st := range c.strays {
				st.value = c.cell(st.column)
				c.doubtStray(&st)
			}
			return c.deliver()
		}
	}
	switch {
	case isHeader(c.cells): // files that were joined have several
		return c.header()
	case c.bad == nil:
		return c.rejectWidth(fmt.Sprint(c.width, " are expected"))
	}
	return c.deliver()
}
