package e2e

import (
	"encoding/json"
	"fmt"
	"net/http"
	"net/url"
	"os"
	"os/exec"
	"os/signal"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"
	"github.com/shopspring/decimal"

	"tollgate.example/tollgate/tests/harness"
)

func fetch(t *testing.T, s *harness.Server, want int, path string) string {
	t.Helper()
	status, body := s.Get(t, path)
	if status != want {
		t.Fatalf("%s: status %d, want %d\n%.2000s", path, status, want, body)
	}
	return body
}

func download(t *testing.T, s *harness.Server, path string) []map[string]string {
	t.Helper()
	return harness.Rows(t, fetch(t, s, http.StatusOK, path))
}

// everyPage follows next to the end, and returns the items as text.
func everyPage(t *testing.T, s *harness.Server, path string) (rows []map[string]string) {
	t.Helper()
	for path != "" {
		var page struct {
			Items []map[string]any
			Next  string
		}
		if err := json.Unmarshal([]byte(fetch(t, s, http.StatusOK, path)), &page); err != nil {
			t.Fatal(err)
		}
		for _, item := range page.Items {
			row := map[string]string{}
			for name, value := range item {
				row[name] = fmt.Sprint(value)
			}
			rows = append(rows, row)
		}
		path = page.Next
	}
	return rows
}

func where(rows []map[string]string, column, value string) []map[string]string {
	return slices.DeleteFunc(slices.Clone(rows), func(row map[string]string) bool { return row[column] != value })
}

// consoleAgrees checks March on the console against a case's answers, and against a draft's files.
func consoleAgrees(t *testing.T, s *harness.Server, expected, drafted string) {
	t.Helper()
	lines := harness.Rows(t, harness.Read(t, expected, "lines.csv"))
	days := download(t, s, "/v1/revenue-by-day.csv?period=2024-03")
	sameTotal(t, "revenue by day", total(days, "revenue"), total(lines, "amount"))
	for _, row := range download(t, s, "/v1/revenue-by-customer.csv?period=2024-03") {
		if want := total(where(lines, "customer", row["customer"]), "amount"); !money(row["revenue"]).Equal(want) {
			t.Errorf("%v, want %s", row, want)
		}
	}
	byJurisdiction := download(t, s, "/v1/revenue-by-jurisdiction.csv?period=2024-03")
	for _, j := range []string{"interstate", "intrastate"} {
		sameTotal(t, j, total(where(byJurisdiction, "jurisdiction", j), "revenue"), total(where(lines, "jurisdiction", j), "amount"))
		sameTotal(t, j+" by day", total(days, j), total(where(lines, "jurisdiction", j), "amount"))
	}
	invoices := download(t, s, "/v1/invoices.csv?period=2024-03")
	sameRows(t, invoices, harness.Rows(t, harness.Read(t, drafted, "invoices.csv")), "customer", "state", "usage", "total", "amount_due")
	sameTotal(t, "held calls", total(download(t, s, "/v1/held.csv?period=2024-03"), "calls"), decimal.NewFromInt(harness.Summary(t, expected)["held"]))

	// No factor splits a transit query, so such a line counts exactly its calls. A blocked call can be split by the PIU.
	checked := 0
	for _, inv := range invoices {
		for _, line := range download(t, s, "/v1/invoice-lines.csv?invoice="+inv["invoice"]) {
			if (line["item"] == "blocked_call" || line["item"] == "lnp_query" && line["service"] != "access") && checked < 12 {
				checked++
				calls := download(t, s, "/v1/calls.csv?invoice="+inv["invoice"]+"&line="+line["line"])
				behind, quantity := decimal.NewFromInt(int64(len(calls))), money(line["quantity"])
				if behind.LessThan(quantity) || line["item"] == "lnp_query" && !behind.Equal(quantity) {
					t.Errorf("%s calls are behind %v", behind, line)
				}
			}
		}
	}
	if checked == 0 {
		t.Error("no line was traced to its calls")
	}
}

func TestConsole(t *testing.T) {
	t.Parallel()
	s := serveCase(t, "airus")
	s.Draft(t, 3, "2024-03")
	all := query(t, s, "SELECT * FROM calls")
	key := []string{"switch", "call_id", "seized_at", "calling", "called", "seconds"}

	t.Run("search", func(t *testing.T) {
		sameRows(t, everyPage(t, s, "/v1/calls?limit=700"), all, key...)
		for search, condition := range map[string]string{
			"number=(410)+724-1444":                    "endsWith(called, '4107241444') OR endsWith(calling, '4107241444')",
			"number=208-725":                           `match(calling, '^(\\+?1)?208725') OR match(called, '^(\\+?1)?208725')`,
			"customer=IXC-B&outcome=billed":            "customer = 'ixc-b' AND outcome = 'billed'",
			"trunk_group=TNDMIDAA01T/13":               "switch = 'TNDMIDAA01T' AND '13' IN (ingress_group, egress_group)",
			"from=2024-03-09+22:30&to=2024-03-10":      "seized_at >= '2024-03-09 22:30:00' AND day <= '2024-03-10'",
			"from=2024-03-31T20:00:00Z&outcome=billed": "seized_at >= '2024-03-31 16:00:00' AND outcome = 'billed'",
			"call_id=c1":                               "call_id = 'c1'",
		} {
			want := query(t, s, "SELECT * FROM calls WHERE "+condition)
			sameRows(t, everyPage(t, s, "/v1/calls?limit=90&"+search), want, key...)
			sameRows(t, download(t, s, "/v1/calls.csv?"+search), want, key...)
		}
		for _, text := range []string{`x' OR '1'='1`, `\`, "?", "{a:String}", "$1 @a", "a\x00b", "é\n;"} {
			for _, name := range []string{"number", "customer", "trunk_group", "call_id"} {
				if rows := everyPage(t, s, "/v1/calls?"+name+"="+url.QueryEscape(text)); len(rows) > 0 {
					t.Errorf("%s %q finds %d calls", name, text, len(rows))
				}
			}
		}
	})

	t.Run("downloads join with the views", func(t *testing.T) {
		sameRows(t, download(t, s, "/v1/trunk-groups.csv"), query(t, s, "SELECT * FROM trunk_groups"), "switch", "trunk_group", "customer")
	})

	t.Run("wrong questions", func(t *testing.T) {
		for path, want := range map[string]int{
			"/v1/calls?numbr=1": 400, "/v1/calls?limit=1001": 400, "/v1/calls?after=x": 400, "/v1/calls.csv?from=May": 400, "/v1/rates?after=-1": 400,
			"/v1/calls?from=2024-03-02&to=2024-03-01": 400, "/v1/calls?number=%ff": 400, "/v1/calls?number=" + strings.Repeat("1", 2000): 400,
			"/?period=2024-13": 400, "/held?period=0001-01": 400, "/tariffs?date=x": 400, "/call": 400, "/v1/invoice-lines": 400,
			"/invoices/none": 404, "/invoices/ixc-a-WV-2024-03/lines/0": 404, "/trunk-group?trunk_group=none": 404,
			"/call?switch=A&call_id=1&seized_at=2024-03-01": 404, "/calls?from=May": 200,
			"/customers/none": 404, "/customers?date=x": 400, "/customers/IXC-A?date=2024-03-05": 200, "/close?period=x": 400, "/close": 200,
			"/v1/journal.csv?customer=none": 404, "/customers?date=0001-01-01": 400,
			"/?period=1979-12": 200, "/trunk-groups?period=1979-12": 200, "/?period=2100-01": 200, "/?period=1979-11": 400,
		} {
			fetch(t, s, want, path)
		}
	})

	t.Run("the API is as described", func(t *testing.T) {
		text := fetch(t, s, http.StatusOK, "/v1/openapi.json")
		var api struct {
			Paths map[string]struct {
				Get, Post struct {
					Parameters []struct {
						Name, Description string
						Required          bool
					}
				}
			}
		}
		document, err := jsonschema.UnmarshalJSON(strings.NewReader(text))
		compiler := jsonschema.NewCompiler()
		compiler.AssertFormat()
		if err != nil || json.Unmarshal([]byte(text), &api) != nil || compiler.AddResource("api.json", document) != nil || len(api.Paths) < 40 {
			t.Fatalf("the description cannot be read: %v", err)
		}
		call := where(all, "outcome", "billed")[0]
		values := map[string]string{"invoice": "ixc-a-WV-2024-03", "line": "1", "trunk_group": "TNDMIDAA01T/13", "switch": call["switch"], "seized_at": call["seized_at"], "call_id": call["call_id"]}
		// A record that is rejected leaves the calls as they were.
		labels, examples := url.Values{}, map[string]string{"source": "a", "format": "csv", "switch": "A", "time_zone": "UTC"}
		for _, p := range api.Paths["/v1/cdrs"].Post.Parameters {
			labels.Set(p.Name, examples[p.Name])
		}
		_, body := post(t, s, http.StatusUnprocessableEntity, "?"+labels.Encode(), strings.NewReader(standardHeader+"A,1\n"))
		receipt := compiler.MustCompile("api.json#/paths/~1v1~1cdrs/post/responses/422/content/application~1json/schema")
		answer, _ := jsonschema.UnmarshalJSON(strings.NewReader(body))
		if err := receipt.Validate(answer); err != nil || len(labels) != len(examples) {
			t.Errorf("POST with %v: %v", labels, err)
		}
		for member := range answer.(map[string]any) {
			if receipt.Ref.Properties[member] == nil {
				t.Errorf("the answer's %s is not described", member)
			}
		}
		delete(api.Paths, "/v1/cdrs")
		for path, item := range api.Paths {
			if strings.HasPrefix(path, "/v1/actions/") {
				continue // TestActions holds these to their description
			}
			params := url.Values{}
			for _, p := range item.Get.Parameters {
				if p.Required {
					params.Set(p.Name, values[p.Name])
				} else if p.Name == "period" {
					params.Set(p.Name, "2024-03")
				}
				if p.Description == "" {
					t.Errorf("%s does not describe %s", path, p.Name)
				}
			}
			body := fetch(t, s, http.StatusOK, path+"?"+params.Encode())
			if strings.HasSuffix(path, ".csv") {
				harness.Rows(t, body)
				continue
			}
			schema := compiler.MustCompile("api.json#/paths/" + strings.ReplaceAll(path, "/", "~1") + "/get/responses/200/content/application~1json/schema")
			if answer, _ := jsonschema.UnmarshalJSON(strings.NewReader(body)); schema.Validate(answer) != nil {
				t.Errorf("%s: %v", path, schema.Validate(answer))
			}
		}
	})

	t.Run("only this machine's pages, and only to read", func(t *testing.T) {
		request, _ := http.NewRequestWithContext(t.Context(), http.MethodGet, s.URL+"/v1/calls", nil)
		request.Host = "other.example"
		if response, err := http.DefaultClient.Do(request); err != nil || response.Body.Close() != nil || response.StatusCode != http.StatusForbidden {
			t.Errorf("under another name: %v, %v", response, err)
		}
		if response, _ := s.Request(t, http.MethodPost, "/v1/calls", nil); response.StatusCode != http.StatusMethodNotAllowed {
			t.Errorf("POST: %s", response.Status)
		}
		if response, _ := s.Request(t, http.MethodPost, "/v1/actions/issue?period=2024-03", nil); response.StatusCode != http.StatusForbidden {
			t.Errorf("an action with no operate token: %s", response.Status)
		}
		harness.Contains(t, fetch(t, s, http.StatusOK, "/actions/issue?period=2024-03"), "Actions are off")
	})

	t.Run("an issued invoice leads to its calls", func(t *testing.T) {
		s.Run(t, 0, "invoice", "issue", "--period", "2024-03", "--date", "2024-04-01", "--out", t.TempDir())
		issued := where(download(t, s, "/v1/invoices.csv?period=2024-03&customer=ixc-a"), "state", "WV")[0]
		for _, table := range []string{"line-explanation", "calls"} {
			if got, want := fetch(t, s, 200, "/v1/"+table+".csv?line=2&invoice="+issued["number"]), fetch(t, s, 200, "/v1/"+table+".csv?line=2&invoice=ixc-a-WV-2024-03"); got != want || strings.Count(got, "\n") < 2 {
				t.Errorf("%s of %v:\n%s\nwant:\n%s", table, issued, got, want)
			}
		}
		c := everyPage(t, s, "/v1/calls?limit=1000&line=2&invoice="+issued["number"])[0]
		harness.Contains(t, fetch(t, s, 200, "/call?"+url.Values{"switch": {c["switch"]}, "seized_at": {c["seized_at"]}, "call_id": {c["call_id"]}}.Encode()), "This period is issued")
		for _, name := range []string{issued["number"], "ixc-a-WV-2024-03"} {
			harness.Contains(t, fetch(t, s, 200, "/invoices/"+name+"/pdf")[:5], "%PDF-")
		}
	})

	t.Run("the row to add releases the held calls", func(t *testing.T) {
		cause := where(download(t, s, "/v1/held.csv?period=2024-03"), "hold", "unknown_egress")[0]
		harness.Write(t, s.Config, cause["file"], harness.Read(t, s.Config, cause["file"])+strings.Replace(cause["row"], "CUSTOMER", "ixc-a", 1)+"\n")
		search := "/v1/calls?limit=1000&switch=" + cause["switch"] + "&trunk_group=" + url.QueryEscape(cause["subject"])
		harness.Eventually(t, "serve has released them, and says that it has caught up", func() bool {
			return len(everyPage(t, s, search+"&hold=unknown_egress")) == 0 &&
				strings.Contains(fetch(t, s, 200, "/v1/revenue-by-customer?period=2024-03"), `"complete":true`)
		})
		if billed := everyPage(t, s, search+"&outcome=billed"); len(billed) == 0 || len(where(billed, "stale", "true")) > 0 {
			t.Errorf("the released calls are %v", billed)
		}
	})

	t.Run("alone, it says that calls are catching up with an edit", func(t *testing.T) {
		s.Stop()
		harness.Edit(t, s.Config, "offices.csv", "TNDMIDAA01T,tandem,company", "TNDMIDAA01T,tandem,affiliate")
		s := harness.ServeData(t, s.Config, s.Data, "--services", "console")
		harness.Contains(t, fetch(t, s, 200, "/v1/revenue-by-customer?period=2024-03"), `"complete":false`, `"customer":"ixc-a"`, "Still catching up")
		fetch(t, s, http.StatusConflict, "/v1/revenue-by-customer.csv?period=2024-03")
	})
}

func TestRatesInForce(t *testing.T) {
	t.Parallel()
	config := harness.Copy(t, harness.Case("first-bill", "carrier"))
	harness.Write(t, config, "tariffs/own.yaml", `{id: own, name: Own, jurisdiction: interstate, rates: [
  {element: tandem_switching, rate: 0.002, from: 2020-01-01, section: "1"},
  {element: tandem_switching, toll_free: true, rate: 0.001, from: 2020-01-01, section: "2"},
  {element: tandem_switching, rate: 0.003, from: 2024-03-15, section: "3"}]}`)
	harness.Write(t, config, "tollgate.yaml", "company: {name: A, ocn: 000X, time_zone: UTC}\ntariffs: {interstate: own, WV: airus-wv}\n")
	const read = "read-0123456789abcdef"
	s := harness.Serve(t, config, "--services", "console", "--read-token-file", harness.Write(t, t.TempDir(), "token", read))
	for _, path := range []string{"/", "/v1/calls", "/v1/calls.csv", "/v1/openapi.json"} {
		fetch(t, s, http.StatusUnauthorized, path)
	}
	s.URL = strings.Replace(s.URL, "://", "://analyst:"+read+"@", 1)
	for date, want := range map[string]string{"2019-12-31": "", "2024-03-14": "0.002 1, 0.001 2, ", "2024-03-15": "0.001 2, 0.003 3, "} {
		var got string
		for _, row := range where(download(t, s, "/v1/rates.csv?date="+date), "tariff", "own") {
			got += row["rate"] + " " + row["section"] + ", "
		}
		if got != want {
			t.Errorf("on %s: %q, want %q", date, got, want)
		}
	}
}

func TestConsoleOwnsUpToUnpricedUsage(t *testing.T) {
	t.Parallel()
	config := harness.Copy(t, harness.Case("first-bill", "carrier"))
	harness.Write(t, config, "tollgate.yaml", "company: {name: A, ocn: 000X, time_zone: UTC}\ntariffs: {WV: airus-wv}\n")
	s := harness.Serve(t, config)
	harness.Contains(t, fetch(t, s, 200, "/"), "@calls.csv "+s.URL+"/v1/cdrs")
	s.Post(t, harness.Read(t, harness.Case("first-bill", "calls.csv")))
	harness.Eventually(t, "the revenue has its note", func() bool {
		return strings.Contains(fetch(t, s, 200, "/v1/revenue-by-customer?period=2024-03"), "in no revenue figure")
	})
}

func TestConsoleDraftsFollowThePast(t *testing.T) {
	t.Parallel()
	s := serveCase(t, "first-bill")
	seen := map[string]bool{}
	agrees := func(after string) {
		t.Helper()
		want := total(harness.Rows(t, harness.Read(t, s.Draft(t, 0, "2024-04"), "invoices.csv")), "amount_due")
		if seen[want.String()] {
			t.Fatalf("%s changed nothing", after)
		}
		seen[want.String()] = true
		due := func() decimal.Decimal { return total(download(t, s, "/v1/invoices.csv?period=2024-04"), "amount_due") }
		harness.Eventually(t, "April follows "+after, func() bool { return due().Equal(want) })
		if again := due(); !again.Equal(want) {
			t.Errorf("after %s, a second look gives %s, want %s", after, again, want)
		}
	}
	agrees("the calls")
	s.Run(t, 0, "invoice", "issue", "--period", "2024-03", "--date", "2024-04-01", "--out", t.TempDir())
	agrees("an issue")
	late := strings.ReplaceAll(harness.Read(t, harness.Case("first-bill", "calls.csv")), "2024-03-0", "2024-03-2")
	s.Post(t, late)
	agrees("late calls")
	harness.Write(t, s.Config, "factors.csv", "customer,state,factor,percent,effective\n,WV,pvu,90,2024-01-01\n")
	agrees("an edit")
}

func TestSlowReadersLeaveBillingItsConnections(t *testing.T) {
	t.Parallel()
	s := harness.Serve(t, harness.Case("first-bill", "carrier"))
	tables := s.Tables(t)
	execute(t, tables, `CREATE OR REPLACE VIEW issued_runs AS SELECT toUInt32(number) AS sequence, today() AS first_day, today() AS last_day,
		toInt64(0) AS last_serial FROM numbers(1000) WHERE sleepEachRow(1) > 0 SETTINGS max_block_size = 1`)
	for i := range 12 { // every turn, of pages and of downloads
		request, _ := http.NewRequestWithContext(t.Context(), http.MethodGet, s.URL+"/v1/invoices"+[]string{"", "", ".csv"}[i%3]+"?period=2024-03", nil)
		go func() {
			if response, err := http.DefaultClient.Do(request); err == nil {
				_ = response.Body.Close()
			}
		}()
	}
	count := func(sql string) (n uint64) {
		if err := tables.QueryRow(t.Context(), sql).Scan(&n); err != nil {
			t.Fatal(err)
		}
		return n
	}
	harness.Eventually(t, "every reader is waiting on the database", func() bool {
		return count("SELECT count() FROM system.processes WHERE query LIKE 'SELECT sequence%'") >= 12
	})
	s.Post(t, harness.Read(t, harness.Case("first-bill", "calls.csv")))
	harness.Eventually(t, "the calls are stored", func() bool { return count("SELECT count() FROM calls") > 0 })
}

func TestDemo(t *testing.T) {
	t.Parallel()
	scratch := t.TempDir()
	cmd := exec.Command(harness.Binary(t), "demo", "--listen", "127.0.0.1:0", "--calls", "5000")
	cmd.Env = append(os.Environ(), "TMPDIR="+scratch)
	s := &harness.Server{Process: harness.Start(t, cmd)}
	harness.Eventually(t, "the demo is up", func() bool {
		s.URL = regexp.MustCompile(`http://\S+`).FindString(s.Log())
		return s.URL != "" || !s.Running()
	})
	harness.Eventually(t, "a group is overflowing", func() bool {
		return strings.Contains(fetch(t, s, 200, "/"), "LRDGWVXA01T/103 to Tamarack Interexchange is full")
	})
	harness.Contains(t, fetch(t, s, 200, "/trunk-groups"), "chargeable")
	harness.Contains(t, fetch(t, s, 200, "/v1/customers.csv"), ",overdue,", ",disputed,", ",paid,")
	token := regexp.MustCompile(`TOLLGATE_OPERATE_TOKEN=(\S+)`).FindStringSubmatch(s.Log())[1]
	_, plan := s.Request(t, http.MethodPost, "/v1/actions/void?invoice=INV-000001", nil, "Authorization", "Bearer "+token)
	harness.Contains(t, plan, "This will void INV-000001")
	post(t, s, http.StatusOK, "", strings.NewReader(standardHeader+minuteCall(1)))
	s.Data = regexp.MustCompile(`TOLLGATE_DATA=(\S+)`).FindStringSubmatch(s.Log())[1]
	sameRows(t, query(t, s, "SELECT DISTINCT labels['trunk_group'] AS id FROM incidents WHERE alert = 'TollgateTrunkOverflow' AND resolved_at IS NULL"),
		[]map[string]string{{"id": "103"}}, "id")
	// As when its terminal is closed.
	engine := s.Children()[0]
	stop := syscall.SIGHUP
	if signal.Ignored(stop) {
		stop = syscall.SIGTERM
	}
	if err := syscall.Kill(s.PID(), stop); err != nil {
		t.Fatal(err)
	}
	status := s.Wait()
	if left, _ := os.ReadDir(scratch); status != 0 || len(left) > 0 || harness.Alive(engine) {
		t.Errorf("exit status %d, and %v left behind\n%s", status, left, s.Log())
	}
}
