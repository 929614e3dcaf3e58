package schemas

import (
	"io/fs"
	"strings"
	"testing"
)

// A database records migrations by number, so it would never run the second of two that share one.
func TestMigrationsHaveNumbersOfTheirOwn(t *testing.T) {
	files, _ := fs.Glob(ClickHouse, "clickhouse/*.sql")
	seen := map[string]string{}
	for _, file := range files {
		number, _, _ := strings.Cut(file, "_")
		if other, ok := seen[number]; ok {
			t.Errorf("%s and %s have the same number", other, file)
		}
		seen[number] = file
	}
	if len(seen) == 0 {
		t.Error("there are no migrations")
	}
}
