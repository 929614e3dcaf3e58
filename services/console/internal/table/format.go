package table

import (
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"tollgate.example/tollgate/internal/files/sheet"
	"tollgate.example/tollgate/internal/files/words"
)

// A Format writes values for one company.
type Format struct {
	Zone         *time.Location
	CustomerName func(id string) string
}

// Data returns a value as JSON holds it. Nil is none.
func (f Format) Data(kind Kind, value any) any {
	switch v := value.(type) {
	case nil, int64, bool:
		return v
	case decimal.Decimal:
		return v.StringFixed(2)
	case time.Time:
		if v.IsZero() {
			return nil
		}
		return v.In(f.Zone).Format("2006-01-02T15:04:05.000Z07:00")
	}
	written := fmt.Sprint(value)
	if kind == KindCustomer {
		written = f.CustomerName(written)
	}
	if written == "" && (kind == KindFigure || kind == KindDay) {
		return nil
	}
	return written
}

// Plain returns a value as CSV holds it.
func (f Format) Plain(kind Kind, value any) string {
	switch v := f.Data(kind, value).(type) {
	case nil:
		return ""
	case bool:
		return sheet.YesNo(v)
	default:
		return fmt.Sprint(v)
	}
}

// Shown returns a value as a page holds it.
func (f Format) Shown(kind Kind, value any) string {
	plain := f.Plain(kind, value)
	switch {
	case plain == "":
	case kind == KindMoney:
		return words.Dollars(value.(decimal.Decimal))
	case kind == KindCount, kind == KindFigure:
		return words.Grouped(plain)
	case kind == KindInstant:
		return value.(time.Time).In(f.Zone).Format(time.DateTime)
	case kind == KindBadge:
		return strings.ReplaceAll(plain, "_", " ")
	case kind == KindFlag && plain == "no":
		return ""
	}
	return plain
}

// Items returns rows as JSON objects.
func Items[T any](f Format, columns []Column[T], rows []T) []map[string]any {
	columns = ForData(columns)
	items := make([]map[string]any, len(rows))
	for i := range rows {
		items[i] = map[string]any{}
		for _, c := range columns {
			items[i][c.Name] = f.Data(c.Kind, c.Value(&rows[i]))
		}
	}
	return items
}

// A CSV writes rows one at a time.
type CSV[T any] struct {
	format  Format
	columns []Column[T]
	cells   []string
	out     *sheet.Writer
}

// NewCSV begins a file with its headings.
func NewCSV[T any](f Format, columns []Column[T], file io.Writer) *CSV[T] {
	columns = ForData(columns)
	cells := make([]string, len(columns))
	for i, c := range columns {
		cells[i] = c.Name
	}
	return &CSV[T]{f, columns, cells, sheet.NewWriter(file, cells...)}
}

// Row adds one.
func (w *CSV[T]) Row(row *T) {
	for i, c := range w.columns {
		w.cells[i] = w.format.Plain(c.Kind, c.Value(row))
	}
	w.out.Row(w.cells...)
}

// Flush ends the file, and returns the first error in writing it.
func (w *CSV[T]) Flush() error { return w.out.Flush() }
