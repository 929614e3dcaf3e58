package e2e

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"tollgate.example/tollgate/tests/harness"
)

func awaitMetric(t *testing.T, s *harness.Server, line string) {
	t.Helper()
	harness.Eventually(t, "the metrics have "+line, func() bool {
		_, metrics := s.Get(t, "/metrics")
		return strings.Contains(metrics, line+"\n")
	})
}

func TestWatchedFolder(t *testing.T) {
	t.Parallel()
	config, dir := harness.Copy(t, harness.Case("airus", "carrier")), t.TempDir()
	flags := []string{"--watch", dir, "--watch-rest", "200ms", "--kafka-session-timeout", "2s"}
	s := harness.Serve(t, config, flags...)
	harness.Contains(t, s.Run(t, 2, "serve", "--watch", filepath.Dir(s.Data)).Stderr, "inside the watched folder")
	parts := harness.Chunks(harness.Read(t, harness.Case("airus", "calls.csv")), 1100)

	harness.Write(t, dir, "Master.csv", parts[0][:len(parts[0])-30])
	awaitMetric(t, s, `tollgate_records_read_total{way="watch"} 1099`)
	harness.Write(t, dir, "Master.csv", parts[0])
	harness.Write(t, dir, "east/a.csv", parts[1])
	s.Kill()

	// While it is down, the log is rotated and packed, and a file is delivered again.
	harness.Write(t, dir, "Master.csv.1.gz", gzipText(parts[0]))
	harness.Write(t, dir, "Master.csv", strings.TrimSpace(parts[2]))
	harness.Write(t, dir, "east/b.csv", parts[1])
	harness.Write(t, dir, "late.csv", "call_id,seized_at,released_at\n1,2024-01-04T14:00:00Z,2024-01-04T14:01:00Z\n")
	s = harness.ServeData(t, config, s.Data, flags...)
	awaitMetric(t, s, "tollgate_watch_unreadable_files 1")
	harness.Contains(t, s.Log(), "late.csv", "sources")
	harness.Contains(t, s.Run(t, 3, "reconcile").Stderr, "a watched file is not in the bill: late.csv")
	harness.Eventually(t, "every file is read", func() bool { return harness.Summary(t, s.Draft(t, 3, "2024-03"))["read"] >= 3101 })
	harness.SameBill(t, harness.Case("airus", "expected"), s.Draft(t, 3, "2024-03"))

	harness.Write(t, config, "tollgate.yaml", harness.Read(t, config, "tollgate.yaml")+"\nsources:\n  - {match: late.csv, switch: TNDMWVAA01T}\n")
	awaitMetric(t, s, "tollgate_watch_unreadable_files 0")
	s.Run(t, 0, "reconcile")
	if got := harness.Summary(t, s.Draft(t, 3, "2024-03")); got["read"] != 3102 {
		t.Errorf("summary is %v", got)
	}
	if entries, _ := os.ReadDir(dir); len(entries) != 4 || harness.Read(t, dir, "east/a.csv") != parts[1] {
		t.Errorf("the folder was changed: %v", entries)
	}
}
