package e2e

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/shopspring/decimal"

	"tollgate.example/tollgate/tests/harness"
)

func TestBlockingFromTheCommandLine(t *testing.T) {
	config := filepath.Join(t.TempDir(), "carrier")
	harness.Run(t, 0, "init", config)
	harness.Run(t, 1, "init", config)
	harness.Run(t, 0, "check", "--config", config)
	harness.Edit(t, config, "trunk_groups.csv", "10,alder,,24,900", "10,alder,,2,")
	simulate := []string{"simulate", "--config", config, "--period", "2024-03", "--flaws", "0", "--group"}
	harness.Run(t, 2, append(simulate, "11", "--erlangs", "1")...)
	harness.Run(t, 2, append(simulate, "10", "--erlangs", "-1")...)

	server := harness.Serve(t, config)
	server.Publish(t, harness.Run(t, 0, append(simulate, "10", "--erlangs", "1")...).Stdout)
	status := func(want int, day string) map[string]string {
		return harness.Rows(t, server.Run(t, want, "blocking", "status", "--csv", "--on", day).Stdout)[0]
	}
	harness.Contains(t, server.Run(t, 0, "blocking", "status").Stdout, "alder     due")
	harness.Contains(t, server.Run(t, 1, "blocking", "notice", "--on", "2024-02-01", "10").Stderr, "no excessive hour", "--force")
	server.Run(t, 0, "blocking", "notice", "--on", "2024-03-02", "--draft", "10")
	harness.Contains(t, server.Run(t, 0, "blocking", "notice", "--on", "2024-03-05", "TNDMWVAA01T/10").Stdout, "Alder Long Distance", "Erlang B")
	if notices := harness.Read(t, config, "blocking_notices.csv"); !strings.HasSuffix(notices, "ordered\nTNDMWVAA01T,10,2024-03-05,\n") {
		t.Errorf("blocking_notices.csv holds %q", notices)
	}
	if s := status(0, "2024-03-10"); s["state"] != "waiting" || s["days_left"] != "10" {
		t.Errorf("on day 5: %v", s)
	}

	billed := decimal.Zero
	for _, line := range harness.Rows(t, harness.Read(t, server.Draft(t, 0, "2024-03"), "lines.csv")) {
		if line["element"] == "blocked_call" {
			billed = billed.Add(decimal.RequireFromString(line["amount"]))
		}
	}
	if s := status(0, "2024-03-31"); s["charges"] != billed.StringFixed(2) || billed.IsZero() {
		t.Errorf("the invoices charge %s for blocking, and the status is %v", billed, s)
	}

	harness.Edit(t, config, "blocking_notices.csv", "2024-03-05", "2024-02-01")
	if s := status(3, "2024-03-10"); !strings.Contains(s["warnings"], "no excessive hour supports") {
		t.Errorf("with a notice from before any call: %v", s)
	}
}
