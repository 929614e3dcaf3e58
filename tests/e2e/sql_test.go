package e2e

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/shopspring/decimal"

	"tollgate.example/tollgate/tests/harness"
)

func query(t *testing.T, s *harness.Server, sql string) []map[string]string {
	t.Helper()
	return harness.Rows(t, harness.Run(t, 0, "sql", "--data", s.Data, "--format", "csv", sql).Stdout)
}

// sameRows compares the named columns of two tables, in any order of rows. Numbers compare by value.
func sameRows(t *testing.T, got, want []map[string]string, columns ...string) {
	t.Helper()
	flatten := func(rows []map[string]string) (lines []string) {
		for _, row := range rows {
			var line string
			for _, column := range columns {
				cell, ok := row[column]
				if number, err := decimal.NewFromString(cell); err == nil {
					cell = number.String()
				} else if !ok {
					t.Fatalf("there is no column %s in %v", column, row)
				}
				line += cell + " | "
			}
			lines = append(lines, line)
		}
		slices.Sort(lines)
		return lines
	}
	if got, want := flatten(got), flatten(want); len(want) == 0 || !slices.Equal(got, want) {
		t.Errorf("%v: got\n%.2000s\nwant\n%.2000s", columns, strings.Join(got, "\n"), strings.Join(want, "\n"))
	}
}

func total(rows []map[string]string, column string) (sum decimal.Decimal) {
	for _, row := range rows {
		sum = sum.Add(money(cmp.Or(row[column], "0")))
	}
	return sum
}

func sameTotal(t *testing.T, what string, got, want decimal.Decimal) {
	t.Helper()
	if !got.Equal(want) || want.IsZero() {
		t.Errorf("%s is %s, want %s", what, got, want)
	}
}

// viewsAgree checks each view of March's usage against a folder that bill or draft wrote.
func viewsAgree(t *testing.T, s *harness.Server, out string) {
	t.Helper()
	minutes, sums := harness.Rows(t, harness.Read(t, out, "minutes.csv")), []string{"customer", "state", "end_office", "service", "calls", "seconds"}
	sameRows(t, query(t, s, "SELECT * FROM end_office_minutes WHERE period = '2024-03'"), minutes, append(sums, "minutes")...)
	const byOffice = "SELECT customer, state, end_office, if(service = 'undetermined', 'access', service) AS service, sum(seconds) AS seconds, %s AND period = '2024-03' GROUP BY ALL"
	sameRows(t, query(t, s, fmt.Sprintf(byOffice, "sum(calls) AS calls FROM usage_by_day WHERE true")), minutes, sums...)
	sameRows(t, query(t, s, fmt.Sprintf(byOffice, "count() AS calls FROM calls WHERE outcome = 'billed'")), minutes, sums...)
}

func TestViewsAndConsoleAgreeWithTheCases(t *testing.T) {
	t.Parallel()
	for _, name := range []string{"airus", "peerless", "neutral-tandem"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s, expected := serveCase(t, name), harness.Case(name, "expected")
			s.Publish(t, harness.Read(t, harness.Case(name, "calls.csv"))) // so that every call is a duplicate too
			out := s.Draft(t, 3, "2024-03")
			viewsAgree(t, s, expected)
			counts := query(t, s, `SELECT (SELECT sum(records) / 2 FROM receipts) AS read, (SELECT count() / 2 FROM rejected_records) AS rejected,
				(SELECT count() FROM held_records WHERE toYYYYMM(day) = 202403) AS held, countIf(period != '2024-03') AS other_period,
				countIf(period = '2024-03' AND outcome = 'not_billable') AS not_billable FROM calls`)[0]
			for state, got := range counts {
				if want := fmt.Sprint(harness.Summary(t, expected)[state]); got != want {
					t.Errorf("%s is %s, want %s", state, got, want)
				}
			}
			consoleAgrees(t, s, expected, out)
		})
	}
}

func TestViewsFollowTheFolder(t *testing.T) {
	t.Parallel()
	s := serveCase(t, "airus")
	s.Draft(t, 3, "2024-03")
	// Each customer's period now starts on its own day, at a midnight that cuts an hour of the totals.
	harness.Write(t, s.Config, "options.csv", "customer,state,option,start\nixc-a,WV,ani,2024-01-01\nixc-a,WV,recording,2024-01-01\n")
	harness.Edit(t, s.Config, "customers.csv", "\n", ",\n")
	harness.Edit(t, s.Config, "customers.csv", "cics,\n", "cics,bill_day\n")
	harness.Edit(t, s.Config, "customers.csv", "Birch Networks,ixc,0903,", `It's \ {x:String} ?;,ixc,0903,15`)
	for _, zone := range []string{"America/Los_Angeles", "America/St_Johns"} {
		was := query(t, s, "SELECT time_zone FROM company")[0]["time_zone"]
		harness.Edit(t, s.Config, "tollgate.yaml", was, zone)
		harness.Eventually(t, "the views have the zone", func() bool { return query(t, s, "SELECT time_zone FROM company")[0]["time_zone"] == zone })
		harness.Eventually(t, "the calls have caught up", func() bool { return query(t, s, "SELECT countIf(stale) AS n FROM calls")[0]["n"] == "0" })
		out := s.Draft(t, 3, "2024-03")
		viewsAgree(t, s, out)
		sameRows(t, download(t, s, "/v1/invoices.csv?period=2024-03"), harness.Rows(t, harness.Read(t, out, "invoices.csv")), "customer", "state", "first_day", "usage", "total")
	}
	if got := query(t, s, "SELECT name FROM customers WHERE customer = 'ixc-b'")[0]["name"]; got != `It's \ {x:String} ?;` {
		t.Errorf("the name is %q", got)
	}
}

func TestAnalyst(t *testing.T) {
	t.Parallel()
	s := serveCase(t, "airus")
	out := t.TempDir()
	s.Run(t, 0, "invoice", "issue", "--period", "2024-03", "--out", out)

	t.Run("worked queries", func(t *testing.T) {
		lines, minutes := harness.Rows(t, harness.Read(t, harness.Case("airus", "expected"), "lines.csv")), harness.Rows(t, harness.Read(t, harness.Case("airus", "expected"), "minutes.csv"))
		summary := harness.Summary(t, harness.Case("airus", "expected"))
		ofCalls := func(sql string) decimal.Decimal { return total(query(t, s, sql), "n") }
		const numberless = "SELECT %s AS n FROM calls WHERE calling || charge_number = '' AND outcome = 'billed' AND direction = 'terminating' AND "
		// Each query has a column whose total is known some other way.
		known := map[string]struct {
			column string
			want   decimal.Decimal
		}{
			"Revenue by customer":                 {"usage_charges", total(lines, "amount")},
			"Revenue by jurisdiction and element": {"revenue", total(lines, "amount")},
			"Minutes per end office":              {"billed_minutes", total(minutes, "minutes")},
			"Measured against reported PIU": {"measured", ofCalls(`SELECT round(100 * sum(if(jurisdiction = 'interstate', seconds, 0)) / sum(seconds), 1) AS n
				FROM calls WHERE period = '2024-03' AND direction = 'originating' AND jurisdiction != 'unknown' AND seconds > 0 GROUP BY customer, state`)},
			"Busy hours":                   {"minutes", total(download(t, s, "/v1/trunk-groups.csv?period=2024-03"), "busy_hour_minutes")},
			"Calls with no calling number": {"numberless", ofCalls(fmt.Sprintf(numberless, "count()") + "period = '2024-03'")},
			"Those calls, for one day":     {"seconds", ofCalls(fmt.Sprintf(numberless, "seconds") + "toString(seized_at) LIKE '2024-03-12 %'")},
			"Held minutes by cause":        {"held", decimal.NewFromInt(summary["held"])},
			"What each source sent":        {"records_read", decimal.NewFromInt(summary["read"])},
		}
		for _, worked := range harness.WorkedQueries(t) {
			sameTotal(t, worked.Title, total(query(t, s, worked.SQL), known[worked.Title].column), known[worked.Title].want)
		}
	})

	t.Run("every column is described", func(t *testing.T) {
		manual := harness.Manual(t)
		columns := query(t, s, "SELECT table, name, type, comment FROM system.columns WHERE database NOT IN ('system', 'information_schema', 'INFORMATION_SCHEMA')")
		for _, c := range columns {
			_, section, _ := strings.Cut(manual, "### `"+c["table"]+"`\n")
			if section, _, _ = strings.Cut(section, "\n#"); c["comment"] == "" || !strings.Contains(section, "| `"+c["name"]+"` | "+c["comment"]+" |") {
				t.Errorf("docs/sql.md lacks %s", c)
			}
			if strings.Contains(c["type"], "Float") || strings.Contains(c["type"], "DateTime") && !strings.Contains(c["type"], "America/New_York") {
				t.Errorf("%s is a float, or a time with no zone", c)
			}
		}
		if len(columns) < 100 {
			t.Errorf("the analyst sees only %d columns", len(columns))
		}
	})

	t.Run("values are as described", func(t *testing.T) {
		for _, c := range query(t, s, "SELECT table, name FROM system.columns WHERE database = 'tollgate' AND (type = 'Bool' OR name = 'receipt')") {
			// Some views, such as that of decisions, have no rows in this case.
			for _, row := range query(t, s, "SELECT "+c["name"]+" AS value FROM "+c["table"]+" LIMIT 1") {
				if !regexp.MustCompile(`^(true|false|[0-9a-f]{16})$`).MatchString(row["value"]) {
					t.Errorf("%v is %q", c, row["value"])
				}
			}
		}
		sameRows(t, query(t, s, "SELECT count() AS n FROM calls JOIN receipts USING receipt"), query(t, s, "SELECT count() AS n FROM calls"), "n")
	})

	t.Run("the account that writes can only read here", func(t *testing.T) {
		e := s.Endpoints(t)
		flags := []string{"sql", "--clickhouse", "tollgate@" + e.ClickHouse(), "--clickhouse-password-file", harness.Write(t, t.TempDir(), "password", e.ClickHousePassword)}
		harness.Contains(t, harness.Run(t, 1, append(flags, "DROP VIEW calls")...).Stderr, "readonly mode")
		harness.Contains(t, harness.Run(t, 0, append(flags, "SELECT count() FROM calls")...).Stdout, "2982")
	})

	t.Run("an outside client reads the views and nothing else", func(t *testing.T) {
		details := map[string]string{}
		for line := range strings.Lines(harness.Run(t, 0, "sql", "--data", s.Data, "--connection").Stdout) {
			details[strings.Fields(line)[0]] = strings.Fields(line)[1]
		}
		own := harness.Write(t, t.TempDir(), "own.txt", "text\n")
		const denied, readOnly, beyondLimit, outOfMemory, outOfTime = "497", "164", "452", "241", "159"
		for sql, want := range map[string]string{
			"SELECT count() FROM calls":                                                              "",
			"SELECT count() FROM calls SETTINGS max_execution_time = 5":                              "",
			"SELECT count() FROM tollgate_store.calls":                                               denied,
			"SELECT count() FROM tollgate_store.invoices":                                            denied,
			"SELECT * FROM file('" + own + "', LineAsString)":                                        readOnly + denied,
			"SELECT * FROM url('" + s.URL + "/healthz', LineAsString)":                               readOnly + denied,
			"SELECT * FROM system.users":                                                             denied,
			"SELECT * FROM system.processes":                                                         denied,
			"SELECT * FROM system.server_settings":                                                   denied,
			"DROP VIEW calls":                                                                        readOnly + denied,
			"INSERT INTO tollgate_store.cards (id) VALUES (1)":                                       readOnly + denied,
			"SELECT 1 SETTINGS readonly = 0":                                                         readOnly,
			"SELECT 1 SETTINGS max_memory_usage = 0":                                                 readOnly,
			"SELECT 1 SETTINGS max_execution_time = 0":                                               beyondLimit,
			"SELECT 1 SETTINGS max_execution_time = 31":                                              beyondLimit,
			"SELECT max(repeat(toString(number), 9000)) FROM numbers(1e9, 65000)":                    outOfMemory,
			"SELECT sum(sleepEachRow(0.6) + number) FROM numbers(3) SETTINGS max_execution_time = 1": outOfTime,
		} {
			request, _ := http.NewRequestWithContext(t.Context(), http.MethodPost, details["http"], strings.NewReader(sql))
			request.SetBasicAuth(details["user"], details["password"])
			response, err := http.DefaultClient.Do(request)
			if err != nil {
				t.Fatal(err)
			}
			body, _ := io.ReadAll(response.Body)
			_ = response.Body.Close()
			if got := response.Header.Get("X-ClickHouse-Exception-Code"); !strings.Contains(want, got) || got == "" && (want != "" || string(body) != "2982\n") {
				t.Errorf("%s: code %q, want %q: %.200s", sql, got, want, body)
			}
		}
	})

	t.Run("formats, with no serve", func(t *testing.T) {
		s.Stop()
		const sql = `SELECT '=1+1' AS name, toDecimal64(2.5, 2) AS amount, NULL AS none, ['a'] AS list, min(seized_at) < now() ? toDateTime64('2024-03-10 03:00:00', 3, 'America/New_York') : NULL AS at FROM calls`
		for format, want := range map[string]string{
			"table": "name  amount  none  list   at\n=1+1    2.50        [\"a\"]  2024-03-10T03:00:00.000-04:00\n",
			"csv":   "name,amount,none,list,at\n'=1+1,2.50,,\"[\"\"a\"\"]\",2024-03-10T03:00:00.000-04:00\n",
			"json":  "[\n" + `{"name": "=1+1", "amount": "2.50", "none": null, "list": ["a"], "at": "2024-03-10T03:00:00.000-04:00"}` + "\n]\n",
		} {
			if got := harness.Run(t, 0, "sql", "--data", s.Data, "--format", format, sql).Stdout; got != want || format == "json" && !json.Valid([]byte(got)) {
				t.Errorf("as %s:\n%s\nwant:\n%s", format, got, want)
			}
		}
		harness.Contains(t, harness.Run(t, 1, "sql", "--data", s.Data, "SELECT nothing FROM calls").Stderr, "nothing")
		harness.Contains(t, harness.Run(t, 1, "sql", "--data", s.Data, "SELECT * FROM tollgate_store.calls").Stderr, "Not enough privileges")
		harness.Run(t, 2, "sql", "--data", s.Data, "--format", "xml", "SELECT 1")
	})
}
