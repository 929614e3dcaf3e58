//go:build faults

package faults

import (
	"encoding/json"
	"flag"
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	"tollgate.example/tollgate/tests/harness"
)

var (
	count    = flag.Int("faults", 200, "faults per broker")
	perRound = flag.Int("round", 20, "faults between one judgement and the next")
	seed     = flag.Uint64("seed", 1, "decides the calls, faults and resends")
)

func TestEmbeddedBroker(t *testing.T) { survive(t, false) }
func TestApacheKafka(t *testing.T)    { survive(t, true) }

func survive(t *testing.T, apache bool) {
	t.Logf("seed %d", *seed)
	r := newRun(t, harness.Binary(t), apache, *seed, *count)
	injected, verdicts := map[string]int{}, map[verdict]int{}
	var round []string
	for i, f := range deal(r.random, *count) {
		r.load()
		// Most faults come while the last is still being recovered from.
		if len(round) == 0 || r.random.IntN(3) == 0 {
			r.awaitHeadway()
		}
		time.Sleep(time.Duration(r.random.IntN(150)) * time.Millisecond)
		f.inject(r)
		injected[f.name]++
		r.harmed = r.harmed || f.harms
		if round = append(round, f.name); len(round) == *perRound || i == *count-1 {
			t.Logf("faults %d to %d: %q", i+2-len(round), i+1, round)
			verdicts[r.judge()]++
			round = nil
		}
	}
	t.Logf("faults: %v", injected)
	t.Logf("after %d faults, the bill was equal in %d rounds; in %d the loss was named, and sending it again made the bill equal",
		*count, verdicts[equal], verdicts[named])
}

// The same test must catch a build that commits offsets before the work is done.
func TestEarlyCommitIsCaught(t *testing.T) {
	const handle = "if len(records) > 0 && !m.handle("
	dir, loop := t.TempDir(), filepath.Join(harness.Root(), "internal", "kafka", "consume.go")
	// Whether a kill lands between the commit and the work is luck, so each aggregator also forgets one batch, as if it had.
	const early = `_ = m.client.CommitRecords(work, records...)
		if len(records) > 0 && records[0].Topic == "tollgate.rated" && !forgotten {
			records, forgotten = nil, true
		}
		`
	harness.Write(t, dir, "consume.go", harness.Read(t, loop)+"\nvar forgotten bool\n")
	harness.Edit(t, dir, "consume.go", handle, early+handle)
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

	const stalls = 2
	r := newRun(t, binary, false, *seed, 2*stalls)
	for range stalls {
		r.load()
		stall(r)
	}
	r.awaitSent()
	// This build's offsets say nothing of what is stored, so its copies are stopped to finish what they hold.
	r.Binary = harness.Binary(t)
	for _, service := range services {
		for len(r.copies[service]) > 0 {
			r.takeAt(service, 0).Stop()
		}
		r.add(service)
	}
	if r.harmed = true; r.judge() != named {
		t.Error("committing early lost nothing, so the fault test proves nothing")
	}
}
