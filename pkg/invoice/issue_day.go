package invoice

import (
	"slices"

	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/carrier"
)

// promptDays is how long after its bill date an invoice may be issued, and still count from that date.
const promptDays = 5

// CountsFrom returns the day from which the due date and the dispute window run: the bill date, or
// the day of issue if that was much later. A customer cannot be late with a bill that was never sent.
func (inv *Invoice) CountsFrom() calendar.Date {
	if inv.IssuedOn > inv.BillDate+promptDays {
		return inv.IssuedOn
	}
	return inv.BillDate
}

// Date gives one of the invoices that Settle returned its day of issue, and what follows from that day.
func (h *History) Date(folder *carrier.Folder, inv *Invoice, day calendar.Date) {
	d := newDrafter(folder, inv)
	d.IssuedOn = day
	d.DueDate = d.tariff.DueDate(d.CountsFrom())
	drafted, dated := terms(d.tariff, d.BillDate), terms(d.tariff, d.CountsFrom())
	d.Terms = slices.Clone(d.Terms)
	for i, term := range d.Terms {
		if at := slices.Index(drafted, term); at >= 0 {
			d.Terms[i] = dated[at]
		}
	}
	if d.Replaces != nil {
		all := byAccount(h.Issued)[d.Account]
		d.addBalance(all)
		d.warnOfLateIncrease(all)
	}
}
