package harness

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/shopspring/decimal"
)

var numberColumns = []string{"miles", "billing_percent", "rate", "quantity", "amount", "calls", "seconds", "minutes"}

// Differences lists the rows of lines.csv and minutes.csv that only one of two output folders has.
// It compares the columns that want has, and passes over lines at a rate or quantity of zero.
func Differences(t testing.TB, want, got string) (differences []string) {
	t.Helper()
	for _, name := range []string{"lines.csv", "minutes.csv"} {
		header, _, _ := strings.Cut(Read(t, want, name), "\n")
		counts := map[string]int{}
		for dir, sign := range map[string]int{want: 1, got: -1} {
			for _, row := range Rows(t, Read(t, dir, name)) {
				var cells []string
				for column := range strings.SplitSeq(strings.TrimSpace(header), ",") {
					if slices.Contains(numberColumns, column) && row[column] != "" {
						row[column] = decimal.RequireFromString(row[column]).String()
					}
					cells = append(cells, row[column])
				}
				if row["rate"] != "0" && row["quantity"] != "0" {
					counts[strings.Join(cells, ",")] += sign
				}
			}
		}
		if len(counts) == 0 {
			t.Fatalf("there is nothing to compare in %s", name)
		}
		for _, row := range slices.Sorted(maps.Keys(counts)) {
			if counts[row] != 0 {
				differences = append(differences, fmt.Sprintf("%s: %s (%+d)", name, row, -counts[row]))
			}
		}
	}
	return differences
}

// SameCharges fails the test unless two output folders have the same lines and minutes.
func SameCharges(t testing.TB, want, got string) {
	t.Helper()
	if d := Differences(t, want, got); len(d) > 0 {
		t.Errorf("%d rows differ:\n%s", len(d), strings.Join(d[:min(len(d), 20)], "\n"))
	}
}

// SameBill is SameCharges, and the same count in each state.
func SameBill(t testing.TB, want, got string) {
	t.Helper()
	SameCharges(t, want, got)
	if want, got := Summary(t, want), Summary(t, got); !maps.Equal(want, got) {
		t.Errorf("summary is %v, want %v", got, want)
	}
}

// Summary reads an output folder's summary.json.
func Summary(t testing.TB, dir string) (counts map[string]int64) {
	t.Helper()
	if err := json.Unmarshal([]byte(Read(t, dir, "summary.json")), &counts); err != nil {
		t.Fatal(err)
	}
	return counts
}
