package export

import (
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/shopspring/decimal"

	"tollgate.example/tollgate/internal/terminal"
	"tollgate.example/tollgate/pkg/invoice"
)

// report prints the totals per customer, the count in each state, and what needs attention.
// dir is where the draft was written.
func (d draft) report(w io.Writer, dir string) {
	days := d.books.Folder.Days(d.Period)
	fmt.Fprintf(w, "%s, %s to %s\n\n", d.books.Folder.Company.Name, days.First, days.Last)
	if len(d.Invoices) == 0 {
		fmt.Fprintln(w, "Nobody owes anything for this period.")
	} else {
		_ = d.totals().WriteText(w) // the files are what counts
	}

	s := d.Summary
	fmt.Fprintln(w)
	count := func(state string, n int64, file string) {
		fmt.Fprintf(w, "%-13s %11d", state, n)
		if n > 0 && file != "" {
			fmt.Fprintf(w, "  see %s", filepath.Join(dir, file))
		}
		fmt.Fprintln(w)
	}
	count("billed", s.Billed, "")
	count("not_billable", s.NotBillable, "")
	count("held", s.Held, "held.csv")
	count("other_period", s.OtherPeriod, "")
	count("duplicate", s.Duplicate, "")
	count("rejected", s.Rejected, "rejected.csv")
	count("read", s.Read, "")
	if s.OpenRejects < s.Rejected {
		fmt.Fprintf(w, "\nRejected records that are still open and could belong to this period: %d.\n", s.OpenRejects)
	}
	d.reportUnidentified(w, dir)
	if d.Unpriced() {
		fmt.Fprintf(w, "\nSome usage or other charge is unpriced, so the invoices cannot be issued: see %s\n", filepath.Join(dir, "unpriced.csv"))
	}
	if s.OtherPeriod > 0 && s.Billed+s.NotBillable+s.Held == 0 {
		fmt.Fprintf(w, "\nNo call was seized in %s. Is that the right period?\n", d.Period)
	}
}

func (d draft) totals() terminal.Table {
	table := terminal.Table{{"Customer", "Name", "State", "Minutes", "Amount", ""}}
	total := decimal.Zero
	for _, inv := range d.Invoices {
		var minutes int64
		for _, m := range inv.Statement.Minutes {
			minutes += m.Minutes
		}
		note := ""
		if len(inv.Unpriced) > 0 {
			note = "and more that is unpriced"
		} else if adjusted := inv.Sum(invoice.Adjustment); !adjusted.IsZero() {
			note = "with adjustments of " + adjusted.StringFixed(2)
		}
		name := strings.Join(strings.Fields(inv.To.Name), " ")
		table = append(table, []string{inv.Customer, name, inv.State, whole(minutes), inv.Total.StringFixed(2), note})
		total = total.Add(inv.Total)
	}
	return append(table, []string{"Total", "", "", "", total.StringFixed(2), ""})
}
