package billing

import (
	"context"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"tollgate.example/tollgate/internal/billing/documents"
	"tollgate.example/tollgate/internal/billing/journal"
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
	issued, err := b.findIssued(ctx, name)
	if err != nil || issued != nil {
		return issued, err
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

// findIssued returns nil if no issued invoice has a number, or files of that name.
func (b *Books) findIssued(ctx context.Context, name string) (*invoice.Invoice, error) {
	if name == "" {
		return nil, nil
	}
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
	return nil, nil
}

// Documents returns an issued invoice's files by extension, as they were first written.
func (b *Books) Documents(ctx context.Context, inv *invoice.Invoice) (map[string][]byte, error) {
	files, err := b.Store.InvoiceFiles(ctx, inv.Number)
	if err != nil {
		return nil, err
	}
	return files, documents.AddWorkbook(files, inv)
}

// Standings returns what each account owes at the end of a day, or today for the zero day.
// customer, if not empty, picks one customer's accounts.
func (b *Books) Standings(ctx context.Context, customer string, day calendar.Date) ([]invoice.Standing, error) {
	invoices, err := b.Invoices(ctx, store.InvoiceFilter{Customer: customer})
	if err != nil {
		return nil, err
	}
	return b.standingsOf(ctx, invoices, customer, day)
}

func (b *Books) standingsOf(ctx context.Context, invoices []invoice.Invoice, customer string, day calendar.Date) ([]invoice.Standing, error) {
	day, err := b.reportDay(ctx, invoices, customer, day)
	if err != nil {
		return nil, err
	}
	return slices.DeleteFunc(invoice.Standings(b.Folder, invoices, day), func(s invoice.Standing) bool {
		return customer != "" && !strings.EqualFold(s.Customer, customer)
	}), nil
}

// reportDay returns the day that a report is for, having checked that its customer is known.
func (b *Books) reportDay(ctx context.Context, invoices []invoice.Invoice, customer string, day calendar.Date) (calendar.Date, error) {
	billed := slices.ContainsFunc(invoices, func(inv invoice.Invoice) bool { return strings.EqualFold(inv.Customer, customer) })
	if customer != "" && b.Folder.Customer(customer) == nil && !billed {
		return 0, NotFound{fmt.Errorf("there is no customer %s in customers.csv", fault.Quote(customer))}
	}
	if day == 0 {
		return b.Today(ctx)
	}
	return day, nil
}

// A JournalFilter picks entries of the journal. Each empty field picks any.
type JournalFilter struct {
	Customer string
	// Month picks those dated in it, and AsOf those up to the end of a day. None is after today, unless AsOf is.
	Month calendar.Period
	AsOf  calendar.Date
}

// Journal returns the general ledger's entries for the issued invoices, and the payments as they are now.
func (b *Books) Journal(ctx context.Context, filter JournalFilter) (journal.Journal, error) {
	invoices, err := b.Invoices(ctx, store.InvoiceFilter{})
	if err != nil {
		return nil, err
	}
	day, err := b.reportDay(ctx, invoices, filter.Customer, filter.AsOf)
	if err != nil {
		return nil, err
	}
	return slices.DeleteFunc(journal.Of(b.Folder, invoices, day), func(e journal.Entry) bool {
		otherCustomer := filter.Customer != "" && !strings.EqualFold(e.Customer, filter.Customer)
		otherMonth := filter.Month.First != 0 && !filter.Month.Contains(e.Date)
		return otherCustomer || otherMonth
	}), nil
}
