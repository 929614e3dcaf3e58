package e2e

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"maps"
	"net/http"
	"path/filepath"
	"strings"
	"testing"

	"github.com/twmb/franz-go/pkg/kgo"

	"tollgate.example/tollgate/tests/harness"
)

// softswitchCarrier is a carrier whose one switch takes every call from a carrier's trunk to a line.
func softswitchCarrier(t testing.TB) string {
	config := harness.Copy(t, harness.Case("first-bill", "carrier"))
	harness.Write(t, config, "peers.csv", "switch,side,peer,trunk_group\nTOWNWVAADS0,ingress,*,10\nTOWNWVAADS0,egress,*,line\n")
	harness.Write(t, config, "tollgate.yaml", harness.Read(t, config, "tollgate.yaml")+`
sources:
  - match: "*.fixed"
    switch: TOWNWVAADS0
    time_zone: UTC
    mapping:
      only: {1-1: [C]}
      time_format: YYYYMMDDhhmmss
      fields: {seized_at: 2-15, ring: 16-18, billable: 19-22, calling: 23-32, called: 33-42, ingress: "=10"}
  - {match: "*", switch: TOWNWVAADS0}
`)
	return config
}

// everyFormat returns, by file name, a call of its own in each format. Together they make 17 calls
// of 100 seconds, less 10 of ringing in the three formats that have none; Cisco's second leg is a duplicate.
func everyFormat(t testing.TB) map[string]string {
	paths, _ := filepath.Glob(filepath.Join(harness.Root(), "pkg/cdr/formats/testdata/same_call/*"))
	files := map[string]string{}
	for i, path := range paths {
		text := harness.Read(t, path)
		if !strings.HasSuffix(path, ".base64") {
			text = strings.NewReplacer("c1", fmt.Sprint("call", i), "TNDMWVAA01T", "TOWNWVAADS0").Replace(text)
		}
		files[filepath.Base(path)] = text
	}
	return files
}

func gzipText(text string) string {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, _ = io.WriteString(w, text)
	w.Close()
	return packed.String()
}

// wantBill checks a bill's counts, of which those not named must be zero, and its seconds.
func wantBill(t testing.TB, out string, counts map[string]int64, seconds string) {
	t.Helper()
	got := harness.Summary(t, out)
	maps.DeleteFunc(got, func(_ string, n int64) bool { return n == 0 })
	if !maps.Equal(got, counts) {
		t.Errorf("counts are %v, want %v\n%s%s", got, counts, harness.Read(t, out, "rejected.csv"), harness.Read(t, out, "held.csv"))
	}
	if rows := harness.Rows(t, harness.Read(t, out, "minutes.csv")); len(rows) != 1 || strings.TrimSuffix(rows[0]["seconds"], ".000") != seconds {
		t.Errorf("minutes are %v, want %s seconds", rows, seconds)
	}
}

func TestEveryFormatIsBilled(t *testing.T) {
	t.Parallel()
	files, dir := everyFormat(t), t.TempDir()
	files["export.fixed"] = "HEADER\nC20240305150000010009021255501003045550199\n"
	// A start in one file ends in another, and a third is never ended.
	files["acc1.log"] = "BYE|t|f|split|200|OK|1709650830\n"
	files["acc2.log"] = "INVITE|f|t|split|200|OK|1709650800|sip:2125550100@in|3045550199\nINVITE|f|t|endless|200|OK|1709650800|2125550100|3045550199\n"
	var paths []string
	for name, text := range files {
		paths = append(paths, harness.Write(t, dir, name, text), harness.Write(t, dir, name+".gz", gzipText(text)))
	}
	config := softswitchCarrier(t)
	out := billMarch(t, 3, config, paths...)
	wantBill(t, out, map[string]int64{"read": 42, "billed": 19, "duplicate": 21, "rejected": 2}, "1800")
	harness.Contains(t, harness.Read(t, out, "rejected.csv"), "acc2.log,2,", "no record of its end")

	read := harness.Run(t, 3, append([]string{"read", "--config", config}, paths...)...)
	harness.Contains(t, read.Stderr, "records: 40 ", "rejected: 2;")
}

func TestEveryFormatOnTheRawTopic(t *testing.T) {
	t.Parallel()
	config := softswitchCarrier(t)
	s := harness.Serve(t, config, "--kafka-session-timeout", "1s")
	client := s.Kafka(t)
	publish := func(messages ...string) {
		for _, message := range messages {
			if err := client.ProduceSync(t.Context(), &kgo.Record{Topic: "tollgate.raw", Value: []byte(message)}).FirstErr(); err != nil {
				t.Fatal(err)
			}
		}
	}
	for _, text := range everyFormat(t) {
		publish(text, gzipText(text))
	}
	publish("INVITE|f|t|split|200|OK|1709650810|sip:2125550100@in|3045550199")
	wantBill(t, s.Draft(t, 3, "2024-03"), map[string]int64{"read": 37, "billed": 17, "duplicate": 19, "rejected": 1}, "1670")

	// The half that was alone outlives a crash, and is then paired with no draft to prompt it.
	s.Kill()
	s = harness.ServeData(t, config, s.Data)
	client = s.Kafka(t)
	publish("BYE|t|f|split|200|OK|1709650830")
	harness.Eventually(t, "the call is stored", func() bool {
		_, metrics := s.Get(t, "/metrics")
		return strings.Contains(metrics, `tollgate_records_total{reason="",state="billed"} 1`)
	})
	// An earlier INVITE, read late, must not make a second call.
	publish("INVITE|f|t|split|200|OK|1709650800|sip:2125550100@in|3045550199")
	wantBill(t, s.Draft(t, 0, "2024-03"), map[string]int64{"read": 37, "billed": 18, "duplicate": 19}, "1690")
}

func TestEveryFormatOverHTTP(t *testing.T) {
	t.Parallel()
	s := harness.Serve(t, softswitchCarrier(t))
	// What mod_json_cdr sends with encode off, on, and base64.
	types := map[string]string{".json": "application/json", ".form": "application/x-www-form-urlencoded", ".base64": "application/x-www-form-base64-encoded"}
	for name, text := range everyFormat(t) {
		for _, body := range []string{text, gzipText(text)} {
			response, err := http.Post(s.URL+"/v1/cdrs?uuid=a_c1", types[filepath.Ext(name)], strings.NewReader(body))
			if err != nil {
				t.Fatal(err)
			}
			answer, _ := io.ReadAll(response.Body)
			if response.Body.Close(); response.StatusCode != http.StatusOK {
				t.Errorf("%s: %s\n%s", name, response.Status, answer)
			}
		}
	}
	wantBill(t, s.Draft(t, 0, "2024-03"), map[string]int64{"read": 36, "billed": 17, "duplicate": 19}, "1670")
}

func TestEveryFormatInTheWatchedFolder(t *testing.T) {
	t.Parallel()
	for suffix, pack := range map[string]func(string) string{"": strings.Clone, ".gz": gzipText} {
		dir := t.TempDir()
		for name, text := range everyFormat(t) {
			harness.Write(t, dir, name+suffix, pack(text))
		}
		s := harness.Serve(t, softswitchCarrier(t), "--watch", dir, "--watch-rest", "200ms")
		// Here each half is a record.
		harness.Eventually(t, "every file is read", func() bool {
			_, metrics := s.Get(t, "/metrics")
			return strings.Contains(metrics, `tollgate_records_read_total{way="watch"} 20`)
		})
		wantBill(t, s.Draft(t, 0, "2024-03"), map[string]int64{"read": 18, "billed": 17, "duplicate": 1}, "1670")
		s.Stop()
	}
}

func TestWrongMappingNamesItsLine(t *testing.T) {
	t.Parallel()
	config := softswitchCarrier(t)
	harness.Edit(t, config, "tollgate.yaml", "calling: 23-32", "caller: 23-32")
	r := harness.Run(t, 1, "check", "--config", config)
	harness.Contains(t, r.Stdout+r.Stderr, "tollgate.yaml:16: caller: is not a field")
}
