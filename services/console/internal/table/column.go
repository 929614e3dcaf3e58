// Package table turns rows of any type into a page's grid, a CSV file and JSON items, from one list of columns.
package table

import (
	"slices"

	"tollgate.example/tollgate/pkg/invoice"
)

// A Kind says what a column holds, and so how it is written. It is also its cells' class on a page.
type Kind string

// The kinds. The function of the same name makes a column of each.
const (
	KindText     Kind = "text"
	KindProse    Kind = "prose"
	KindCode     Kind = "code"
	KindBadge    Kind = "badge"
	KindCustomer Kind = "customer"
	KindCount    Kind = "count"
	KindFigure   Kind = "figure"
	KindMoney    Kind = "money"
	KindDay      Kind = "day"
	KindInstant  Kind = "instant"
	KindFlag     Kind = "flag"
	KindPicture  Kind = "picture"
	KindButton   Kind = "action"
)

// A Heading is all of a column but its values.
type Heading struct {
	Name, Label string
	Kind        Kind
	// IsMinor columns are dropped on a narrow screen.
	IsMinor bool

	offPage, pageOnly, summed bool
}

// A Column takes one value from each row.
type Column[T any] struct {
	Heading
	Value func(*T) any
	link  func(*T) string
}

func column[T any](name string, kind Kind, value func(*T) any) Column[T] {
	return Column[T]{Heading: Heading{Name: name, Label: invoice.Title(name), Kind: kind}, Value: value}
}

// Text holds any string.
func Text[T any](name string, value func(*T) any) Column[T] { return column(name, KindText, value) }

// Prose holds a string that wraps.
func Prose[T any](name string, value func(*T) any) Column[T] { return column(name, KindProse, value) }

// Code holds a string to be copied exactly.
func Code[T any](name string, value func(*T) any) Column[T] { return column(name, KindCode, value) }

// Badge holds one of a few words.
func Badge[T any](name string, value func(*T) any) Column[T] { return column(name, KindBadge, value) }

// Customer holds a customer's id, which is written as its name.
func Customer[T any](name string, value func(*T) any) Column[T] {
	return column(name, KindCustomer, value)
}

// Count holds an int64.
func Count[T any](name string, value func(*T) any) Column[T] { return column(name, KindCount, value) }

// Figure holds a decimal, as a string.
func Figure[T any](name string, value func(*T) any) Column[T] { return column(name, KindFigure, value) }

// Money holds a decimal.Decimal.
func Money[T any](name string, value func(*T) any) Column[T] { return column(name, KindMoney, value) }

// Day holds a calendar.Date.
func Day[T any](name string, value func(*T) any) Column[T] { return column(name, KindDay, value) }

// Instant holds a time.Time.
func Instant[T any](name string, value func(*T) any) Column[T] {
	return column(name, KindInstant, value)
}

// Flag holds a bool.
func Flag[T any](name string, value func(*T) any) Column[T] { return column(name, KindFlag, value) }

// Picture holds a *chart.Chart.
func Picture[T any](name string, value func(*T) any) Column[T] {
	return column(name, KindPicture, value)
}

// Button is on pages only. It is shown in each row for which link is not empty.
func Button[T any](label string, link func(*T) string) Column[T] {
	value := func(row *T) any {
		if link(row) == "" {
			return ""
		}
		return label
	}
	return column(label, KindButton, value).To(link).PageOnly()
}

// As sets the heading that a page shows.
func (c Column[T]) As(label string) Column[T] {
	c.Label = label
	return c
}

// To makes each cell a link.
func (c Column[T]) To(link func(*T) string) Column[T] {
	c.link = link
	return c
}

// Minor drops the column on a narrow screen.
func (c Column[T]) Minor() Column[T] {
	c.IsMinor = true
	return c
}

// OffPage keeps the column to CSV and JSON.
func (c Column[T]) OffPage() Column[T] {
	c.offPage = true
	return c
}

// PageOnly leaves the column out of CSV and JSON.
func (c Column[T]) PageOnly() Column[T] {
	c.pageOnly = true
	return c
}

// Sum gives the column a total on a page.
func (c Column[T]) Sum() Column[T] {
	c.summed = true
	return c
}

// ForData returns the columns that CSV and JSON have.
func ForData[T any](columns []Column[T]) []Column[T] {
	return slices.DeleteFunc(slices.Clone(columns), func(c Column[T]) bool { return c.pageOnly })
}

// Headings returns those of the columns that CSV and JSON have.
func Headings[T any](columns []Column[T]) (headings []Heading) {
	for _, c := range ForData(columns) {
		headings = append(headings, c.Heading)
	}
	return headings
}
