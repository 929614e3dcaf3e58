package invoice

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/shopspring/decimal"

	"tollgate.example/tollgate/internal/files/words"
	"tollgate.example/tollgate/pkg/carrier"
)

// billed returns the lines of issued invoices that match.
func billed(issued []*Invoice, match func(*Line) bool) (lines []Line) {
	for _, inv := range issued {
		for i := range inv.Lines {
			if match(&inv.Lines[i]) {
				lines = append(lines, inv.Lines[i])
			}
		}
	}
	return lines
}

// earned returns the kind of charge that a line is, or corrects.
func (l *Line) earned() Kind { return cmp.Or(l.Corrects, l.Kind) }

// difference returns what is owed less what was billed, with a line for each subject and rate that
// differs. Whatever changed, and however often, the lines for a subject then add up to what is owed.
func difference(owed, billed []Line) (lines []Line) {
	type key struct {
		kind          Kind
		invoice, rate string
		Subject
	}
	type sides struct {
		line          Line
		now, was      decimal.Decimal
		wasQuantity   decimal.Decimal
		owed, charged bool
	}
	var order []*sides
	found := map[key]*sides{}
	at := func(line Line) *sides {
		k := key{line.earned(), line.Invoice, line.Rate.String(), line.Subject}
		if found[k] == nil {
			found[k] = &sides{line: line}
			found[k].line.Quantity = decimal.Zero
			order = append(order, found[k])
		}
		return found[k]
	}
	for _, line := range billed {
		s := at(line)
		s.was, s.wasQuantity, s.charged = s.was.Add(line.Amount), s.wasQuantity.Add(line.Quantity), true
	}
	for _, line := range owed {
		s := at(line)
		line.Quantity = line.Quantity.Add(s.line.Quantity)
		s.line, s.now, s.owed = line, s.now.Add(line.Amount), true
	}
	for _, s := range order {
		line := s.line
		line.Quantity, line.Amount = line.Quantity.Sub(s.wasQuantity), s.now.Sub(s.was)
		if !s.owed {
			line.working = []string{"Worked out again, there is no such charge at this rate."}
		}
		if s.charged {
			line.Corrects = line.earned()
			line.working = append(slices.Clone(line.working), fmt.Sprintf("%s is owed and %s was billed, which leaves %s.", words.Dollars(s.now), words.Dollars(s.was), words.Dollars(line.Amount)))
		}
		if !line.Amount.IsZero() {
			lines = append(lines, line)
		}
	}
	return lines
}

// adjust adds an earlier period as it is worked out today, less all that has been billed for it.
func (d *drafter) adjust(r Rework, issued []*Invoice) {
	name := r.Period.String()
	open := func(l *Line) bool { return l.Period == name && (!r.KeepUsage || !fromCalls(l)) }
	var owed []Line
	again := find(r.Drafts, d.Account)
	if again != nil {
		if unpriced := slices.DeleteFunc(slices.Clone(again.Unpriced), func(u Unpriced) bool { return !open(&u.Line) }); len(unpriced) > 0 {
			// The difference would credit whatever has lost its price.
			d.Unpriced = append(d.Unpriced, unpriced...)
			return
		}
		owed = billed([]*Invoice{again}, open)
	}
	was := billed(issued, open)
	for i := range was {
		was[i].Invoice = ""
	}
	lines := difference(owed, was)
	if months := d.tariff.Terms.BackBillingMonths; months > 0 && d.BillDate > r.Period.BillDate().AddMonths(months) && total(lines).IsPositive() {
		d.warnf("nothing is billed for it", "%s more is owed for %s, which is past the back-billing limit of %d months", words.Dollars(total(lines)), name, months)
		return
	}
	if d.folder.Billing.IsLarge(total(lines), total(was)) {
		d.warnf("check that no change meant for later months has reached back", "%s is adjusted by %s, a large change from the %s billed", name, words.Dollars(total(lines)), words.Dollars(total(was)))
	}
	for _, line := range lines {
		if line.Corrects == "" {
			line.working = append(slices.Clone(line.working), "None of it was billed before.")
		}
		if line.Corrects = line.earned(); line.Kind != Tax {
			line.Kind = Adjustment
		}
		if first := named(issued, name); first != nil {
			line.Invoice = first.Number
		}
		if line.Corrects == Usage && again != nil {
			line.working = append(again.explainUsage(&line), line.working...)
		}
		d.Lines = append(d.Lines, line)
		if line.Corrects == Recurring && !slices.ContainsFunc(d.account.Facilities, func(f *carrier.Facility) bool { return f.ID == line.Reference }) {
			d.warnf("if it was disconnected, keep its row and give it an end", "facility %s is gone from facilities.csv, so all that it was billed is credited", line.Reference)
		}
	}
}

// fromCalls reports whether a line could not be worked out without the period's calls.
func fromCalls(l *Line) bool {
	kind := l.earned()
	return kind == Usage || kind == Tax || kind == OneTime && l.Through != 0 || l.Item == carrier.ReroutedTransit
}
