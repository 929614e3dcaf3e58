//go:build faults

package faults

import (
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strconv"
	"sync"
	"testing"
	"time"

	"github.com/ClickHouse/clickhouse-go/v2"
	"github.com/twmb/franz-go/pkg/kgo"

	"tollgate.example/tollgate/internal/store"
	"tollgate.example/tollgate/tests/harness"
)

const (
	period     = "2024-03"
	mostCopies = 3
)

var services = []string{"ingest", "classifier", "rater", "aggregator"}

// A run is a deployment, and the sender that feeds it.
type run struct {
	*harness.Cluster
	sender
	t      *testing.T
	random *rand.Rand
	store  *store.Store
	// harmed says that something stored was destroyed in this round.
	harmed      bool
	withdrawals sync.WaitGroup

	// disks are the data folders that no copy of ingest is using. A new copy takes over a dead one's.
	disks  []string
	mu     sync.Mutex
	copies map[string][]*harness.Server
}

func newRun(t *testing.T, binary string, apache bool, seed uint64, faults int) *run {
	r := &run{t: t, random: rand.New(rand.NewPCG(seed, 0)), copies: map[string][]*harness.Server{}}
	config, calls := harness.Copy(t, harness.Case("airus", "carrier")), filepath.Join(t.TempDir(), "calls.csv")
	harness.Edit(t, config, "tollgate.yaml", "tariffs:", "sources: "+halvesSource+"\ntariffs:")
	harness.Run(t, 0, "simulate", "--config", config, "--period", period, "--flaws", "1", "--out", calls,
		"--seed", strconv.FormatUint(seed, 10), "--calls", strconv.Itoa(faults*chunksPerFault*callsPerChunk))

	r.Cluster = harness.NewCluster(t, config, apache)
	r.Binary, r.store = binary, r.Database.Store(t)
	for range mostCopies {
		r.disks = append(r.disks, t.TempDir())
	}
	for _, service := range services {
		r.add(service)
		r.add(service)
	}
	client := r.Kafka(t, kgo.DisableIdempotentWrite(), kgo.MetadataMinAge(100*time.Millisecond))
	r.startSender(client, harness.Chunks(harness.Read(t, calls), callsPerChunk))
	go r.ageLeases(r.Database.Tables(t))
	return r
}

// ageLeases stands in for the minute after which a dead process's turn at pairing runs out.
func (r *run) ageLeases(tables clickhouse.Conn) {
	for r.t.Context().Err() == nil {
		// This fails while ClickHouse is down, and is tried again.
		_ = tables.Exec(r.t.Context(), `
			INSERT INTO pairing_turns (sequence, holder, over) SELECT sequence, holder, 1 FROM pairing_turns FINAL
			WHERE sequence = (SELECT max(sequence) FROM pairing_turns) AND over = 0 AND taken_at < now() - 5`)
		time.Sleep(2 * time.Second)
	}
}

func (r *run) add(service string) {
	flags := []string{"--insert-wait", "100ms"}
	var disk string
	if service == "ingest" {
		disk, r.disks = r.disks[0], r.disks[1:]
		flags = append(flags, "--data", disk)
	}
	server := r.StartCopy(r.t, service, flags...)
	server.Data = disk
	r.mu.Lock()
	defer r.mu.Unlock()
	r.copies[service] = append(r.copies[service], server)
}

// take removes a copy from the run, and starts another if it was the last.
func (r *run) take(service string) *harness.Server {
	if len(r.copies[service]) == 1 {
		r.add(service)
		return r.takeAt(service, 0)
	}
	return r.takeAt(service, r.random.IntN(len(r.copies[service])))
}

func (r *run) takeAt(service string, i int) *harness.Server {
	r.mu.Lock()
	defer r.mu.Unlock()
	taken := r.copies[service][i]
	r.copies[service] = slices.Delete(r.copies[service], i, i+1)
	if !taken.Running() {
		r.t.Fatalf("a copy of the %s stopped by itself:\n%s", service, taken.Log())
	}
	if taken.Data != "" {
		r.disks = append(r.disks, taken.Data)
	}
	return taken
}

// awaitHeadway waits a little until calls are being stored, so that the next fault hits work in hand.
func (r *run) awaitHeadway() {
	r.awaitSent()
	r.load()
	before := int64(-1)
	for deadline := time.Now().Add(3 * time.Second); time.Now().Before(deadline); time.Sleep(100 * time.Millisecond) {
		now, err := r.store.StoredCalls(r.t.Context())
		if err == nil && before >= 0 && now != before {
			return
		}
		if err == nil {
			before = now
		}
	}
}
