package analyst

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"reflect"
	"strconv"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"tollgate.example/tollgate/internal/files/sheet"
	"tollgate.example/tollgate/internal/terminal"
)

type printer interface {
	row(values []any) error
	end() error
}

// Formats are the ways to print a result, by name.
var Formats = map[string]func(out io.Writer, columns []string) printer{
	"table": func(out io.Writer, columns []string) printer {
		return &table{out: out, rows: terminal.Table{columns}}
	},
	"csv": func(out io.Writer, columns []string) printer { return csv{sheet.NewWriter(out, columns...)} },
	"json": func(out io.Writer, columns []string) printer {
		return &objects{out: bufio.NewWriter(out), columns: columns}
	},
}

// plain turns a value into what JSON can hold without loss. A decimal is text, so that no reader
// takes money for a float.
func plain(v reflect.Value, kind string) any {
	if !v.IsValid() || (v.Kind() == reflect.Pointer || v.Kind() == reflect.Interface) && v.IsNil() {
		return nil
	}
	switch value := v.Interface().(type) {
	case decimal.Decimal:
		return value.StringFixed(max(-value.Exponent(), 0))
	case time.Time:
		switch {
		case strings.Contains(kind, "DateTime64"):
			return value.Format("2006-01-02T15:04:05.000Z07:00")
		case strings.Contains(kind, "DateTime"):
			return value.Format(time.RFC3339)
		}
		return value.Format(time.DateOnly)
	case *decimal.Decimal, *time.Time:
	case fmt.Stringer:
		return value.String()
	}
	switch v.Kind() {
	case reflect.Pointer, reflect.Interface:
		return plain(v.Elem(), kind)
	case reflect.Float32, reflect.Float64:
		if math.IsNaN(v.Float()) || math.IsInf(v.Float(), 0) {
			return fmt.Sprint(v.Float())
		}
	case reflect.Slice:
		list := make([]any, v.Len())
		for i := range list {
			list[i] = plain(v.Index(i), kind)
		}
		return list
	case reflect.Map:
		members := map[string]any{}
		for key, value := range v.Seq2() {
			members[text(plain(key, kind))] = plain(value, kind)
		}
		return members
	}
	return v.Interface()
}

func text(value any) string {
	switch value := value.(type) {
	case nil:
		return ""
	case float64:
		return strconv.FormatFloat(value, 'f', -1, 64)
	case []any, map[string]any:
		data, _ := json.Marshal(value) // plain leaves nothing that can fail
		return string(data)
	}
	return fmt.Sprint(value)
}

func texts(values []any) []string {
	cells := make([]string, len(values))
	for i, value := range values {
		cells[i] = text(value)
	}
	return cells
}

// tableRows bounds the rows held to line up columns. A longer result is printed as several tables.
const tableRows = 10_000

type table struct {
	out  io.Writer
	rows terminal.Table
}

func (t *table) row(values []any) (err error) {
	if len(t.rows) > tableRows {
		err, t.rows = t.end(), t.rows[:1]
	}
	t.rows = append(t.rows, texts(values))
	return err
}

func (t *table) end() error { return t.rows.WriteText(t.out) }

type csv struct{ out *sheet.Writer }

func (c csv) row(values []any) error {
	c.out.Row(texts(values)...)
	return nil
}

func (c csv) end() error { return c.out.Flush() }

// objects prints an array with one object a line, its members in the order of the columns.
type objects struct {
	out     *bufio.Writer
	columns []string
	begun   bool
}

func (o *objects) row(values []any) error {
	members := make([]string, len(values))
	for i, value := range values {
		name, _ := json.Marshal(o.columns[i]) // a string cannot fail
		data, err := json.Marshal(value)
		if err != nil {
			return err
		}
		members[i] = string(name) + ": " + string(data)
	}
	before := ","
	if !o.begun {
		before, o.begun = "[", true
	}
	_, err := fmt.Fprintf(o.out, "%s\n{%s}", before, strings.Join(members, ", "))
	return err
}

func (o *objects) end() error {
	if !o.begun {
		fmt.Fprint(o.out, "[")
	}
	fmt.Fprint(o.out, "\n]\n")
	return o.out.Flush()
}
