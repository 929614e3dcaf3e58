//go:build bench

package bench

import (
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"slices"
	"testing"
	"time"

	"tollgate.example/tollgate/internal/platform/embedded"
	"tollgate.example/tollgate/internal/store"
	"tollgate.example/tollgate/internal/store/analyst"
	"tollgate.example/tollgate/tests/harness"
)

// A stopwatch prints the time of each thing's first answer, and the median of five.
type stopwatch struct {
	slowest string
	worst   time.Duration
}

func (s *stopwatch) time(name string, ask func()) {
	times := make([]time.Duration, 5)
	for i := range times {
		began := time.Now()
		ask()
		times[i] = time.Since(began)
	}
	first := times[0]
	slices.Sort(times)
	fmt.Printf("%8d %8d  %s\n", first.Milliseconds(), times[2].Milliseconds(), name)
	if took := max(first, times[2]); took > s.worst {
		s.slowest, s.worst = name, took
	}
}

func items(b *testing.B, s *harness.Server, path string) []map[string]any {
	var page struct{ Items []map[string]any }
	if _, body := s.Get(b, path); json.Unmarshal([]byte(body), &page) != nil || len(page.Items) == 0 {
		b.Fatalf("%s: %.300s", path, body)
	}
	return page.Items
}

// BenchmarkConsole times every page and worked query, on a serve that runs all its services.
func BenchmarkConsole(b *testing.B) {
	eachSize(b, func(b *testing.B, file string, _ int) {
		s := harness.Serve(b, harness.Copy(b, carrier()))
		post(b, file, s)
		s.Run(b, 0, "blocking", "status", "--on", "2024-03-01") // it waits for the calls, their totals and their hours
		tables := s.Tables(b)
		harness.Eventually(b, "the load's merges are done", func() bool {
			var merges uint64
			time.Sleep(time.Second)
			return tables.QueryRow(b.Context(), "SELECT count() FROM system.merges").Scan(&merges) == nil && merges == 0
		})

		var watch stopwatch
		page := func(name, path string) {
			watch.time(name, func() {
				if status, body := s.Get(b, path); status != http.StatusOK {
					b.Fatalf("%s: %d %s", path, status, body)
				}
			})
		}
		walk := func(kind, invoice string) {
			lines := items(b, s, "/v1/invoice-lines?invoice="+invoice)
			line := lines[slices.IndexFunc(lines, func(l map[string]any) bool { return l["kind"] == "usage" })]["line"]
			page(kind+" invoices", "/invoices?period="+period)
			page(kind+" invoice", "/invoices/"+invoice)
			page(kind+" invoice's line, with its calls", fmt.Sprintf("/invoices/%s/lines/%v", invoice, line))
		}
		fmt.Printf("\n%8s %8s\n", "first ms", "median")
		page("month", "/?period="+period)
		walk("draft", "bluestem-WV-"+period)
		call := items(b, s, "/v1/calls?limit=1&customer=bluestem&to=2024-03-10&number=304")[0]
		text := func(name string) string { return url.QueryEscape(call[name].(string)) }
		page("call", "/call?switch="+text("switch")+"&seized_at="+text("seized_at")+"&call_id="+text("call_id"))
		page("calls: latest", "/calls")
		page("calls: by number", "/calls?number="+text("called"))
		page("calls: by a number that has none", "/calls?number=9995550100")
		page("calls: by NPA-NXX", "/calls?number=304722")
		page("calls: by id", "/calls?call_id="+text("call_id"))
		page("calls: by customer", "/calls?customer=salt-run")
		page("calls: by trunk group and time", "/calls?trunk_group=103&from=2024-03-05&to=2024-03-06")
		page("calls: held", "/calls?outcome=held")
		page("trunk groups", "/trunk-groups?period="+period)
		page("trunk group", "/trunk-group?trunk_group=103&period="+period)
		page("held and rejected", "/held?period="+period)
		page("tariffs", "/tariffs")

		s.Run(b, 0, "invoice", "issue", "--period", period, "--out", b.TempDir())
		walk("issued", items(b, s, "/v1/invoices?customer=bluestem&period="+period)[1]["number"].(string))
		e := s.Endpoints(b)
		account := store.Config{Addresses: []string{e.ClickHouse()}, User: embedded.Analyst, Password: e.AnalystPassword}
		for _, query := range harness.WorkedQueries(b) {
			watch.time("SQL: "+query.Title, func() {
				if err := analyst.Query(b.Context(), account, query.SQL, "csv", io.Discard); err != nil {
					b.Fatal(err)
				}
			})
		}
		fmt.Printf("The slowest is %s.\n", watch.slowest)
		b.ReportMetric(float64(watch.worst.Milliseconds()), "slowest-ms")
		b.ReportMetric(0, "ns/op")
	})
}
