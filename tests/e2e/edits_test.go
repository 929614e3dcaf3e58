package e2e

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/tests/harness"
)

var (
	editSeed  = flag.Uint64("edit-seed", 1, "the seed of TestRandomEdits")
	editSteps = flag.Int("edit-steps", 16, "how many steps TestRandomEdits takes in each month")
)

// A quarter is a deployment that lives through three months of loads, edits, restarts and issues.
type quarter struct {
	t       *testing.T
	random  *rand.Rand
	cluster *harness.Cluster
	editor  *harness.Editor
	// Each copy of the services has a folder of its own, so that they can see an edit at different times.
	copies [2]*harness.Server
	dirs   [2]string
	// waiting holds each month's calls that have yet to be sent, and sent the files of those that have been.
	waiting map[calendar.Period][]string
	sent    []string
	// changedFrom is the first day that anything since the last issue could have changed.
	changedFrom calendar.Date
}

// Whatever the edits and their timing, a draft equals a fresh bill on the folder as it is by then,
// and no dated edit adjusts a period before its date.
func TestRandomEdits(t *testing.T) {
	t.Parallel()
	q := newQuarter(t)
	january := calendar.MonthOf(calendar.On(2024, time.January, 1))
	for i := range 3 {
		month := january.Add(i)
		q.simulate(month)
		for range *editSteps {
			q.step(month)
		}
		for len(q.waiting[month]) > 0 {
			q.load(month)
		}
		q.check(month)
		q.run("invoice", "issue", "--period", month.String(), "--date", month.BillDate().String())
		q.changedFrom = month.BillDate()
	}
	// The issued months' own calls have been kept up to date too.
	q.check(january)
	q.check(january.Add(1))
}

func newQuarter(t *testing.T) *quarter {
	t.Logf("the seed is %d", *editSeed)
	config := harness.Copy(t, harness.Case("changing", "carrier"))
	// With this, no edit can leave usage unpriced, which would stop the issue.
	harness.Write(t, config, "factors.csv", harness.Read(t, config, "factors.csv")+",VA,piu,40,2023-01-01,,,\n")
	q := &quarter{t: t, random: rand.New(rand.NewPCG(*editSeed, 14)), waiting: map[calendar.Period][]string{}}
	q.cluster = harness.NewCluster(t, config, false)
	q.editor = harness.NewEditor(config, q.random)
	for i := range q.copies {
		q.dirs[i] = harness.Copy(t, config)
		q.start(i)
	}
	return q
}

func (q *quarter) start(i int) {
	q.copies[i] = q.cluster.StartCopy(q.t, "ingest,classifier,rater,aggregator", "--config", q.dirs[i], "--insert-wait", "20ms")
	q.copies[i].Serving(q.t)
}

func (q *quarter) run(args ...string) {
	q.t.Helper()
	if r := harness.Exec(q.t, q.cluster.Command(args...)); r.Status != 0 {
		q.t.Fatalf("%s: exit status %d\n%s", args, r.Status, r.Stderr)
	}
}

func (q *quarter) simulate(month calendar.Period) {
	calls := harness.Run(q.t, 0, "simulate", "--config", harness.Case("changing", "carrier"), "--period", month.String(),
		"--calls", "1500", "--flaws", "0", "--seed", fmt.Sprint(q.random.Uint32()))
	q.waiting[month] = harness.Chunks(calls.Stdout, 250)
}

func (q *quarter) step(month calendar.Period) {
	switch i, choice := q.random.IntN(len(q.copies)), q.random.IntN(24); {
	case choice < 7 && len(q.waiting[month]) > 0:
		q.load(month)
	case choice < 16:
		q.edit(month.First + calendar.Date(q.random.IntN(40)))
	case choice < 17 && month.First.Time().Month() != time.February:
		// February has none, so that its draft shows what dated edits alone do to January.
		q.edit(0)
	case choice < 23:
		q.show(i)
	default:
		q.t.Logf("restart copy %d", i)
		q.copies[i].Kill()
		q.start(i)
	}
}

func (q *quarter) load(month calendar.Period) {
	i := q.random.IntN(len(q.waiting[month]))
	calls := q.waiting[month][i]
	q.waiting[month] = slices.Delete(q.waiting[month], i, i+1)
	q.copies[q.random.IntN(len(q.copies))].Post(q.t, calls)
	q.sent = append(q.sent, harness.Write(q.t, q.t.TempDir(), "calls.csv", calls))
}

func (q *quarter) edit(from calendar.Date) {
	q.t.Log(q.editor.Edit(q.t, from))
	q.changedFrom = min(q.changedFrom, from)
}

// show gives a copy the folder as it is now.
func (q *quarter) show(i int) {
	q.t.Logf("copy %d sees the folder", i)
	q.editor.CopyTo(q.t, q.dirs[i])
}

func (q *quarter) check(month calendar.Period) {
	q.t.Helper()
	// One copy sees the last edits only while the draft is already waiting for it.
	q.show(0)
	drafted := q.t.TempDir()
	draft := harness.Start(q.t, q.cluster.Command("invoice", "draft", "--period", month.String(), "--out", drafted))
	fresh := q.t.TempDir()
	args := append([]string{"bill", "--config", q.cluster.Config, "--period", month.String(), "--out", fresh}, q.sent...)
	billed := harness.Exec(q.t, exec.Command(harness.Binary(q.t), args...))
	q.show(1)
	if status := draft.Wait(); status != billed.Status || status == 1 {
		q.t.Fatalf("the draft's exit status is %d, and bill's %d\n%s%s", status, billed.Status, draft.Log(), billed.Stderr)
	}
	harness.SameBill(q.t, fresh, drafted)

	invoices, _ := filepath.Glob(filepath.Join(drafted, "invoices", "*.csv"))
	var lines []map[string]string
	for _, path := range invoices {
		lines = append(lines, harness.Rows(q.t, harness.Read(q.t, path))...)
	}
	if len(lines) == 0 {
		q.t.Fatal("the draft has no invoice lines")
	}
	for _, line := range lines {
		adjusted, err := calendar.ParsePeriod(line["for_period"])
		if line["kind"] == "adjustment" && month.Last >= q.changedFrom && (err != nil || adjusted.Last < q.changedFrom) {
			q.t.Errorf("nothing changed before %s, and yet: %v", q.changedFrom, line)
		}
	}
}
