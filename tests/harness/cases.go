package harness

import (
	"os"
	"path/filepath"
	"testing"
)

// Case returns the path of a file or folder in one of the billing cases.
func Case(name string, parts ...string) string {
	return filepath.Join(append([]string{Root(), "tests", "testdata", "cases", name}, parts...)...)
}

// Cases finds the billing cases by their folders, and gives the exit status that each should end in.
func Cases(t testing.TB) map[string]int {
	t.Helper()
	files, err := filepath.Glob(Case("*", "calls.csv"))
	if err != nil || len(files) == 0 {
		t.Fatalf("found no billing cases: %v", err)
	}
	statuses := map[string]int{}
	for _, file := range files {
		name := filepath.Base(filepath.Dir(file))
		summary := Summary(t, Case(name, "expected"))
		_, noUnpriced := os.Stat(Case(name, "expected", "unpriced.csv"))
		statuses[name] = 0
		if summary["rejected"]+summary["held"] > 0 || noUnpriced == nil {
			statuses[name] = 3
		}
	}
	return statuses
}
