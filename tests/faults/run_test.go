//go:build faults

package faults

import (
	"context"
	"math/rand/v2"
	"net/http"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kgo"

	"tollgate.example/tollgate/tests/harness"
)

const (
	period        = "2024-03"
	callsPerChunk = 250
	// Each fault sets off this many chunks, so that there is load for as long as there are faults.
	chunksPerFault = 12
	mostCopies     = 3
)

var services = []string{"ingest", "classifier", "rater", "aggregator"}

// A run is a deployment, and the sender that feeds it.
type run struct {
	*harness.Cluster
	t      *testing.T
	random *rand.Rand
	// undisturbed is the output of tollgate bill on the same calls.
	undisturbed string

	chunks []string
	next   int
	queue  chan delivery
	sent   sync.WaitGroup

	mu     sync.Mutex
	copies map[string][]*harness.Server
}

type delivery struct {
	chunk string
	http  bool
}

func newRun(t *testing.T, binary string, apache bool, seed uint64, faults int) *run {
	config, calls := harness.Case("airus", "carrier"), filepath.Join(t.TempDir(), "calls.csv")
	r := &run{t: t, random: rand.New(rand.NewPCG(seed, 0)), undisturbed: t.TempDir(), copies: map[string][]*harness.Server{}}
	harness.Run(t, 0, "simulate", "--config", config, "--period", period, "--flaws", "1", "--out", calls,
		"--seed", strconv.FormatUint(seed, 10), "--calls", strconv.Itoa(faults*chunksPerFault*callsPerChunk))
	harness.Run(t, 3, "bill", "--config", config, "--period", period, "--out", r.undisturbed, calls)
	r.chunks = harness.Chunks(harness.Read(t, calls), callsPerChunk)
	r.queue = make(chan delivery, 2*len(r.chunks)+chunksPerFault)

	r.Cluster = harness.NewCluster(t, config, apache)
	r.Binary = binary
	for _, service := range services {
		r.add(service)
		r.add(service)
	}
	client := r.Kafka(t, kgo.DisableIdempotentWrite(), kgo.MetadataMinAge(100*time.Millisecond))
	r.sent.Go(func() {
		// As a switch would, it sends each chunk until it is told that the chunk was taken.
		for d := range r.queue {
			for t.Context().Err() == nil && !r.deliver(client, d) {
				time.Sleep(50 * time.Millisecond)
			}
			time.Sleep(25 * time.Millisecond)
		}
	})
	return r
}

func (r *run) deliver(client *kgo.Client, d delivery) (taken bool) {
	ctx, cancel := context.WithTimeout(r.t.Context(), 5*time.Second)
	defer cancel()
	if !d.http {
		return client.ProduceSync(ctx, &kgo.Record{Topic: "tollgate.raw", Value: []byte(d.chunk)}).FirstErr() == nil
	}
	r.mu.Lock()
	copies := r.copies["ingest"]
	url := copies[rand.IntN(len(copies))].URL
	r.mu.Unlock()
	request, _ := http.NewRequestWithContext(ctx, http.MethodPost, url+"/v1/cdrs", strings.NewReader(d.chunk))
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return false
	}
	defer response.Body.Close()
	return response.StatusCode/100 == 2
}

// load sets off the next chunks.
func (r *run) load(chunks int) {
	for ; chunks > 0 && r.next < len(r.chunks); chunks-- {
		r.queue <- delivery{r.chunks[r.next], r.random.IntN(2) == 0}
		r.next++
	}
}

func (r *run) add(service string) {
	server := r.StartCopy(r.t, service)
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
	r.copies[service] = append(r.copies[service][:i:i], r.copies[service][i+1:]...)
	if !taken.Running() {
		r.t.Fatalf("a copy of the %s stopped by itself:\n%s", service, taken.Log())
	}
	return taken
}

func (r *run) signalClickHouse(signal syscall.Signal) {
	harness.Eventually(r.t, "ClickHouse is running", func() bool {
		engines := r.Database.Children()
		return len(engines) == 1 && syscall.Kill(engines[0], signal) == nil
	})
}

// awaitHeadway waits until calls are being stored again, so that the next fault hits work in hand.
func (r *run) awaitHeadway() {
	db := r.Database.Store(r.t)
	defer db.Close()
	before, deadline := int64(-1), time.Now().Add(20*time.Second)
	for ; time.Now().Before(deadline); time.Sleep(200 * time.Millisecond) {
		now, err := db.StoredCalls(r.t.Context())
		if err == nil && before >= 0 && (now > before || len(r.queue) == 0 && now >= int64(r.next*callsPerChunk)*97/100) {
			return
		}
		if err == nil {
			before = now
		}
	}
}

// finish returns once every chunk has been taken.
func (r *run) finish() {
	r.load(len(r.chunks))
	close(r.queue)
	r.sent.Wait()
}
