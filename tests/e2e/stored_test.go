package e2e

import (
	"compress/gzip"
	"io"
	"path/filepath"
	"strings"
	"testing"

	"tollgate.example/tollgate/tests/harness"
)

// Each backup holds the first-bill case, with March issued, as a released version stored it.
func TestEveryStoredFormatOpens(t *testing.T) {
	t.Parallel()
	dir := filepath.Join(harness.Root(), "tests", "testdata", "stored")
	backups, _ := filepath.Glob(filepath.Join(dir, "*.tar.gz"))
	if len(backups) == 0 {
		t.Fatal("there is no backup to open")
	}
	for _, backup := range backups {
		packed, err := gzip.NewReader(strings.NewReader(harness.Read(t, backup)))
		if err != nil {
			t.Fatal(err)
		}
		archive, err := io.ReadAll(packed)
		if err != nil {
			t.Fatal(err)
		}
		config, data, out := harness.Case("first-bill", "carrier"), filepath.Join(t.TempDir(), "data"), t.TempDir()
		harness.Run(t, 0, "restore", "--data", data, harness.Write(t, t.TempDir(), "backup.tar", string(archive)))
		harness.Run(t, 0, "invoice", "print", "--data", data, "--out", out, "INV-000001")
		printed, _ := filepath.Glob(filepath.Join(out, "invoices", "*.html"))
		if len(printed) != 1 || harness.Read(t, printed[0]) != harness.Read(t, strings.TrimSuffix(backup, ".tar.gz")+".html") {
			t.Errorf("the invoice in %s does not print as it did", filepath.Base(backup))
		}
		harness.Run(t, 0, "invoice", "draft", "--rerate", "--config", config, "--data", data, "--period", "2024-03", "--out", out)
		harness.SameBill(t, harness.Case("first-bill", "expected"), out)
		harness.Contains(t, harness.Run(t, 0, "sql", "--config", config, "--data", data, "SELECT number, total FROM invoices").Stdout, "INV-000001", "2.78")
	}
}
