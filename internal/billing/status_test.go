package billing

import (
	"testing"

	"github.com/shopspring/decimal"

	"tollgate.example/tollgate/pkg/invoice"
)

func TestStatusesOf(t *testing.T) {
	open := func(unpaid, disputed int64, daysLate int) []invoice.OpenItem {
		return []invoice.OpenItem{{
			Invoice: "N1", Amount: decimal.NewFromInt(100), Unpaid: decimal.NewFromInt(unpaid), Disputed: decimal.NewFromInt(disputed), DaysLate: daysLate,
		}}
	}
	invoices := []invoice.Invoice{{Number: "N1", VoidedBy: "N2"}, {Number: "N2", Voids: "N1"}}
	activity := []invoice.Entry{{What: invoice.InvoiceEntry, Reference: "N1"}, {What: invoice.MemoEntry, Reference: "N2"}}
	for _, c := range []struct {
		// posted counts the documents that are in the balance on the day.
		posted        int
		open          []invoice.OpenItem
		invoice, memo Status
	}{
		{0, nil, "", ""},
		{1, open(100, 0, 0), StatusOpen, ""},
		{1, open(40, 0, 0), StatusPartPaid, ""},
		{1, open(40, 0, 1), StatusOverdue, ""},
		{1, open(40, 40, 1), StatusDisputed, ""},
		{1, nil, StatusPaid, ""},
		{2, nil, StatusVoid, StatusMemo},
	} {
		got := StatusesOf(invoices, []invoice.Standing{{Open: c.open, Activity: activity[:c.posted]}})
		if got["N1"].Status != c.invoice || got["N2"].Status != c.memo {
			t.Errorf("got %v, want %q and %q", got, c.invoice, c.memo)
		}
	}
}
