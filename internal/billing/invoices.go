package billing

import (
	"context"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"tollgate.example/tollgate/internal/billing/documents"
	"tollgate.example/tollgate/internal/store"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/fault"
	"tollgate.example/tollgate/pkg/invoice"
)

// Invoices returns issued invoices, by period and then by number.
func (b *Books) Invoices(ctx context.Context, filter store.InvoiceFilter) ([]invoice.Invoice, error) {
	if err := b.Store.CatchUp(ctx); err != nil {
		return nil, err
	}
	return b.Store.Invoices(ctx, filter)
}

// NotFound says that no invoice or draft has a name.
type NotFound struct{ error }

// issuedName finds the number in the name of an issued invoice's files.
var issuedName = regexp.MustCompile(`^.+-[A-Za-z]{2}-\d{4}-\d\d-(.+)$`)

// Find returns an invoice by its number, or by the name of its files. A name that ends in a month is
// looked for among the drafts of that month.
func (b *Books) Find(ctx context.Context, name string, drafts func(calendar.Period) ([]invoice.Invoice, error)) (*invoice.Invoice, error) {
	numbers := []string{name}
	if parts := issuedName.FindStringSubmatch(name); parts != nil {
		numbers = append(numbers, parts[1])
	}
	for _, number := range numbers {
		issued, err := b.Invoices(ctx, store.InvoiceFilter{Number: number})
		if err != nil {
			return nil, err
		}
		if len(issued) == 1 {
			return &issued[0], nil
		}
	}
	const example = "ixc-a-WV-2024-03"
	month, err := calendar.ParsePeriod(name[max(len(name)-len("2024-03"), 0):])
	if err != nil {
		return nil, NotFound{fmt.Errorf("no invoice has the number %s; name a draft as its files are named, such as %s", fault.Quote(name), example)}
	}
	drafted, err := drafts(month)
	if err != nil {
		return nil, err
	}
	i := slices.IndexFunc(drafted, func(inv invoice.Invoice) bool { return strings.EqualFold(documents.Name(&inv), name) })
	if i < 0 {
		return nil, NotFound{fmt.Errorf("%s has no draft %s; name one by customer, state and month, such as %s", month, fault.Quote(name), example)}
	}
	return &drafted[i], nil
}

// Standings returns what each account owes at the end of a day, or today for the zero day.
// customer, if not empty, picks one customer's accounts.
func (b *Books) Standings(ctx context.Context, customer string, day calendar.Date) ([]invoice.Standing, error) {
	invoices, err := b.Invoices(ctx, store.InvoiceFilter{Customer: customer})
	if err != nil {
		return nil, err
	}
	if customer != "" && b.Folder.Customer(customer) == nil && invoices == nil {
		return nil, fmt.Errorf("there is no customer %s in customers.csv", fault.Quote(customer))
	}
	if day == 0 {
		if day, err = b.Today(ctx); err != nil {
			return nil, err
		}
	}
	return slices.DeleteFunc(invoice.Standings(b.Folder, invoices, day), func(s invoice.Standing) bool {
		return customer != "" && !strings.EqualFold(s.Customer, customer)
	}), nil
}
