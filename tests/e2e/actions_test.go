package e2e

import (
	"cmp"
	"encoding/json"
	"maps"
	"net/http"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"

	"tollgate.example/tollgate/tests/harness"
)

const operateToken, readToken, sendToken = "operate-0123456789abcdef", "read-0123456789abcdef", "send-0123456789abcdef"

// An operator uses the actions' API, and holds each answer to its description.
type operator struct {
	*testing.T
	s   *harness.Server
	api *jsonschema.Compiler
}

type actionAnswer struct {
	Done               bool
	Summary, Seen      string
	Error              string
	Items              []map[string]any
	Warnings, Refusals []string
}

// act posts a body to an action, whose name may have a query.
func (o operator) act(want int, name, body string, headers ...string) (a actionAnswer) {
	o.Helper()
	headers = append(headers, "Authorization", "Bearer "+operateToken)
	response, text := o.s.Request(o, http.MethodPost, "/v1/actions/"+name, strings.NewReader(body), headers...)
	if err := json.Unmarshal([]byte(text), &a); err != nil || response.StatusCode != want {
		o.Fatalf("%s with %.200s: %s, want %d\n%s", name, body, response.Status, want, text)
	}
	if want == http.StatusOK {
		name, _, _ = strings.Cut(name, "?")
		schema := o.api.MustCompile("api.json#/paths/~1v1~1actions~1" + name + "/post/responses/200/content/application~1json/schema")
		answer, _ := jsonschema.UnmarshalJSON(strings.NewReader(text))
		if err := schema.Validate(answer); err != nil {
			o.Errorf("%s: %v", name, err)
		}
	}
	return a
}

// once sends the same request twice at the same time, and returns the answer of the one that did something.
func (o operator) once(name, body string) actionAnswer {
	o.Helper()
	var answers [2]actionAnswer
	var both sync.WaitGroup
	for i := range answers {
		both.Go(func() { answers[i] = o.act(http.StatusOK, name, body) })
	}
	both.Wait()
	if answers[0].Done == answers[1].Done {
		o.Fatalf("%s, twice: %+v", name, answers)
	}
	if answers[0].Done {
		return answers[0]
	}
	return answers[1]
}

func (o operator) rows(path string) []map[string]string { return download(o.T, o.s, path) }

// verdicts holds the checks of a month that have not passed to a list.
func (o operator) verdicts(period, want string) {
	o.Helper()
	var got []string
	checks := o.rows("/v1/closing-checks.csv?period=" + period)
	for _, check := range checks {
		if check["verdict"] != "passed" {
			got = append(got, check["check"]+" "+check["verdict"])
		}
	}
	if strings.Join(got, ", ") != want {
		o.Errorf("the checks of %s are %v, want only %s", period, checks, want)
	}
}

func TestActions(t *testing.T) {
	t.Parallel()
	dir, config := t.TempDir(), harness.Copy(t, harness.Case("first-bill", "carrier"))
	s := harness.Serve(t, config, "--operate-token-file", harness.Write(t, dir, "operate", operateToken),
		"--read-token-file", harness.Write(t, dir, "read", readToken), "--send-token-file", harness.Write(t, dir, "send", sendToken))
	s.URL = strings.Replace(s.URL, "://", "://analyst:"+readToken+"@", 1)
	api := jsonschema.NewCompiler()
	description, err := jsonschema.UnmarshalJSON(strings.NewReader(fetch(t, s, http.StatusOK, "/v1/openapi.json")))
	if err := cmp.Or(err, api.AddResource("api.json", description)); err != nil {
		t.Fatal(err)
	}
	// Each step starts from where the last one ended.
	step := func(name string, test func(o operator)) {
		if !t.Run(name, func(t *testing.T) { test(operator{t, s, api}) }) {
			t.FailNow()
		}
	}
	const hung = "TOWNWVAADS0,hung,2024-03-10T14:00:00Z,2024-03-10T14:00:00Z,2024-03-11T03:00:00Z,2125550103,3045550101,,,,10,,,00,16,,\n"
	const extra = standardHeader + "TOWNWVAADS0,extra,2024-03-12T14:00:00Z,,2024-03-12T23:00:00Z,3045550101,3045550102,,,,,10,,00,16,,\n"
	calls := harness.Read(t, harness.Case("first-bill", "calls.csv"))
	march := total(harness.Rows(t, harness.Read(t, harness.Case("first-bill", "expected", "lines.csv"))), "amount")

	step("only an operator on this site", func(o operator) {
		for _, name := range []string{"upload", "withdraw", "dismiss", "settle", "compare", "issue", "void"} {
			for _, headers := range [][]string{
				{"Authorization", "Bearer " + readToken}, {"Authorization", "Bearer " + sendToken},
				{"Authorization", "Bearer " + operateToken, "Sec-Fetch-Site", "cross-site"},
			} {
				for _, path := range []string{"/actions/", "/v1/actions/"} {
					if response, _ := s.Request(o, http.MethodPost, path+name, nil, headers...); response.StatusCode != http.StatusForbidden {
						o.Errorf("%s%s with %v: %s", path, name, headers, response.Status)
					}
				}
			}
			harness.Contains(o, fetch(o.T, s, http.StatusOK, "/actions/"+name+"?period=2024-03"), "Sign in to operate")
		}
	})

	step("wrong requests", func(o operator) {
		for _, c := range []struct {
			status     int
			name, body string
		}{
			{400, "issue", `{}`}, {400, "issue", `{"period":"March"}`}, {400, "issue", `{"period":"2024-03","costumer":"a"}`},
			{400, "issue", `{"period":["2024-03"]}`}, {400, "issue", `{"period":"2024-03","confirm":"yes"}`}, {400, "issue", `{"period":`},
			{400, "issue", "despite=" + strings.Repeat("a", 70_000)}, {404, "issue", `period=2024-03&customer=none`},
			{409, "issue", `period=2099-03&confirm=true`}, {404, "void", `invoice=none`}, {400, "void", `invoice=none&confirm=true`},
			{400, "withdraw", ``}, {400, "withdraw", `load=x`}, {400, "dismiss", `source=a&line=-1`}, {400, "settle", `period=2024-03&verdict=x`},
			{400, "compare", `period=2024-03&rates=a+third`}, {400, "compare", `period=2024-03&rates=5&element=none`},
			{400, "upload?time_zone=Mars", calls}, {400, "upload?source=a%0Ab", calls}, {409, "upload?confirm=true", ""},
		} {
			if o.act(c.status, c.name, c.body).Error == "" {
				o.Errorf("%s with %.100s gives no reason", c.name, c.body)
			}
		}
	})

	step("upload", func(o operator) {
		file := calls + hung + "TOWNWVAADS0,9,2024-03-05T09:00:00Z\n"
		trial := o.act(http.StatusOK, "upload?source=march.csv", file)
		if trial.Done || trial.Summary != "This will load 6 records, and reject 1." || trial.Items[0]["held"] != 1.0 || o.rows("/v1/loads.csv") != nil {
			o.Fatalf("the trial is %+v", trial)
		}
		for range 2 {
			o.act(http.StatusOK, "upload?source=march.csv&confirm=true", file, "Idempotency-Key", "first")
		}
		o.act(http.StatusUnprocessableEntity, "upload?source=march.csv&confirm=true", calls, "Idempotency-Key", "first")
		sameRows(o.T, o.rows("/v1/loads.csv"), []map[string]string{{"source": "upload/march.csv", "records": "7", "rejected": "1"}},
			"source", "records", "rejected")
		for period, want := range map[string]int{"2024-01": 0, "2024-03": 1} {
			if got := o.rows("/v1/rejected-in-month.csv?period=" + period); len(got) != want {
				o.Errorf("the rejects of %s are %v", period, got)
			}
		}
		// February has one call, so March is a large change.
		o.verdicts("2024-03", "switches review, held review, rejected review, changes review")
		harness.Contains(o, o.rows("/v1/closing-checks.csv?period=2024-03")[1]["findings"], "TOWNWVAADS0 has no calls on 27 days: Mar 1 to Mar 3, Mar 7")
	})

	step("dismiss and settle only what was seen", func(o operator) {
		const settle = "period=2024-03&verdict=write-off&reason=a+hung+trunk"
		asked := [][2]string{{"dismiss", "source=march.csv&reason=a+test"}, {"settle", settle}, {"withdraw", "source=march.csv&reason=a+test"}}
		var seen []string
		for _, a := range asked {
			seen = append(seen, o.act(http.StatusOK, a[0], a[1]).Seen)
		}
		// Another held call and another reject arrive under the same name, after each plan was shown.
		more := standardHeader + strings.Replace(hung, "hung", "hung-too", 1) + "TOWNWVAADS0,10,2024-03-05T09:00:00Z\n"
		load := o.act(http.StatusOK, "upload?source=march.csv&confirm=true", more).Items[0]["load"].(string)
		for i, a := range asked {
			got := o.act(http.StatusConflict, a[0], a[1]+"&confirm=true&seen="+seen[i])
			if got.Done || got.Seen == seen[i] || !strings.Contains(got.Summary, " 2 ") {
				o.Errorf("%s of what was not seen: %+v", a[0], got)
			}
		}
		o.act(http.StatusOK, "withdraw", "load="+load+"&reason=not+ours&confirm=true")
		o.once("dismiss", `{"source":"march.csv","reason":"a test call","confirm":true,"seen":"`+seen[0]+`"}`)
		o.once("settle", settle+"&confirm=true&seen="+seen[1])
		o.verdicts("2024-03", "switches review, changes review")
	})

	step("compare", func(o operator) {
		harness.Contains(o, o.act(http.StatusOK, "compare", `{"period":"2024-03","rates":"-100%"}`).Summary,
			"would come to $0.00, where it is $"+march.StringFixed(2))
	})

	step("issue only what was seen", func(o operator) {
		const issue = "period=2024-03&date=2024-04-01"
		seen := o.act(http.StatusOK, "issue", issue).Seen
		load := o.act(http.StatusOK, "upload?source=extra.csv&confirm=true", extra).Items[0]["load"].(string)
		harness.Contains(o, o.act(http.StatusConflict, "issue", issue+"&confirm=true&seen="+seen).Error, "have changed")
		o.once("withdraw", "load="+load+"&reason=not+ours&confirm=true")
		// A link does nothing, whatever it says.
		s.Request(o, http.MethodGet, "/actions/issue?confirm=true&"+issue, nil, "Authorization", "Bearer "+operateToken)
		issued := o.once("issue", issue+"&confirm=true&seen="+seen).Items
		if len(issued) != 1 || issued[0]["number"] != "INV-000001" || issued[0]["total"] != march.StringFixed(2) {
			o.Fatalf("issued %v, want %s", issued, march)
		}
	})

	step("the customer's page follows payments", func(o operator) {
		harness.Write(o, config, "disputes.csv", "customer,state,invoice,amount,opened\nixc-a,WV,INV-000001,0.10,2024-05-02\n")
		harness.Write(o, config, "payments.csv", "date,customer,state,amount\n2024-04-05,ixc-a,WV,0.50\n"+
			"2024-06-01,ixc-a,WV,"+march.Sub(money("0.50")).String()+"\n")
		harness.Eventually(o, "the payments are read", func() bool { return len(o.rows("/v1/payments.csv")) == 2 })
		for day, want := range map[string]string{
			"2024-04-02": "open", "2024-04-05": "part paid", "2024-05-01": "overdue", "2024-05-02": "disputed", "2024-06-01": "paid",
		} {
			if got := o.rows("/v1/issued-invoices.csv?date=" + day)[0]["payment_status"]; got != want {
				o.Errorf("on %s it is %s, want %s", day, got, want)
			}
		}
		aging := harness.Rows(o, s.Run(o, 0, "accounts", "aging", "--as-of", "2024-05-02", "--csv").Stdout)
		sameRows(o.T, o.rows("/v1/aging.csv?date=2024-05-02"), aging, slices.Collect(maps.Keys(aging[0]))...)
		if got, want := fetch(o.T, s, http.StatusOK, "/v1/journal.csv"), s.Run(o, 0, "accounts", "journal").Stdout; got != want {
			o.Errorf("the journal is\n%s\nwant\n%s", got, want)
		}
		harness.Contains(o, fetch(o.T, s, http.StatusOK, "/invoices/INV-000001/xlsx"), "xl/workbook.xml")
	})

	step("void, and the trend counts the month once", func(o operator) {
		counted := func(status string) {
			o.Helper()
			want := []map[string]string{{"status": status, "revenue": march.StringFixed(2)}}
			sameRows(o.T, where(o.rows("/v1/revenue-by-month.csv?period=2024-05"), "period", "2024-03"), want, "status", "revenue")
		}
		counted("issued")
		o.verdicts("2024-04", "switches review, changes review")
		o.once("void", `{"invoice":"INV-000001","reason":"wrong address","confirm":true}`)
		counted("draft")
		o.verdicts("2024-04", "order blocked, switches review, changes review")
		o.once("issue", `{"period":"2024-03","confirm":true}`)
		counted("issued")
		harness.Contains(o, fetch(o.T, s, http.StatusOK, "/invoices/INV-000001"), "void, by credit memo INV-000002")
		harness.Contains(o, fetch(o.T, s, http.StatusOK, "/invoices/INV-000003"), "replaces INV-000001")
	})

	step("a late call is an adjustment, in one month only", func(o operator) {
		harness.Contains(o, strings.Join(o.act(http.StatusOK, "upload", extra).Warnings, " "), "issued month")
		o.act(http.StatusOK, "upload?confirm=true", extra)
		o.verdicts("2024-04", "switches review, changes review, adjustments review")
		drafted := total(harness.Rows(o, harness.Read(o, s.Draft(o, 0, "2024-04"), "invoices.csv")), "total")
		sameTotal(o.T, "the year's revenue", total(o.rows("/v1/revenue-by-month.csv?period=2024-06"), "revenue"), march.Add(drafted))
	})

	step("a month with no invoice left can be closed", func(o operator) {
		o.verdicts("2024-05", "order blocked, switches review, adjustments review")
		o.act(http.StatusOK, "issue", "period=2024-04&customer=ixc-a&confirm=true")
		plan := o.act(http.StatusOK, "issue", "period=2024-04")
		harness.Contains(o, plan.Summary, "mark April 2024 as issued")
		o.once("issue", "period=2024-04&confirm=true&seen="+plan.Seen)
		harness.Contains(o, fetch(o.T, s, http.StatusOK, "/close"), "Close May 2024")
	})
}
