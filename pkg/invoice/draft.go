package invoice

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/fault"
	"tollgate.example/tollgate/pkg/tariff"
	"tollgate.example/tollgate/pkg/usage"
)

// Draft returns the invoices for the periods that start in a month, in order of account. They have
// that period's charges alone; History.Settle adds what follows from earlier invoices. One that is
// Empty is there only for its warnings. With no earlier calls to go by, facilities keep the reported PIU.
func Draft(folder *carrier.Folder, month calendar.Period, statements []usage.Statement) (invoices []Invoice) {
	return DraftWith(folder, month, statements, Before{})
}

// Before is what a month's facilities take from the months before it.
type Before struct {
	// Calls are those of the quarters that QuartersNeeded names.
	Calls usage.Measured
	// Reading is the folder as read for last month, which billed this one in advance. If nil, it is this month's.
	Reading *carrier.Folder
}

// QuartersNeeded returns the calendar quarters whose calls a month's invoices develop a PIU from, in order.
func QuartersNeeded(folder *carrier.Folder, month calendar.Period) []calendar.Period {
	needed := map[calendar.Period]bool{}
	for _, a := range folder.Accounts {
		d := newDrafter(folder, blank(folder, month, usage.Account{Customer: a.Customer, State: a.State}))
		d.developed = func(_ usage.Account, quarter calendar.Period) (usage.Applied, bool) {
			needed[quarter] = true
			return usage.Applied{}, false
		}
		d.addFacilities()
		d.addCharges()
		d.addOutages()
	}
	return slices.SortedFunc(maps.Keys(needed), func(a, b calendar.Period) int { return cmp.Compare(a.First, b.First) })
}

// DraftWith is Draft for a month that others came before.
func DraftWith(folder *carrier.Folder, month calendar.Period, statements []usage.Statement, before Before) (invoices []Invoice) {
	byAccount := map[usage.Account]*usage.Statement{}
	for _, a := range folder.Accounts {
		byAccount[usage.Account{Customer: a.Customer, State: a.State}] = nil
	}
	for i := range statements {
		byAccount[statements[i].Account] = &statements[i]
	}
	for _, account := range slices.SortedFunc(maps.Keys(byAccount), usage.Account.Compare) {
		d := newDrafter(folder, blank(folder, month, account))
		d.developed, d.lastMonth = before.Calls.PIU, cmp.Or(before.Reading, folder)
		if statement := byAccount[account]; statement != nil {
			d.addUsage(*statement)
		}
		d.addFacilities()
		d.addCharges()
		d.addOptions()
		d.addOutages()
		d.addPaymentCharges()
		d.addTaxes()
		d.warnOfCaps()
		d.warnOfBorrowedFactors()
		d.warnOfLateFactors()
		if d.finish(); !d.Empty() || len(d.Warnings) > 0 {
			invoices = append(invoices, *d.Invoice)
		}
	}
	return invoices
}

// blank returns an invoice with its face filled in, and no lines.
func blank(folder *carrier.Folder, month calendar.Period, account usage.Account) *Invoice {
	period := folder.Period(month, account.Customer)
	customer, t := folder.Customer(account.Customer).AsOf(period.Last), folder.StateTariffs[account.State].On(period.First)
	return &Invoice{
		Account: account, BAN: cmp.Or(folder.Account(account.Customer, account.State).BAN, account.Customer+"-"+account.State),
		Period: period, BillDate: period.BillDate(), DueDate: t.DueDate(period.BillDate()),
		From:      Party{Name: folder.Company.Name, OCN: folder.Company.OCN, Address: folder.Billing.RemitTo, Contact: folder.Billing.Contact},
		To:        Party{Name: customer.Name, OCN: customer.OCN, ACNA: customer.ACNA, CICs: customer.CICs, Address: customer.Address},
		Terms:     terms(t, period.BillDate()),
		Statement: usage.Statement{Account: account},
	}
}

func terms(t *tariff.Tariff, billDate calendar.Date) (terms []string) {
	if fee := t.Terms.LateFee; fee != nil {
		var how string
		switch fee.Per {
		case tariff.LateMonthly:
			how = " for each month or part of one"
		case tariff.LateDaily:
			how = " a month, by the day"
		}
		terms = append(terms, fmt.Sprintf("What is not received by the due date bears a late fee of %s%%%s (%s).", fee.Percent, how, cite(t.ID, fee.Section)))
	}
	if days := t.Terms.DisputeDays; days > 0 {
		terms = append(terms, "A dispute of these charges must be opened by "+(billDate+calendar.Date(days)).Time().Format("January 2, 2006")+".")
	}
	return terms
}

// A drafter adds lines to one invoice.
type drafter struct {
	*Invoice
	folder  *carrier.Folder
	account *carrier.Account
	// tariff is the state's, with the terms of the period's first day.
	tariff *tariff.Tariff
	// developed gives the PIU of a quarter's calls.
	developed func(usage.Account, calendar.Period) (usage.Applied, bool)
	// lastMonth is the folder as it was read for the invoice before.
	lastMonth *carrier.Folder
}

func newDrafter(folder *carrier.Folder, inv *Invoice) *drafter {
	return &drafter{
		Invoice: inv, folder: folder, account: folder.Account(inv.Customer, inv.State),
		tariff:    folder.StateTariffs[inv.State].On(inv.Period.First),
		developed: usage.Measured{}.PIU, lastMonth: folder,
	}
}

// add puts lines earned in this period on the invoice, but none that come to nothing.
func (d *drafter) add(lines ...Line) {
	for _, line := range lines {
		if line.Period = d.Period.String(); !line.Amount.IsZero() {
			d.Lines = append(d.Lines, line)
		}
	}
}

// addPriced is add for lines that may have failed to be priced. what describes them if so.
func (d *drafter) addPriced(what Line, lines []Line, err error) {
	d.add(lines...)
	if what.Period = d.Period.String(); err != nil {
		d.Unpriced = append(d.Unpriced, Unpriced{what, err.Error()})
	}
}

func (d *drafter) warn(f fault.Fault) {
	if !slices.Contains(d.Warnings, f) {
		d.Warnings.Add(f)
	}
}

// warnf is warn for a doubt about the account that no one row is the cause of.
func (d *drafter) warnf(fix, format string, args ...any) {
	d.warn(fault.Fault{File: d.Customer + " in " + d.State, Problem: fmt.Sprintf(format, args...), Fix: fix})
}

func (d *drafter) finish() {
	d.close()
	d.Tariffs = map[string]string{d.tariff.ID: d.tariff.Name}
	for i := range d.Lines {
		for id := range strings.SplitSeq(d.Lines[i].Tariff, "; ") {
			if t := d.folder.Tariffs[id]; t != nil {
				d.Tariffs[id] = t.Name
			}
		}
	}
}

func (d *drafter) addUsage(s usage.Statement) {
	d.Statement, d.Minutes, d.Factors = s, s.Minutes, s.Factors
	for _, u := range s.Lines {
		line := d.usageLine(u.Item)
		line.Quantity, line.Rate, line.Amount, line.Tariff, line.Section = u.Quantity, u.Rate, u.Amount, u.Tariff, u.Section
		line.USOC = strings.Join(u.USOCs, "; ")
		line.Description = describeElement(u) + usocNote(line.USOC)
		if c := u.Doubted; c != nil {
			d.warnOfDoubt(c.Tariff, string(c.Element), c.Rate, c.Doubt)
		}
		if u.Element.ByMile() {
			line.Miles, line.Percent = strconv.FormatInt(u.Link.Miles, 10), u.Link.BillingPercent
		}
		// A line of less than half a cent stays, so that the invoice shows every minute.
		d.Lines = append(d.Lines, line)
	}
	for _, u := range s.Unpriced {
		line := d.usageLine(u.Item)
		line.Quantity, line.Unit = u.Quantity, u.Unit
		d.Unpriced = append(d.Unpriced, Unpriced{line, u.Cause})
	}
}

// describeElement names a usage line's element, with its unit if the tariff declares it.
func describeElement(u usage.Line) string {
	switch u.Own.Per {
	case "":
		return Title(u.Element)
	case tariff.MinuteUnit:
		return u.Own.Name
	case tariff.TerminationUnit:
		return u.Own.Name + ", per minute and termination"
	}
	return u.Own.Name + ", per " + string(u.Own.Per)
}

func usocNote(usoc string) string {
	if usoc == "" {
		return ""
	}
	return " (USOC " + usoc + ")"
}

func (d *drafter) usageLine(item usage.Item) Line {
	return Line{Kind: Usage, Period: d.Period.String(), Description: cmp.Or(Title(item.Element), "Minutes"), Subject: Subject{
		Item: string(item.Element), Office: item.EndOffice, Service: item.Service, Direction: item.Direction,
		TollFree: item.TollFree, Jurisdiction: item.Jurisdiction,
	}}
}
