package e2e

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/shopspring/decimal"

	"tollgate.example/tollgate/internal/store"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/invoice"
	"tollgate.example/tollgate/tests/harness"
)

const callHeader = "switch,call_id,seized_at,answered_at,released_at,calling,called,ingress,egress,oli\n"

// tenHourCalls are originating calls from the first-bill case's end office, of 600 minutes each.
func tenHourCalls(day string, count int, called string) string {
	var rows strings.Builder
	for i := range count {
		fmt.Fprintf(&rows, "TOWNWVAADS0,%s-%s-%d,%[1]sT10:00:00Z,%[1]sT10:00:05Z,%[1]sT20:00:00Z,3047200001,%[2]s,,10,\n", day, called, i)
	}
	return rows.String()
}

const inState, outOfState = "3047300001", "2127300001"

func money(text string) decimal.Decimal { return decimal.RequireFromString(text) }

func billDate(month string) string {
	period, err := calendar.ParsePeriod(month)
	if err != nil {
		panic(err)
	}
	return period.BillDate().String()
}

// booksAgree checks that each entry of the journal balances, and that its receivables are the aging's total.
func booksAgree(t *testing.T, s *harness.Server, day string) {
	t.Helper()
	var receivables, aged decimal.Decimal
	entries := map[string]decimal.Decimal{}
	for _, row := range harness.Rows(t, s.Run(t, 0, "accounts", "journal", "--as-of", day).Stdout) {
		amount := money(row["debit"]).Sub(money(row["credit"]))
		entries[row["entry"]] = entries[row["entry"]].Add(amount)
		if row["account"] == "1200" {
			receivables = receivables.Add(amount)
		}
	}
	for entry, sum := range entries {
		if !sum.IsZero() {
			t.Errorf("entry %s is out by %s", entry, sum)
		}
	}
	for _, row := range harness.Rows(t, s.Run(t, 0, "accounts", "aging", "--as-of", day, "--csv").Stdout) {
		aged = aged.Add(money(row["balance"]))
	}
	if aged.IsZero() || !aged.Equal(receivables) {
		t.Errorf("on %s the journal's receivables are %s, and the aging's total is %s", day, receivables, aged)
	}
}

func TestThreeMonths(t *testing.T) {
	t.Parallel()
	config := harness.Copy(t, harness.Case("first-bill", "carrier"))
	harness.Write(t, config, "factors.csv", "customer,state,factor,percent,effective\n")
	harness.Write(t, config, "facilities.csv", "id,customer,item,to_office,start,piu\nEF1,ixc-a,entrance_facility_ds1,TOWNWVAADS0,2024-03-01,0\n")
	s := harness.Serve(t, config)
	all := callHeader
	send := func(rows string) {
		all += rows
		s.Publish(t, callHeader+rows)
	}
	dirs := map[string]string{}
	issue := func(month, want string, flags ...string) {
		t.Helper()
		dirs[month] = t.TempDir()
		s.Run(t, 0, append([]string{"invoice", "issue", "--period", month, "--date", billDate(month), "--out", dirs[month]}, flags...)...)
		var got []string
		rows := harness.Rows(t, harness.Read(t, dirs[month], "invoices.csv"))
		for column := range strings.FieldsSeq("number usage recurring one_time credits adjustments late_fees total previous_balance payments amount_due") {
			got = append(got, rows[0][column])
		}
		if len(rows) != 1 || strings.Join(got, " ") != want {
			t.Fatalf("%s:\n got %s\nwant %s", month, strings.Join(got, " "), want)
		}
	}

	// March. A toll-free call needs a PIU, and until there is one nothing is issued.
	send(tenHourCalls("2024-03-05", 100, inState) + tenHourCalls("2024-03-06", 50, outOfState) + tenHourCalls("2024-03-07", 1, "8007300001"))
	harness.Contains(t, s.Run(t, 1, "invoice", "issue", "--period", "2024-03").Stderr, "cannot be issued while anything is unpriced", "there is no piu")
	harness.Write(t, config, "factors.csv", "customer,state,factor,percent,effective\nixc-a,WV,piu,60,2024-01-01\n")
	// 60,000 x 0.003722 + 30,000 x 0.002406; March and April at 158.16; installation.
	issue("2024-03", "INV-000001 295.50 316.32 500.00 0.00 0.00 0.00 1111.82 0.00 0.00 1111.82", "--calls")
	if calls := harness.Rows(t, harness.Read(t, dirs["2024-03"], "invoices", "ixc-a-WV-2024-03-INV-000001.calls.csv")); len(calls) != 151 || calls[0]["seconds"] != "36000.000" {
		t.Errorf("the call detail has %d calls, the first %v", len(calls), calls[0])
	}
	harness.Contains(t, s.Run(t, 1, "invoice", "issue", "--period", "2024-05").Stderr, "the next is 2024-04")
	harness.Contains(t, s.Run(t, 1, "invoice", "issue", "--period", "2099-05").Stderr, "has not ended")

	// April. Of the 311.82 unpaid, 100.00 is in dispute, and 211.82 bears the fee. Ten March calls come late.
	harness.Write(t, config, "payments.csv", "date,customer,state,amount,reference\n2024-04-18,ixc-a,WV,800.00,1001\n")
	harness.Write(t, config, "disputes.csv", "customer,state,invoice,amount,opened,resolved,credited\nixc-a,WV,INV-000001,100.00,2024-04-15,,\n")
	send(tenHourCalls("2024-04-05", 100, inState) + tenHourCalls("2024-03-20", 10, inState))
	issue("2024-04", "INV-000002 223.32 158.16 0.00 0.00 22.33 3.18 406.99 1111.82 800.00 718.81")

	// May. The interstate rate was wrong, so March falls by 30,000 x 0.000406, and the dispute is won.
	harness.Edit(t, config, "tariffs/example-interstate.yaml", "rate: 0.002406", "rate: 0.002")
	harness.Edit(t, config, "disputes.csv", "2024-04-15,,", "2024-04-15,2024-05-10,100.00")
	harness.Edit(t, config, "payments.csv", "1001\n", "1001\n2024-05-20,ixc-a,WV,606.63,1002\n")
	send(tenHourCalls("2024-05-05", 10, outOfState))
	// The fee on the 12.18 that was never owed is taken back.
	issue("2024-05", "INV-000003 12.00 158.16 0.00 100.00 -12.18 -0.19 57.79 718.81 606.63 169.97", "--rerate")
	harness.Contains(t, harness.Read(t, dirs["2024-05"], "invoices", "ixc-a-WV-2024-05-INV-000003.html"), "due Apr 21, 2024 (correction)")

	// What was billed for each month's usage, over all three invoices, is what a fresh run gives.
	billed, calls := map[string]decimal.Decimal{}, harness.Write(t, t.TempDir(), "calls.csv", all)
	for month, dir := range dirs {
		name := harness.Rows(t, harness.Read(t, dir, "invoices.csv"))[0]["file"]
		for _, line := range harness.Rows(t, harness.Read(t, dirs[month], "invoices", name+".csv")) {
			if line["kind"] == "usage" || line["corrects"] == "usage" {
				billed[line["for_period"]] = billed[line["for_period"]].Add(money(line["amount"]))
			}
		}
	}
	for month := range dirs {
		out := t.TempDir()
		harness.Run(t, 0, "bill", "--config", config, "--period", month, "--out", out, calls)
		if fresh := harness.Rows(t, harness.Read(t, out, "invoices.csv"))[0]["usage"]; !billed[month].Equal(money(fresh)) {
			t.Errorf("usage in %s was billed %s, and a fresh run gives %s", month, billed[month], fresh)
		}
	}
	activity := harness.Rows(t, s.Run(t, 0, "accounts", "activity", "--as-of", "2024-06-01", "--csv").Stdout)
	aging := harness.Rows(t, s.Run(t, 0, "accounts", "aging", "--as-of", "2024-07-01", "--csv").Stdout)
	if len(activity) != 5 || activity[4]["balance"] != "169.97" || aging[0]["late_1_30"] != "169.97" {
		t.Errorf("activity %v, aging %v", activity, aging)
	}

	for _, day := range []string{"2024-04-30", "2024-05-31", "2024-06-30"} {
		booksAgree(t, s, day)
	}

	// March is as it was, though its rate, its calls and the customer's name have all changed.
	harness.Edit(t, config, "customers.csv", "Alder", "Renamed")
	again, printed := t.TempDir(), t.TempDir()
	harness.Contains(t, s.Run(t, 0, "invoice", "issue", "--period", "2024-03", "--out", again).Stdout, "already issued")
	harness.Contains(t, s.Run(t, 0, "invoice", "print", "INV-000001", "--calls", "--out", printed).Stderr, "has 161 calls")
	for _, extension := range []string{"html", "pdf", "xlsx", "csv", "json"} {
		name := "invoices/ixc-a-WV-2024-03-INV-000001." + extension
		if first := harness.Read(t, dirs["2024-03"], name); first != harness.Read(t, again, name) || first != harness.Read(t, printed, name) {
			t.Errorf("%s has changed", name)
		}
	}
	harness.Contains(t, s.Run(t, 0, "explain", "--invoice", "INV-000001").Stdout,
		"30000 x $0.002406 = $72.18", "rounded up once to 90600 minutes", "airus-wv 5.1.3(A)(1)")
	harness.Contains(t, s.Run(t, 0, "explain", "--invoice", "INV-000002").Stdout, "$245.65 is owed and $223.32 was billed, which leaves $22.33")
	harness.Contains(t, s.Run(t, 0, "explain", "--call", "2024-04-05-"+inState+"-7").Stdout, "600 x $0.003722 = $2.2332", "airus-wv 5.1.2")

	// April is voided though May has followed it. The corrected invoice leaves the balance where it was.
	s.Run(t, 0, "invoice", "void", "INV-000002", "--reason", "Wrong name")
	booksAgree(t, s, "2099-01-01")
	s.Run(t, 0, "invoice", "issue", "--period", "2024-04")
	booksAgree(t, s, "2099-01-01")
	booksAgree(t, s, "2024-05-31")
	list := harness.Rows(t, s.Run(t, 0, "invoice", "list", "--period", "2024-04", "--csv").Stdout)
	if len(list) != 3 || list[1]["total"] != "-406.99" || list[2]["note"] != "replaces INV-000002" || list[2]["amount_due"] != "169.97" {
		t.Errorf("April's documents: %v", list)
	}
}

func TestIssuingAtOnce(t *testing.T) {
	t.Parallel()
	s := harness.Serve(t, harness.Case("first-bill", "carrier"))
	s.Publish(t, harness.Read(t, harness.Case("first-bill", "calls.csv")))
	// These reach the database as they would an external one, and share no lock.
	e := s.Endpoints(t)
	var commands sync.WaitGroup
	results := make([]harness.Result, 3)
	for i := range results {
		cmd := exec.Command(harness.Binary(t), "invoice", "issue", "--period", "2024-03", "--config", s.Config, "--data", s.Data, "--clickhouse", "clickhouse://tollgate@"+e.ClickHouse())
		cmd.Env = append(os.Environ(), "TOLLGATE_CLICKHOUSE_PASSWORD="+e.ClickHousePassword)
		commands.Go(func() { results[i] = harness.Exec(t, cmd) })
	}
	commands.Wait()
	issuers := 0
	for _, r := range results {
		if issuers += strings.Count(r.Stdout, "Invoices issued"); r.Status != 0 || strings.Count(r.Stdout, "INV-") != 1 {
			t.Errorf("%+v", r)
		}
	}
	if rows := harness.Rows(t, s.Run(t, 0, "invoice", "list", "--csv").Stdout); issuers != 1 || len(rows) != 1 || rows[0]["total"] != "2.78" {
		t.Fatalf("%d commands issued %v", issuers, rows)
	}

	for i := range results {
		cmd := exec.Command(harness.Binary(t), "invoice", "void", "INV-000001", "--reason", "Wrong", "--config", s.Config, "--data", s.Data)
		commands.Go(func() { results[i] = harness.Exec(t, cmd) })
	}
	commands.Wait()
	voiders := 0
	for _, r := range results {
		voiders += strings.Count(r.Stdout, "INV-000001 is void")
		harness.Contains(t, r.Stdout, "by credit memo INV-000002")
	}
	if voiders != 1 {
		t.Errorf("%d commands voided it", voiders)
	}

	// Processes seldom meet at the last step, so here many do.
	db := s.Store(t)
	for sequence := uint32(3); sequence <= 5; sequence++ {
		won := make([]bool, 6)
		period := calendar.MonthOf(calendar.On(2024, 2, 1)).Add(int(sequence))
		for i := range won {
			inv := invoice.Invoice{Number: fmt.Sprint(i), Period: period, BillDate: period.BillDate(), DueDate: period.BillDate(), Balance: &invoice.Balance{}}
			commands.Go(func() {
				var err error
				if won[i], err = db.Issue(t.Context(), store.Run{Sequence: sequence, Period: period}, []invoice.Invoice{inv}, make([]map[string][]byte, 1)); err != nil {
					t.Error(err)
				}
			})
		}
		commands.Wait()
		stored, err := db.Invoices(t.Context(), store.InvoiceFilter{Month: period})
		if err != nil || len(stored) != 1 {
			t.Fatalf("%d invoices, %v", len(stored), err)
		}
		for i := range won {
			if won[i] != (stored[0].Number == fmt.Sprint(i)) {
				t.Errorf("invoice %s stands, and the attempts were told %v", stored[0].Number, won)
			}
		}
	}
}

func TestBillDaysOptionsAndTransitRecords(t *testing.T) {
	t.Parallel()
	config := harness.Copy(t, harness.Case("first-bill", "carrier"))
	harness.Write(t, config, "customers.csv", "id,name,kind,bill_day\nixc-a,Alder,ixc,15\nlec-b,Birch,lec,\nlec-c,Cedar,lec,\n")
	harness.Write(t, config, "offices.csv", "clli,type,owner,state\nTOWNWVAADS0,end_office,company,WV\nTANDEM,tandem,company,WV\n")
	harness.Write(t, config, "trunk_groups.csv", "switch,id,customer\nTOWNWVAADS0,10,ixc-a\nTANDEM,b,lec-b\nTANDEM,c,lec-c\n")
	harness.Write(t, config, "numbering.csv", "prefix,state,lata,local_area\n304-720,WV,1,A\n")
	harness.Write(t, config, "factors.csv", "customer,state,factor,percent,effective\nixc-a,WV,piu,0,2024-01-01\n")
	harness.Write(t, config, "options.csv", "customer,state,option,start,end\nixc-a,WV,ani,2024-01-01,\nixc-a,WV,recording,2024-04-01,\nixc-a,WV,payphone_recovery,2024-01-01,\n")
	const at = "2024-03-%[1]dT15:00:00Z,%[2]s,2024-03-%[1]dT15:10:00Z"
	calls := harness.Write(t, t.TempDir(), "calls.csv", callHeader+
		tenHourCalls("2024-03-14", 1, inState)+tenHourCalls("2024-03-15", 10, inState)+tenHourCalls("2024-04-14", 40, inState)+tenHourCalls("2024-04-15", 2, inState)+
		"TOWNWVAADS0,no-number,"+fmt.Sprintf(at, 20, "")+",,3047300001,,10,\n"+
		"TOWNWVAADS0,payphone,"+fmt.Sprintf(at, 20, "2024-03-20T15:00:01Z")+",3047200001,8007300001,,10,27\n"+
		"TOWNWVAADS0,unanswered,"+fmt.Sprintf(at, 20, "")+",3047200001,8007300001,,10,27\n"+
		"TANDEM,transit,"+fmt.Sprintf(at, 10, "2024-03-10T15:00:00Z")+",3047200001,3047200002,b,c,\n")
	out := billMarch(t, 0, config, calls, "--transit-records")
	if summary := harness.Summary(t, out); summary["billed"] != 54 || summary["other_period"] != 3 {
		t.Errorf("summary: %v", summary)
	}
	harness.Contains(t, harness.Read(t, out, "invoices.csv"), "ixc-a,WV,2024-04-15,2024-05-05,", "lec-b,WV,2024-04-01,2024-04-21,0.35,")
	quantities := map[string]string{}
	for _, line := range harness.Rows(t, harness.Read(t, out, "invoices", "ixc-a-WV-2024-03.csv")) {
		quantities[line["item"]] = line["quantity"]
	}
	if got := fmt.Sprint(quantities["ani"], " ", quantities["recording"], " ", quantities["payphone_recovery"]); got != "12 40 1" {
		t.Errorf("ANI, recording and payphone calls: %s", got)
	}
	records := harness.Rows(t, harness.Read(t, filepath.Join(out, "transit", "lec-c-2024-03.csv")))
	if len(records) != 1 || records[0]["originating_carrier"] != "lec-b" || records[0]["answered_seconds"] != "600.000" {
		t.Errorf("transit records: %v", records)
	}
	harness.Contains(t, harness.Run(t, 0, "explain", "--config", config, "--invoice", "lec-b-WV-2024-03", "--line", "1", calls).Stdout, "10 x $0.035 = $0.35")
}

func TestAPrintedTariffCanBeChanged(t *testing.T) {
	config := harness.Copy(t, harness.Case("first-bill", "carrier"))
	harness.Write(t, config, "tariffs/airus-wv.yaml", harness.Run(t, 0, "tariffs", "airus-wv").Stdout)
	harness.Contains(t, harness.Run(t, 0, "check", "--config", config).Stdout, "above the federal cap")
	harness.Edit(t, config, "tariffs/airus-wv.yaml", "rate: 0.004186", "rate: 0.0002")
	if out := harness.Run(t, 0, "check", "--config", config).Stdout; strings.Contains(out, "federal cap") {
		t.Error(out)
	}
	harness.Contains(t, strings.Join(strings.Fields(harness.Run(t, 0, "tariffs", "--config", config).Stdout), " "), "airus-wv intrastate the folder", "airus-id intrastate built in")
}

func TestIssuingOnTwoBillDays(t *testing.T) {
	t.Parallel()
	config := harness.Copy(t, harness.Case("first-bill", "carrier"))
	harness.Write(t, config, "customers.csv", "id,name,kind,bill_day\nixc-a,Alder,ixc,\nlec-b,Birch,lec,15\nlec-c,Cedar,lec,\n")
	const charges = "date,customer,state,item,amount,description\n2024-03-20,ixc-a,WV,other,10,Work\n"
	harness.Write(t, config, "charges.csv", charges)
	// Cedar has nothing to be billed for, and only draws a warning.
	harness.Write(t, config, "payments.csv", "date,customer,state,amount,kind\n03/04/2024,lec-c,WV,500,deposit\n")
	s := harness.Serve(t, config)
	issued := func() string {
		var got []string
		for _, row := range harness.Rows(t, s.Run(t, 0, "invoice", "list", "--csv").Stdout) {
			got = append(got, row["customer"]+" "+row["bill_date"]+" "+row["total"])
		}
		return strings.Join(got, ", ")
	}
	harness.Contains(t, s.Run(t, 0, "invoice", "issue", "--period", "2024-03", "--date", "2024-04-01").Stderr, "lec-c in WV: the deposit", "is read in US order")
	harness.Contains(t, s.Run(t, 0, "invoice", "draft", "--period", "2024-05", "--out", t.TempDir()).Stderr, "leave out 2024-04, which is not issued", "remit_to")

	// Birch's bill day has no invoice yet. Its March is neither passed over, nor in the way of Alder's April.
	harness.Write(t, config, "charges.csv", charges+"2024-03-20,lec-b,WV,other,20,Work\n2024-04-20,lec-b,WV,other,30,Work\n2024-02-20,lec-b,WV,other,40,Work\n")
	april := s.Run(t, 1, "invoice", "issue", "--period", "2024-04")
	harness.Contains(t, april.Stdout, "Invoices issued for 2024-04: 1.")
	harness.Contains(t, april.Stderr, "the next is 2024-03, from 2024-03-15")
	harness.Contains(t, s.Run(t, 1, "invoice", "issue", "--period", "2024-02").Stderr, "the next is 2024-03")
	march := s.Run(t, 0, "invoice", "issue", "--period", "2024-03", "--date", "2024-04-15")
	harness.Contains(t, march.Stderr, "charges.csv:5: date: is on no issued invoice")
	s.Run(t, 0, "invoice", "issue", "--period", "2024-04")
	if got, want := issued(), "ixc-a 2024-04-01 10.00, lec-b 2024-04-15 20.00, ixc-a 2024-05-01 0.15, lec-b 2024-05-15 30.30"; got != want {
		t.Errorf("got %s\nwant %s", got, want)
	}
	harness.Contains(t, s.Run(t, 0, "explain", "--invoice", "ixc-a-WV-2024-03-INV-000001").Stdout, "1 x $10.00 = $10.00")

	// Birch's March runs to 14 April, and so must the proof that it is complete.
	s.Publish(t, callHeader+tenHourCalls("2024-04-10", 1, "4165550100"))
	harness.Contains(t, s.Run(t, 0, "reconcile", "--period", "2024-03", "--csv", "day").Stdout, "TOWNWVAADS0,2024-04-10,1,")
	harness.Contains(t, s.Run(t, 0, "explain", "--call", "2024-04-10-4165550100-0").Stdout, "Its destination is abroad.")

	// The month has no transit calls now, so an earlier run's records must not be left to be sent.
	out := t.TempDir()
	old := harness.Write(t, out, "transit/lec-c-2024-03.csv", callHeader)
	s.Run(t, 0, "invoice", "print", "--period", "2024-03", "--transit-records", "--out", out)
	if _, err := os.Stat(old); err == nil {
		t.Errorf("%s is still there", old)
	}
}
