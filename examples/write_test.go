package examples

import (
	"os"
	"path/filepath"
	"testing"

	"tollgate.example/tollgate/pkg/carrier"
)

func TestWriteGivesAFolderThatLoads(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "new", "carrier")
	if err := Write(Starter(), dir); err != nil {
		t.Fatal(err)
	}
	if _, err := carrier.Load(os.DirFS(dir)); err != nil {
		t.Error(err)
	}
	if info, err := os.Stat(filepath.Join(dir, "offices.csv")); err != nil || info.Mode()&0o200 == 0 {
		t.Errorf("the files must be open to editing: %v", err)
	}
}

func TestWriteNeverOverwrites(t *testing.T) {
	dir := t.TempDir()
	mine := filepath.Join(dir, "trunk_groups.csv")
	if err := os.WriteFile(mine, []byte("mine"), 0o600); err != nil {
		t.Fatal(err)
	}
	err := Write(Starter(), dir)
	entries, _ := os.ReadDir(dir)
	if kept, _ := os.ReadFile(mine); err == nil || len(entries) != 1 || string(kept) != "mine" {
		t.Errorf("error %v, %d files, and mine holds %q", err, len(entries), kept)
	}
}
