//go:build bench

package bench

import (
	"cmp"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/tests/harness"
)

// BenchmarkHistory spreads the calls over thirteen months, and times the draft after the first issue and after the twelfth.
// Then it times the console's pages.
func BenchmarkHistory(b *testing.B) {
	eachSize(b, func(b *testing.B, _ string, calls int) {
		d := newDeployment(b)
		first := must(calendar.ParsePeriod(period))
		var afterOne time.Duration
		for issued := range 13 {
			month := first.Add(issued)
			file := filepath.Join(b.TempDir(), "calls.csv")
			harness.Run(b, 0, "simulate", "--config", carrier(), "--period", month.String(), "--calls", fmt.Sprint(calls/13), "--flaws", "0", "--out", file)
			post(b, file, d.Server)
			if issued == 1 || issued == 12 {
				took := d.timeDraft(b, issued, month, calls/13)
				afterOne = cmp.Or(afterOne, took)
				b.Logf("after %d issued: %.2f times the draft after one", issued, took.Seconds()/afterOne.Seconds())
			}
			if issued < 12 {
				d.Run(b, 0, "invoice", "issue", "--period", month.String(), "--date", month.BillDate().String())
			}
			_ = os.Remove(file) // it only saves room
		}
		d.timePages(b, first.Add(11), first.Add(12))
	})
}

// timeDraft returns the median of three drafts at rest.
func (d deployment) timeDraft(b *testing.B, issued int, month calendar.Period, calls int) time.Duration {
	d.Run(b, 0, "reconcile", "--period", month.String()) // it waits for the calls
	awaitRest(d.Server)
	var times []time.Duration
	for range 3 {
		b.Run(fmt.Sprintf("draft after %d issued", issued), func(b *testing.B) {
			times = append(times, measure(b, calls, d.command(b, month.String(), "invoice", "draft", "--out", b.TempDir()), d.Process))
		})
	}
	slices.Sort(times)
	return times[len(times)/2]
}

func (d deployment) timePages(b *testing.B, issued, open calendar.Period) {
	var watch stopwatch
	number := items(b, d.Server, "/v1/invoices?customer=bluestem&period="+issued.String())[0]["number"].(string)
	paths := []string{"/customers", "/customers/bluestem", "/close", "/loads", "/calls", "/tariffs", "/invoices/" + number}
	for _, month := range []calendar.Period{issued, open} {
		for _, page := range []string{"/", "/invoices", "/close", "/held", "/trunk-groups"} {
			paths = append(paths, page+"?period="+month.String())
		}
	}
	fmt.Printf("\n%8s %8s\n", "first ms", "median")
	for _, path := range append(paths, "/invoices/bluestem-WV-"+open.String()) {
		watch.time(path, func() {
			if status, body := d.Get(b, path); status != http.StatusOK {
				b.Fatalf("%s: %d %s", path, status, body)
			}
		})
	}
	b.Logf("the slowest page is %s, at %d ms", watch.slowest, watch.worst.Milliseconds())
}
