package promised

import (
	"errors"
	"io/fs"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/fault"
	"tollgate.example/tollgate/tests/harness"
)

// sources returns the text of the product's Go files under some folders.
func sources(t *testing.T, dirs ...string) string {
	var all strings.Builder
	for _, dir := range dirs {
		err := filepath.WalkDir(filepath.Join(harness.Root(), dir), func(path string, _ fs.DirEntry, err error) error {
			if strings.HasSuffix(path, ".go") && !strings.HasSuffix(path, "_test.go") {
				all.WriteString(harness.Read(t, path))
			}
			return err
		})
		if err != nil {
			t.Fatal(err)
		}
	}
	return all.String()
}

// found returns what a pattern's one group matches in a text, each once.
func found(pattern, text string) (matches []string) {
	for _, match := range regexp.MustCompile(pattern).FindAllStringSubmatch(text, -1) {
		matches = append(matches, match[1])
	}
	return slices.Compact(slices.Sorted(slices.Values(matches)))
}

// The names are read from the source, because /metrics shows many only once their event has happened.
func TestMetricNames(t *testing.T) {
	offered := found(`(?:Name: +"tollgate_|\b(?:gauge|groupGauge)\(")([a-z0-9_]+)"`, sources(t, "cmd", "internal", "services"))
	manual := harness.Manual(t)
	for i, name := range offered {
		offered[i] = "tollgate_" + name
		if !regexp.MustCompile("`" + offered[i] + "[`{]").MatchString(manual) {
			t.Errorf("the manual lacks the metric %s", offered[i])
		}
	}
	keep(t, "metrics", offered)
}

// A sheet passes over a heading that it does not know, and refuses one that it knows and finds twice.
// So a header with every word of the package, twice over, makes each sheet name its columns.
func TestCarrierFolderColumns(t *testing.T) {
	source := sources(t, "pkg/carrier")
	words := found(`"([a-z][a-z0-9_]*)"`, source)
	header := strings.Join(slices.Concat(words, words), ",") + "\n"
	folder := fstest.MapFS{}
	for _, sheet := range found(`"([a-z_]+\.csv)"`, source) {
		folder[sheet] = &fstest.MapFile{Data: []byte(header)}
	}
	_, err := carrier.Load(folder)
	faults, _ := errors.AsType[fault.List](err)
	var offered []string
	for _, f := range faults {
		if f.Problem == "is in the header twice" {
			offered = append(offered, f.File+" "+f.Field)
		}
	}
	keep(t, "carrier", offered)
}
