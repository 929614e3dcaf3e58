//go:build dist

package e2e

import (
	"debug/buildinfo"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"tollgate.example/tollgate/tests/harness"
)

func TestDist(t *testing.T) {
	archives, _ := filepath.Glob(filepath.Join(harness.Root(), "dist", "*.tar.gz"))
	if len(archives) != 1 {
		t.Fatalf("dist holds %v; run make test-dist", archives)
	}
	dir := t.TempDir()
	if r := harness.Exec(t, exec.Command("tar", "-xzf", archives[0], "-C", dir, "--strip-components=1")); r.Status != 0 {
		t.Fatal(r.Stderr)
	}
	binary := filepath.Join(dir, "tollgate")

	t.Run("it bills with no npm, no cached engine and no checkout", func(t *testing.T) {
		work := harness.Copy(t, harness.Case("airus"))
		bill := exec.Command(binary, "bill", "--config", "carrier", "--period", "2024-03", "--out", "out", "calls.csv")
		bill.Dir, bill.Env = work, []string{"HOME=" + t.TempDir(), "PATH=" + t.TempDir()}
		if r := harness.Exec(t, bill); r.Status != 3 {
			t.Fatalf("exit status %d\n%s", r.Status, r.Stderr)
		}
		harness.SameBill(t, harness.Case("airus", "expected"), filepath.Join(work, "out"))
	})

	t.Run("it carries the licence of the engine, and of each module in the binary", func(t *testing.T) {
		harness.Contains(t, harness.Read(t, dir, "licences/engine/LICENSE"), "Apache License")
		harness.Contains(t, harness.Read(t, dir, "licences/engine/libraries.csv"), "zstd")
		info, err := buildinfo.ReadFile(binary)
		if err != nil || len(info.Deps) == 0 {
			t.Fatalf("the binary names no module: %v", err)
		}
		for _, module := range info.Deps {
			if texts, _ := filepath.Glob(filepath.Join(dir, "licences", module.Path, "[LlC]*")); len(texts) == 0 {
				t.Errorf("%s has no licence in the archive", module.Path)
			}
		}
	})

	t.Run("systemd takes the unit", func(t *testing.T) {
		unit := strings.ReplaceAll(harness.Read(t, dir, "deploy/systemd/tollgate.service"), "/opt/tollgate", dir)
		// An unknown setting is only a warning.
		r := harness.Exec(t, exec.Command("systemd-analyze", "verify", harness.Write(t, t.TempDir(), "tollgate.service", unit)))
		if r.Status != 0 || strings.Contains(r.Stderr, "tollgate.service") {
			t.Errorf("exit status %d\n%s", r.Status, r.Stderr)
		}
	})
}
