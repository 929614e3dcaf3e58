package documents

import (
	"cmp"
	"slices"

	"github.com/shopspring/decimal"

	"tollgate.example/tollgate/internal/files/words"
	"tollgate.example/tollgate/pkg/invoice"
)

// A Subtotal is the sum of an invoice's lines of one kind.
type Subtotal struct {
	Name   string
	Amount decimal.Decimal
}

// Subtotals returns one for each kind of line that an invoice has. They add up to its total.
func Subtotals(inv *invoice.Invoice) (subtotals []Subtotal) {
	for _, k := range kindNames {
		if slices.ContainsFunc(inv.Lines, func(l invoice.Line) bool { return l.Kind == k.kind }) {
			subtotals = append(subtotals, Subtotal{k.name, inv.Sum(k.kind)})
		}
	}
	return subtotals
}

// An ElementTotal is the usage of one rate element in one jurisdiction, over all end offices.
type ElementTotal struct {
	// Jurisdiction is the service where that is not access.
	Element, Jurisdiction string
	Quantity, Amount      decimal.Decimal
}

// ByElement sums an invoice's usage lines, in order of element.
func ByElement(inv *invoice.Invoice) (totals []ElementTotal) {
	for i := range inv.Lines {
		l := &inv.Lines[i]
		if l.Kind != invoice.Usage {
			continue
		}
		where := cmp.Or(string(l.Jurisdiction), string(l.Service))
		at := slices.IndexFunc(totals, func(t ElementTotal) bool { return t.Element == l.Item && t.Jurisdiction == where })
		if at < 0 {
			at = len(totals)
			totals = append(totals, ElementTotal{Element: l.Item, Jurisdiction: where})
		}
		totals[at].Quantity = totals[at].Quantity.Add(l.Quantity)
		totals[at].Amount = totals[at].Amount.Add(l.Amount)
	}
	slices.SortFunc(totals, func(a, b ElementTotal) int {
		return cmp.Or(cmp.Compare(a.Element, b.Element), cmp.Compare(a.Jurisdiction, b.Jurisdiction))
	})
	return totals
}

var elementColumns = []field[ElementTotal]{
	{"element", func(t *ElementTotal) string { return t.Element }},
	{"jurisdiction", func(t *ElementTotal) string { return t.Jurisdiction }},
	{"quantity", func(t *ElementTotal) string { return t.Quantity.StringFixed(2) }},
	{"amount", func(t *ElementTotal) string { return t.Amount.StringFixed(2) }},
}

func elementSummary(inv *invoice.Invoice) table {
	t := table{
		Title:   "Usage by rate element",
		Note:    "These are the lines of usage by end office, added up. A minute counts once under each element that it uses.",
		Columns: []column{{"Element", 42, false}, {"Jurisdiction", 20, false}, {"Quantity", 22, true}, {"Amount", 16, true}},
	}
	for _, total := range ByElement(inv) {
		t.add(plain, invoice.Title(total.Element), invoice.Title(total.Jurisdiction), money(total.Quantity), money(total.Amount))
	}
	if t.Rows != nil {
		t.add(grand, "Total usage", words.Dollars(inv.Sum(invoice.Usage)))
	}
	return t
}
