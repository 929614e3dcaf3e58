package journal

import (
	"maps"
	"slices"

	"github.com/shopspring/decimal"

	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/invoice"
)

// addInvoice posts an invoice or a credit memo to receivables on a day, and its revenue to the month
// that earns it: the period's own charges to the month that has ended, and advance charges to those they serve.
func (w *writer) addInvoice(inv *invoice.Invoice, day calendar.Date) {
	entry := func(suffix string, date calendar.Date, description string) *Entry {
		return &Entry{ID: inv.Number + suffix, Date: date, Account: inv.Account, Reference: inv.Number, Description: description}
	}
	billed := entry("", day, describe(inv))
	accrued := entry(" accrued", inv.Period.Last, "Earned in "+inv.Period.String()+", and billed after it")
	earned := map[calendar.Date]*Entry{}
	// A memo or a corrected invoice reaches back into no month, since that one may be closed.
	accrues := inv.Voids == "" && inv.Replaces == nil && calendar.MonthOf(inv.Period.Last) != calendar.MonthOf(day)
	for i := range inv.Lines {
		line := &inv.Lines[i]
		revenue := purposeOf(line)
		switch {
		case inAdvance(inv, line):
			for _, part := range byMonth(line) {
				if part.last < day {
					w.move(billed, receivables, revenue, part.amount)
					continue
				}
				month := calendar.MonthOf(part.last)
				if earned[month.Last] == nil {
					earned[month.Last] = entry(" earned "+month.String(), month.Last, "Billed in advance, and earned in "+month.String())
				}
				w.move(billed, receivables, deferred, part.amount)
				w.move(earned[month.Last], deferred, revenue, part.amount)
			}
		case accrues && revenue != taxes && revenue != advances:
			w.move(accrued, unbilled, revenue, line.Amount)
			w.move(billed, receivables, unbilled, line.Amount)
		default:
			w.move(billed, receivables, revenue, line.Amount)
		}
	}
	w.add(*accrued)
	w.add(*billed)
	for _, last := range slices.Sorted(maps.Keys(earned)) {
		w.add(*earned[last])
	}
}

func describe(inv *invoice.Invoice) string {
	switch {
	case inv.Voids != "":
		return "Credit memo that voids " + inv.Voids
	case inv.Replaces != nil:
		return "Invoice for " + inv.Period.String() + ", in place of " + inv.Replaced()
	}
	return "Invoice for " + inv.Period.String()
}

// inAdvance reports whether a line is a monthly charge for days of the period after the invoice's.
func inAdvance(inv *invoice.Invoice, line *invoice.Line) bool {
	next := inv.Period.Add(1)
	return line.Kind == invoice.Recurring && next.Contains(line.From) && next.Contains(line.Through)
}

// A monthPart is the share of a line that serves one calendar month, through a last day.
type monthPart struct {
	last   calendar.Date
	amount decimal.Decimal
}

// byMonth shares a line between calendar months by its days. It spans two at most, and loses no cent.
func byMonth(line *invoice.Line) []monthPart {
	end := calendar.MonthOf(line.From).Last
	if line.Through <= end {
		return []monthPart{{line.Through, line.Amount}}
	}
	days, all := decimal.NewFromInt(int64(end-line.From)+1), decimal.NewFromInt(int64(line.Through-line.From)+1)
	first := line.Amount.Mul(days).DivRound(all, 2)
	return []monthPart{{end, first}, {line.Through, line.Amount.Sub(first)}}
}
