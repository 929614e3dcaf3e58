//go:build bench

package bench

import (
	"bytes"
	"fmt"
	"slices"
	"testing"
	"time"

	"golang.org/x/sync/errgroup"

	"tollgate.example/tollgate/tests/harness"
)

// BenchmarkLatency posts 10,000 calls a second for a minute to a serve with every service on, and
// times each request from when it is sent until a query sees all its calls.
func BenchmarkLatency(b *testing.B) {
	const perRequest, gap, requests = 200, 20 * time.Millisecond, 3000
	s := harness.Serve(b, carrier())
	simulated := harness.Rows(b, harness.Run(b, 0, "simulate", "--config", carrier(), "--period", period, "--calls", "20000", "--flaws", "0").Stdout)
	tables := s.Tables(b)

	// A call's time of seizure says which request it came in.
	start := time.Now().Add(time.Second).Truncate(time.Second)
	sentAt := func(request int) time.Time { return start.Add(time.Duration(request) * gap) }
	var senders errgroup.Group
	senders.Go(func() error {
		for request := range requests {
			body := bytes.NewBufferString("switch,call_id,seized_at,answered_at,released_at,calling,called,ingress,egress,cic,cause\n")
			seized, released := sentAt(request).Add(-time.Minute).Format(time.RFC3339Nano), sentAt(request).Format(time.RFC3339Nano)
			for i := request * perRequest; i < (request+1)*perRequest; i++ {
				c := simulated[i%len(simulated)]
				fmt.Fprintf(body, "%s,%d,%s,%[3]s,%s,%s,%s,%s,%s,%s,16\n", c["switch"], i, seized, released, c["calling"], c["called"], c["ingress"], c["egress"], c["cic"])
			}
			time.Sleep(time.Until(sentAt(request)))
			senders.Go(func() error { return send(s.URL, body.Bytes()) })
		}
		return nil
	})

	took := make([]time.Duration, requests)
	for oldest := 0; oldest < requests; time.Sleep(100 * time.Millisecond) {
		var whole []time.Time
		err := tables.QueryRow(b.Context(), `SELECT groupArray(seized_at) FROM (
			SELECT seized_at FROM calls FINAL WHERE seized_at >= fromUnixTimestamp64Milli(?) GROUP BY seized_at HAVING count() = ?)`,
			sentAt(oldest).Add(-time.Minute).UnixMilli(), perRequest).Scan(&whole)
		if err != nil || time.Since(sentAt(oldest)) > time.Minute {
			b.Fatalf("request %d is not stored: %v", oldest, err)
		}
		for _, seized := range whole {
			if request := int(seized.Add(time.Minute).Sub(start) / gap); took[request] == 0 {
				took[request] = time.Since(sentAt(request))
			}
		}
		for oldest < requests && took[oldest] > 0 {
			oldest++
		}
	}
	if err := senders.Wait(); err != nil {
		b.Fatal(err)
	}
	slices.Sort(took)
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(took[requests/2].Seconds(), "median-s")
	b.ReportMetric(took[requests*99/100].Seconds(), "p99-s")
	b.ReportMetric(took[requests-1].Seconds(), "max-s")
}
