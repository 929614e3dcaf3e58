//go:build faults

package faults

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"time"

	"tollgate.example/tollgate/tests/harness"
)

type fault struct {
	name   string
	inject func(*run)
	// harms says that it destroys what an engine had stored. After any other, nothing may be missing.
	harms bool
}

// slow are the faults that take seconds to get over.
var slow = []fault{
	{"cut the broker's newest file", func(r *run) { r.harmBroker(harness.Cut) }, true},
	{"zero-fill the broker's newest file", func(r *run) { r.harmBroker(harness.ZeroFill) }, true},
	{"cut ClickHouse's newest file", func(r *run) { r.harmClickHouse(harness.Cut) }, true},
	{"zero-fill ClickHouse's newest file", func(r *run) { r.harmClickHouse(harness.ZeroFill) }, true},
	{"expire topics", expire, true},
	{"freeze ClickHouse, then kill it and the aggregators", stall, false},
	{"kill the broker", func(r *run) { r.RestartBroker(r.t) }, false},
	{"edit the carrier folder", edit, false},
	{"withdraw a load", withdraw, false},
	{"replace a load", replace, false},
}

var quick = []fault{
	kill("ingest"), kill("classifier"), kill("rater"), kill("aggregator"),
	{"add a copy", func(r *run) {
		service := pick(r, services)
		if len(r.copies[service]) == mostCopies {
			r.take(service).Kill()
		}
		r.add(service)
	}, false},
	{"remove a copy", func(r *run) { r.take(pick(r, services)).Stop() }, false},
	{"resend", func(r *run) { r.send(pick(r, r.right)) }, false},
}

// deal deals faults like cards, so that a run of ten has every slow kind. Each deck after those has
// every kind, and the quick ones four times.
func deal(random *rand.Rand, count int) (faults []fault) {
	deck := slices.Clone(slow)
	for len(faults) < count {
		random.Shuffle(len(deck), func(i, j int) { deck[i], deck[j] = deck[j], deck[i] })
		faults = append(faults, deck...)
		killClickHouse := fault{"kill ClickHouse", func(r *run) { r.signalClickHouse(syscall.SIGKILL) }, false}
		deck = slices.Concat(slow, slices.Repeat(quick, 4), []fault{killClickHouse, {"edit the carrier folder", edit, false}})
	}
	return faults[:count]
}

func pick[T any](r *run, from []T) T { return from[r.random.IntN(len(from))] }

func kill(service string) fault {
	return fault{"kill " + service, func(r *run) {
		r.take(service).Kill()
		if len(r.copies[service]) < 2 {
			r.add(service)
		}
	}, false}
}

// stall holds every aggregator in mid-insert, which is the widest window for a loss, and kills them there.
func stall(r *run) {
	r.awaitHeadway()
	r.signalClickHouse(syscall.SIGSTOP)
	r.load()
	time.Sleep(time.Second)
	for len(r.copies["aggregator"]) > 0 {
		r.takeAt("aggregator", 0).Kill()
	}
	r.signalClickHouse(syscall.SIGKILL)
	r.add("aggregator")
}

func (r *run) signalClickHouse(signal syscall.Signal) {
	harness.Eventually(r.t, "ClickHouse is running", func() bool {
		engines := r.Database.Children()
		return len(engines) == 1 && syscall.Kill(engines[0], signal) == nil
	})
}

var topics = []string{"raw", "calls", "classified", "rated", "receipts"}

// harmBroker damages the newest file of one or two topics, while the broker is down.
func (r *run) harmBroker(harm harness.Harm) {
	newest := func() string { return harness.NewestSegment(r.Broker.Data, pick(r, topics)) }
	if r.Apache != nil {
		// Only the producer knows of a raw message that Apache Kafka loses before anyone has read it. Replicas are the guard there.
		newest = func() string { return harness.Newest(r.Apache.Logs, "tollgate."+pick(r, topics[1:])+"-*", "*.log") }
	}
	r.KillBroker()
	for _, file := range slices.Compact([]string{newest(), newest()}) {
		if file != "" {
			r.t.Log("damaging", filepath.Base(filepath.Dir(file)))
			harm(r.t, file)
		}
	}
	r.RestartBroker(r.t)
}

// The tables of what people decided and issued are left out: only a backup brings those back, and no source.
var tables = []string{
	"calls", "calls", "calls", "calls", "delivered", "arrivals", "receipts", "load_hours",
	"halves", "pairings", "publications", "cards", "rejects", "totals",
}

func (r *run) harmClickHouse(harm harness.Harm) {
	harness.Eventually(r.t, "ClickHouse answers", func() bool { return r.store.Ping(r.t.Context()) == nil })
	r.signalClickHouse(syscall.SIGSTOP)
	time.Sleep(20 * time.Millisecond)
	table := pick(r, tables)
	if file := harness.NewestPart(r.Database.Data, table); file != "" {
		r.t.Log("damaging", table, filepath.Base(filepath.Dir(file)))
		harm(r.t, file)
	}
	r.signalClickHouse(syscall.SIGKILL)
}

// expire empties every topic or one of them, read or not.
func expire(r *run) {
	some := pick(r, [][]string{topics, {pick(r, topics)}})
	r.t.Log("expiring", some)
	harness.Expire(r.t, r.client, some...)
}

// edit makes one of some changes to the carrier folder, or takes it back.
func edit(r *run) {
	change := pick(r, []struct{ file, one, other string }{
		{"trunk_groups.csv", "TNDMMDAA01T,11,ixc-b,", "TNDMMDAA01T,11,ixc-c,"},
		{"trunk_groups.csv", "TOWNMDAADS0,10,ixc-a,", "TOWNMDAADS0,10,ixc-b,"},
		{"numbering.csv", "212-720,NY,", "212-720,MD,"},
		{"customers.csv", "ixc,0903", "ixc,0905"},
		{"tariffs/example-interstate.yaml", "0.001411, from: 2024-03-16", "0.001311, from: 2024-03-09"},
	})
	text := harness.Read(r.t, r.Config, change.file)
	edited := strings.NewReplacer(change.one, change.other, change.other, change.one).Replace(text)
	if edited == text {
		r.t.Fatalf("%s does not hold %q", change.file, change.one)
	}
	if err := os.Rename(harness.Write(r.t, r.t.TempDir(), "edited", edited), filepath.Join(r.Config, change.file)); err != nil {
		r.t.Fatal(err)
	}
}

// madeCalls returns CSV of billable calls that no other load has.
func (r *run) madeCalls(name string, minutes int) string {
	text := "switch,call_id,seized_at,answered_at,released_at,calling,called,ingress\n"
	for day := 2; day < 22; day++ {
		text += fmt.Sprintf("TOWNMDAADS0,%s-%d,2024-03-%02[2]dT15:00:00Z,2024-03-%02[2]dT15:00:05Z,2024-03-%02[2]dT15:%02[3]d:00Z,2127210100,4105550100,10\n",
			name, day, minutes)
	}
	return text
}

// withdraw sends calls that should never have been sent. They are taken back while the next faults come.
func withdraw(r *run) {
	name := r.name("wrong")
	r.send(&load{source: name, text: r.madeCalls(name, 50), http: true})
	r.awaitSent()
	r.withdrawals.Go(func() {
		for r.t.Context().Err() == nil {
			cmd := r.Command("withdraw", "--source", name, "--reason", "a fault", "--yes", "--patience", "20s")
			output, err := cmd.CombinedOutput()
			if err == nil || cmd.ProcessState.ExitCode() == 3 {
				return
			}
			r.t.Logf("withdrawing %s again after: %s", name, output)
			time.Sleep(time.Second)
		}
	})
}

// replace sends calls that are too long, and then their corrections.
func replace(r *run) {
	name := r.name("corrected")
	r.send(&load{source: r.name("hung"), text: r.madeCalls(name, 50), http: true})
	r.sendRight(&load{source: name, text: r.madeCalls(name, 5), http: r.random.IntN(2) == 0, replace: true})
}
