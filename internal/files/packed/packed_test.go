package packed_test

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"tollgate.example/tollgate/internal/files/packed"
)

func TestExpand(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, name := range []string{"in/b.csv", "in/a/c.gz", "in/.git/d", "in/~$b.xlsx", "in/b.csv.MD5", "other/e", "empty/.keep"} {
		if err := errors.Join(os.MkdirAll(filepath.Dir(name), 0o755), os.WriteFile(name, nil, 0o644)); err != nil {
			t.Fatal(err)
		}
	}
	if err := errors.Join(os.Symlink("../other", "in/linked"), os.Symlink("..", "in/a/loop")); err != nil {
		t.Fatal(err)
	}
	got, err := packed.Expand([]string{"-", "in", "missing"})
	if want := []string{"-", "in/a/c.gz", "in/b.csv", "in/linked/e", "missing"}; !slices.Equal(got, want) {
		t.Errorf("got %q, %v; want %q", got, err, want)
	}
	if _, err := packed.Expand([]string{"empty"}); err == nil {
		t.Error("a folder with no files is taken in silence")
	}
}
