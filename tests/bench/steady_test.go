//go:build bench

package bench

import (
	"bytes"
	"encoding/json"
	"flag"
	"fmt"
	"net/http"
	"net/http/httptest"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/ClickHouse/clickhouse-go/v2"
	"golang.org/x/sync/errgroup"

	"tollgate.example/tollgate/tests/harness"
)

var steadyFor = flag.Duration("steady", 30*time.Minute, "how long BenchmarkSteady runs")

// A request of 200 calls every 20 ms is 10,000 calls a second.
const (
	perRequest = 200
	requestGap = 20 * time.Millisecond
)

// A steadyRun is a serve under live traffic.
type steadyRun struct {
	*harness.Server
	tables clickhouse.Conn
	// alerts gets the trunk group of each overflow alert.
	alerts chan string
	probes int
}

// BenchmarkSteady posts 10,000 calls a second to a serve with every service on, and prints a row of figures for each sixth of the time.
func BenchmarkSteady(b *testing.B) {
	const rows, probesInRow = 6, 9
	r := &steadyRun{alerts: make(chan string, rows*probesInRow)}
	webhook := httptest.NewServer(http.HandlerFunc(r.takeAlert))
	defer webhook.Close()
	config := harness.Copy(b, carrier())
	calls := harness.Rows(b, harness.Read(b, simulated(b, config, 20_000)))
	// Each probe overflows a group of its own, so that each opens an incident.
	extend(b, config, "trunk_groups.csv", rows*probesInRow, func(i int) string { return fmt.Sprintf("STFDMDXADS0,probe-%d,bluestem,,24,,,", i) })
	r.Server = harness.Serve(b, config, "--webhook", webhook.URL)
	r.tables = r.Tables(b)

	start := time.Now()
	var senders errgroup.Group
	senders.Go(func() error {
		for request := range int(*steadyFor / requestGap) {
			at := start.Add(time.Duration(request) * requestGap)
			body := requestBody(calls, request, at)
			time.Sleep(time.Until(at))
			senders.Go(func() error { return send(r.URL, body) })
		}
		return nil
	})
	fmt.Printf("\n%7s %8s %6s %5s %7s %9s %8s %9s\n", "minute", "peak-MB", "CPU-%", "parts", "max-lag", "stored-s", "alert-s", "slowest-s")
	for range rows {
		m := watch(r.Process)
		var stored, alerted []time.Duration
		var parts, lag int
		for range probesInRow {
			untilStored, untilAlert := r.probe(b)
			stored, alerted = append(stored, untilStored), append(alerted, untilAlert)
			parts, lag = max(parts, r.parts(b)), max(lag, r.lag(b))
			time.Sleep(time.Until(start.Add(*steadyFor * time.Duration(r.probes) / (rows * probesInRow))))
		}
		took, cpu := m.end()
		slices.Sort(stored)
		slices.Sort(alerted)
		fmt.Printf("%7.0f %8.0f %6.0f %5d %7d %9.1f %8.1f %9.1f\n", time.Since(start).Minutes(), m.peakMB(), 100*cpu.Seconds()/took.Seconds(),
			parts, lag, stored[probesInRow/2].Seconds(), alerted[probesInRow/2].Seconds(), alerted[probesInRow-1].Seconds())
	}
	if err := senders.Wait(); err != nil {
		b.Fatal(err)
	}
}

const steadyHeader = "switch,call_id,seized_at,answered_at,released_at,calling,called,ingress,egress,cic,cause\n"

// requestBody has calls that end at a time, and that began in the five minutes before it.
func requestBody(calls []map[string]string, request int, at time.Time) []byte {
	body := bytes.NewBufferString(steadyHeader)
	released := at.UTC().Format(time.RFC3339Nano)
	for id := request * perRequest; id < (request+1)*perRequest; id++ {
		c := calls[id%len(calls)]
		seized := at.Add(-time.Duration(id*7919%300_000) * time.Millisecond).UTC().Format(time.RFC3339Nano)
		fmt.Fprintf(body, "%s,%d,%s,%[3]s,%s,%s,%s,%s,%s,%s,16\n",
			c["switch"], id, seized, released, c["calling"], c["called"], c["ingress"], c["egress"], c["cic"])
	}
	return body.Bytes()
}

func (r *steadyRun) takeAlert(_ http.ResponseWriter, request *http.Request) {
	var event struct {
		Status string            `json:"status"`
		Alert  string            `json:"alert"`
		Labels map[string]string `json:"labels"`
	}
	if json.NewDecoder(request.Body).Decode(&event) == nil && event.Alert == "TollgateTrunkOverflow" && event.Status == "firing" {
		r.alerts <- event.Labels["trunk_group"]
	}
}

// probe sends one overflow, and times it until a query sees it, and until its alert comes.
func (r *steadyRun) probe(b *testing.B) (untilStored, untilAlert time.Duration) {
	group, sent := fmt.Sprint("probe-", r.probes), time.Now()
	r.probes++
	r.Post(b, steadyHeader+fmt.Sprintf("STFDMDXADS0,%s,%s,,%[2]s,3017200100,2127210100,,%[1]s,0911,34\n", group, sent.Format(time.RFC3339Nano)))
	harness.Eventually(b, "the overflow is stored", func() bool {
		const query = "SELECT toBool(count()) FROM calls WHERE seized_at >= fromUnixTimestamp64Milli(?) AND call_id = ?"
		var found bool
		return r.tables.QueryRow(b.Context(), query, sent.UnixMilli(), group).Scan(&found) == nil && found
	})
	untilStored = time.Since(sent)
	select {
	case about := <-r.alerts:
		if about != group {
			b.Fatalf("the alert is about %s, and the overflow was on %s", about, group)
		}
	case <-time.After(2 * time.Minute):
		b.Fatalf("no alert came for %s", group)
	}
	return untilStored, time.Since(sent)
}

// parts counts those of the table that has the most.
func (r *steadyRun) parts(b *testing.B) int {
	const query = "SELECT count() AS parts FROM system.parts WHERE active AND database = currentDatabase() GROUP BY table ORDER BY parts DESC LIMIT 1"
	var parts uint64
	if err := r.tables.QueryRow(b.Context(), query).Scan(&parts); err != nil {
		b.Fatal(err)
	}
	return int(parts)
}

// lag adds up the messages that the services have yet to finish.
func (r *steadyRun) lag(b *testing.B) (messages int) {
	_, metrics := r.Get(b, "/metrics")
	for line := range strings.Lines(metrics) {
		if strings.HasPrefix(line, "tollgate_lag_messages{") {
			messages += must(strconv.Atoi(strings.Fields(line)[1]))
		}
	}
	return messages
}
