package tests

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"tollgate.example/tollgate/internal/rig"
)

func awaitMetric(t *testing.T, s *rig.Server, line string) {
	t.Helper()
	rig.Eventually(t, "the metrics have "+line, func() bool {
		_, metrics := s.Get(t, "/metrics")
		return strings.Contains(metrics, line+"\n")
	})
}

func TestWatchedFolder(t *testing.T) {
	t.Parallel()
	config, dir := rig.Copy(t, rig.Case("airus", "carrier")), t.TempDir()
	flags := []string{"--watch", dir, "--watch-rest", "200ms", "--kafka-session-timeout", "2s"}
	s := rig.Serve(t, config, flags...)
	rig.Contains(t, s.Run(t, 2, "serve", "--watch", filepath.Dir(s.Data)).Stderr, "inside the watched folder")
	parts := rig.Chunks(rig.Read(t, rig.Case("airus", "calls.csv")), 1100)

	rig.Write(t, dir, "Master.csv", parts[0][:len(parts[0])-30])
	awaitMetric(t, s, `tollgate_records_read_total{way="watch"} 1099`)
	rig.Write(t, dir, "Master.csv", parts[0])
	rig.Write(t, dir, "east/a.csv", parts[1])
	s.Kill()

	// While it is down, the log is rotated and packed, and a file is delivered again.
	rig.Write(t, dir, "Master.csv.1.gz", gzipText(parts[0]))
	rig.Write(t, dir, "Master.csv", strings.TrimSpace(parts[2]))
	rig.Write(t, dir, "east/b.csv", parts[1])
	rig.Write(t, dir, "late.csv", "call_id,seized_at,released_at\n1,2024-01-04T14:00:00Z,2024-01-04T14:01:00Z\n")
	s = rig.ServeData(t, config, s.Data, flags...)
	awaitMetric(t, s, "tollgate_watch_unreadable_files 1")
	rig.Contains(t, s.Log(), "late.csv", "sources")
	rig.Contains(t, s.Run(t, 3, "reconcile").Stderr, "a watched file is not in the bill: late.csv")
	rig.Eventually(t, "every file is read", func() bool { return rig.Summary(t, s.Draft(t, 3, "2024-03"))["read"] >= 3101 })
	rig.SameBill(t, rig.Case("airus", "expected"), s.Draft(t, 3, "2024-03"))

	rig.Write(t, config, "tollgate.yaml", rig.Read(t, config, "tollgate.yaml")+"\nsources:\n  - {match: late.csv, switch: TNDMWVAA01T}\n")
	awaitMetric(t, s, "tollgate_watch_unreadable_files 0")
	s.Run(t, 0, "reconcile")
	if got := rig.Summary(t, s.Draft(t, 3, "2024-03")); got["read"] != 3102 {
		t.Errorf("summary is %v", got)
	}
	if entries, _ := os.ReadDir(dir); len(entries) != 4 || rig.Read(t, dir, "east/a.csv") != parts[1] {
		t.Errorf("the folder was changed: %v", entries)
	}
}
