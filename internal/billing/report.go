package billing

import (
	"fmt"
	"io"
	"path/filepath"
	"strings"
	"text/tabwriter"

	"github.com/shopspring/decimal"

	"tollgate.example/tollgate/pkg/invoice"
)

// Report prints the totals per customer, the count in each state, and what needs attention.
// dir is where the draft was written.
func (d *Draft) Report(w io.Writer, dir string, invoices []string) {
	days := d.folder.Days(d.Period)
	fmt.Fprintf(w, "%s, %s to %s\n\n", d.folder.Company.Name, days.First, days.Last)
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	if len(d.Invoices) == 0 {
		fmt.Fprintln(table, "Nobody owes anything for this period.")
	} else {
		fmt.Fprintf(table, "Customer\tName\tState\t%12s\t%14s\n", "Minutes", "Amount")
	}
	total := decimal.Zero
	for _, inv := range d.Invoices {
		var minutes int64
		for _, m := range inv.Statement.Minutes {
			minutes += m.Minutes
		}
		note := ""
		if len(inv.Unpriced) > 0 {
			note = "  and more that is unpriced"
		} else if adjusted := inv.Sum(invoice.Adjustment); !adjusted.IsZero() {
			note = "  with adjustments of " + adjusted.StringFixed(2)
		}
		name := strings.Join(strings.Fields(d.folder.Customer(inv.Customer).Name), " ")
		fmt.Fprintf(table, "%s\t%s\t%s\t%12d\t%14s%s\n", inv.Customer, name, inv.State, minutes, inv.Total.StringFixed(2), note)
		total = total.Add(inv.Total)
	}
	if len(d.Invoices) > 0 {
		fmt.Fprintf(table, "Total\t\t\t%12s\t%14s\n", "", total.StringFixed(2))
	}
	_ = table.Flush() // the files are what counts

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
	if d.Unpriced() {
		fmt.Fprintf(w, "\nSome usage or other charge is unpriced, so the invoices cannot be issued: see %s\n", filepath.Join(dir, "unpriced.csv"))
	}
	if s.OtherPeriod > 0 && s.Billed+s.NotBillable+s.Held == 0 {
		fmt.Fprintf(w, "\nNo call was seized in %s. Is that the right period?\n", d.Period)
	}
	if len(invoices) > 0 {
		fmt.Fprintf(w, "\nInvoices, each also as PDF, CSV and JSON:\n  %s\n", strings.Join(invoices, "\n  "))
	}
}
