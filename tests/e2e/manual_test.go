package e2e

import (
	"cmp"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"tollgate.example/tollgate/tests/harness"
)

var (
	consoleBlock = regexp.MustCompile("(?ms)^```console\n(.*?)^```$")
	fencedBlock  = regexp.MustCompile("(?ms)^```.*?^```$")
	markdownLink = regexp.MustCompile(`\]\(([^)]+)\)`)
	heading      = regexp.MustCompile(`(?m)^#+ (.*)$`)
)

func manualPages(t *testing.T) []string {
	pages, err := filepath.Glob(filepath.Join(harness.Root(), "docs", "*.md"))
	if err != nil || len(pages) == 0 {
		t.Fatalf("found no manual: %v", err)
	}
	return append(pages, filepath.Join(harness.Root(), "README.md"))
}

// A page's console blocks are run in order, in one empty folder. Each line shown under a command must be
// among the lines that it prints, where "…" stands for any text. A command must exit with 0, unless it
// ends in "# exit status N".
func TestManualCommands(t *testing.T) {
	for _, page := range manualPages(t) {
		blocks := consoleBlock.FindAllStringSubmatch(harness.Read(t, page), -1)
		if blocks == nil {
			continue
		}
		t.Run(filepath.Base(page), func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			for _, block := range blocks {
				for _, step := range strings.Split("\n"+block[1], "\n$ ")[1:] {
					runStep(t, dir, step)
				}
			}
		})
	}
}

func runStep(t *testing.T, dir, step string) {
	command, shown, _ := strings.Cut(step, "\n")
	if strings.HasSuffix(command, "<<'END'") {
		command, shown = step, ""
	}
	cmd := exec.Command("sh", "-c", command)
	cmd.Dir = dir
	cmd.Env = append(os.Environ(), "PATH="+filepath.Dir(harness.Binary(t))+string(os.PathListSeparator)+os.Getenv("PATH"))
	r := harness.Exec(t, cmd)
	_, status, _ := strings.Cut(command, "# exit status ")
	if fmt.Sprint(r.Status) != cmp.Or(status, "0") {
		t.Fatalf("%s\nexit status %d\n%s%s", command, r.Status, r.Stdout, r.Stderr)
	}
	tidy := func(line string) string { return strings.Join(strings.Fields(line), " ") }
	var printed []string
	for line := range strings.Lines(r.Stdout + r.Stderr) {
		printed = append(printed, tidy(line))
	}
	for line := range strings.Lines(shown) {
		want := regexp.MustCompile("^" + strings.ReplaceAll(regexp.QuoteMeta(tidy(line)), "…", ".*") + "$")
		if tidy(line) != "" && !slices.ContainsFunc(printed, want.MatchString) {
			t.Errorf("%s\ndoes not print: %s\nIt prints:\n%s%s", command, line, r.Stdout, r.Stderr)
		}
	}
}

func TestManualLinks(t *testing.T) {
	linked := map[string]bool{}
	for _, page := range manualPages(t) {
		for _, link := range markdownLink.FindAllStringSubmatch(fencedBlock.ReplaceAllString(harness.Read(t, page), ""), -1) {
			if strings.HasPrefix(link[1], "https://") {
				continue
			}
			name, anchor, _ := strings.Cut(link[1], "#")
			target := filepath.Join(filepath.Dir(page), cmp.Or(name, filepath.Base(page)))
			linked[target] = linked[target] || filepath.Base(page) == "README.md"
			if _, err := os.Stat(target); err != nil || anchor != "" && !slices.Contains(anchors(harness.Read(t, target)), anchor) {
				t.Errorf("%s links to %s, which is not there", filepath.Base(page), link[1])
			}
		}
	}
	for _, page := range manualPages(t) {
		if !linked[page] && filepath.Base(page) != "README.md" {
			t.Errorf("the README does not list %s", filepath.Base(page))
		}
	}
}

// anchors names a page's headings as GitHub does.
func anchors(page string) (names []string) {
	for _, match := range heading.FindAllStringSubmatch(fencedBlock.ReplaceAllString(page, ""), -1) {
		plain := regexp.MustCompile(`[^\w -]`).ReplaceAllString(strings.ToLower(match[1]), "")
		names = append(names, strings.ReplaceAll(plain, " ", "-"))
	}
	return names
}
