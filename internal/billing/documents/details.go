package documents

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/shopspring/decimal"

	"tollgate.example/tollgate/internal/files/sheet"
	"tollgate.example/tollgate/internal/files/words"
	"tollgate.example/tollgate/pkg/invoice"
	"tollgate.example/tollgate/pkg/tariff"
)

func join(separator string, parts ...string) string {
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), separator)
}

func suffixed(value, suffix string) string {
	if value == "" {
		return ""
	}
	return value + suffix
}

// addGroups adds the lines that have a group, with a heading and a subtotal for each run of one.
func (t *table) addGroups(lines []invoice.Line, total string, group func(*invoice.Line) string, cells func(*invoice.Line) []string) {
	lines = slices.DeleteFunc(slices.Clone(lines), func(l invoice.Line) bool { return group(&l) == "" })
	var sum, all decimal.Decimal
	for i := range lines {
		l, name := &lines[i], group(&lines[i])
		if i == 0 || group(&lines[i-1]) != name {
			t.add(heading, name)
		}
		t.add(plain, slices.Concat([]string{strconv.Itoa(l.Number)}, cells(l), []string{money(l.Amount)})...)
		if sum = sum.Add(l.Amount); i == len(lines)-1 || group(&lines[i+1]) != name {
			t.add(subtotal, name+", total", money(sum))
			sum, all = decimal.Zero, all.Add(sum)
		}
	}
	if len(lines) > 0 {
		t.add(grand, total, words.Dollars(all))
	}
}

// A citer shortens each tariff's id to a letter, which the face page explains.
func citer(inv *invoice.Invoice) func(*invoice.Line) string {
	letters := map[string]string{}
	for i, id := range slices.Sorted(maps.Keys(inv.Tariffs)) {
		letters[id] = string(rune('A' + i))
	}
	return func(l *invoice.Line) string {
		if letter, known := letters[l.Tariff]; known {
			return join(" §", letter, l.Section)
		}
		return l.Citation()
	}
}

func correcting(l *invoice.Line) string {
	return join(", invoice ", "Period "+l.Period, l.Invoice)
}

func otherCharges(inv *invoice.Invoice) table {
	t := table{Title: "Other charges and credits", Columns: []column{
		{"Line", 5, false}, {"Description", 35, false}, {"Dates", 15, false}, {"Tariff", 11, false}, {"Quantity", 9, true}, {"Rate", 9, true}, {"Share", 7, true}, {"Amount", 9, true},
	}, Note: "Amount = quantity × rate × share. A share is the part in that jurisdiction, or the part of a 30-day month."}
	cite := citer(inv)
	t.addGroups(inv.Lines, "Total other charges and credits", func(l *invoice.Line) string {
		switch {
		case l.Kind == invoice.Usage, l.Kind == invoice.Tax, l.Corrects == invoice.Usage:
			return ""
		case l.Kind == invoice.Adjustment:
			return "Adjustments: " + correcting(l)
		}
		for _, k := range kindNames {
			if k.kind == l.Kind {
				return k.name
			}
		}
		return ""
	}, func(l *invoice.Line) []string {
		quantity := l.Quantity.String()
		if l.Kind == invoice.LateFee {
			quantity = l.Quantity.StringFixed(2)
		}
		description := strings.Replace(l.Description, " ($", "\n($", 1)
		if l.Corrects != "" && l.Kind != invoice.Adjustment {
			description += " (correction)" // an adjustment's heading says so
		}
		return []string{
			join("\n", description, join(" · ", l.Reference, l.Office, invoice.Title(l.Jurisdiction))),
			days(l.From, l.Through), cite(l),
			words.Grouped(quantity), words.Grouped(invoice.Rate(l.Rate)), join("\n", suffixed(l.Percent, "%"), l.Fraction),
		}
	})
	return t
}

var usageColumns = []column{
	{"Line", 5, false}, {"Traffic", 16, false}, {"Jurisdiction", 10, false}, {"Element", 19, false}, {"Tariff", 11, false},
	{"Quantity", 11, true}, {"Miles", 9, true}, {"Rate", 10, true}, {"Amount", 9, true},
}

func traffic(l *invoice.Line) string {
	switch {
	case l.Service != tariff.Access:
		return invoice.Title(l.Service)
	case l.TollFree:
		return invoice.Title(l.Direction) + " toll-free"
	}
	return invoice.Title(l.Direction)
}

func usageCells(inv *invoice.Invoice) func(*invoice.Line) []string {
	cite := citer(inv)
	return func(l *invoice.Line) []string {
		miles := l.Miles
		if l.Percent != "" && l.Percent != "100" {
			miles += " × " + l.Percent + "%"
		}
		rate := l.Rate.String()
		if l.Rate.Equal(l.Rate.Round(6)) {
			rate = l.Rate.StringFixed(6) // so that the points line up
		}
		return []string{traffic(l), invoice.Title(l.Jurisdiction), l.Description, cite(l), money(l.Quantity), miles, rate}
	}
}

func usageDetail(inv *invoice.Invoice) table {
	t := table{Title: "Usage by end office", Columns: usageColumns,
		Note: "Amount = quantity × rate, and × miles and billing percent where shown. Quantities are minutes, queries or blocked calls."}
	t.addGroups(inv.Lines, "Total usage", func(l *invoice.Line) string {
		if l.Kind != invoice.Usage {
			return ""
		}
		return l.Office
	}, usageCells(inv))
	return t
}

func usageAdjustments(inv *invoice.Invoice) table {
	t := table{Title: "Adjustments to earlier usage", Columns: usageColumns,
		Note: "Each line is the period as it is worked out today, less what has been billed for it. Both sides are rounded, so an amount can differ from quantity × rate by a cent."}
	t.addGroups(inv.Lines, "Total adjustments to usage", func(l *invoice.Line) string {
		if l.Corrects != invoice.Usage {
			return ""
		}
		return correcting(l) + ", " + l.Office
	}, usageCells(inv))
	return t
}

func taxes(inv *invoice.Invoice) table {
	t := table{Title: "Taxes", Columns: []column{{"Line", 5, false}, {"Tax", 55, false}, {"Period", 12, false}, {"On", 14, true}, {"Amount", 14, true}}}
	for _, l := range inv.Lines {
		if l.Kind == invoice.Tax {
			t.add(plain, strconv.Itoa(l.Number), l.Description, l.Period, money(l.Quantity), money(l.Amount))
		}
	}
	if t.Rows != nil {
		t.add(grand, "Total taxes", words.Dollars(inv.Sum(invoice.Tax)))
	}
	return t
}

func minutes(inv *invoice.Invoice) table {
	t := table{Title: "Minutes by end office", Note: "Time is added up exactly for each end office and service, and rounded up once.", Columns: []column{
		{"End office", 26, false}, {"Service", 20, false}, {"Calls", 16, true}, {"Seconds", 22, true}, {"Minutes", 16, true},
	}}
	count := func(n int64) string { return words.Grouped(strconv.FormatInt(n, 10)) }
	seconds := func(ms int64) string { return words.Grouped(sheet.Seconds(ms)) }
	var calls, ms, rounded int64
	for _, m := range inv.Minutes {
		t.add(plain, m.EndOffice, invoice.Title(m.Service), count(m.Calls), seconds(m.MS), count(m.Minutes))
		calls, ms, rounded = calls+m.Calls, ms+m.MS, rounded+m.Minutes
	}
	if len(t.Rows) > 1 {
		t.add(grand, "Total", count(calls), seconds(ms), count(rounded))
	}
	return t
}

func factors(inv *invoice.Invoice) table {
	t := table{Title: "Factors applied to usage", Columns: []column{{"Factor", 22, false}, {"Source", 66, false}, {"Percent", 12, true}}}
	for _, f := range inv.Factors {
		t.add(plain, invoice.Title(f.Name), f.Source, f.Percent.String()+"%")
	}
	return t
}

func tariffKey(inv *invoice.Invoice) (lines []string) {
	cite := citer(inv)
	for _, id := range slices.Sorted(maps.Keys(inv.Tariffs)) {
		lines = append(lines, "Tariff "+cite(&invoice.Line{Tariff: id})+": "+inv.Tariffs[id]+" ("+id+").")
	}
	return lines
}

func entries(inv *invoice.Invoice) table {
	t := table{Title: "Payments", Columns: []column{{"Date", 16, false}, {"Entry", 34, false}, {"Reference", 34, false}, {"Amount", 16, true}}}
	if inv.Balance != nil {
		for _, e := range inv.Balance.Entries {
			t.add(plain, day(e.Date), entryName(&e), e.Reference, money(e.Amount))
		}
	}
	return t
}

func unpriced(inv *invoice.Invoice) table {
	t := table{Title: "Not priced", Columns: []column{{"Period", 9, false}, {"What", 36, false}, {"Quantity", 11, true}, {"Cause", 44, false}}}
	for _, u := range inv.Unpriced {
		what := join("\n", u.Description, join(" · ", u.Reference, u.Office, traffic(&u.Line), invoice.Title(u.Jurisdiction)))
		t.add(plain, u.Period, what, money(u.Quantity), u.Cause)
	}
	return t
}
