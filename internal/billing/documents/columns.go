package documents

import (
	"bytes"
	"encoding/json"
	"strconv"

	"github.com/shopspring/decimal"

	"tollgate.example/tollgate/internal/files/sheet"
	"tollgate.example/tollgate/pkg/invoice"
	"tollgate.example/tollgate/pkg/usage"
)

// A field is a column of a CSV file, and a member of the JSON that says the same.
type field[T any] struct {
	name  string
	value func(*T) string
}

func names[T any](fields []field[T]) (names []string) {
	for _, f := range fields {
		names = append(names, f.name)
	}
	return names
}

func cells[T any](fields []field[T], of *T) (cells []string) {
	for _, f := range fields {
		cells = append(cells, f.value(of))
	}
	return cells
}

func sumOf(kind invoice.Kind) func(*invoice.Invoice) string {
	return func(inv *invoice.Invoice) string { return inv.Sum(kind).StringFixed(2) }
}

// ofBalance leaves a cell empty, rather than zero, where the account's past is not known.
func ofBalance(value func(*invoice.Balance) decimal.Decimal) func(*invoice.Invoice) string {
	return func(inv *invoice.Invoice) string {
		if inv.Balance == nil {
			return ""
		}
		return value(inv.Balance).StringFixed(2)
	}
}

var invoiceColumns = []field[invoice.Invoice]{
	{"customer", func(inv *invoice.Invoice) string { return inv.Customer }},
	{"state", func(inv *invoice.Invoice) string { return inv.State }},
	{"bill_date", func(inv *invoice.Invoice) string { return inv.BillDate.String() }},
	{"due_date", func(inv *invoice.Invoice) string { return inv.DueDate.String() }},
	{"usage", sumOf(invoice.Usage)},
	{"recurring", sumOf(invoice.Recurring)},
	{"one_time", sumOf(invoice.OneTime)},
	{"credits", func(inv *invoice.Invoice) string { return inv.Sum(invoice.Credit).Neg().StringFixed(2) }},
	{"total", func(inv *invoice.Invoice) string { return inv.Total.StringFixed(2) }},
	{"adjustments", sumOf(invoice.Adjustment)},
	{"late_fees", sumOf(invoice.LateFee)},
	{"taxes", sumOf(invoice.Tax)},
	{"previous_balance", ofBalance((*invoice.Balance).BeforePayments)},
	{"payments", ofBalance((*invoice.Balance).Paid)},
	{"amount_due", func(inv *invoice.Invoice) string { return inv.AmountDue().StringFixed(2) }},
	{"number", func(inv *invoice.Invoice) string { return inv.Number }},
	{"account", func(inv *invoice.Invoice) string { return inv.BAN }},
	{"period", func(inv *invoice.Invoice) string { return inv.Period.String() }},
	{"first_day", func(inv *invoice.Invoice) string { return inv.Period.First.String() }},
	{"last_day", func(inv *invoice.Invoice) string { return inv.Period.Last.String() }},
	{"unpriced", func(inv *invoice.Invoice) string { return strconv.Itoa(len(inv.Unpriced)) }},
	{"file", Name},
	{"issued_on", func(inv *invoice.Invoice) string { return inv.IssuedOn.String() }},
	{"voids", func(inv *invoice.Invoice) string { return inv.Voids }},
	{"reason", func(inv *invoice.Invoice) string { return inv.Reason }},
	{"replaces", (*invoice.Invoice).Replaced},
}

var lineColumns = []field[invoice.Line]{
	{"line", func(l *invoice.Line) string { return strconv.Itoa(l.Number) }},
	{"kind", func(l *invoice.Line) string { return string(l.Kind) }},
	{"corrects", func(l *invoice.Line) string { return string(l.Corrects) }},
	{"for_period", func(l *invoice.Line) string { return l.Period }},
	{"for_invoice", func(l *invoice.Line) string { return l.Invoice }},
	{"item", func(l *invoice.Line) string { return l.Item }},
	{"description", func(l *invoice.Line) string { return l.Description }},
	{"reference", func(l *invoice.Line) string { return l.Reference }},
	{"office", func(l *invoice.Line) string { return l.Office }},
	{"service", func(l *invoice.Line) string { return string(l.Service) }},
	{"direction", func(l *invoice.Line) string { return string(l.Direction) }},
	{"toll_free", func(l *invoice.Line) string {
		if l.Direction == "" {
			return ""
		}
		return sheet.YesNo(l.TollFree)
	}},
	{"jurisdiction", func(l *invoice.Line) string { return string(l.Jurisdiction) }},
	{"from", func(l *invoice.Line) string { return l.From.String() }},
	{"through", func(l *invoice.Line) string { return l.Through.String() }},
	{"quantity", func(l *invoice.Line) string { return l.Quantity.String() }},
	{"rate", func(l *invoice.Line) string { return invoice.Rate(l.Rate) }},
	{"miles", func(l *invoice.Line) string { return l.Miles }},
	{"percent", func(l *invoice.Line) string { return l.Percent }},
	// A decimal, since a spreadsheet would take 10/30 for a date.
	{"months", func(l *invoice.Line) string { return l.Months() }},
	{"amount", func(l *invoice.Line) string { return l.Amount.StringFixed(2) }},
	{"tariff", func(l *invoice.Line) string { return l.Tariff }},
	{"section", func(l *invoice.Line) string { return l.Section }},
}

var minuteColumns = []field[usage.Minutes]{
	{"end_office", func(m *usage.Minutes) string { return m.EndOffice }},
	{"service", func(m *usage.Minutes) string { return string(m.Service) }},
	{"calls", func(m *usage.Minutes) string { return strconv.FormatInt(m.Calls, 10) }},
	{"seconds", func(m *usage.Minutes) string { return sheet.Seconds(m.MS) }},
	{"minutes", func(m *usage.Minutes) string { return strconv.FormatInt(m.Minutes, 10) }},
}

var factorColumns = []field[usage.Applied]{
	{"factor", func(f *usage.Applied) string { return f.Name }},
	{"percent", func(f *usage.Applied) string { return f.Percent.String() }},
	{"source", func(f *usage.Applied) string { return f.Source }},
}

var entryColumns = []field[invoice.Entry]{
	{"date", func(e *invoice.Entry) string { return e.Date.String() }},
	{"what", entryName},
	{"reference", func(e *invoice.Entry) string { return e.Reference }},
	{"amount", func(e *invoice.Entry) string { return e.Amount.StringFixed(2) }},
}

func entryName(e *invoice.Entry) string {
	if e.Correction {
		return e.What + ", corrected"
	}
	return e.What
}

func renderCSV(inv *invoice.Invoice) ([]byte, error) {
	var out bytes.Buffer
	rows := sheet.NewWriter(&out, append([]string{"invoice", "customer", "state", "period"}, names(lineColumns)...)...)
	for i := range inv.Lines {
		rows.Row(append([]string{inv.Number, inv.Customer, inv.State, inv.Period.String()}, cells(lineColumns, &inv.Lines[i])...)...)
	}
	err := rows.Flush()
	return out.Bytes(), err
}

// object holds every number as text, so that no reader takes money for a float.
func object[T any](fields []field[T], of *T) map[string]any {
	members := map[string]any{}
	for _, f := range fields {
		if value := f.value(of); value != "" {
			members[f.name] = value
		}
	}
	return members
}

func objects[T any](fields []field[T], list []T) []map[string]any {
	all := []map[string]any{}
	for i := range list {
		all = append(all, object(fields, &list[i]))
	}
	return all
}

func renderJSON(inv *invoice.Invoice) ([]byte, error) {
	type party struct {
		Name    string   `json:"name"`
		OCN     string   `json:"ocn,omitempty"`
		ACNA    string   `json:"acna,omitempty"`
		CICs    []string `json:"cics,omitempty"`
		Address []string `json:"address,omitempty"`
		Contact []string `json:"contact,omitempty"`
	}
	top := object(invoiceColumns, inv)
	top["from"], top["to"], top["tariffs"] = party(inv.From), party(inv.To), inv.Tariffs
	top["lines"], top["minutes"], top["factors"] = objects(lineColumns, inv.Lines), objects(minuteColumns, inv.Minutes), objects(factorColumns, inv.Factors)
	if inv.Balance != nil && inv.Voids == "" {
		top["entries"], top["aging"] = objects(entryColumns, inv.Balance.Entries), object(agingColumns, &inv.Balance.Aging)
	}
	data, err := json.MarshalIndent(top, "", "  ")
	return append(data, '\n'), err
}
