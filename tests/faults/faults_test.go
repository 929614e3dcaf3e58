//go:build faults

package faults

import (
	"encoding/json"
	"flag"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"tollgate.example/tollgate/tests/harness"
)

var (
	count = flag.Int("faults", 200, "faults per broker")
	seed  = flag.Uint64("seed", 1, "decides the calls, faults and resends")
)

type fault struct {
	name   string
	inject func(*run)
}

func kill(service string) fault {
	return fault{"kill " + service, func(r *run) {
		r.take(service).Kill()
		if len(r.copies[service]) < 2 {
			r.add(service)
		}
	}}
}

// stall holds every aggregator in mid-insert, which is the widest window for a loss, and kills them there.
var stall = fault{"freeze ClickHouse, then kill it and the aggregators", func(r *run) {
	r.awaitHeadway()
	r.signalClickHouse(syscall.SIGSTOP)
	r.load(chunksPerFault)
	time.Sleep(2 * time.Second)
	for range len(r.copies["aggregator"]) {
		r.takeAt("aggregator", 0).Kill()
	}
	r.signalClickHouse(syscall.SIGKILL)
	r.add("aggregator")
}}

var faults = []fault{
	kill("ingest"), kill("classifier"), kill("rater"), kill("aggregator"), stall,
	{"kill the broker", func(r *run) { r.RestartBroker(r.t) }},
	{"kill ClickHouse", func(r *run) { r.signalClickHouse(syscall.SIGKILL) }},
	{"add a copy", func(r *run) {
		service := services[r.random.IntN(len(services))]
		if len(r.copies[service]) == mostCopies {
			r.take(service).Kill()
		}
		r.add(service)
	}},
	{"remove a copy", func(r *run) { r.take(services[r.random.IntN(len(services))]).Stop() }},
	{"resend", func(r *run) {
		for range chunksPerFault {
			r.queue <- delivery{r.chunks[r.random.IntN(r.next)], r.random.IntN(2) == 0}
		}
	}},
}

func TestEmbeddedBroker(t *testing.T) { survive(t, false) }
func TestApacheKafka(t *testing.T)    { survive(t, true) }

func survive(t *testing.T, apache bool) {
	t.Logf("seed %d", *seed)
	r := newRun(t, harness.Binary(t), apache, *seed, *count)
	injected := map[string]int{}
	// Dealt like cards, so that even a short run has every kind.
	var hand []int
	for i := range *count {
		if len(hand) == 0 {
			hand = r.random.Perm(len(faults))
		}
		f := faults[hand[0]]
		hand = hand[1:]
		r.load(chunksPerFault)
		// Some faults come while the last is still being recovered from.
		if i == 0 || r.random.IntN(3) > 0 {
			r.awaitHeadway()
		}
		time.Sleep(time.Duration(r.random.IntN(300)) * time.Millisecond)
		f.inject(r)
		injected[f.name]++
	}
	r.finish()
	out, result := r.Draft(t, period)
	t.Logf("faults: %v", injected)
	t.Logf("records: %v, and undisturbed %v", harness.Summary(t, out), harness.Summary(t, r.undisturbed))
	harness.SameCharges(t, r.undisturbed, out)
	if strings.Contains(result.Stderr, "never stored") {
		t.Errorf("the draft reports a loss:\n%s", result.Stderr)
	}
}

// The same test must catch a build that commits offsets before the work is done.
func TestEarlyCommitIsCaught(t *testing.T) {
	const handle = "if !k.handle(work, c, messages, problems) {"
	dir, loop := t.TempDir(), filepath.Join(harness.Root(), "internal", "kafka", "consume.go")
	harness.Write(t, dir, "consume.go", harness.Read(t, loop))
	harness.Edit(t, dir, "consume.go", handle, "_ = client.CommitRecords(work, records...)\n"+handle)
	overlay, err := json.Marshal(map[string]any{"Replace": map[string]string{loop: filepath.Join(dir, "consume.go")}})
	if err != nil {
		t.Fatal(err)
	}
	binary := filepath.Join(dir, "tollgate")
	build := exec.Command("go", "build", "-overlay", harness.Write(t, dir, "overlay.json", string(overlay)), "-o", binary, "./cmd/tollgate")
	build.Dir = harness.Root()
	if result := harness.Exec(t, build); result.Status != 0 {
		t.Fatal(result.Stderr)
	}

	const stalls = 3
	r := newRun(t, binary, false, *seed, 2*stalls)
	for range stalls {
		r.load(chunksPerFault)
		stall.inject(r)
	}
	r.finish()
	// This build's offsets say nothing of what is stored, so its copies are stopped to finish what they hold.
	for _, service := range services {
		for _, server := range r.copies[service] {
			server.Stop()
		}
		r.Binary = harness.Binary(t)
		r.StartCopy(t, service)
	}
	// Rate cards are lost with the calls, and a draft refuses until they are made again.
	out, _ := r.Draft(t, period, "--rerate")
	lost := harness.Summary(t, r.undisturbed)["billed"] - harness.Summary(t, out)["billed"]
	differences := harness.Differences(t, r.undisturbed, out)
	t.Logf("%d billed calls lost, %d rows differ", lost, len(differences))
	if lost <= 0 || len(differences) == 0 {
		t.Error("committing early lost nothing, so the fault test proves nothing")
	}
}
