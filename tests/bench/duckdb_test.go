//go:build bench

package bench

import (
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	"tollgate.example/tollgate/tests/harness"
)

// BenchmarkAgainstDuckDB runs each bill next to the baseline, since a shared machine's speed drifts.
func BenchmarkAgainstDuckDB(b *testing.B) {
	python := filepath.Join(harness.Root(), ".cache", "duckdb", "bin", "python")
	eachSize(b, func(b *testing.B, file string, calls int) {
		for range 3 {
			var baseline time.Duration
			b.Run("DuckDB", func(b *testing.B) {
				baseline = measure(b, calls, exec.Command(python, "testdata/duckdb_baseline.py", file, filepath.Join(b.TempDir(), "calls.db")))
			})
			b.Run("bill", func(b *testing.B) {
				took := measure(b, calls, bill(b, carrier(), b.TempDir(), file))
				b.ReportMetric(took.Seconds()/baseline.Seconds(), "times-DuckDB")
			})
		}
	})
}
