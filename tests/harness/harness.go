// Package harness runs the real tollgate binary for tests, the way a user would.
package harness

import (
	"bytes"
	"encoding/csv"
	"errors"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/gofrs/flock"
)

// Root returns the project's folder.
var Root = sync.OnceValue(func() string {
	dir, _ := os.Getwd()
	for ; dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, "go.work")); err == nil {
			return dir
		}
	}
	panic("tests must run inside the project")
})

var build = sync.OnceValues(func() (string, error) {
	// Test packages share one binary, so that only the first has to link it.
	path := filepath.Join(Root(), ".cache", "harness", "tollgate")
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return "", err
	}
	lock := flock.New(path + ".lock")
	if err := lock.Lock(); err != nil {
		return "", err
	}
	defer lock.Close()
	cmd := exec.Command("go", "build", "-o", path, "./cmd/tollgate")
	cmd.Dir, cmd.Env = Root(), append(os.Environ(), "CGO_ENABLED=0")
	if out, err := cmd.CombinedOutput(); err != nil {
		return "", errors.New(string(out))
	}
	return path, nil
})

// Binary builds tollgate, and returns its path.
func Binary(t testing.TB) string {
	t.Helper()
	path, err := build()
	if err != nil {
		t.Fatalf("building tollgate: %v", err)
	}
	return path
}

// A Result is how a command ended.
type Result struct {
	Status         int
	Stdout, Stderr string
}

// Run runs tollgate, and fails the test unless it exits with the wanted status.
func Run(t testing.TB, want int, args ...string) Result {
	t.Helper()
	r := Exec(t, exec.Command(Binary(t), args...))
	if r.Status != want {
		t.Fatalf("tollgate %s: exit status %d, want %d\n%s%s", strings.Join(args, " "), r.Status, want, r.Stdout, r.Stderr)
	}
	return r
}

// Exec runs any command to its end.
func Exec(t testing.TB, cmd *exec.Cmd) Result {
	t.Helper()
	var stdout, stderr bytes.Buffer
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	if err := cmd.Run(); err != nil && cmd.ProcessState == nil {
		t.Fatal(err)
	}
	return Result{cmd.ProcessState.ExitCode(), stdout.String(), stderr.String()}
}

// Sample returns the path of a real switch's file. Those are other people's work and are kept
// beside the project, so the test is skipped where they are absent.
func Sample(t testing.TB, name string) string {
	t.Helper()
	path := filepath.Join(Root(), "..", "shared", "samples", name)
	if _, err := os.Stat(path); err != nil {
		t.Skipf("the sample %s is not beside the project", name)
	}
	return path
}

// Copy returns a copy of a folder that the test may edit.
func Copy(t testing.TB, dir string) string {
	t.Helper()
	to := filepath.Join(t.TempDir(), filepath.Base(dir))
	if err := os.CopyFS(to, os.DirFS(dir)); err != nil {
		t.Fatal(err)
	}
	return to
}

// Read returns a file's text.
func Read(t testing.TB, path ...string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(path...))
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

// Write makes a file, and returns its path.
func Write(t testing.TB, dir, name, text string) string {
	t.Helper()
	path := filepath.Join(dir, name)
	if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o755), os.WriteFile(path, []byte(text), 0o644)); err != nil {
		t.Fatal(err)
	}
	return path
}

// Edit replaces text in a file, where it must occur.
func Edit(t testing.TB, dir, name, from, to string) {
	t.Helper()
	text := Read(t, dir, name)
	if !strings.Contains(text, from) {
		t.Fatalf("%s does not hold %q", name, from)
	}
	Write(t, dir, name, strings.ReplaceAll(text, from, to))
}

// Rows reads CSV text, each row by its headings.
func Rows(t testing.TB, text string) (rows []map[string]string) {
	t.Helper()
	in := csv.NewReader(strings.NewReader(text))
	header, err := in.Read()
	for err == nil {
		var cells []string
		if cells, err = in.Read(); err == nil {
			row := map[string]string{}
			for i, name := range header {
				row[name] = cells[i]
			}
			rows = append(rows, row)
		}
	}
	if !errors.Is(err, io.EOF) || header == nil {
		t.Fatalf("reading CSV: %v", err)
	}
	return rows
}

// Contains fails the test unless text holds each of the parts.
func Contains(t testing.TB, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is not in:\n%s", part, text)
		}
	}
}

// Eventually waits for something to come true. Its limit only ends a hang; it measures nothing.
func Eventually(t testing.TB, what string, done func() bool) {
	t.Helper()
	for deadline := time.Now().Add(2 * time.Minute); !done(); time.Sleep(50 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting until %s", what)
		}
	}
}
