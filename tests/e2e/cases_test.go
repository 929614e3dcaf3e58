package e2e

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"tollgate.example/tollgate/tests/harness"
)

// billMarch bills files under a carrier folder, and returns the output folder.
func billMarch(t testing.TB, status int, config string, files ...string) string {
	t.Helper()
	out := t.TempDir()
	harness.Run(t, status, append([]string{"bill", "--config", config, "--period", "2024-03", "--out", out}, files...)...)
	return out
}

func TestCases(t *testing.T) {
	for name, status := range harness.Cases(t) {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			out := billMarch(t, status, harness.Case(name, "carrier"), harness.Case(name, "calls.csv"))
			harness.SameBill(t, harness.Case(name, "expected"), out)

			summary := harness.Summary(t, out)
			for _, state := range []string{"rejected", "held"} {
				rows := harness.Rows(t, harness.Read(t, out, state+".csv"))
				if int64(len(rows)) != summary[state] {
					t.Errorf("%s.csv has %d rows, and the summary says %d", state, len(rows), summary[state])
				}
				for _, row := range rows {
					if !strings.HasSuffix(row["file"], "calls.csv") || row["line"] == "0" || row["reason"] == "" || row["fix"] == "" {
						t.Errorf("%s.csv does not say where, why and what to do: %v", state, row)
					}
				}
			}
			for _, line := range harness.Rows(t, harness.Read(t, out, "lines.csv")) {
				if line["tariff"] == "" || line["section"] == "" {
					t.Errorf("a line cites no tariff section: %v", line)
				}
			}
		})
	}
}

func TestCasesShuffledAndSplit(t *testing.T) {
	for name, status := range harness.Cases(t) {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			lines := slices.Collect(strings.Lines(harness.Read(t, harness.Case(name, "calls.csv"))))
			records := lines[1:]
			rand.New(rand.NewPCG(1, 2)).Shuffle(len(records), func(i, j int) { records[i], records[j] = records[j], records[i] })
			var files []string
			for i, chunk := range harness.Chunks(strings.Join(lines, ""), len(records)/4) {
				files = append(files, harness.Write(t, t.TempDir(), fmt.Sprintf("part%d.csv", i), chunk))
			}
			harness.SameBill(t, harness.Case(name, "expected"), billMarch(t, status, harness.Case(name, "carrier"), files...))
		})
	}
}

// The dated rows must act the same on calls that are stored before they are written.
func TestChangingNetworkThroughServe(t *testing.T) {
	t.Parallel()
	config := harness.Copy(t, harness.Case("changing", "carrier"))
	sheets := []string{"offices.csv", "customers.csv", "trunk_groups.csv", "numbering.csv"}
	for _, name := range sheets {
		// Only the rows that had begun by March stay, and those have no end.
		lines := slices.DeleteFunc(slices.Collect(strings.Lines(harness.Read(t, config, name))), regexp.MustCompile(`,2024-[-\d]+,[-\d]*\s*$`).MatchString)
		harness.Write(t, config, name, regexp.MustCompile(`(?m),2024-[-\d]+(\r?)$`).ReplaceAllString(strings.Join(lines, ""), ",$1"))
	}
	s := harness.Serve(t, config)
	chunks := harness.Chunks(harness.Read(t, harness.Case("changing", "calls.csv")), 1300)
	s.Post(t, chunks[0])
	s.Draft(t, 3, "2024-03")
	for _, name := range sheets {
		harness.Write(t, config, name, harness.Read(t, harness.Case("changing", "carrier", name)))
	}
	s.Post(t, chunks[1])
	harness.SameBill(t, harness.Case("changing", "expected"), s.Draft(t, 3, "2024-03"))
}
