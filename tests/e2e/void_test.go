package e2e

import (
	"compress/gzip"
	"io"
	"path/filepath"
	"strings"
	"testing"

	"tollgate.example/tollgate/tests/harness"
)

func TestAnInvoiceOfTheFirstReleaseIsVoidedAndCorrected(t *testing.T) {
	t.Parallel()
	packed, err := gzip.NewReader(strings.NewReader(harness.Read(t, filepath.Join(harness.Root(), "tests/testdata/stored/migration-004.tar.gz"))))
	if err != nil {
		t.Fatal(err)
	}
	archive, err := io.ReadAll(packed)
	if err != nil {
		t.Fatal(err)
	}
	data, incoming := filepath.Join(t.TempDir(), "data"), t.TempDir()
	restored := harness.Run(t, 0, "restore", "--data", data, harness.Write(t, t.TempDir(), "backup.tar", string(archive)))
	harness.Contains(t, restored.Stdout, "Its last invoice is INV-000001, so the next number is INV-000002.")

	s := harness.ServeData(t, harness.Case("first-bill", "carrier"), data, "--watch", incoming)
	sql := func(query string) string { return s.Run(t, 0, "sql", "--format", "csv", query).Stdout }
	harness.Contains(t, sql("SELECT uniqExact(service_from, service_through), any(service_from), any(service_through) FROM invoice_lines"),
		"1,2024-03-01,2024-03-31")

	long := strings.Repeat("é", 501)
	harness.Contains(t, s.Run(t, 1, "invoice", "void", "INV-000001", "--reason", long).Stderr, "the reason has 501 characters")
	harness.Contains(t, s.Run(t, 0, "invoice", "void", "INV-000001", "--reason", "Sent to the wrong address").Stdout, "credit memo INV-000002")

	harness.Write(t, incoming, "notes.txt", "These are not call records.\n")
	harness.Eventually(t, "the file is reported", func() bool {
		files, err := s.Store(t).Unreadable(t.Context())
		return err == nil && len(files) == 1
	})
	issue := func(status int, flags ...string) harness.Result {
		return s.Run(t, status, append([]string{"invoice", "issue", "--period", "2024-03"}, flags...)...)
	}
	harness.Contains(t, issue(1).Stderr, "a watched file is not in the bill", "notes.txt", "--despite")
	harness.Contains(t, issue(1, "--despite", long).Stderr, "the reason has 501 characters")
	harness.Contains(t, issue(0, "--despite", "Those are only notes").Stdout, "replaces INV-000001")
	harness.Contains(t, sql("SELECT number, status, total, amount_due FROM invoices ORDER BY number"),
		"INV-000001,void,2.78,2.78\nINV-000002,credit_memo,-2.78,0.00\nINV-000003,issued,2.78,2.78\n")
}
