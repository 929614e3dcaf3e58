package invoice_test

import (
	"flag"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/shopspring/decimal"
	"pgregory.net/rapid"

	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/invoice"
)

func init() { _ = flag.Set("rapid.seed", "1") }

// A step changes some files, and issues the next month.
type step struct {
	files files
	want  []string
}

// Each story opens with an invoice of 1,000.00 for March, dated 1 April. Under airus-wv it is due on
// 21 April, and under neutral-tandem-wv on 1 May.
func TestStories(t *testing.T) {
	pay := func(rows ...string) files { return files{"payments.csv": strings.Join(rows, "\n")} }
	with := func(f files, name, text string) files {
		f[name] = text
		return f
	}
	fee := func(amounts ...string) (lines []string) {
		for _, amount := range amounts {
			lines = append(lines, "late_fee late_fee "+amount)
		}
		return lines
	}
	const fees = `late_fee: {percent: 1.5, per: month`
	for _, c := range []struct {
		name, tariff string
		steps        []step
		due          string
	}{
		{"paid on the due date", airus, []step{{pay("2024-04-21,ixc,WV,1000"), nil}, {nil, nil}}, "0"},
		{"a day late", airus, []step{{pay("2024-04-22,ixc,WV,1000"), fee("15.00")}, {nil, nil}}, "15"},
		{"part paid, with no fee on fees", airus, []step{{pay("2024-04-10,ixc,WV,600"), fee("6.00")}, {nil, fee("6.00")}, {nil, fee("6.00")}}, "418"},
		{"fees on fees", airus, []step{{files{"tariffs/own.yaml": changed(fees, fees+", on_fees: true")}, fee("15.00")}, {nil, fee("15.00", "0.23")}}, "1030.23"},
		{"by the day", airus, []step{{with(pay("2024-05-11,ixc,WV,1000"), "tariffs/own.yaml", changed(fees, "late_fee: {percent: 1.5, per: day")), fee("5.00")},
			{nil, fee("5.00")}, {nil, nil}}, "10"},
		{"once", neutral, []step{{nil, nil}, {nil, fee("15.00")}, {nil, nil}}, "1015"},
		{"none", "airus-md", []step{{nil, nil}, {nil, nil}}, "1000"},
		{"a payment entered late takes its fee back", airus, []step{{nil, fee("15.00")}, {pay("2024-04-20,ixc,WV,1000"), fee("-15.00")}}, "0"},
		{"a payment removed", airus, []step{{pay("2024-04-20,ixc,WV,1000"), nil}, {pay(), fee("15.00", "15.00")}}, "1030"},
		{"a returned check", airus, []step{{pay("2024-04-20,ixc,WV,1000,,,7,2024-04-25"), append([]string{"one_time returned_check 25.00"}, fee("15.00")...)}}, "1040"},
		{"an overpayment refunded", airus, []step{{pay("2024-04-20,ixc,WV,1200", "2024-05-02,ixc,WV,200,refund"), nil}, {nil, nil}}, "0"},
		{"a payment that names its invoice", airus, []step{{files{"accounts.csv": "ixc,WV,200,2024-04-25", "payments.csv": "2024-04-20,ixc,WV,1000,,n1"}, fee("3.00")}}, "203"},
		{"a dispute lost", airus, []step{
			{with(pay("2024-04-20,ixc,WV,800"), "disputes.csv", "ixc,WV,N1,200,2024-04-15"), nil},
			{files{"disputes.csv": "ixc,WV,N1,200,2024-04-15,2024-05-25"}, fee("3.00", "3.00")}}, "206"},
		{"a dispute won, unpaid", airus, []step{
			{with(pay("2024-04-20,ixc,WV,800"), "disputes.csv", "ixc,WV,2024-03,200,2024-04-25"), fee("3.00")},
			{files{"disputes.csv": "ixc,WV,N1,200,2024-04-25,2024-05-25,200"}, append([]string{"credit dispute -200.00"}, fee("-3.00")...)}}, "0"},
		{"a dispute out of its window", airus, []step{{nil, fee("15.00")}, {nil, fee("15.00")}, {nil, fee("15.00")},
			{files{"disputes.csv": "ixc,WV,N1,1000,2024-07-06"}, fee("15.00")}}, "1060"},
		{"and on its last day", airus, []step{{nil, fee("15.00")}, {nil, fee("15.00")}, {nil, fee("15.00")}, {files{"disputes.csv": "ixc,WV,N1,1000,2024-07-05"}, nil}}, "1045"},
		// 200 x (1.015 x (1 + 0.015 x 12/30) - 1)
		{"a dispute won, paid", airus, []step{{pay("2024-04-20,ixc,WV,1000"), nil},
			{files{"disputes.csv": "ixc,WV,N1,200,2024-05-02,2024-05-25,200"}, []string{"credit dispute -200.00", "credit refund_interest -4.22"}}, {nil, nil}}, "-204.22"},
		{"refunded within 30 days", airus, []step{{with(pay("2024-04-20,ixc,WV,1000"), "disputes.csv", "ixc,WV,N1,200,2024-04-22,2024-04-25,200"), []string{"credit dispute -200.00"}}}, "-200"},
		// 200 x 8% x 43/365
		{"simple interest", neutral, []step{{pay("2024-04-20,ixc,WV,1000"), nil},
			{files{"disputes.csv": "ixc,WV,N1,200,2024-05-02,2024-05-25,200"}, []string{"credit dispute -200.00", "credit refund_interest -1.88"}}}, "-201.88"},
		{"ten working days for a timely dispute", neutral, []step{{nil, nil},
			{with(pay("2024-05-01,ixc,WV,800", "2024-05-15,ixc,WV,150"), "disputes.csv", "ixc,WV,N1,200,2024-04-30,2024-05-10"), fee("0.75")}}, "50.75"},
		{"a charge entered late, then removed", "airus-md", []step{
			{files{"charges.csv": "2024-03-04,ixc,WV,other,1,,1000,,,,Work\n2024-03-09,ixc,WV,access_order"}, []string{"adjustment access_order 105.00"}}, {nil, nil},
			{files{"charges.csv": "2024-03-04,ixc,WV,other,1,,1000,,,,Work"}, []string{"adjustment access_order -105.00"}}}, "1000"},
		{"past the back-billing limit", airus, []step{{with(pay("2024-04-20,ixc,WV,1000"), "tariffs/own.yaml", changed("months: 24", "months: 1")), nil},
			{files{"charges.csv": "2024-03-04,ixc,WV,other,1,,1500,,,,Work"}, nil}}, "0"},
		{"an earlier period that has lost a price", "airus-md", []step{{files{"charges.csv": "2024-03-09,ixc,WV,design_change"}, []string{"unpriced design_change"}}}, "1000"},
	} {
		own, b := files{"charges.csv": "2024-03-04,ixc,WV,other,1,,1000,,,,Work"}, new(books)
		b.issue(t, load(t, c.tariff, own), month("2024-03"), nil)
		for i, s := range c.steps {
			maps.Copy(own, s.files)
			if got := amounts(b.issue(t, load(t, c.tariff, own), month("2024-04").Add(i), nil), true); !slices.Equal(got, s.want) {
				t.Errorf("%s, step %d:\n got %q\nwant %q", c.name, i+1, got, s.want)
			}
		}
		if got := b.issued[len(b.issued)-1].AmountDue().String(); got != c.due {
			t.Errorf("%s: %s is due, want %s", c.name, got, c.due)
		}
	}
}

func TestAgedBalance(t *testing.T) {
	folder, b := load(t, "airus-md", files{"facilities.csv": "F,ixc,entrance_facility_ds1,,E,1,2023-01-01", "payments.csv": "2024-03-01,ixc,WV,25", "disputes.csv": "ixc,WV,N2,60,2024-03-20"}), new(books)
	for i := range 6 {
		b.issue(t, folder, month("2024-01").Add(i), nil)
	}
	// On 1 July the invoices are 121, 92, 61, 31 and 0 days late, and the last is new.
	aging := b.issued[5].Balance.Aging
	if got := fmt.Sprint(aging.Ages, aging.Disputed); got != "[450 0 225 225 425] 60" {
		t.Errorf("got %s", got)
	}
	standing := invoice.Standings(folder, b.issued, month("2024-03").Last)[0]
	if got := fmt.Sprint(standing.Ages, len(standing.Open), len(standing.Activity)); got != "[225 200 0 0 0] 2 3" {
		t.Errorf("at the end of March: %s", got)
	}
}

func TestAnOpenAccountCannotMove(t *testing.T) {
	b := new(books)
	b.issue(t, load(t, airus, files{"facilities.csv": trunk}), month("2024-03"), nil)
	for want, own := range map[string]files{
		"bill day cannot change": {"settings": "billing: {bill_day: 15}"},
		"keep the customer":      {"customers.csv": "id,name,kind\nIXC,Long Distance,ixc\nlec,Local,lec"},
	} {
		history := invoice.History{Issued: b.issued}
		if _, err := history.Settle(load(t, airus, own), month("2024-04"), nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

// Whatever is entered, and whenever, each balance foots, and each period ends up billed as a fresh
// draft of it says.
func TestBalancesFoot(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		id := rapid.SampledFrom([]string{airus, neutral}).Draw(t, "tariff")
		own, b := files{"factors.csv": "ixc,WV,piu,30,2023-01-01", "taxes.csv": "Tax,WV,6.5,2020-01-01"}, new(books)
		var traffic []calls
		first := month("2024-01")
		for months := 1; months <= 4; months++ {
			day := func() string {
				return (first.Add(rapid.IntRange(0, months-1).Draw(t, "month")).First + calendar.Date(rapid.IntRange(0, 27).Draw(t, "day"))).String()
			}
			traffic = append(traffic, calls{day(), rapid.Int64Range(1, 90_000).Draw(t, "calls"), intrastate})
			own["payments.csv"] += fmt.Sprintf("%s,ixc,WV,%d\n", day(), rapid.IntRange(1, 900).Draw(t, "paid"))
			own["facilities.csv"] = "F,ixc,direct_trunk_ds1,T,E,1,2024-01-01," + rapid.SampledFrom([]string{"", day()}).Draw(t, "end")
			own["contracts.csv"] = fmt.Sprintf("K,ixc,WV,end_office_switching,,0.00%d,%s", rapid.IntRange(1, 9).Draw(t, "rate"), day())
			folder := load(t, id, own)
			inv := b.issue(t, folder, first.Add(months-1), traffic)

			billed, owed := map[string]decimal.Decimal{}, decimal.Zero
			for _, earlier := range b.issued {
				owed = owed.Add(earlier.Total)
				for _, l := range earlier.Lines {
					billed[l.Period] = billed[l.Period].Add(l.Amount)
				}
			}
			for _, p := range folder.Account("ixc", "WV").Payments {
				owed = owed.Sub(p.Amount)
			}
			if due := inv[0].AmountDue(); !due.Equal(owed) || !inv[0].Balance.Owed().Equal(owed) {
				t.Fatalf("%s is due and %s is aged, but invoices less payments are %s", due, inv[0].Balance.Owed(), owed)
			}
			for _, period := range b.periods {
				var fresh decimal.Decimal
				for _, again := range draft(folder, period, traffic) {
					fresh = fresh.Add(again.Total)
				}
				if !fresh.Equal(billed[period.String()]) {
					t.Fatalf("%s was billed %s, and is now %s", period, billed[period.String()], fresh)
				}
			}
		}
	})
}

func TestExpiredCallsAreNotCredited(t *testing.T) {
	own, b := files{"facilities.csv": trunk, "taxes.csv": "Tax,WV,6,2020-01-01", "options.csv": "ixc,WV,recording,2024-01-01"}, new(books)
	b.issue(t, load(t, "airus-md", own), month("2024-03"), []calls{{"2024-03-05", 50_000, intrastate}})
	own["charges.csv"] = "2024-03-09,ixc,WV,access_order"
	folder := load(t, "airus-md", own)
	history := invoice.History{Issued: b.issued, Reworked: []invoice.Rework{{Period: b.periods[0], Drafts: draft(folder, b.periods[0], nil), KeepUsage: true}}}
	invoices, err := history.Settle(folder, month("2024-04"), nil)
	if got := amounts(invoices, true); err != nil || !slices.Equal(got, []string{"adjustment access_order 105.00"}) {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestWarningsOfWhatIsEntered(t *testing.T) {
	for _, c := range []struct {
		name string
		// late is entered after March and April are issued.
		late files
		want string
	}{
		{"a charge from before billing began", files{"charges.csv": "2023-03-09,ixc,WV,access_order"},
			"charges.csv:2: date: is on no issued invoice, and this one reaches back only to 2024-03-01"},
		{"a charge in an issued month", files{"charges.csv": "2024-03-09,ixc,WV,access_order"}, ""},
		{"a payment entered late, of no such invoice", files{"payments.csv": "2024-04-09,ixc,WV,5,,Mar-24"}, `payments.csv:2: invoice: "Mar-24" is not an invoice`},
		{"a payment of the opening balance", files{"accounts.csv": "ixc,WV,5,2024-02-01", "payments.csv": "2024-05-09,ixc,WV,5,,Opening balance"}, ""},
	} {
		own, b := files{"facilities.csv": "F,ixc,entrance_facility_ds1,,E,9,2023-01-01"}, new(books)
		b.issue(t, load(t, "airus-md", own), month("2024-03"), nil)
		b.issue(t, load(t, "airus-md", own), month("2024-04"), nil)
		maps.Copy(own, c.late)
		got := b.issue(t, load(t, "airus-md", own), month("2024-05"), nil)[0].Warnings.Error()
		if c.want == "" && got != "" || !strings.Contains(got, c.want) {
			t.Errorf("%s: got %q, want %q", c.name, got, c.want)
		}
	}
}
