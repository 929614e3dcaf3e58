package documents

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"tollgate.example/tollgate/internal/files/words"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/invoice"
	"tollgate.example/tollgate/pkg/tariff"
)

// A layout is what the HTML and the PDF both show, so that they cannot disagree.
type layout struct {
	Company, Title string
	// Footer names the invoice on every page.
	Footer string
	// Notice, if set, is what a reader must know first.
	Notice string
	// Key is what a payer looks for first, the amount last.
	Key    []fact
	Blocks []block
	// Face is on the first page, and Details start on the second.
	Face, Details []table
	Terms         []string
	// Stub is only on the PDF.
	Stub *stub
}

type fact struct{ Label, Value string }

// A block is a few lines under a heading, such as an address.
type block struct {
	Heading string
	Lines   []string
}

type table struct {
	Title, Note string
	Columns     []column
	Rows        []row
}

type column struct {
	Name string
	// Width is a percent of the page's.
	Width int
	Right bool
}

type style string

const (
	plain    style = ""
	heading  style = "heading"
	subtotal style = "subtotal"
	grand    style = "grand"
)

// A row with fewer cells than its table has columns spreads its first over the difference.
type row struct {
	Style style
	Cells []string
}

func (t *table) add(s style, cells ...string) { t.Rows = append(t.Rows, row{s, cells}) }

func layOut(inv *invoice.Invoice) layout {
	l := layout{Company: inv.From.Name, Title: title(inv), Notice: noticeOf(inv), Key: keyFacts(inv), Stub: stubOf(inv)}
	l.Footer = strings.Join([]string{l.Title, "Account " + inv.BAN, l.Key[1].Label + " " + l.Key[1].Value}, "  ·  ")
	service := []string{"Carrier access and transit in " + inv.State, "Usage " + days(inv.Period.First, inv.Period.Last)}
	if inv.IssuedOn != 0 && inv.Voids == "" {
		service = append(service, "Issued "+day(inv.IssuedOn))
	}
	l.Blocks = []block{{"Bill to", party(inv.To)}, {"Remit to", party(inv.From)}, {"For", service}}
	l.Terms = append(tariffKey(inv), inv.Terms...)
	if inv.CountsFrom() != inv.BillDate {
		l.Terms = append(l.Terms, "The due date and the time to dispute count from "+day(inv.IssuedOn)+", when this invoice was issued.")
	}
	if inv.From.Contact != nil {
		l.Terms = append(l.Terms, "Questions and disputes: "+strings.Join(inv.From.Contact, ", "))
	}
	present := func(tables ...table) []table {
		return slices.DeleteFunc(tables, func(t table) bool { return len(t.Rows) == 0 })
	}
	l.Face = present(summary(inv), balance(inv), aging(inv))
	if inv.Voids != "" {
		l.Blocks[1].Heading = "From"
		l.Face = present(summary(inv))
	}
	l.Details = present(unpriced(inv), entries(inv), otherCharges(inv), usageAdjustments(inv), taxes(inv),
		elementSummary(inv), minutes(inv), usageDetail(inv), factors(inv))
	return l
}

func title(inv *invoice.Invoice) string {
	switch {
	case inv.Voids != "":
		return "Credit memo " + inv.Number
	case inv.Number == "":
		return "Draft invoice"
	case inv.Replaces != nil:
		return "Corrected invoice " + inv.Number
	}
	return "Invoice " + inv.Number
}

func noticeOf(inv *invoice.Invoice) string {
	switch {
	case len(inv.Unpriced) > 0:
		return "Incomplete: the charges listed under Not priced are in no total, and this invoice cannot be issued."
	case inv.Voids != "":
		return fmt.Sprintf("Invoice %s is void, and this memo reverses its charges. What was paid on it still counts. Reason: %s",
			inv.Voids, inv.Reason)
	case inv.Replaces != nil:
		return fmt.Sprintf("This replaces invoice %s, which is void. Payments and disputes of that invoice count toward this one.", inv.Replaced())
	}
	return ""
}

func keyFacts(inv *invoice.Invoice) []fact {
	if inv.Voids != "" {
		return []fact{{"Account", inv.BAN}, {"Date", day(inv.BillDate)}, {"Voids", inv.Voids}, {"Credited", words.Dollars(inv.Total.Neg())}}
	}
	return []fact{{"Account", inv.BAN}, {"Bill date", day(inv.BillDate)}, {"Due date", day(inv.DueDate)}, amountDue(inv)}
}

func amountDue(inv *invoice.Invoice) fact {
	switch due := inv.AmountDue(); {
	case inv.Balance == nil:
		return fact{"Current charges", words.Dollars(due)}
	case due.IsNegative():
		return fact{"Credit balance, do not pay", words.Dollars(due.Neg())}
	default:
		return fact{"Amount due", words.Dollars(due)}
	}
}

// stubOf returns nil if there is nothing to pay.
func stubOf(inv *invoice.Invoice) *stub {
	if inv.Voids != "" || !inv.AmountDue().IsPositive() {
		return nil
	}
	address := func(p invoice.Party) []string { return append([]string{p.Name}, p.Address...) }
	return &stub{
		Blocks: []block{{"From", address(inv.To)}, {"Remit to", address(inv.From)}},
		Facts: []fact{
			{"Invoice", cmp.Or(inv.Number, "Draft")}, {"Account", inv.BAN}, {"Due date", day(inv.DueDate)}, amountDue(inv), {"Amount enclosed", ""},
		},
	}
}

func party(p invoice.Party) []string {
	var codes []string
	for _, code := range []fact{{"ACNA", p.ACNA}, {"OCN", p.OCN}, {"CIC", strings.Join(p.CICs, ", ")}} {
		if code.Value != "" {
			codes = append(codes, code.Label+" "+code.Value)
		}
	}
	lines := append([]string{p.Name}, p.Address...)
	if codes != nil {
		lines = append(lines, strings.Join(codes, " · "))
	}
	return lines
}

var kindNames = []struct {
	kind invoice.Kind
	name string
}{
	{invoice.Usage, "Usage"}, {invoice.Recurring, "Monthly charges"}, {invoice.OneTime, "One-time and optional charges"}, {invoice.Credit, "Credits"},
	{invoice.Adjustment, "Adjustments to earlier periods"}, {invoice.LateFee, "Late fees"}, {invoice.Tax, "Taxes"},
}

// summary totals the lines by kind and jurisdiction, with only the columns that have any.
func summary(inv *invoice.Invoice) table {
	where := func(l *invoice.Line) string {
		if l.Jurisdiction == tariff.VoIP {
			return "Intrastate VoIP"
		}
		return cmp.Or(invoice.Title(l.Jurisdiction), invoice.Title(l.Service), "Other")
	}
	sums := map[invoice.Kind]map[string]decimal.Decimal{"": {}}
	for i := range inv.Lines {
		l := &inv.Lines[i]
		if sums[l.Kind] == nil {
			sums[l.Kind] = map[string]decimal.Decimal{}
		}
		for _, kind := range []invoice.Kind{l.Kind, ""} {
			sums[kind][where(l)] = sums[kind][where(l)].Add(l.Amount)
		}
	}
	places := slices.DeleteFunc([]string{"Interstate", "Intrastate", "Intrastate VoIP", "Transit", "Local", "Other"}, func(place string) bool {
		_, used := sums[""][place]
		return !used
	})
	width := min(76/(len(places)+1), 14)
	t := table{Title: "Current charges", Columns: []column{{"", 100 - width*(len(places)+1), false}}}
	for _, place := range append(slices.Clone(places), "Total") {
		t.Columns = append(t.Columns, column{place, width, true})
	}
	across := func(name string, kind invoice.Kind, total string) []string {
		cells := []string{name}
		for _, place := range places {
			if sum, used := sums[kind][place]; used {
				cells = append(cells, money(sum))
			} else {
				cells = append(cells, "")
			}
		}
		return append(cells, total)
	}
	for _, k := range kindNames {
		if sums[k.kind] != nil {
			t.add(plain, across(k.name, k.kind, money(inv.Sum(k.kind)))...)
		}
	}
	if inv.Voids != "" {
		t.Title = "Reversed charges"
	}
	t.add(grand, across("Total "+strings.ToLower(t.Title), "", words.Dollars(inv.Total))...)
	return t
}

func balance(inv *invoice.Invoice) (t table) {
	b := inv.Balance
	if b == nil {
		return t
	}
	t = table{Title: "Account", Columns: []column{{"", 80, false}, {"Amount", 20, true}}}
	previous := "Amount due on the last invoice"
	if inv.Replaces != nil {
		previous = "Balance without void invoice " + inv.Replaced()
	}
	t.add(plain, previous, money(b.Previous))
	var order []string
	sums := map[string]decimal.Decimal{}
	for _, e := range b.Entries {
		what := e.What
		if what == "Payment" {
			what = "Payments received"
		}
		if !slices.Contains(order, what) {
			order = append(order, what)
		}
		sums[what] = sums[what].Add(e.Amount)
	}
	for _, what := range order {
		t.add(plain, what, money(sums[what]))
	}
	t.add(subtotal, "Balance forward", money(b.Forward()))
	t.add(plain, "Current charges", money(inv.Total))
	t.add(grand, "Amount due", words.Dollars(inv.AmountDue()))
	return t
}

func aging(inv *invoice.Invoice) (t table) {
	b := inv.Balance
	if b == nil || b.Ages[0].Equal(b.Owed()) && b.Disputed.IsZero() && b.Deposit.IsZero() {
		return t
	}
	t.Title = "Age of the amount due"
	var cells []string
	for i, name := range []string{"Not yet due", "1–30 days late", "31–60 days late", "61–90 days late", "Over 90 days late"} {
		t.Columns, cells = append(t.Columns, column{name, 20, true}), append(cells, money(b.Ages[i]))
	}
	t.add(plain, cells...)
	if b.Disputed.IsPositive() {
		t.Note = words.Dollars(b.Disputed) + " of this is in dispute. "
	}
	if b.Deposit.IsPositive() {
		t.Note += "A deposit of " + words.Dollars(b.Deposit) + " is held apart from it."
	}
	return t
}

func money(amount decimal.Decimal) string { return words.Grouped(amount.StringFixed(2)) }

func day(d calendar.Date) string {
	if d == 0 {
		return ""
	}
	return d.Time().Format("Jan 2, 2006")
}

func days(from, through calendar.Date) string {
	first, last := from.Time(), through.Time()
	switch {
	case through == 0 || through == from:
		return day(from)
	case first.Year() != last.Year():
		return day(from) + " – " + day(through)
	case first.Month() != last.Month():
		return first.Format("Jan 2") + " – " + day(through)
	}
	return fmt.Sprintf("%s–%d, %d", first.Format("Jan 2"), last.Day(), last.Year())
}
