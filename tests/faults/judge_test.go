//go:build faults

package faults

import (
	"cmp"
	"fmt"
	"os/exec"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"tollgate.example/tollgate/tests/harness"
)

type verdict int

const (
	// equal is a bill that needed no help.
	equal verdict = iota
	// named is one that differed, said so, and was equal once what it named had been sent again.
	named
)

// judge ends a round. It does what the manual tells an operator to, and fails the test unless that gives the right bill.
func (r *run) judge() verdict {
	r.t.Helper()
	r.settle()
	want := r.undisturbed()
	out, result := r.Draft(r.t, period, r.flags()...)
	differences := r.differences(want, out)
	again := r.namedLoads(result.Stderr)
	r.t.Logf("%d rows differ, and %d loads are named", len(differences), len(again))
	switch {
	case len(differences) > 0 && (result.Status == 0 || len(again) == 0):
		r.t.Fatalf("the bill differs in silence:\n%s\n%s", strings.Join(differences, "\n"), result.Stderr)
	case !r.harmed && lossWarning.MatchString(result.Stderr):
		r.t.Fatalf("nothing stored was destroyed, and the draft reports a loss:\n%s", result.Stderr)
	}
	if len(again) > 0 {
		for _, l := range again {
			r.send(l)
		}
		r.awaitSent()
		out, after := r.Draft(r.t, period, r.flags()...)
		if left := r.differences(want, out); len(left) > 0 {
			r.t.Fatalf("the bill still differs:\n%s\nIt first said:\n%s\nand now:\n%s", strings.Join(left, "\n"), result.Stderr, after.Stderr)
		}
	}
	if r.harmed {
		r.reconcile("--acknowledge")
	}
	if r.harmed = false; len(differences) > 0 {
		return named
	}
	return equal
}

// settle waits for the senders, and for the copies of receipts that dead copies of ingest left on their disks.
func (r *run) settle() {
	r.awaitSent()
	for len(r.disks) > 0 {
		r.add("ingest")
	}
	r.withdrawals.Wait()
	for _, server := range r.copies["ingest"] {
		harness.Eventually(r.t, "the receipts are delivered", func() bool { return harness.Newest(server.Data, "receipts", "*.spare") == "" })
	}
}

// flags lets a command read what the embedded broker found at its start, as one beside it would.
func (r *run) flags() []string {
	if r.Broker == nil {
		return nil
	}
	return []string{"--data", r.Broker.Data}
}

// undisturbed bills the right loads afresh, under the carrier folder as it is now.
func (r *run) undisturbed() (out string) {
	out = r.t.TempDir()
	dir := r.t.TempDir()
	var files []string
	// One file of each kind is much quicker to read than thousands.
	var halves, calls strings.Builder
	for _, l := range r.right {
		_, rows, _ := strings.Cut(l.text, "\n")
		switch {
		case strings.HasPrefix(l.source, "sip-"):
			halves.WriteString(l.text)
		case l.replace:
			files = append(files, harness.Write(r.t, dir, l.source, l.text))
		case calls.Len() == 0:
			calls.WriteString(l.text)
		default:
			calls.WriteString(rows)
		}
	}
	files = append(files, harness.Write(r.t, dir, "sip-all", halves.String()), harness.Write(r.t, dir, "calls.csv", calls.String()))
	args := append([]string{"bill", "--config", r.Config, "--period", period, "--out", out}, files...)
	if result := harness.Exec(r.t, exec.Command(harness.Binary(r.t), args...)); result.Status != 0 && result.Status != 3 {
		r.t.Fatal(result.Stderr)
	}
	return out
}

// differences compares the charges, and how many calls ended in each state. Records sent twice count twice elsewhere.
func (r *run) differences(want, got string) []string {
	differences := harness.Differences(r.t, want, got)
	wanted, counted := harness.Summary(r.t, want), harness.Summary(r.t, got)
	for _, state := range []string{"billed", "not_billable", "held"} {
		if wanted[state] != counted[state] {
			differences = append(differences, fmt.Sprintf("%d calls are %s, want %d", counted[state], state, wanted[state]))
		}
	}
	return differences
}

func (r *run) reconcile(flags ...string) harness.Result {
	result := harness.Exec(r.t, r.Command(slices.Concat([]string{"reconcile"}, r.flags(), flags)...))
	if result.Status != 0 && result.Status != 3 {
		r.t.Fatal(result.Stderr)
	}
	return result
}

var (
	lossWarning = regexp.MustCompile(`never stored|Kafka lost|broken part`)
	rawWarning  = regexp.MustCompile(`tollgate\.raw, partition (\d+), (?:offsets from (\d+)|offsets? (\d+)(?: to (\d+))?)`)
)

// namedLoads returns those whose source is named as missing, and those in the raw topic's lost offsets.
func (r *run) namedLoads(warnings string) (loads []*load) {
	missing := map[string]bool{}
	for _, row := range harness.Rows(r.t, r.reconcile("--csv", "source").Stdout) {
		if row["missing"] != "0" {
			missing[path.Base(row["source"])] = true // after the way that it came in
		}
	}
	ranges := rawWarning.FindAllStringSubmatch(warnings, -1)
	lost := func(p place) bool {
		return slices.ContainsFunc(ranges, func(m []string) bool {
			first, _ := strconv.ParseInt(m[2]+m[3], 10, 64)
			last, endless := strconv.ParseInt(cmp.Or(m[4], m[3]), 10, 64)
			return m[1] == strconv.Itoa(int(p.partition)) && p.offset >= first && (endless != nil || p.offset <= last)
		})
	}
	for _, l := range r.right {
		if missing[l.source] || slices.ContainsFunc(l.places, lost) {
			loads = append(loads, l)
		}
	}
	return loads
}
