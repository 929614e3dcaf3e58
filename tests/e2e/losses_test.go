package e2e

import (
	"context"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kadm"
	"github.com/twmb/franz-go/pkg/kgo"

	"tollgate.example/tollgate/internal/platform/embedded"
	"tollgate.example/tollgate/internal/store"
	"tollgate.example/tollgate/tests/harness"
)

// billable returns call CSV with one call of an hour for each day, which the first-bill carrier bills.
func billable(days ...int) string {
	text := "switch,call_id,seized_at,released_at,calling,called,egress\n"
	for _, day := range days {
		text += fmt.Sprintf("TOWNWVAADS0,%d,2024-03-%02[1]dT15:00:00Z,2024-03-%02[1]dT16:00:00Z,3045550101,3045550102,10\n", day)
	}
	return text
}

const wholePipeline = "ingest,classifier,rater,aggregator"

// onePartition serves a data folder, or a new one, with topics whose offsets are easy to foresee.
func onePartition(t *testing.T, data, services string, flags ...string) *harness.Server {
	t.Helper()
	if data == "" {
		data = filepath.Join(t.TempDir(), "data")
	}
	flags = append(flags, "--services", services, "--kafka-partitions", "1", "--insert-wait", "0")
	return harness.ServeData(t, harness.Case("first-bill", "carrier"), data, flags...)
}

// wantBilled drafts March, and returns what the draft warned of.
func wantBilled(t *testing.T, s *harness.Server, status int, calls int64) string {
	t.Helper()
	out := t.TempDir()
	r := s.Run(t, status, "invoice", "draft", "--period", "2024-03", "--out", out)
	if got := harness.Summary(t, out)["billed"]; got != calls {
		t.Fatalf("%d calls are billed, want %d\n%s", got, calls, r.Stderr)
	}
	return r.Stderr
}

func produce(t *testing.T, client *kgo.Client, record *kgo.Record) {
	t.Helper()
	if err := client.ProduceSync(t.Context(), record).FirstErr(); err != nil {
		t.Fatal(err)
	}
}

func TestNoCallIsSkippedWhenOffsetsAreGivenOutAgain(t *testing.T) {
	t.Parallel()
	tear := func(harm harness.Harm) func(*testing.T, *harness.Server) {
		return func(t *testing.T, s *harness.Server) {
			s.Crash(t)
			harm(t, harness.NewestSegment(s.Data, "calls"))
			harm(t, harness.NewestSegment(s.Data, "receipts"))
		}
	}
	for name, stop := range map[string]func(*testing.T, *harness.Server){
		"after a quiet week": func(t *testing.T, s *harness.Server) {
			harness.Expire(t, s.Kafka(t), "calls", "classified", "rated", "receipts")
			s.Stop()
		},
		"after a cut tail":      tear(harness.Cut),
		"after a tail of zeros": tear(harness.ZeroFill),
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := onePartition(t, "", wholePipeline)
			s.Post(t, billable(1))
			s.Post(t, billable(2))
			wantBilled(t, s, 0, 2)
			stop(t, s)

			// The sender gets in before any service has looked at the topics.
			s = onePartition(t, s.Data, "ingest")
			s.Post(t, billable(3))
			s.Post(t, billable(4))
			s.Stop()
			wantBilled(t, s, 0, 4)
		})
	}
}

func TestWhatKafkaLosesUnreadIsNamed(t *testing.T) {
	t.Parallel()
	s := onePartition(t, "", "ingest")
	s.Post(t, billable(1))
	if response, answer := s.Request(t, http.MethodPost, "/v1/cdrs?source=night", strings.NewReader(billable(2, 3))); response.StatusCode != http.StatusOK {
		t.Fatal(answer)
	}
	s.Crash(t)
	harness.Cut(t, harness.NewestSegment(s.Data, "calls"))
	harness.Cut(t, harness.NewestSegment(s.Data, "receipts"))

	// Of the raw topic, one message expires and the next is torn.
	s = onePartition(t, s.Data, "none")
	s.Publish(t, billable(4))
	harness.Expire(t, s.Kafka(t), "raw")
	s.Stop()
	s = onePartition(t, s.Data, "none")
	s.Publish(t, billable(5))
	s.Publish(t, billable(6))
	s.Crash(t)
	harness.ZeroFill(t, harness.NewestSegment(s.Data, "raw"))

	s = onePartition(t, s.Data, wholePipeline)
	harness.Contains(t, wantBilled(t, s, 3, 2), "2 records of http/night",
		"tollgate.raw, partition 0, offsets from 0", "tollgate.raw, partition 0, offsets from 1, taken from")
	s.Post(t, billable(2, 3, 4, 6))
	s.Run(t, 0, "reconcile", "--acknowledge")
	wantBilled(t, s, 0, 6)
}

func TestPairedCallsThatKafkaLosesAreSentAgain(t *testing.T) {
	t.Parallel()
	config := harness.Copy(t, harness.Case("first-bill", "carrier"))
	harness.Edit(t, config, "tollgate.yaml", "tariffs:", "sources: [{match: '*', switch: TOWNWVAADS0}]\ntariffs:")
	s := harness.Serve(t, config, "--services", wholePipeline)
	s.Post(t, "INVITE|f|t|a@host|200|OK|1709560800|3045550101|3045550102\nBYE|f|t|a@host|200|OK|1709560860|3045550101|3045550102\n")
	s.Run(t, 0, "reconcile")
	// This leaves the store as it would be had the paired call never come out of Kafka.
	tables := s.Tables(t)
	execute(t, tables, "TRUNCATE TABLE calls")
	execute(t, tables, "INSERT INTO publications (reading, calls, keys) SELECT 7, 1, groupUniqArray(key) FROM halves")
	if got := harness.Summary(t, s.Draft(t, 0, "2024-03")); got["not_billable"] != 1 {
		t.Errorf("the summary is %v", got)
	}
}

func TestCallsOfABrokenPartAreStoredAgain(t *testing.T) {
	t.Parallel()
	for name, harm := range map[string]harness.Harm{"cut": harness.Cut, "zero-filled": harness.ZeroFill} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := onePartition(t, "", wholePipeline)
			s.Post(t, billable(1, 2, 3))
			wantBilled(t, s, 0, 3)
			s.Crash(t)
			harm(t, harness.NewestPart(s.Data, "calls"))

			s = onePartition(t, s.Data, wholePipeline, "--kafka-session-timeout", "1s")
			harness.Contains(t, wantBilled(t, s, 3, 3), "broken part of table calls", "what Kafka still had was stored again")
			awaitMetric(t, s, "tollgate_losses 1")
			s.Run(t, 0, "reconcile", "--acknowledge")
			wantBilled(t, s, 0, 3)
		})
	}
}

func issueMarch(t *testing.T, s *harness.Server, status int) harness.Result {
	t.Helper()
	return s.Run(t, status, "invoice", "issue", "--period", "2024-03", "--out", t.TempDir(), "--patience", "20s")
}

func TestALostInvoicesNumberIsNotGivenAgainInSilence(t *testing.T) {
	t.Parallel()
	s := onePartition(t, "", wholePipeline)
	s.Post(t, billable(1))
	issueMarch(t, s, 0)
	number := harness.Rows(t, s.Run(t, 0, "sql", "--format", "csv", "SELECT number FROM tollgate.invoices").Stdout)[0]["number"]
	s.Crash(t)
	harness.Cut(t, harness.NewestPart(s.Data, "invoice_runs"))
	harness.Contains(t, issueMarch(t, s, 1).Stderr, "broken part of table invoice_runs", "invoices "+number+" were written")
}

func TestATokenWithoutItsRowBlocksNothing(t *testing.T) {
	t.Parallel()
	s := onePartition(t, "", "none")
	const token = "SETTINGS insert_deduplicate = 1, insert_deduplication_token = "
	claims := map[string]string{
		"invoice_runs":  "(sequence) " + token + "'run 1' VALUES (1)",
		"pairing_turns": "(sequence) " + token + "'turn 1 0' VALUES (1)",
		"founded":       token + "'founded' VALUES (1)",
	}
	tables := s.Tables(t)
	for table, claim := range claims {
		execute(t, tables, "INSERT INTO "+table+" "+claim)
	}
	s.Crash(t)
	// A kill before the part's rename leaves just this.
	for table := range claims {
		if err := os.RemoveAll(filepath.Dir(harness.NewestPart(s.Data, table))); err != nil {
			t.Fatal(err)
		}
	}

	s = onePartition(t, s.Data, wholePipeline)
	s.Post(t, billable(1))
	issueMarch(t, s, 0)
	db, paired := s.Store(t), false
	if at, err := db.Founded(t.Context()); err != nil || at.Year() < 2024 {
		t.Errorf("the store was founded at %v: %v", at, err)
	}
	ctx, cancel := context.WithTimeout(t.Context(), 30*time.Second)
	defer cancel()
	if err := db.WithPairingLease(ctx, func(context.Context) error { paired = true; return nil }); err != nil || !paired {
		t.Errorf("the lease was not taken: %v", err)
	}
}

func TestAMessageOf1970IsKept(t *testing.T) {
	t.Parallel()
	s := onePartition(t, "", "none")
	s.Stop()
	harness.Write(t, s.Data, "kafka/broker_configs.json", `{"version": 1, "configs": {"log.cleaner.backoff.ms": "20"}}`)
	s = onePartition(t, s.Data, "none")
	client := s.Kafka(t)
	produce(t, client, &kgo.Record{Topic: "tollgate.raw", Value: []byte(billable(1)), Timestamp: time.UnixMilli(1)})

	admin := kadm.NewClient(client)
	if _, err := admin.CreateTopic(t.Context(), 1, 1, map[string]*string{"retention.ms": new("1")}, "canary"); err != nil {
		t.Fatal(err)
	}
	produce(t, client, &kgo.Record{Topic: "canary"})
	harness.Eventually(t, "retention has run", func() bool {
		starts, _ := admin.ListStartOffsets(t.Context(), "canary")
		return starts["canary"][0].Offset > 0
	})
	s.Stop()
	wantBilled(t, s, 0, 1)
}

func TestAnOpenTransactionHidesNothingFromADraft(t *testing.T) {
	t.Parallel()
	s := onePartition(t, "", wholePipeline, "--kafka-session-timeout", "1s")
	begin := func(id string, day int) *kgo.Client {
		client := s.Kafka(t, kgo.TransactionalID(id), kgo.TransactionTimeout(5*time.Minute))
		if err := client.BeginTransaction(); err != nil {
			t.Fatal(err)
		}
		produce(t, client, &kgo.Record{Topic: "tollgate.raw", Value: []byte(billable(day))})
		return client
	}
	begin("left open", 1)
	s.Publish(t, billable(2))
	if err := begin("committed", 3).EndTransaction(t.Context(), kgo.TryCommit); err != nil {
		t.Fatal(err)
	}
	begin("left open at the end", 4)
	r := s.Run(t, 1, "invoice", "draft", "--period", "2024-03", "--out", t.TempDir(), "--patience", "2s")
	harness.Contains(t, r.Stderr, "open transaction on tollgate.raw, partition 0")

	// A kill ends the open ones, and keeps the one that was committed.
	s.Crash(t)
	wantBilled(t, s, 0, 2)
}

func TestReadsKeepToOneReplica(t *testing.T) {
	t.Parallel()
	// Two engines stand in for replicas. They share a password, and only the second has a call.
	first, second := onePartition(t, "", "none"), filepath.Join(t.TempDir(), "data")
	harness.Write(t, second, "engines.json", harness.Read(t, first.Data, "engines.json"))
	other := onePartition(t, second, "none")
	execute(t, other.Tables(t), "INSERT INTO calls (call_id) VALUES ('one')")
	e := first.Endpoints(t)
	db, err := store.Open(store.Config{
		Addresses: []string{e.ClickHouse(), other.Endpoints(t).ClickHouse()}, Replicated: true, User: embedded.User, Password: e.ClickHousePassword,
	})
	if err != nil {
		t.Fatal(err)
	}
	defer db.Close()
	first.Crash(t)
	if err := db.CatchUp(t.Context()); err != nil {
		t.Fatal(err)
	}
	onePartition(t, first.Data, "none")
	var readers sync.WaitGroup
	for range 8 {
		readers.Go(func() {
			if calls, err := db.StoredCalls(t.Context()); err != nil || calls != 1 {
				t.Errorf("a read after CatchUp reached a server with %d calls: %v", calls, err)
			}
		})
	}
	readers.Wait()
}

func TestAStallShows(t *testing.T) {
	t.Parallel()
	s := onePartition(t, "", wholePipeline, "--patience", "2s")
	ready := func(status int, text string) func() bool {
		return func() bool {
			got, body := s.Get(t, "/readyz")
			return got == status && strings.Contains(body, text)
		}
	}
	tables := s.Tables(t)
	execute(t, tables, "RENAME TABLE cards TO mislaid")
	s.Post(t, billable(1))
	harness.Eventually(t, "the stall shows", ready(http.StatusServiceUnavailable, "the aggregator has made no headway"))
	awaitMetric(t, s, `tollgate_stalled{service="aggregator"} 1`)
	harness.Contains(t, s.Log(), `msg="a service has stalled" service=aggregator`)
	execute(t, tables, "RENAME TABLE mislaid TO cards")
	harness.Eventually(t, "the stall is over", ready(http.StatusOK, "ready"))
}
