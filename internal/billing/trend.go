package billing

import (
	"context"
	"slices"
	"sync"

	"github.com/shopspring/decimal"

	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/invoice"
)

// RevenueKinds are the kinds of line that are the company's own. Tax is not.
var RevenueKinds = []invoice.Kind{invoice.Usage, invoice.Recurring, invoice.OneTime, invoice.LateFee, invoice.Adjustment, invoice.Credit}

// Revenue is what was billed, by kind of line. Credits are negative.
type Revenue map[invoice.Kind]decimal.Decimal

// Total adds up the kinds.
func (r Revenue) Total() (total decimal.Decimal) {
	for _, amount := range r {
		total = total.Add(amount)
	}
	return total
}

// A MonthRevenue is what is on a month's invoices: the issued ones that stand, and drafts for the other accounts.
type MonthRevenue struct {
	Month      calendar.Period
	All        Revenue
	ByCustomer map[string]Revenue
	// Issued and Drafts count the invoices behind it.
	Issued, Drafts int
	// Unpriced says that a draft has something with no price, which is left out.
	Unpriced bool
	// Uncarried is why adjustments and late fees are left out, if they could not be worked out.
	Uncarried error
}

func revenueOf(month calendar.Period, invoices []invoice.Invoice) MonthRevenue {
	m := MonthRevenue{Month: month, All: Revenue{}, ByCustomer: map[string]Revenue{}}
	for i := range invoices {
		inv := &invoices[i]
		switch {
		case inv.Voids != "" || inv.VoidedBy != "":
			continue
		case inv.Number == "":
			m.Drafts++
		default:
			m.Issued++
		}
		m.Unpriced = m.Unpriced || len(inv.Unpriced) > 0
		if m.ByCustomer[inv.Customer] == nil {
			m.ByCustomer[inv.Customer] = Revenue{}
		}
		for _, kind := range RevenueKinds {
			amount := inv.Sum(kind)
			m.All[kind] = m.All[kind].Add(amount)
			m.ByCustomer[inv.Customer][kind] = m.ByCustomer[inv.Customer][kind].Add(amount)
		}
	}
	return m
}

// A Drafter gives a page's drafts, so that a page which also shows them works them out once.
type Drafter interface {
	Running(month calendar.Period) (*Running, error)
	Carried(month calendar.Period) (*Draft, error)
}

// A TrendCache keeps the revenue of months that are not issued, for as long as their calls stay as they are.
type TrendCache struct{ months sync.Map }

type drafted struct {
	folder  *carrier.Folder
	stamp   uint64
	runs    int
	revenue MonthRevenue
}

// Trend returns the revenue of the twelve months that end with one. It reads no call.
func (b *Books) Trend(ctx context.Context, last calendar.Period, a *Archive, drafter Drafter, cache *TrendCache) ([]MonthRevenue, error) {
	days, err := b.Store.DaysWithCalls(ctx, b.Folder.Company.Zone)
	if err != nil {
		return nil, err
	}
	var trend []MonthRevenue
	for back := 11; back >= 0; back-- {
		month := last.Add(-back)
		// A facility would have a draft in every month since it was installed, long before billing began here.
		billed := slices.ContainsFunc(days, b.Folder.Period(month, "").Contains)
		if len(a.Runs) > 0 {
			billed = month.First >= monthOf(a.Runs[0].Period).First
		}
		if a.Closed(b.Folder, month) || !billed && month != last {
			trend = append(trend, revenueOf(month, a.Issued(month)))
			continue
		}
		revenue, err := b.openRevenue(ctx, month, a, drafter, cache)
		if err != nil {
			return nil, err
		}
		trend = append(trend, revenue)
	}
	return trend, nil
}

func (b *Books) openRevenue(ctx context.Context, month calendar.Period, a *Archive, drafter Drafter, cache *TrendCache) (MonthRevenue, error) {
	_, end := b.Folder.Days(month).Bounds(b.Folder.Company.Zone)
	stamp, err := b.Store.Stamp(ctx, end)
	if err != nil {
		return MonthRevenue{}, err
	}
	if kept, ok := cache.months.Load(month); ok {
		if kept := kept.(drafted); kept.folder == b.Folder && kept.stamp == stamp && kept.runs == len(a.Runs) {
			return kept.revenue, nil
		}
	}
	running, err := drafter.Running(month)
	if err != nil {
		return MonthRevenue{}, err
	}
	drafts := running.Invoices
	var uncarried error
	// Each later month's drafts show the same adjustments and late fees, until the first to be issued takes them.
	if next, begun := a.Next(b.Folder); begun && month.First <= next.First {
		var carried *Draft
		if carried, uncarried = drafter.Carried(month); uncarried == nil {
			drafts = carried.Invoices
		}
	}
	revenue := revenueOf(month, append(a.Issued(month), a.Unissued(drafts)...))
	revenue.Uncarried = uncarried
	if uncarried == nil {
		cache.months.Store(month, drafted{b.Folder, stamp, len(a.Runs), revenue})
	}
	return revenue, ctx.Err()
}
