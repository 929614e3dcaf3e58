package billing

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/shopspring/decimal"

	"tollgate.example/tollgate/internal/files/words"
	"tollgate.example/tollgate/internal/terminal"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/invoice"
	"tollgate.example/tollgate/pkg/tariff"
)

// A DiscontinuanceOrder asks for a notice that service will be discontinued for non-payment.
type DiscontinuanceOrder struct {
	Customer string
	// State is needed only if the customer is late in several.
	State string
	// Day is the notice's date, or zero for today.
	Day calendar.Date
	// Days is the notice to give, or zero for the tariff's.
	Days int
}

// A Discontinuance is that notice.
type Discontinuance struct {
	Letter string
	// Also says what else the tariff asks of the company.
	Also string
}

// Discontinuance writes the notice from the account's aged balance. It records nothing.
func (b *Books) Discontinuance(ctx context.Context, order DiscontinuanceOrder) (notice Discontinuance, err error) {
	if order.Day == 0 {
		if order.Day, err = b.Today(ctx); err != nil {
			return notice, err
		}
	}
	standings, err := b.Standings(ctx, order.Customer, order.Day)
	if err != nil {
		return notice, err
	}
	return order.write(b.Folder, standings)
}

// overdue returns an account's late invoices, each less what is in dispute.
func overdue(s invoice.Standing) (items []invoice.OpenItem) {
	for _, item := range s.Open {
		item.Unpaid = item.Unpaid.Sub(item.Disputed)
		if item.DaysLate > 0 && item.Unpaid.IsPositive() {
			items = append(items, item)
		}
	}
	return items
}

func (o DiscontinuanceOrder) write(folder *carrier.Folder, standings []invoice.Standing) (Discontinuance, error) {
	late := slices.DeleteFunc(slices.Clone(standings), func(s invoice.Standing) bool {
		return overdue(s) == nil || o.State != "" && !strings.EqualFold(s.State, o.State)
	})
	switch {
	case len(late) == 0:
		return Discontinuance{}, fmt.Errorf("%s has nothing that is past due and not in dispute on %s; see 'tollgate accounts open'",
			strings.TrimSuffix(o.Customer+" in "+strings.ToUpper(o.State), " in "), o.Day)
	case len(late) > 1:
		return Discontinuance{}, fmt.Errorf("%s is late in %d states, and each has its own tariff; name one, such as --state %s",
			o.Customer, len(late), late[0].State)
	}
	account := late[0]
	if folder.StateTariffs[account.State] == nil || folder.Customer(account.Customer) == nil {
		return Discontinuance{}, fmt.Errorf("the carrier folder no longer has %s, or a tariff for %s; put it back", account.Customer, account.State)
	}
	t := folder.StateTariffs[account.State].On(o.Day)
	rule := cmp.Or(t.Terms.Discontinuance, new(tariff.Discontinuance))
	o.Days = cmp.Or(o.Days, rule.NoticeDays)
	switch {
	case o.Days == 0:
		problem := t.ID + " does not say how many days' notice is due; give them with --days. " + rule.Also
		return Discontinuance{}, errors.New(strings.TrimSpace(problem))
	case o.Days < rule.NoticeDays:
		return Discontinuance{}, fmt.Errorf("%s asks for at least %s of notice; give that many, or leave --days out",
			t.ID, words.Plural(int64(rule.NoticeDays), "day"))
	}
	letter, err := o.letter(folder, t, rule, account)
	return Discontinuance{Letter: letter, Also: rule.Also}, err
}

func (o DiscontinuanceOrder) letter(folder *carrier.Folder, t *tariff.Tariff, rule *tariff.Discontinuance, s invoice.Standing) (string, error) {
	var out strings.Builder
	long := func(day calendar.Date) string { return day.Time().Format("January 2, 2006") }
	field := func(label string, lines ...string) {
		for _, line := range lines {
			fmt.Fprintf(&out, "%-9s %s\n", label, terminal.Harmless(line))
			label = ""
		}
	}
	customer, authority := folder.Customer(s.Customer).AsOf(o.Day), t.Name
	if rule.Section != "" {
		authority += ", section " + rule.Section
	}
	out.WriteString("NOTICE OF DISCONTINUANCE FOR NON-PAYMENT\n\n")
	field("Date:", long(o.Day))
	field("From:", folder.Company.Name)
	field("To:", append([]string{customer.Name}, customer.Address...)...)
	field("Account:", cmp.Or(folder.Account(s.Customer, s.State).BAN, s.Customer+"-"+s.State))
	field("Tariff:", authority)

	out.WriteString("\nThese amounts are past due, and are not in dispute.\n\n")
	var sum decimal.Decimal
	table := terminal.Table{{"invoice", "due", "days late", "unpaid"}}
	for _, item := range overdue(s) {
		table = append(table, []string{item.Invoice, item.DueDate.String(), strconv.Itoa(item.DaysLate), item.Unpaid.StringFixed(2)})
		sum = sum.Add(item.Unpaid)
	}
	if err := table.WriteText(&out); err != nil {
		return "", err
	}
	fmt.Fprintf(&out, "\nThis is %s of written notice. Unless we receive %s by %s,\n"+
		"we may discontinue or suspend your service in %s after that day.\n",
		words.Plural(int64(o.Days), "day"), words.Dollars(sum), long(o.Day+calendar.Date(o.Days)), s.State)
	if percent := rule.PresentValuePercent; percent.Valid {
		fmt.Fprintf(&out, "The charges for the rest of any term may then fall due at once,\ndiscounted to present value at %s%%.\n", percent.Decimal)
	}
	if len(folder.Billing.RemitTo)+len(folder.Billing.Contact) > 0 {
		out.WriteString("\n")
	}
	field("Pay to:", folder.Billing.RemitTo...)
	field("Contact:", folder.Billing.Contact...)
	return out.String(), nil
}
