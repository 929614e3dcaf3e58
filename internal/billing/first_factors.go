package billing

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"tollgate.example/tollgate/internal/store"
	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/invoice"
	"tollgate.example/tollgate/pkg/usage"
)

// The first release did not read the columns that narrow a factor, and so applied such a row to all the customer's calls.
// Its months must go on doing so, yet pass over a narrowed row that was entered since. Only its invoices tell the two apart.

const firstEdition = 1

// firstInvoices returns those of the periods that the first release issued. It reads none unless a factor is narrowed.
func (b *Books) firstInvoices(ctx context.Context, runs store.Runs) ([]invoice.Invoice, error) {
	first := slices.DeleteFunc(slices.Clone(runs), func(run store.Run) bool { return run.Edition != firstEdition })
	if len(first) == 0 || !slices.ContainsFunc(b.Folder.Factors, isNarrowed) {
		return nil, nil
	}
	issued, err := b.Store.Invoices(ctx, store.InvoiceFilter{})
	return slices.DeleteFunc(issued, func(inv invoice.Invoice) bool {
		return !slices.ContainsFunc(first, func(run store.Run) bool { return run.Period == inv.Period })
	}), err
}

func isNarrowed(row carrier.Factor) bool { return row.EndOffice != "" || row.TrunkGroup != "" }

// widenFactors returns the folder with a general copy of each narrowed factor that one of the first release's invoices applied.
func widenFactors(folder *carrier.Folder, issued []invoice.Invoice) *carrier.Folder {
	widened := *folder
	widened.Factors = slices.Clone(folder.Factors)
	for _, row := range folder.Factors {
		applied := func(inv invoice.Invoice) bool {
			if !lists(&inv, &row) {
				return false
			}
			general := folder.Factor(row.Customer, row.State, row.Name, inv.Period.First)
			return general == nil || !lists(&inv, general)
		}
		if isNarrowed(row) && slices.ContainsFunc(issued, applied) {
			row.EndOffice, row.Switch, row.TrunkGroup = "", "", ""
			widened.Factors = append(widened.Factors, row)
		}
	}
	return &widened
}

// lists reports whether an invoice has a row among its factors, in the first release's words.
func lists(inv *invoice.Invoice, row *carrier.Factor) bool {
	if inv.Customer != row.Customer || inv.State != row.State || inv.Period.First < row.Effective {
		return false
	}
	return slices.ContainsFunc(inv.Factors, func(f usage.Applied) bool {
		switch {
		case f.Name != string(row.Name):
			return false
		case row.Name == carrier.PVU:
			return strings.HasPrefix(f.Source, fmt.Sprintf("the customer's %s%%,", row.Percent))
		}
		return f.Percent.Equal(row.Percent) && f.Source == "reported by the customer, effective "+row.Effective.String()
	})
}
