package console

import (
	"fmt"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"tollgate.example/tollgate/internal/files/sheet"
	"tollgate.example/tollgate/internal/files/words"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/invoice"
)

// A kind says what a column holds, and so how it is written. It is also its cells' class on a page.
type kind string

// The kinds, each with the Go type of its values.
const (
	text     kind = "text"     // any string
	prose    kind = "prose"    // a string that wraps
	code     kind = "code"     // a string to be copied exactly
	badge    kind = "badge"    // one of a few words
	customer kind = "customer" // a customer's id, written as its name
	count    kind = "count"    // int64
	figure   kind = "figure"   // a decimal, as a string
	money    kind = "money"    // decimal.Decimal
	day      kind = "day"      // calendar.Date
	instant  kind = "instant"  // time.Time
	flag     kind = "flag"     // bool
	picture  kind = "picture"  // *chart
)

// A heading is all of a column but its values.
type heading struct {
	name, Label string
	Kind        kind
	// Minor columns are dropped on a narrow screen. CSV and JSON have all but those on pages only.
	Minor, dataOnly, onPageOnly, summed bool
}

type column[T any] struct {
	heading
	value func(*T) any
	link  func(*T) string
}

func col[T any](name string, k kind, value func(*T) any) column[T] {
	return column[T]{heading: heading{name: name, Label: invoice.Title(name), Kind: k}, value: value}
}

func (c column[T]) as(label string) column[T]         { c.Label = label; return c }
func (c column[T]) to(link func(*T) string) column[T] { c.link = link; return c }
func (c column[T]) minor() column[T]                  { c.Minor = true; return c }
func (c column[T]) offPage() column[T]                { c.dataOnly = true; return c }
func (c column[T]) pageOnly() column[T]               { c.onPageOnly = true; return c }
func (c column[T]) sum() column[T]                    { c.summed = true; return c }

// data returns a value as CSV and JSON hold it. Nil is none.
func (q *request) data(k kind, value any) any {
	switch v := value.(type) {
	case nil, int64, bool:
		return v
	case decimal.Decimal:
		return v.StringFixed(2)
	case time.Time:
		if v.IsZero() {
			return nil
		}
		return v.In(q.zone).Format("2006-01-02T15:04:05.000Z07:00")
	}
	written := fmt.Sprint(value)
	if k == customer {
		written = q.customerName(written)
	}
	if written == "" && (k == figure || k == day) {
		return nil
	}
	return written
}

func (q *request) customerName(id string) string {
	if c := q.folder.Customer(id); c != nil {
		return c.Name
	}
	return id
}

// plain returns a value as CSV holds it.
func (q *request) plain(k kind, value any) string {
	switch v := q.data(k, value).(type) {
	case nil:
		return ""
	case bool:
		return sheet.YesNo(v)
	default:
		return fmt.Sprint(v)
	}
}

// shown returns a value as a page holds it.
func (q *request) shown(k kind, value any) string {
	plain := q.plain(k, value)
	switch {
	case plain == "":
	case k == money:
		return words.Dollars(value.(decimal.Decimal))
	case k == count, k == figure:
		return words.Grouped(plain)
	case k == instant:
		return value.(time.Time).In(q.zone).Format(time.DateTime)
	case k == badge:
		return strings.ReplaceAll(plain, "_", " ")
	case k == flag && plain == "no":
		return ""
	}
	return plain
}

func minutes(ms int64) string { return ratio(ms, 60_000) }

// ratio divides to one place. It is empty if there is nothing to divide by.
func ratio(part, all int64) string {
	if all == 0 {
		return ""
	}
	return decimal.NewFromInt(part).DivRound(decimal.NewFromInt(all), 1).StringFixed(1)
}

func monthName(month calendar.Period) string { return month.First.Time().Format("January 2006") }

// sentence makes one of a message that was written to follow a colon.
func sentence(text string) string {
	if text == "" {
		return ""
	}
	if first := text[0]; 'a' <= first && first <= 'z' {
		text = strings.ToUpper(text[:1]) + text[1:]
	}
	return strings.TrimSuffix(text, ".") + "."
}
