package e2e

import (
	"compress/gzip"
	"io"
	"maps"
	"path/filepath"
	"strings"
	"testing"

	"tollgate.example/tollgate/tests/harness"
)

func TestIssuedMonthsKeepTheFirstReleasesReading(t *testing.T) {
	t.Parallel()
	dir := filepath.Join(harness.Root(), "tests", "testdata", "stored", "first-reading")
	packed, err := gzip.NewReader(strings.NewReader(harness.Read(t, dir, "backup.tar.gz")))
	if err != nil {
		t.Fatal(err)
	}
	archive, err := io.ReadAll(packed)
	if err != nil {
		t.Fatal(err)
	}
	config, data := harness.Copy(t, filepath.Join(dir, "carrier")), filepath.Join(t.TempDir(), "data")
	harness.Run(t, 0, "restore", "--data", data, harness.Write(t, t.TempDir(), "backup.tar", string(archive)))

	adjustments := func() (byAccount map[string]string, warnings string) {
		out := t.TempDir()
		result := harness.Run(t, 0, "invoice", "draft", "--config", config, "--data", data, "--period", "2024-04", "--out", out)
		byAccount = map[string]string{}
		for _, row := range harness.Rows(t, harness.Read(t, out, "invoices.csv")) {
			if row["adjustments"] != "0.00" {
				byAccount[row["account"]] = row["adjustments"]
			}
		}
		return byAccount, result.Stderr
	}

	// A narrowed factor that is entered after the upgrade does not reach back either.
	const late = "wireless,WV,inter_mta,0.6,2024-01-15,EAST\n"
	harness.Write(t, config, "factors.csv", harness.Read(t, config, "factors.csv")+late)
	got, warnings := adjustments()
	if len(got) > 0 {
		t.Errorf("the upgrade adjusts %v", got)
	}
	const fraction = "factors.csv:11: percent: 0.6 is read as 0.6%, not as 60%"
	harness.Contains(t, warnings, fraction)
	check := harness.Run(t, 0, "check", "--config", config)
	harness.Contains(t, check.Stdout+check.Stderr, fraction)

	harness.Edit(t, config, "factors.csv", late, "")
	harness.Edit(t, config, "tollgate.yaml", "tariffs:", "billing: {corrected_from: 2024-02}\ntariffs:")
	// An interstate minute is 0.01, so 300 of them are 3.00. In West Virginia, 300 more intrastate ones are 0.34.
	want := map[string]string{
		"narrowed-WV": "-2.66",    // 600 minutes at WEST go by a PIU of 20, not EAST's 70
		"measured-WV": "-2.66",    // 600 minutes at WEST go by the 0 measured there, not the state's 50
		"wireless-WV": "2.66",     // 600 minutes go by a piu_terminating of 70, not the piu of 20
		"wireless-MD": "-2.68",    // 600 minutes go by a default of 0, not 50; 300 more intrastate ones are 0.32
		"blocked-WV":  "0.49",     // a blocked interstate call is 0.50, not 0.01
		"codes-VA":    "-6.00",    // 600 minutes to directory assistance are free
		"ports-WV":    "-400.00",  // April's ten ports are 150.00, not 550.00
		"bna-WV":      "-1700.00", // 425.00, not 2,125.00
		"minimum-WV":  "23.33",    // 700.00, not 676.67
		"bays-VA":     "18.66",    // three months at 24.88, not 18.66
	}
	if got, _ := adjustments(); !maps.Equal(got, want) {
		t.Errorf("with corrected_from, the adjustments are\n%v, want\n%v", got, want)
	}
}
