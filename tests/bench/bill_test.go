//go:build bench

package bench

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	"tollgate.example/tollgate/tests/harness"
)

func bill(b *testing.B, config, out, file string) *exec.Cmd {
	return exec.Command(harness.Binary(b), "bill", "--config", config, "--period", period, "--out", out, file)
}

func BenchmarkSmallCase(b *testing.B) {
	for name, calls := range map[string]int{"first-bill": 5, "airus": 3101} {
		b.Run(name, func(b *testing.B) {
			measure(b, calls, bill(b, harness.Case(name, "carrier"), b.TempDir(), harness.Case(name, "calls.csv")))
		})
	}
}

func BenchmarkMonth(b *testing.B) {
	eachSize(b, func(b *testing.B, file string, calls int) {
		drafted := b.TempDir()
		var serving time.Duration
		s := harness.Serve(b, harness.Copy(b, carrier()), "--services", pipeline)
		command := func(args ...string) *exec.Cmd {
			return exec.Command(harness.Binary(b), append(args, "--config", s.Config, "--data", s.Data, "--period", period)...)
		}
		b.Run("serve", func(b *testing.B) { serving = loadAndDraft(b, s, file, calls, drafted) })
		// Straight after the load, while its parts are still being merged and its totals worked out.
		b.Run("draft after the load", func(b *testing.B) {
			measure(b, calls, command("invoice", "draft", "--out", b.TempDir()), s.Process)
		})
		awaitRest(s)
		b.Run("draft", func(b *testing.B) {
			measure(b, calls, command("invoice", "draft", "--out", b.TempDir()), s.Process)
			b.ReportMetric(float64(storedBytes(b, s))/float64(calls), "stored-B/call")
		})
		batches := captureBatches(b, s)
		s.Stop()

		// A shared machine's speed drifts, so each bill runs next to its baselines, three times over.
		for range 3 {
			b.Run("mawk", func(b *testing.B) {
				measure(b, calls, exec.Command("mawk", "-F,", "{ sum[$11] += $15 } END { for (key in sum) print key, sum[key] }", file))
			})
			var billing time.Duration
			b.Run("bill", func(b *testing.B) {
				out := b.TempDir()
				billing = measure(b, calls, bill(b, carrier(), out, file))
				b.ReportMetric(100*billing.Seconds()/serving.Seconds(), "serve-%")
				harness.SameBill(b, drafted, out)
			})
			b.Run("pass-through", func(b *testing.B) {
				cmd := exec.Command(os.Args[0], "-test.run=^TestPassThrough$")
				cmd.Env = append(os.Environ(), batchesVariable+"="+batches, "GOGC=200") // it collects about as often as tollgate does
				b.ReportMetric(100*measure(b, calls, cmd).Seconds()/billing.Seconds(), "bill-%")
			})
		}
	})
}

// loadAndDraft times a serve from the first request until a draft is written to a folder.
func loadAndDraft(b *testing.B, s *harness.Server, file string, calls int, out string) time.Duration {
	m := watch(s.Process)
	post(b, file, s)
	s.Run(b, 3, "invoice", "draft", "--period", period, "--out", out)
	took := m.report(b, calls)
	b.ReportMetric(float64(bytesIn(b, filepath.Join(s.Data, "kafka")))/float64(calls), "Kafka-B/call")
	return took
}

// awaitRest waits for three seconds in which ClickHouse used under a fifth of a core.
func awaitRest(s *harness.Server) {
	engine := s.Children()[0]
	for {
		before, _ := harness.Usage(engine)
		time.Sleep(3 * time.Second)
		if after, _ := harness.Usage(engine); after-before < 600*time.Millisecond {
			return
		}
	}
}

// storedBytes is the size of every table's live parts.
func storedBytes(b *testing.B, s *harness.Server) (size uint64) {
	if err := s.Tables(b).QueryRow(b.Context(), "SELECT sum(bytes_on_disk) FROM system.parts WHERE active AND database = currentDatabase()").Scan(&size); err != nil {
		b.Fatal(err)
	}
	return size
}

func BenchmarkApacheKafka(b *testing.B) {
	eachSize(b, func(b *testing.B, file string, calls int) {
		for i, name := range []string{"one copy", "two copies"} {
			b.Run(name, func(b *testing.B) {
				c := harness.NewCluster(b, carrier(), true)
				processes := []*harness.Process{c.Apache.Process, c.Database.Process}
				var servers []*harness.Server
				for range i + 1 {
					s := c.StartCopy(b, pipeline, "--kafka-session-timeout", "10s")
					s.Serving(b)
					servers, processes = append(servers, s), append(processes, s.Process)
				}
				m := watch(processes...)
				post(b, file, servers...)
				out, _ := c.Draft(b, period)
				m.report(b, calls)
				if read := harness.Summary(b, out)["read"]; read < int64(calls) {
					b.Fatalf("%d records were read", read)
				}
			})
		}
	})
}
