package e2e

import (
	"fmt"
	"maps"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/twmb/franz-go/pkg/kadm"
	"github.com/twmb/franz-go/pkg/kgo"

	"tollgate.example/tollgate/tests/harness"
)

func postLabelled(t *testing.T, s *harness.Server, labels, body string) {
	t.Helper()
	if response, answer := s.Request(t, "POST", "/v1/cdrs?"+labels, strings.NewReader(body)); response.StatusCode != http.StatusOK {
		t.Fatalf("status %d: %s", response.StatusCode, answer)
	}
}

func withdraw(t *testing.T, s *harness.Server, source string) harness.Result {
	t.Helper()
	return s.Run(t, 0, "withdraw", "--source", source, "--reason", "a test", "--yes")
}

// The two records of a call come in different loads and in any order, and the database then loses some.
func TestStoreKeepsCountOfEveryLoad(t *testing.T) {
	t.Parallel()
	s := harness.Serve(t, harness.Case("two-clocks", "carrier"))
	expected, parts := harness.Case("two-clocks", "expected"), harness.Chunks(harness.Read(t, harness.Case("two-clocks", "calls.csv")), 800)
	postLabelled(t, s, "source=second", parts[1])
	s.Run(t, 0, "loads")
	postLabelled(t, s, "source=first", parts[0])
	harness.SameBill(t, expected, s.Draft(t, 3, "2024-03"))

	tables := s.Tables(t)
	var unequal uint64
	err := tables.QueryRow(t.Context(), `
		SELECT count() FROM (
			SELECT 1 FROM (
				SELECT switch, hour, card, n, ms FROM totals FINAL ARRAY JOIN cards AS card, calls AS n, seized_ms AS ms
				UNION ALL
				SELECT switch, toStartOfHour(seized_at), card, toInt64(-1), -duration FROM calls FINAL WHERE NOT other_clock)
			GROUP BY switch, hour, card HAVING sum(n) != 0 OR sum(ms) != 0)`).Scan(&unequal)
	if err != nil || unequal > 0 {
		t.Fatalf("%d totals differ from a full scan: %v", unequal, err)
	}

	// Nothing marks these hours as changed. The load is named until it is sent again.
	const first = " WHERE reading IN (SELECT reading FROM receipts WHERE source = 'http/first')"
	execute(t, tables, "DELETE FROM calls"+first)
	r := s.Run(t, 3, "reconcile")
	harness.Contains(t, r.Stderr, "the store no longer has", "http/first")
	if strings.Contains(r.Stdout, "Every record") {
		t.Errorf("reconcile says that all is stored:\n%s", r.Stdout)
	}
	harness.Contains(t, r.Stdout, "which the store once had")
	// Of the first load's records, only those that lost to another can still be duplicates.
	days := harness.Rows(t, s.Run(t, 3, "reconcile", "--csv", "day").Stdout)
	if got, most := sumColumn(t, days, "duplicate"), harness.Summary(t, expected)["duplicate"]; got > most {
		t.Errorf("by day, %d records are duplicates, and only %d were", got, most)
	}
	s.Draft(t, 0, "2024-06")
	postLabelled(t, s, "source=again", parts[0])
	s.Run(t, 0, "reconcile")
	whole := s.Draft(t, 3, "2024-03")
	harness.SameCharges(t, expected, whole)

	// The totals bear a time that the server's clock has since been put back from.
	execute(t, tables, "INSERT INTO totals SELECT * REPLACE (now64(6) + INTERVAL 1 DAY AS computed_at) FROM totals FINAL")
	const ahead = "now64(6) + INTERVAL 1 DAY"
	execute(t, tables, "INSERT INTO checked_hours SELECT * REPLACE ("+ahead+" AS checked_at, "+ahead+" AS computed_at) FROM checked_hours FINAL")
	header, rest, _ := strings.Cut(parts[0], "\n")
	record, _, _ := strings.Cut(rest, "\n")
	postLabelled(t, s, "source=late", header+"\n"+strings.Replace(record, ",", ",late-", 1)+"\n")
	if got, want := harness.Summary(t, s.Draft(t, 3, "2024-03"))["duplicate"], harness.Summary(t, whole)["duplicate"]; got != want {
		t.Errorf("after the clock was put back, %d records are duplicates, want %d", got, want)
	}

	// With their slim rows gone too, the count of what arrived still tells.
	for _, table := range []string{"calls", "delivered"} {
		execute(t, tables, "DELETE FROM "+table+strings.Replace(first, "first", "second", 1))
	}
	harness.Contains(t, s.Run(t, 3, "reconcile").Stderr, "the store no longer has", "http/second")
	s.Run(t, 0, "reconcile", "--acknowledge")
	s.Run(t, 0, "reconcile")
}

func TestDecisionsOutlastReplays(t *testing.T) {
	t.Parallel()
	config, incoming := harness.Copy(t, harness.Case("first-bill", "carrier")), t.TempDir()
	harness.Edit(t, config, "tollgate.yaml", "tariffs:", "sources: [{match: '*', switch: TOWNWVAADS0}]\ntariffs:")
	watching := []string{"--watch", incoming, "--watch-rest", "10ms"}
	s := harness.Serve(t, config, watching...)
	stands := func(want map[string]string) {
		t.Helper()
		s.Run(t, 0, "reconcile")
		got := map[string]string{}
		for _, row := range query(t, s, "SELECT call_id, toInt64(sum(duration_seconds)) AS seconds FROM calls GROUP BY call_id") {
			got[strings.Split(row["call_id"], "@")[0]] = row["seconds"]
		}
		if !maps.Equal(got, want) {
			t.Fatalf("the calls are %v, want %v", got, want)
		}
	}
	call := func(id string, minutes int) string {
		return fmt.Sprintf("switch,call_id,seized_at,released_at\nTOWNWVAADS0,%s,2024-03-04T14:00:00Z,2024-03-04T14:%02d:00Z\n", id, minutes)
	}
	half := func(method string, at int) string {
		return fmt.Sprintf("%s|from|to|joined@host|200|OK|%d|3045550101|3045550102\n", method, 1709560800+at)
	}
	watched := func(loads string) func() bool {
		return func() bool {
			return query(t, s, "SELECT count() AS n FROM receipts WHERE source LIKE '%/watched.csv'")[0]["n"] == loads
		}
	}

	harness.Write(t, incoming, "notes.txt", "These are not call records.\n")
	harness.Write(t, incoming, "watched.csv", call("watched", 1))
	postLabelled(t, s, "source=plain", call("posted", 9)+strings.SplitAfter(call("published", 9), "\n")[1])
	postLabelled(t, s, "source=fix&replace=true", call("posted", 2))
	correction := &kgo.Record{Topic: "tollgate.raw", Value: []byte(call("published", 3)), Headers: []kgo.RecordHeader{{Key: "replace", Value: []byte("true")}}}
	if err := s.Kafka(t).ProduceSync(t.Context(), correction).FirstErr(); err != nil {
		t.Fatal(err)
	}
	postLabelled(t, s, "source=starts", half("INVITE", 0))
	postLabelled(t, s, "source=ends", half("BYE", 600))
	harness.Eventually(t, "the watched file is read", watched("1"))
	harness.Eventually(t, "the other is reported", func() bool {
		files, err := s.Store(t).Unreadable(t.Context())
		return err == nil && len(files) == 1
	})
	harness.Contains(t, s.Run(t, 0, "reconcile", "--acknowledge").Stderr, "notes.txt")
	stands(map[string]string{"watched": "60", "posted": "120", "published": "180", "joined": "600"})

	// The call goes with its start, though the load of its end stays, and though a copy of it was being re-rated.
	const columns = "switch, seized_at, call_id, duration, card, reading, line"
	tables := s.Tables(t)
	execute(t, tables, "CREATE TABLE default.copied ENGINE = Memory AS SELECT "+columns+" FROM calls WHERE call_id LIKE 'joined%'")
	withdraw(t, s, "starts")
	execute(t, tables, "INSERT INTO calls ("+columns+", rerated) SELECT *, 1 FROM default.copied")
	withdraw(t, s, "./watched.csv")
	postLabelled(t, s, "source=later", half("INVITE", 300))
	want := map[string]string{"posted": "120", "published": "180", "joined": "300"}
	stands(want)

	// A sender's messages are one source, whichever partitions they went to.
	spread := s.Kafka(t, kgo.RecordPartitioner(kgo.ManualPartitioner()))
	header, _, _ := strings.Cut(harness.Read(t, harness.Case("first-bill", "calls.csv")), "\n")
	for partition, value := range []string{call("first", 1), call("second", 1), header + "\n"} {
		message := &kgo.Record{Topic: "tollgate.raw", Partition: int32(partition), Value: []byte(value)}
		message.Headers = []kgo.RecordHeader{{Key: "source", Value: []byte("spread")}}
		if err := spread.ProduceSync(t.Context(), message).FirstErr(); err != nil {
			t.Fatal(err)
		}
	}
	harness.Contains(t, withdraw(t, s, "spread").Stdout, "This takes 2 calls")
	harness.Contains(t, query(t, s, "SELECT warnings FROM receipts WHERE source = 'kafka/raw/2/spread'")[0]["warnings"], "no records")

	// A restored folder does not read the withdrawn file again.
	archive, restored, original := filepath.Join(t.TempDir(), "backup.tar"), filepath.Join(t.TempDir(), "data"), s.Data
	s.Run(t, 0, "backup", "--out", archive)
	s.Stop()
	harness.Run(t, 0, "restore", "--data", restored, archive)
	later := harness.Write(t, incoming, "written-later.csv", call("later", 1))
	s = harness.ServeData(t, config, restored, watching...)
	harness.Eventually(t, "the next file is read", func() bool {
		return query(t, s, "SELECT count() AS n FROM receipts WHERE source LIKE '%/written-later.csv'")[0]["n"] == "1"
	})
	stands(map[string]string{"posted": "120", "published": "180", "joined": "300", "later": "60"})
	if err := os.Remove(later); err != nil {
		t.Fatal(err)
	}

	// Every batch is stored once more. The watched folder forgets what it has read, so its file is a new load.
	s.Stop()
	s = harness.ServeData(t, config, original, "--services", "none")
	if _, err := kadm.NewClient(s.Kafka(t)).DeleteGroup(t.Context(), "tollgate.aggregator"); err != nil {
		t.Fatal(err)
	}
	s.Stop()
	if err := os.Remove(filepath.Join(s.Data, "watch.jsonl")); err != nil {
		t.Fatal(err)
	}
	s = harness.ServeData(t, config, s.Data, watching...)
	harness.Eventually(t, "the watched file is read again", watched("2"))
	want["watched"] = "60"
	stands(want)
}

func TestRerateKeepsWhatWasFoundOfEachLoad(t *testing.T) {
	t.Parallel()
	s := harness.Serve(t, harness.Case("first-bill", "carrier"))
	calls := harness.Read(t, harness.Case("first-bill", "calls.csv"))
	postLabelled(t, s, "source=first", calls)
	postLabelled(t, s, "source=again", calls)
	before := s.Run(t, 0, "loads", "--csv").Stdout
	s.Run(t, 0, "rerate", "--all", "--period", "2024-03")
	if after := s.Run(t, 0, "loads", "--csv").Stdout; after != before {
		t.Errorf("the loads were\n%s\nand after a rerate are\n%s", before, after)
	}
	var spared uint64
	err := s.Tables(t).QueryRow(t.Context(), "SELECT count() FROM checked_hours FINAL WHERE checked_at < computed_at").Scan(&spared)
	if err != nil || spared == 0 {
		t.Errorf("every hour was checked again: %v", err)
	}
}
