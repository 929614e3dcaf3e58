package invoice

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"

	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/fault"
	"tollgate.example/tollgate/pkg/tariff"
	"tollgate.example/tollgate/pkg/usage"
)

// Draft returns the invoices for the periods that start in a month, in order of account. They have
// that period's charges alone; History.Settle adds what follows from earlier invoices. One that is
// Empty is there only for its warnings.
func Draft(folder *carrier.Folder, month calendar.Period, statements []usage.Statement) (invoices []Invoice) {
	byAccount := map[usage.Account]*usage.Statement{}
	for _, a := range folder.Accounts {
		byAccount[usage.Account{Customer: a.Customer, State: a.State}] = nil
	}
	for i := range statements {
		byAccount[statements[i].Account] = &statements[i]
	}
	for _, account := range slices.SortedFunc(maps.Keys(byAccount), usage.Account.Compare) {
		d := newDrafter(folder, blank(folder, month, account))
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
		d.warnOfLateFactors()
		if d.finish(); !d.Empty() || len(d.Warnings) > 0 {
			invoices = append(invoices, *d.Invoice)
		}
	}
	return invoices
}

// blank returns an invoice with its face filled in, and no lines.
func blank(folder *carrier.Folder, month calendar.Period, account usage.Account) *Invoice {
	customer, t := folder.Customer(account.Customer), folder.StateTariffs[account.State]
	period := folder.Period(month, account.Customer)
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
		how := map[tariff.LateFeePer]string{tariff.LateMonthly: " for each month or part of one", tariff.LateDaily: " a month, by the day"}[fee.Per]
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
	tariff  *tariff.Tariff
}

func newDrafter(folder *carrier.Folder, inv *Invoice) *drafter {
	return &drafter{inv, folder, folder.Account(inv.Customer, inv.State), folder.StateTariffs[inv.State]}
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
	if t := d.folder.Interstate; t != nil && slices.ContainsFunc(d.Lines, func(l Line) bool { return l.Tariff == t.ID }) {
		d.Tariffs[t.ID] = t.Name
	}
}

func (d *drafter) addUsage(s usage.Statement) {
	d.Statement, d.Minutes, d.Factors = s, s.Minutes, s.Factors
	for _, u := range s.Lines {
		line := d.usageLine(u.Item)
		line.Quantity, line.Rate, line.Amount, line.Tariff, line.Section = u.Quantity, u.Rate, u.Amount, u.Tariff, u.Section
		if u.Element == tariff.TransportFacility {
			line.Miles, line.Percent = strconv.FormatInt(u.Link.Miles, 10), u.Link.BillingPercent
		}
		// A line of less than half a cent stays, so that the invoice shows every minute.
		d.Lines = append(d.Lines, line)
	}
	for _, u := range s.Unpriced {
		line := d.usageLine(u.Item)
		line.Quantity = u.Quantity
		d.Unpriced = append(d.Unpriced, Unpriced{line, u.Cause})
	}
}

func (d *drafter) usageLine(item usage.Item) Line {
	return Line{Kind: Usage, Period: d.Period.String(), Description: cmp.Or(Title(item.Element), "Minutes"), Subject: Subject{
		Item: string(item.Element), Office: item.EndOffice, Service: item.Service, Direction: item.Direction,
		TollFree: item.TollFree, Jurisdiction: item.Jurisdiction,
	}}
}
