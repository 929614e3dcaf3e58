package journal

import (
	"fmt"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/shopspring/decimal"

	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/invoice"
	"tollgate.example/tollgate/pkg/tariff"
	"tollgate.example/tollgate/pkg/usage"
)

func load(own map[string]string) (*carrier.Folder, error) {
	dir := fstest.MapFS{
		"tollgate.yaml":    {Data: []byte("company: {name: Test, time_zone: UTC}\ntariffs: {WV: airus-wv}\n")},
		"offices.csv":      {Data: []byte("clli,type,owner,state\nE,end_office,company,WV\n")},
		"customers.csv":    {Data: []byte("id,name,kind\nixc,Long Distance,ixc\n")},
		"trunk_groups.csv": {Data: []byte("switch,id,customer\nE,1,ixc\n")},
	}
	for name, text := range own {
		dir[name] = &fstest.MapFile{Data: []byte(text)}
	}
	return carrier.Load(dir)
}

// march is an invoice of 300.00 for usage, 100.00 in advance and 6.00 of tax.
func march(billDay int) invoice.Invoice {
	period := calendar.MonthOf(calendar.On(2024, 3, 1)).OnBillDay(billDay)
	next := period.Add(1)
	line := func(kind invoice.Kind, amount int64, subject invoice.Subject) invoice.Line {
		return invoice.Line{Kind: kind, Amount: decimal.NewFromInt(amount), Subject: subject}
	}
	return invoice.Invoice{
		Number: "N1", Account: usage.Account{Customer: "ixc", State: "WV"}, Period: period, BillDate: period.BillDate(),
		Total: decimal.NewFromInt(406), Balance: &invoice.Balance{},
		Lines: []invoice.Line{
			line(invoice.Usage, 200, invoice.Subject{Service: tariff.Access, Jurisdiction: tariff.Interstate}),
			line(invoice.Usage, 100, invoice.Subject{Service: tariff.Transit}),
			line(invoice.Recurring, 100, invoice.Subject{Jurisdiction: tariff.Intrastate, From: next.First, Through: next.Last}),
			line(invoice.Tax, 6, invoice.Subject{}),
		},
	}
}

func TestEntries(t *testing.T) {
	voidedOn := func(day calendar.Date) []invoice.Invoice {
		issued := []invoice.Invoice{march(1)}
		memo := invoice.CreditMemo(issued, &issued[0], day, "a mistake")
		memo.Number = "N2"
		return append(issued, memo)
	}
	const accrued = "03-31 1300:300 4110:-200 4140:-100\n04-01 1200:406 1300:-300 2200:-6 2300:-100\n"
	const earned = "04-30 2300:100 4220:-100\n"
	for _, c := range []struct {
		name   string
		issued []invoice.Invoice
		files  map[string]string
		want   string
	}{
		{"each charge in the month that earns it", []invoice.Invoice{march(1)}, nil, accrued + earned},
		{"an advance over two months", []invoice.Invoice{march(15)}, nil,
			"04-15 1200:406 2200:-6 2300:-100 4110:-200 4140:-100\n04-30 2300:53.33 4220:-53.33\n05-31 2300:46.67 4220:-46.67\n"},
		{"a void before the advance is earned", voidedOn(calendar.On(2024, 4, 10)), nil,
			accrued + "04-10 2200:6 2300:100 4110:200 4140:100 1200:-406\n" + earned + "04-30 4220:100 2300:-100\n"},
		{"a void after it", voidedOn(calendar.On(2024, 5, 10)), nil, accrued + earned + "05-10 2200:6 4110:200 4140:100 4220:100 1200:-406\n"},
		{"the company's own codes", []invoice.Invoice{march(1)},
			map[string]string{"account_codes.csv": "for,jurisdiction,account\nusage,,U\nusage,transit,T\nreceivables,,AR\n"},
			"03-31 1300:300 T:-100 U:-200\n04-01 AR:406 1300:-300 2200:-6 2300:-100\n" + earned},
		{"every kind of payment", nil, map[string]string{
			"accounts.csv": "customer,state,opening_balance,opening_due\nixc,WV,70,2024-03-20\n",
			"payments.csv": "date,customer,state,amount,kind,returned\n2024-04-01,ixc,WV,10,,2024-04-02\n2024-04-03,ixc,WV,11,refund,\n" +
				"2024-04-04,ixc,WV,12,write_off,\n2024-04-05,ixc,WV,50,deposit,\n2024-04-06,ixc,WV,13,deposit_applied,\n" +
				"2024-04-07,ixc,WV,14,deposit_refunded,\n2024-04-08,ixc,WV,15,advance,\n",
		}, "03-20 1200:70 3900:-70\n04-01 1000:10 1200:-10\n04-02 1200:10 1000:-10\n04-03 1200:11 1000:-11\n04-04 6100:12 1200:-12\n" +
			"04-05 1000:50 2400:-50\n04-06 2400:13 1200:-13\n04-07 2400:14 1000:-14\n04-08 1000:15 1200:-15\n"},
	} {
		folder, err := load(c.files)
		if err != nil {
			t.Fatal(err)
		}
		var got strings.Builder
		for _, e := range Of(folder, c.issued, calendar.On(2024, 12, 31)) {
			got.WriteString(e.Date.Time().Format("01-02"))
			for _, p := range e.Postings {
				fmt.Fprintf(&got, " %s:%s", p.Account.Code, p.Amount)
			}
			got.WriteString("\n")
		}
		if got.String() != c.want {
			t.Errorf("%s:\n%swant:\n%s", c.name, &got, c.want)
		}
		for day := calendar.On(2024, 3, 1); day < calendar.On(2024, 6, 1); day++ {
			if posted, aged := owed(folder, c.issued, day); !posted.Equal(aged) {
				t.Fatalf("%s: on %s receivables are %s, and the aging has %s", c.name, day, posted, aged)
			}
		}
	}
}

func owed(folder *carrier.Folder, issued []invoice.Invoice, day calendar.Date) (posted, aged decimal.Decimal) {
	for _, e := range Of(folder, issued, day) {
		for _, p := range e.Postings {
			if p.Account == accountFor(folder.AccountCodes, receivables) {
				posted = posted.Add(p.Amount)
			}
		}
	}
	for _, s := range invoice.Standings(folder, issued, day) {
		aged = aged.Add(s.Owed())
	}
	return posted, aged
}

func TestAccountCodes(t *testing.T) {
	for rows, want := range map[string]string{
		"sales,,1":             "account_codes.csv:2: for:",
		"cash,interstate,1":    "account_codes.csv:2: jurisdiction: cash is not split",
		"cash,,1\nCash,,2":     "account_codes.csv:3: for: is also on line 2",
		"usage,interstate,,\n": "account_codes.csv:2: account:",
	} {
		_, err := load(map[string]string{"account_codes.csv": "for,jurisdiction,account,name\n" + rows})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", rows, err, want)
		}
	}
	for what := range defaults {
		if _, err := load(map[string]string{"account_codes.csv": "for,account\n" + what + ",1\n"}); err != nil {
			t.Errorf("%s has a default code, and cannot be given another: %v", what, err)
		}
	}
}
