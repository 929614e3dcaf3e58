package carrier

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"tollgate.example/tollgate/internal/files/sheet"
	"tollgate.example/tollgate/internal/files/text"
	"tollgate.example/tollgate/internal/files/yamlfile"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/fault"
)

// Billing is the company's own choices about its invoices.
type Billing struct {
	// RemitTo is where payments go, and Contact where questions do, line by line.
	RemitTo, Contact []string
	// BillDay is the day of the month on which periods start, for customers without their own.
	BillDay       int
	InvoicePrefix string
	FirstInvoice  int
	// AdjustMonths is how many earlier periods are worked out again for each invoice.
	AdjustMonths int
	// DepositInterest is the yearly percent that the commission sets, for tariffs that leave it to them.
	DepositInterest decimal.NullDecimal
	// LargeChange is the percent by which usage may differ from last month's without a warning.
	LargeChange int
	// CorrectedFrom is the first day of the first issued month to work out under today's Edition, or zero.
	CorrectedFrom calendar.Date

	confirmed []confirmedRate
}

// IsLarge reports whether a change from an amount passes LargeChange. One of under a dollar is let be, since small sums swing widely.
func (b *Billing) IsLarge(change, from decimal.Decimal) bool {
	allowed := from.Abs().Mul(decimal.NewFromInt(int64(b.LargeChange))).Shift(-2)
	return change.Abs().GreaterThanOrEqual(decimal.NewFromInt(1)) && change.Abs().GreaterThan(allowed)
}

// A confirmedRate is a doubtful one that the operator has checked against the filing.
type confirmedRate struct {
	tariff, item string
	rate         decimal.Decimal
}

// Confirms reports whether the operator has confirmed a tariff's rate for a usage element or other item.
func (b *Billing) Confirms(tariffID, item string, rate decimal.Decimal) bool {
	return slices.ContainsFunc(b.confirmed, func(c confirmedRate) bool { return c.tariff == tariffID && c.item == item && c.rate.Equal(rate) })
}

// lastBillDay is the last day that every month has.
const lastBillDay = 28

var invoicePrefix = regexp.MustCompile(`^[A-Za-z][A-Za-z0-9_-]{0,15}$`)

func (l *loader) readBilling(n yamlfile.Node) {
	l.Billing = Billing{
		RemitTo:         addressLines(n.Get("remit_to").Text()),
		Contact:         addressLines(n.Get("contact").Text()),
		BillDay:         n.Get("bill_day").Int(1, 31),
		InvoicePrefix:   cmp.Or(n.Get("invoice_prefix").Text(), "INV-"),
		FirstInvoice:    n.Get("first_invoice").Int(1, 999_999_999),
		AdjustMonths:    n.Get("adjust_months").Int(36, 120),
		DepositInterest: n.Get("deposit_interest").Percent(),
		LargeChange:     n.Get("large_change").Int(25, 10_000),
	}
	if from := n.Get("corrected_from"); from.Text() != "" {
		month, err := calendar.ParsePeriod(from.Text())
		if err != nil {
			from.Fault(fault.Quote(from.Text())+" is not a month", "write it like 2024-03")
		}
		l.Billing.CorrectedFrom = month.First
	}
	for _, row := range n.Get("confirmed_rates").Items() {
		c := confirmedRate{tariff: strings.ToLower(row.Need("tariff").Text()), item: strings.ToLower(row.Need("item").Text())}
		c.rate, _ = row.Need("rate").Decimal()
		l.Billing.confirmed = append(l.Billing.confirmed, c)
	}
	if day := l.Billing.BillDay; day < 1 || day > lastBillDay {
		n.Get("bill_day").Fault("is not a day that every month has", "give one from 1 to 28")
		l.Billing.BillDay = 1
	}
	if !invoicePrefix.MatchString(l.Billing.InvoicePrefix) {
		n.Get("invoice_prefix").Fault(fault.Quote(l.Billing.InvoicePrefix)+" cannot start an invoice number", "give a letter, then up to 15 letters, digits or hyphens")
	}
}

// addressLines splits text at line ends and semicolons.
func addressLines(text string) (lines []string) {
	for line := range strings.FieldsFuncSeq(text, func(r rune) bool { return r == '\n' || r == ';' }) {
		if line = strings.TrimSpace(line); line != "" {
			lines = append(lines, line)
		}
	}
	return lines
}

// BillTo is what a customer's invoices need to know about it.
type BillTo struct {
	ACNA, OCN string
	Address   []string
	// BillDay is zero for the company's.
	BillDay   int
	TaxExempt bool
}

var billToColumns = []string{"acna", "ocn", "address", "bill_day", "tax_exempt"}

func readBillTo(row *sheet.Row) BillTo {
	b := BillTo{
		ACNA:      strings.ToUpper(readID(row, "acna")),
		OCN:       strings.ToUpper(readID(row, "ocn")),
		Address:   addressLines(row.Text("address")),
		BillDay:   int(row.Int("bill_day", lastBillDay)),
		TaxExempt: row.Yes("tax_exempt"),
	}
	if text.Digits(b.OCN) && len(b.OCN) < 4 {
		b.OCN = strings.Repeat("0", 4-len(b.OCN)) + b.OCN // a spreadsheet drops leading zeros
	}
	return b
}

// Period returns a customer's period that starts in a month. With no customer it is the company's.
func (f *Folder) Period(month calendar.Period, customer string) calendar.Period {
	day := f.Billing.BillDay
	if c := f.Customer(customer); c != nil && c.BillDay != 0 {
		day = c.BillDay
	}
	return month.OnBillDay(day)
}

// Periods returns the periods that start in a month, one for each bill day in use, in order.
func (f *Folder) Periods(month calendar.Period) []calendar.Period {
	var periods []calendar.Period
	for _, c := range f.Customers {
		periods = append(periods, f.Period(month, c.ID))
	}
	if len(periods) == 0 {
		periods = append(periods, f.Period(month, ""))
	}
	slices.SortFunc(periods, func(a, b calendar.Period) int { return cmp.Compare(a.First, b.First) })
	return slices.Compact(periods)
}

// Days returns the days that hold every period that starts in a month, the company's too.
func (f *Folder) Days(month calendar.Period) calendar.Period {
	days := f.Period(month, "")
	for _, period := range f.Periods(month) {
		days.First, days.Last = min(days.First, period.First), max(days.Last, period.Last)
	}
	return days
}

// readInvoicing reads the files that put more than usage on an invoice.
func (l *loader) readInvoicing() {
	l.readAccounts()
	l.readContracts()
	l.readFacilities()
	l.readOutages()
	l.readCharges()
	l.readOptions()
	l.readPayments()
	l.readDisputes()
	l.readTaxes()
	l.warnOfTariffs()
	l.warnOfFactors()
}
