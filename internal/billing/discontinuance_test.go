package billing

import (
	"fmt"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/shopspring/decimal"

	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/invoice"
)

func TestNoticeOfDiscontinuance(t *testing.T) {
	// Of the 500.00 that was due on 1 May, 120.00 is paid.
	dir := fstest.MapFS{}
	for name, text := range map[string]string{
		"tollgate.yaml": "company: {name: Test, time_zone: America/New_York}\n" +
			"tariffs: {WV: airus-wv, ID: airus-id, MD: airus-md, VA: peerless-va, OH: neutral-tandem-wv}",
		"offices.csv":      "clli,type,owner,state\nE,end_office,company,WV",
		"customers.csv":    "id,name,kind\nixc,Long Distance,ixc",
		"trunk_groups.csv": "switch,id,customer\nE,1,ixc",
		"accounts.csv": "customer,state,opening_balance,opening_due\nixc,WV,500,2024-05-01\nixc,ID,500,2024-05-01\n" +
			"ixc,MD,500,2024-05-01\nixc,VA,500,2024-05-01\nixc,OH,500,2024-05-01",
		"payments.csv": "date,customer,state,amount\n2024-05-02,ixc,WV,120",
	} {
		dir[name] = &fstest.MapFile{Data: []byte(text + "\n")}
	}
	folder, err := carrier.Load(dir)
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		state     string
		day, days int
		want      string
	}{
		{"WV", 10, 0, "10 days of written notice. Unless we receive $380.00 by May 20, 2024"},
		{"wv", 10, 0, "present value at 6%"},
		{"WV", 10, 0, "Form 14-T"},
		{"WV", 10, 30, "by June 9, 2024"},
		{"WV", 10, 9, "at least 10 days"},
		{"WV", 1, 0, "ixc in WV has nothing that is past due"},
		{"ID", 10, 0, "$500.00 by May 11, 2024"},
		{"VA", 10, 0, "$500.00 by May 20, 2024"},
		{"OH", 10, 0, "$500.00 by May 15, 2024"},
		{"MD", 10, 0, "give them with --days. Follow COMAR"},
		{"MD", 10, 14, "$500.00 by May 24, 2024"},
		{"", 10, 0, "late in 5 states"},
	} {
		order := DiscontinuanceOrder{Customer: "ixc", State: c.state, Day: calendar.On(2024, 5, c.day), Days: c.days}
		notice, err := order.write(folder, invoice.Standings(folder, nil, order.Day))
		if got := fmt.Sprint(notice, err); !strings.Contains(got, c.want) {
			t.Errorf("%+v: got %s", c, got)
		}
	}
}

func TestWhatIsInDisputeOrNotYetDueIsNotOverdue(t *testing.T) {
	dollars := decimal.NewFromInt
	items := overdue(invoice.Standing{Open: []invoice.OpenItem{
		{Invoice: "1", Unpaid: dollars(100), Disputed: dollars(100), DaysLate: 40},
		{Invoice: "2", Unpaid: dollars(100), Disputed: dollars(30), DaysLate: 10},
		{Invoice: "3", Unpaid: dollars(100)},
	}})
	if len(items) != 1 || items[0].Invoice != "2" || !items[0].Unpaid.Equal(dollars(70)) {
		t.Errorf("got %v", items)
	}
}
