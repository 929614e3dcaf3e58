//go:build bench

package bench

import (
	"fmt"
	"io"
	"math/rand/v2"
	"testing"
	"time"

	"tollgate.example/tollgate/tests/harness"
)

// BenchmarkTwoPart bills the same calls as whole records, and as a SIP proxy's INVITEs and BYEs.
func BenchmarkTwoPart(b *testing.B) {
	const calls = 1_000_000
	config := harness.Copy(b, carrier())
	harness.Edit(b, config, "tollgate.yaml", "tariffs:",
		"sources: [{match: acc.log, format: flatstore, switch: STFDMDXADS0, mapping: {fields: {calling: 8, called: 9, egress: 10}}}]\ntariffs:")
	eachCall := func(write func(id int, answered, released time.Time)) {
		first := time.Date(2024, time.March, 2, 0, 0, 0, 0, time.UTC)
		for id := range calls {
			answered := first.Add(time.Duration(id) * 2 * time.Second)
			write(id, answered, answered.Add(time.Duration(10+id%300)*time.Second))
		}
	}
	const parties = "301720%04d|212721%04d|11"
	whole := written(b, "calls.csv", func(w io.Writer) {
		fmt.Fprintln(w, "switch|call_id|seized_at|answered_at|released_at|calling|called|egress|ingress")
		eachCall(func(id int, answered, released time.Time) {
			from, until := answered.Format(time.RFC3339), released.Format(time.RFC3339)
			fmt.Fprintf(w, "STFDMDXADS0|%d@proxy|%s|%s|%s|"+parties+"|\n", id, from, from, until, id%9973, id%7919)
		})
	})
	halves := written(b, "acc.log", func(w io.Writer) {
		eachCall(func(id int, answered, released time.Time) {
			const line = "%s|from|to|%d@proxy|200|OK|%d|" + parties + "\n"
			fmt.Fprintf(w, line, "INVITE", id, answered.Unix(), id%9973, id%7919)
			fmt.Fprintf(w, line, "BYE", id, released.Unix(), id%9973, id%7919)
		})
	})
	for range 3 {
		var baseline time.Duration
		want, got := b.TempDir(), b.TempDir()
		b.Run("whole", func(b *testing.B) { baseline = measure(b, calls, bill(b, config, want, whole)) })
		b.Run("two-part", func(b *testing.B) {
			b.ReportMetric(measure(b, calls, bill(b, config, got, halves)).Seconds()/baseline.Seconds(), "times-whole")
			harness.SameCharges(b, want, got)
		})
	}
}

// BenchmarkManyCustomers bills a tandem that has 1,000 customers and 5,000 end offices.
func BenchmarkManyCustomers(b *testing.B) {
	const customers, offices, calls = 1000, 5000, 100_000
	config := harness.Copy(b, carrier())
	extend(b, config, "customers.csv", customers, func(i int) string { return fmt.Sprintf("ixc-%d,Carrier %[1]d,ixc,%d,,,", i, 2000+i) })
	extend(b, config, "factors.csv", customers, func(i int) string { return fmt.Sprintf("ixc-%d,WV,piu,%d,2023-01-01,", i, 20+i%60) })
	extend(b, config, "offices.csv", offices, func(i int) string {
		return fmt.Sprintf("%04dWVXADS0,end_office,company,WV,%d,%d,,304", i, 5700+i%100, 1850+i/50)
	})
	extend(b, config, "trunk_groups.csv", customers, func(i int) string { return fmt.Sprintf("LRDGWVXA01T,%d,ixc-%d,,24,,,", 10_000+i, i) })
	extend(b, config, "trunk_groups.csv", offices, func(i int) string { return fmt.Sprintf("LRDGWVXA01T,%d,,%04dWVXADS0,24,,,", 20_000+i, i) })
	measure(b, calls, bill(b, config, b.TempDir(), simulated(b, config, calls)))
}

// BenchmarkNational is the serve of BenchmarkMonth with UUIDs for call ids, and a million rows of numbering.
func BenchmarkNational(b *testing.B) {
	eachSize(b, func(b *testing.B, file string, calls int) {
		config := harness.Copy(b, carrier())
		// Thousands blocks, so that none repeats an exchange of the demo's.
		extend(b, config, "numbering.csv", 1_000_000, func(i int) string {
			code := i / 5
			area := code * 7919 % 20_000
			return fmt.Sprintf("%d-%d-%d,NY,%d,TOWN %d,%d", 200+code/250, 200+code%250, i%5, 100+area%200, area, 1+area%51)
		})
		random := rand.NewChaCha8([32]byte{})
		withUUIDs := rewritten(b, file, func(cells []string) {
			var id [16]byte
			_, _ = random.Read(id[:]) // it never fails
			cells[1] = fmt.Sprintf("%x-%x-%x-%x-%x", id[:4], id[4:6], id[6:8], id[8:10], id[10:])
		})
		s := harness.Serve(b, config, "--services", pipeline)
		loadAndDraft(b, s, withUUIDs, calls, b.TempDir())
		awaitRest(s)
		b.ReportMetric(float64(storedBytes(b, s))/float64(calls), "stored-B/call")
	})
}
