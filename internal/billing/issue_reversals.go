package billing

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/invoice"
	"tollgate.example/tollgate/pkg/rating"
)

// sources are the files whose loss would make an invoice take back what earlier ones showed.
var sources = []struct {
	file, holds string
	reversedBy  func(*invoice.Invoice) bool
}{
	{"payments.csv", "payments", correctsEntry(func(e invoice.Entry) bool { return e.Date != 0 })},
	{"accounts.csv", "opening balance", correctsEntry(func(e invoice.Entry) bool { return e.Date == 0 })},
	{"facilities.csv", "facilities", correctsLine(func(l invoice.Line) bool { return l.Kind == invoice.Recurring })},
	{"taxes.csv", "taxes", correctsLine(func(l invoice.Line) bool { return l.Kind == invoice.Tax })},
	{"disputes.csv", "dispute credits", correctsLine(func(l invoice.Line) bool { return l.Item == "dispute" })},
	{"contracts.csv", "contract rates", correctsLine(func(l invoice.Line) bool { return l.Tariff == rating.Contract })},
	{"charges.csv", "one-time charges", correctsLine(isEnteredCharge)},
	{"options.csv", "charges for options", correctsLine(isOptionCharge)},
	{"outages.csv", "outage credits", correctsLine(isOutageCredit)},
}

// isEnteredCharge picks what is billed for one day, unless a facility or a payment gave rise to it.
func isEnteredCharge(l invoice.Line) bool {
	if l.Item == "returned_check" || strings.HasPrefix(l.Description, invoice.Title(l.Item)+", installation") {
		return false
	}
	return (l.Kind == invoice.OneTime || l.Kind == invoice.Credit) && l.Through == 0
}

// isOptionCharge picks the only one-time lines that cover a run of days.
func isOptionCharge(l invoice.Line) bool { return l.Kind == invoice.OneTime && l.Through != 0 }

// isOutageCredit picks the only credits for some days of a facility.
func isOutageCredit(l invoice.Line) bool {
	return l.Kind == invoice.Credit && l.Through != 0 && l.Reference != ""
}

func correctsEntry(match func(invoice.Entry) bool) func(*invoice.Invoice) bool {
	return func(inv *invoice.Invoice) bool {
		return slices.ContainsFunc(inv.Balance.Entries, func(e invoice.Entry) bool { return e.Correction && match(e) })
	}
}

// correctsLine gives match each line that makes an earlier one good, with the kind of that one. All of a credit memo's do.
func correctsLine(match func(invoice.Line) bool) func(*invoice.Invoice) bool {
	return func(inv *invoice.Invoice) bool {
		return slices.ContainsFunc(inv.Lines, func(l invoice.Line) bool {
			l.Kind = cmp.Or(l.Corrects, l.Kind)
			return (l.Corrects != "" || inv.Voids != "") && match(l)
		})
	}
}

// reversals refuses invoices that take something back only because a whole file has gone. A corrected invoice
// does so by leaving it out, which shows only in the credit memo before it, so give those among the issued.
func reversals(folder *carrier.Folder, invoices []invoice.Invoice, issued ...invoice.Invoice) (refused Refused) {
	for _, source := range sources {
		if _, gone := folder.Absent[source.file]; !gone {
			continue
		}
		var reversing []invoice.Invoice
		for _, inv := range invoices {
			memo := memoBefore(&inv, issued)
			if source.reversedBy(&inv) || memo != nil && source.reversedBy(memo) {
				reversing = append(reversing, inv)
			}
		}
		if reversing != nil {
			refused = append(refused, Refusal{
				Problem:     fmt.Sprintf("%s has gone, so this would reverse the %s of %s", source.file, source.holds, accountNames(reversing)),
				Fix:         "put the file back, or leave only its header if every row was wrong",
				Overridable: true,
			})
		}
	}
	return refused
}

// memoBefore returns the credit memo of the invoice that another corrects, or nil.
func memoBefore(inv *invoice.Invoice, issued []invoice.Invoice) *invoice.Invoice {
	for i := range issued {
		if memo := &issued[i]; memo.Voids != "" && memo.Voids == inv.Replaced() {
			return memo
		}
	}
	return nil
}
