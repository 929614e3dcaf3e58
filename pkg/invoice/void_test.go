package invoice_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/shopspring/decimal"
	"pgregory.net/rapid"

	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/invoice"
)

func work(amount string) files {
	return files{"charges.csv": "2024-03-04,ixc,WV,other,1,," + amount + ",,,,Work"}
}

// March's bill date is 1 April. Under airus-wv it is due in 20 days, and can be disputed for 95.
func TestALateInvoiceCountsFromItsIssue(t *testing.T) {
	for _, c := range []struct {
		issued        calendar.Date
		due, disputes string
		aprilFees     []string
	}{
		{calendar.On(2024, 4, 1), "2024-04-21", "July 5, 2024", []string{"late_fee late_fee 15.00"}},
		{calendar.On(2024, 4, 6), "2024-04-21", "July 5, 2024", []string{"late_fee late_fee 15.00"}},
		{calendar.On(2024, 4, 7), "2024-04-27", "July 11, 2024", []string{"late_fee late_fee 15.00"}},
		{calendar.On(2024, 5, 23), "2024-06-12", "August 26, 2024", nil},
	} {
		folder, b := load(t, airus, work("1000")), &books{today: c.issued}
		march := b.issue(t, folder, month("2024-03"), nil)[0]
		if march.DueDate.String() != c.due || !strings.Contains(strings.Join(march.Terms, " "), c.disputes) {
			t.Errorf("issued on %s: due on %s, with terms %q", c.issued, march.DueDate, march.Terms)
		}
		if got := amounts(b.issue(t, folder, month("2024-04"), nil), true); !slices.Equal(got, c.aprilFees) {
			t.Errorf("issued on %s: April has %q, want %q", c.issued, got, c.aprilFees)
		}
	}
}

func TestPaymentsAndDisputesFollowACorrectedInvoice(t *testing.T) {
	b := new(books)
	b.issue(t, load(t, airus, work("1000")), month("2024-03"), nil)
	own := work("900")
	own["accounts.csv"] = "ixc,WV,50,2024-12-01"
	own["payments.csv"] = "2024-04-10,ixc,WV,600,,N1"
	own["disputes.csv"] = "ixc,WV,N1,100,2024-04-12"
	folder := load(t, airus, own)
	b.today = calendar.On(2024, 4, 25)
	b.void("N1")
	corrected := b.issue(t, folder, month("2024-03"), nil)[0]
	if got := fmt.Sprint(corrected.Replaces, corrected.Total, corrected.AmountDue(), corrected.DueDate); got != "[N1] 900 350 2024-05-15" {
		t.Errorf("the corrected invoice: %s", got)
	}
	for day, want := range map[calendar.Date]string{
		calendar.On(2024, 4, 24): "[opening balance 50 0 N1 400 100]",
		calendar.On(2024, 4, 25): "[opening balance 50 0 N3 300 100]",
	} {
		var open []any
		for _, item := range invoice.Standings(folder, b.issued, day)[0].Open {
			open = append(open, item.Invoice, item.Unpaid, item.Disputed)
		}
		if got := fmt.Sprintf("%v", open); got != want {
			t.Errorf("open on %s: %s, want %s", day, got, want)
		}
	}
	april := b.issue(t, folder, month("2024-04"), nil)[0]
	if len(april.Lines)+len(april.Balance.Entries)+len(april.Warnings) > 0 || april.AmountDue().String() != "350" {
		t.Errorf("April has %v, %v and %v, and asks for %s", april.Lines, april.Balance.Entries, april.Warnings, april.AmountDue())
	}
}

func TestCorrectingAMonthThatOthersHaveFollowed(t *testing.T) {
	b := new(books)
	b.issue(t, load(t, airus, work("1000")), month("2024-03"), nil)
	folder := load(t, airus, work("1200"))
	b.issue(t, folder, month("2024-04"), nil)
	b.today = calendar.On(2024, 5, 20)
	b.void("N1")
	// April billed the other 200.00, and a fee on the invoice that is now void.
	want := []string{"one_time other 1200.00", "late_fee late_fee -15.00", "adjustment other 1000.00", "adjustment other -1200.00"}
	got := amounts(b.issue(t, folder, month("2024-03"), nil), true)
	if slices.Sort(got); !slices.Equal(got, slices.Sorted(slices.Values(want))) {
		t.Errorf("got %q, want %q", got, want)
	}
	may := b.issue(t, folder, month("2024-05"), nil)[0]
	// April's own 200.00 fell due on 21 May, and nothing else is left to put right.
	if len(may.Lines) != 1 || may.Lines[0].Invoice != "N2" || may.AmountDue().String() != "1203" {
		t.Errorf("May has %v, and asks for %s", may.Lines, may.AmountDue())
	}
}

func TestWarningsOfACorrectedInvoice(t *testing.T) {
	for _, c := range []struct {
		amount string
		day    calendar.Date
		want   string
	}{
		{"900", calendar.On(2024, 6, 1), "asked for $100.00 too much"},
		{"1100", calendar.On(2026, 4, 1), ""},
		{"1100", calendar.On(2026, 4, 2), "$100.00 more than N1, and is past the back-billing limit"},
	} {
		b, own := new(books), work(c.amount)
		b.issue(t, load(t, airus, work("1000")), month("2024-03"), nil)
		b.today, own["payments.csv"] = c.day, "2024-04-10,ixc,WV,1000"
		b.void("N1")
		got := b.issue(t, load(t, airus, own), month("2024-03"), nil)[0].Warnings.Error()
		if (got == "") != (c.want == "") || !strings.Contains(got, c.want) {
			t.Errorf("%s on %s: got %q, want %q", c.amount, c.day, got, c.want)
		}
	}
}

// Whichever invoices are voided and corrected, each document starts where the last one ended, no
// payment counts twice, and each period ends up billed as a fresh draft of it says.
func TestVoidsFoot(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		own, b := files{"factors.csv": "ixc,WV,piu,30,2023-01-01", "facilities.csv": "F,ixc,direct_trunk_ds1,T,E,1,2024-01-01"}, new(books)
		var traffic []calls
		first := month("2024-01")
		for months := 1; months <= 3; months++ {
			period := first.Add(months - 1)
			change := func() {
				day := first.First + calendar.Date(rapid.IntRange(0, int(period.Last-first.First)).Draw(t, "day"))
				traffic = append(traffic, calls{day.String(), rapid.Int64Range(1, 90_000).Draw(t, "calls"), intrastate})
				own["payments.csv"] += fmt.Sprintf("%s,ixc,WV,%d,,N1\n", day, rapid.IntRange(1, 900).Draw(t, "paid"))
			}
			change()
			b.issue(t, load(t, airus, own), period, traffic)
			b.today = period.BillDate() + 10
			for range rapid.IntRange(0, 2).Draw(t, "voids") {
				wrong := first.Add(rapid.IntRange(0, months-1).Draw(t, "wrong"))
				for _, inv := range slices.Backward(b.issued) {
					if inv.Period == wrong {
						b.void(inv.Number)
						break
					}
				}
				change()
				b.issue(t, load(t, airus, own), wrong, traffic)
			}
		}
		folder := load(t, airus, own)
		last := b.issue(t, folder, first.Add(3), traffic)[0]
		billed, owed, due := map[string]decimal.Decimal{}, decimal.Zero, decimal.Zero
		for _, inv := range b.issued {
			if !inv.Balance.Previous.Equal(due) || inv.Voids == "" && !inv.Balance.Owed().Equal(inv.AmountDue()) {
				t.Fatalf("%s starts from %s, not %s, or ages %s of %s", inv.Number, inv.Balance.Previous, due, inv.Balance.Owed(), inv.AmountDue())
			}
			due, owed = inv.AmountDue(), owed.Add(inv.Total)
			for _, l := range inv.Lines {
				billed[l.Period] = billed[l.Period].Add(l.Amount)
			}
		}
		for _, p := range folder.Account("ixc", "WV").Payments {
			owed = owed.Sub(p.Amount)
		}
		if aged := invoice.Standings(folder, b.issued, last.BillDate)[0].Owed(); !due.Equal(owed) || !aged.Equal(owed) {
			t.Fatalf("%s is due and %s is aged, but invoices less payments are %s", due, aged, owed)
		}
		for _, period := range b.periods {
			if fresh := draft(folder, period, traffic)[0].Total; !fresh.Equal(billed[period.String()]) {
				t.Fatalf("%s was billed %s, and is now %s", period, billed[period.String()], fresh)
			}
		}
	})
}
