package billing

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/shopspring/decimal"

	"tollgate.example/tollgate/internal/billing/corrections"
	"tollgate.example/tollgate/internal/files/words"
	"tollgate.example/tollgate/internal/store"
	"tollgate.example/tollgate/internal/terminal"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/fault"
	"tollgate.example/tollgate/pkg/invoice"
	"tollgate.example/tollgate/pkg/usage"
)

// A Cause is the part of a proposal that a difference comes from.
type Cause string

// The causes, in the order that they are applied. Each difference is what its cause adds to those before it.
const (
	// Rates are the tariffs' usage rates and pricing rules, and contracts for usage.
	Rates Cause = "rates"
	// Factors are all else that turns a month's calls into lines: factors, blocking notices and bill days.
	Factors Cause = "factors"
	// Network is calls that change class: offices, customers, trunk groups, peers and numbering.
	Network Cause = "network"
	// Scaling is Proposal.Percent.
	Scaling Cause = "scaling"
	// OtherCharges are the lines that are not usage, such as facilities and taxes.
	OtherCharges Cause = "other_charges"
)

// A Proposal is a change to be costed.
type Proposal struct {
	// Folder is the carrier folder as it would be, or nil for the same one.
	Folder *carrier.Folder
	// Percent is added to each usage rate. Jurisdiction and Element, if not empty, narrow that to some rates.
	Percent      decimal.Decimal
	Jurisdiction string
	Element      string
}

// A Difference is what one cause does to one element of one account.
type Difference struct {
	usage.Account
	Element       string
	Cause         Cause
	Before, After decimal.Decimal
}

// A Comparison is a month's own charges under the carrier folder, and under a proposal.
type Comparison struct {
	Differences   []Difference
	Now, Proposed decimal.Decimal
	// Warnings say what either total leaves out.
	Warnings fault.List
}

// Compare bills a month's stored calls as things are and as proposed. It changes no call and no invoice.
func (b *Books) Compare(ctx context.Context, month calendar.Period, p Proposal) (*Comparison, error) {
	now, then := b.Folder, cmp.Or(p.Folder, b.Folder)
	if err := p.Check(then); err != nil {
		return nil, err
	}
	absent, err := b.Await(ctx)
	if err != nil {
		return nil, err
	}
	reckonNow, reckonThen, err := b.reckonBoth(ctx, month, then)
	if err != nil {
		return nil, err
	}
	asIs, err := reckonNow.month(ctx, month)
	if err != nil {
		return nil, err
	}
	// Calls that the proposal cannot bill as they are classified now keep their prices until the network's step.
	kept, gone := partition(asIs.sums, func(sum store.CardSum) bool { return canBill(then, sum.Card) })
	repriced, err := reckonThen.bill(ctx, month, kept)
	if err != nil {
		return nil, err
	}
	// A changed bill day brings other days into the month.
	shifted, err := reckonNow.sums(ctx, then.Days(month))
	if err != nil {
		return nil, err
	}
	refactored, err := reckonThen.bill(ctx, month, billable(then, shifted))
	if err != nil {
		return nil, err
	}
	reclassified, err := reckonThen.month(ctx, month)
	if err != nil {
		return nil, err
	}
	reckonThen.alter = p.scale
	proposed, err := reckonThen.month(ctx, month)
	if err != nil {
		return nil, err
	}

	c := &Comparison{Warnings: absent.Warnings()}
	amounts := usageAmounts(asIs.statements)
	step := func(cause Cause, statements ...[]usage.Statement) {
		next := usageAmounts(slices.Concat(statements...))
		c.note(cause, amounts, next)
		amounts = next
	}
	underNow := func(sums []store.CardSum) []usage.Statement {
		return statementsFrom(reckonNow.pricer(reckonNow.edition(now.Period(month, ""))).folder, month, sums)
	}
	step(Rates, underNow(repriced.sums), underNow(gone))
	step(Factors, refactored.statements, underNow(gone))
	step(Network, reclassified.statements)
	step(Scaling, proposed.statements)
	c.note(OtherCharges, otherAmounts(asIs.invoices), otherAmounts(proposed.invoices))

	c.Now = c.total("as things are", asIs.invoices)
	c.Proposed = c.total("as proposed", proposed.invoices)
	if before, after := heldCalls(asIs.sums), heldCalls(proposed.sums); after > before {
		c.Warnings.Add(fault.Fault{
			Problem: fmt.Sprintf("the proposal would hold %s, where %d are held now", words.Plural(after, "call"), before),
			Fix:     "check that it has a row for each trunk group and customer on each day of the month",
		})
	}
	slices.SortStableFunc(c.Differences, func(a, b Difference) int {
		return cmp.Or(a.Compare(b.Account), cmp.Compare(a.Element, b.Element))
	})
	return c, nil
}

// reckonBoth returns reckoners for the folder and a proposed one. They see the very same calls.
func (b *Books) reckonBoth(ctx context.Context, month calendar.Period, proposed *carrier.Folder) (now, then *reckoner, err error) {
	zone := b.Folder.Company.Zone
	if other := proposed.Company.Zone; other.String() != zone.String() {
		return nil, nil, fmt.Errorf("the proposed folder's time zone is %s, so its months hold other calls; give both folders the same one", other)
	}
	start, end := b.Folder.Days(month).Bounds(zone)
	expired, err := b.Store.HasExpired(ctx, start, end)
	if err != nil {
		return nil, nil, err
	}
	if expired {
		return nil, nil, Refused{{Problem: "retention has deleted calls of " + month.String(), Fix: "compare a later month"}}
	}
	restated := map[calendar.Period][][]store.CardSum{}
	side := func(i int) sumSource {
		return func(ctx context.Context, days calendar.Period) ([]store.CardSum, error) {
			if restated[days] == nil {
				both, err := corrections.Restate(ctx, b.Store, days, b.Folder, proposed)
				if err != nil {
					return nil, err
				}
				restated[days] = both
			}
			return restated[days][i], nil
		}
	}
	if now, err = b.reckoner(ctx, side(0)); err != nil {
		return nil, nil, err
	}
	return now, newReckoner(b.Store, proposed, now.runs, now.first, side(1)), nil
}

func partition[T any](list []T, wanted func(T) bool) (yes, no []T) {
	for _, item := range list {
		if wanted(item) {
			yes = append(yes, item)
		} else {
			no = append(no, item)
		}
	}
	return yes, no
}

func heldCalls(sums []store.CardSum) int64 {
	var s Summary
	for _, sum := range sums {
		s.add(sum)
	}
	return s.Held
}

type accountElement struct {
	usage.Account
	element string
}

type amountsByElement map[accountElement]decimal.Decimal

func (a amountsByElement) add(account usage.Account, element string, amount decimal.Decimal) {
	key := accountElement{account, element}
	a[key] = a[key].Add(amount)
}

func (a amountsByElement) plus(more amountsByElement) amountsByElement {
	for key, amount := range more {
		a.add(key.Account, key.element, amount)
	}
	return a
}

func usageAmounts(statements []usage.Statement) amountsByElement {
	amounts := amountsByElement{}
	for _, statement := range statements {
		for _, line := range statement.Lines {
			amounts.add(statement.Account, string(line.Element), line.Amount)
		}
	}
	return amounts
}

func otherAmounts(invoices []invoice.Invoice) amountsByElement {
	amounts := amountsByElement{}
	for _, inv := range invoices {
		for _, line := range inv.Lines {
			if line.Kind != invoice.Usage {
				amounts.add(inv.Account, line.Item, line.Amount)
			}
		}
	}
	return amounts
}

func (c *Comparison) note(cause Cause, before, after amountsByElement) {
	for key := range maps.Clone(before).plus(after) {
		if !before[key].Equal(after[key]) {
			c.Differences = append(c.Differences, Difference{key.Account, key.element, cause, before[key], after[key]})
		}
	}
}

func (c *Comparison) total(side string, invoices []invoice.Invoice) (total decimal.Decimal) {
	for _, inv := range invoices {
		total = total.Add(inv.Total)
		for _, u := range inv.Unpriced {
			c.Warnings = addNew(c.Warnings, fault.Fault{Problem: fmt.Sprintf("%s, %s in %s has charges that are unpriced and left out: %s", side, inv.Customer, inv.State, u.Cause)})
		}
	}
	return total
}

// Table lists the differences, one a row.
func (c *Comparison) Table() terminal.Table {
	table := terminal.Table{{"customer", "state", "element", "cause", "before", "after", "difference"}}
	for _, d := range c.Differences {
		table = append(table, []string{
			d.Customer, d.State, d.Element, string(d.Cause), d.Before.StringFixed(2), d.After.StringFixed(2), d.After.Sub(d.Before).StringFixed(2),
		})
	}
	return table
}
