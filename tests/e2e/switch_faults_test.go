package e2e

import (
	"cmp"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"maps"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"tollgate.example/tollgate/tests/harness"
)

func switchFaults(parts ...string) string {
	return filepath.Join(harness.Root(), "tests", "testdata", "switch-faults", filepath.Join(parts...))
}

// faultCarrier returns the shared carrier folder, with a fault's own files added.
func faultCarrier(t testing.TB, name string) string {
	config := harness.Copy(t, switchFaults("carrier"))
	if err := os.CopyFS(config, os.DirFS(switchFaults(name, "carrier"))); err != nil {
		t.Fatal(err)
	}
	return config
}

// A faultWant is a want.json, which the folder's README explains.
type faultWant struct {
	Counts      map[string]int64
	Seconds     string
	ReadSeconds string `json:"read_seconds"`
	Says        string
	Blocked     int
	NewCalls    int `json:"new_calls"`
}

// lengthsByIdentity returns the longest time from seizure to release of each call that read printed.
func lengthsByIdentity(t testing.TB, printed string) map[string]time.Duration {
	lengths := map[string]time.Duration{}
	if printed == "" {
		return lengths
	}
	for _, row := range harness.Rows(t, printed) {
		seized, _ := time.Parse(time.RFC3339, row["seized_at"])
		released, err := time.Parse(time.RFC3339, row["released_at"])
		if err != nil {
			t.Fatal(err)
		}
		identity := row["switch"] + " " + row["call_id"] + " " + row["seized_at"]
		lengths[identity] = max(lengths[identity], released.Sub(seized))
	}
	return lengths
}

func TestSwitchFaults(t *testing.T) {
	paths, _ := filepath.Glob(switchFaults("*", "want.json"))
	if len(paths) == 0 {
		t.Fatal("no folder was found")
	}
	for _, path := range paths {
		name := filepath.Base(filepath.Dir(path))
		var want faultWant
		if err := json.Unmarshal([]byte(harness.Read(t, path)), &want); err != nil {
			t.Fatal(name, err)
		}
		files, _ := filepath.Glob(switchFaults(name, "records", "*"))
		t.Run(name+"/read", func(t *testing.T) {
			t.Parallel()
			status := 3 * int(min(want.Counts["rejected"], 1))
			result := harness.Run(t, status, append([]string{"read", "--config", faultCarrier(t, name)}, files...)...)
			harness.Contains(t, result.Stderr, want.Says)
			want.checkRead(t, result.Stdout, harness.Read(t, switchFaults(name, "first-release.csv")))
		})
		t.Run(name+"/bill", func(t *testing.T) {
			t.Parallel()
			out, status := t.TempDir(), 3*int(min(want.Counts["rejected"]+want.Counts["held"], 1))
			result := harness.Run(t, status, append([]string{"bill", "--config", faultCarrier(t, name), "--period", "2024-03", "--out", out}, files...)...)
			harness.Contains(t, result.Stdout+result.Stderr, want.Says)
			want.checkBill(t, out)
		})
	}
}

func (w *faultWant) checkRead(t *testing.T, printed, printedAtFirst string) {
	var total time.Duration
	var added []string
	known := lengthsByIdentity(t, printedAtFirst)
	for identity, length := range lengthsByIdentity(t, printed) {
		total += length
		if _, ok := known[identity]; !ok {
			added = append(added, identity)
		}
	}
	if want := cmp.Or(w.ReadSeconds, w.Seconds); fmt.Sprint(total.Seconds()) != want {
		t.Errorf("the calls last %v, want %s seconds:\n%s", total, want, printed)
	}
	if len(added) != w.NewCalls {
		t.Errorf("the first release did not give the identities %q, of which %d are expected", added, w.NewCalls)
	}
	blocked := slices.DeleteFunc(harness.Rows(t, printed), func(row map[string]string) bool {
		return row["cause"] != "34" || row["answered_at"] != ""
	})
	if len(blocked) != w.Blocked {
		t.Errorf("%d calls were blocked, want %d", len(blocked), w.Blocked)
	}
}

func (w *faultWant) checkBill(t *testing.T, out string) {
	t.Helper()
	if w.Seconds != "" {
		wantBill(t, out, w.Counts, w.Seconds)
		return
	}
	got := harness.Summary(t, out)
	maps.DeleteFunc(got, func(_ string, n int64) bool { return n == 0 })
	if !maps.Equal(got, w.Counts) {
		t.Errorf("counts are %v, want %v", got, w.Counts)
	}
}

func TestRealFilesAreReadAsTheFirstReleaseReadThem(t *testing.T) {
	t.Parallel()
	for line := range strings.Lines(harness.Read(t, switchFaults("first-release-samples.sha256"))) {
		want, name, _ := strings.Cut(strings.TrimSpace(line), "  ")
		printed := harness.Run(t, 0, "read", "--switch", "S", "--time-zone", "America/New_York", harness.Sample(t, name)).Stdout
		if got := fmt.Sprintf("%x", sha256.Sum256([]byte(printed))); got != want {
			t.Errorf("%s gives other records than it did", name)
		}
	}
}

// One serve has the calls that the first release made of some files, and is then sent the files again.
// It is also sent the parts of calls one by one, with a draft in between.
func TestCallsCountOnceHoweverTheirRecordsCome(t *testing.T) {
	t.Parallel()
	config := faultCarrier(t, "asterisk-two-backends")
	harness.Write(t, config, "tollgate.yaml", harness.Read(t, config, "tollgate.yaml")+`
  - match: "acc_cdrs*"
    switch: TOWNWVAADS0
    mapping: {fields: {answered_at: 1, released_at: 2, billable: 3, calling: 4, called: 5, call_id: 6, egress: "=10"}}
  - {match: "acc.log", format: flatstore, switch: TOWNWVAADS0, mapping: {fields: {calling: 8, called: 9, egress: 10}}}
  - {match: "detail", format: radius, switch: TOWNWVAADS0, mapping: {fields: {egress: "=10"}}}
`)
	s := harness.Serve(t, config)
	post := func(source, text string) { postAs(t, s, source, text) }
	stored := []string{"asterisk-two-backends", "mapping-bad-duration", "radius-two-legs-no-times"}
	for _, name := range stored {
		post("first.csv", harness.Read(t, switchFaults(name, "first-release.csv")))
	}
	// The first release's minutes stand until their loads are withdrawn.
	const atFirst = "18748.400"
	wantBill(t, s.Draft(t, 0, "2024-03"), map[string]int64{"read": 5, "billed": 5}, atFirst)
	for _, name := range stored {
		files, _ := filepath.Glob(switchFaults(name, "records", "*"))
		for _, file := range files {
			post(filepath.Base(file), harness.Read(t, file))
		}
	}
	wantBill(t, s.Draft(t, 0, "2024-03"), map[string]int64{"read": 10, "billed": 5, "duplicate": 5}, atFirst)

	ring := harness.Read(t, switchFaults("asterisk-ring-group", "records", "Master.csv"))
	rows := slices.Collect(strings.Lines(ring))
	const dialog = "|f|t|c9|%d|x|%d|3045550101|2125550103|10\n"
	post("Master.csv", rows[1])
	post("acc.log", fmt.Sprintf("INVITE"+dialog+"BYE"+dialog, 200, 1709560800, 500, 1709560805))
	wantBill(t, s.Draft(t, 0, "2024-03"), map[string]int64{"read": 12, "billed": 7, "duplicate": 5}, "18773.400")
	post("Master.csv", rows[4]+rows[0]+rows[2]+rows[3])
	post("acc.log", fmt.Sprintf("BYE"+dialog, 200, 1709561400))
	wantBill(t, s.Draft(t, 0, "2024-03"), map[string]int64{"read": 17, "billed": 7, "duplicate": 10}, "19408.400")

	// Corrections shorten the call of 12,148.4 seconds to 12, and that of 600 to 60.
	post("acc_cdrs.log&replace=true", harness.Read(t, switchFaults("mapping-bad-duration", "records", "acc_cdrs.log")))
	post("acc.log&replace=true", fmt.Sprintf("BYE"+dialog, 200, 1709560860))
	wantBill(t, s.Draft(t, 0, "2024-03"), map[string]int64{"read": 19, "billed": 7, "duplicate": 12}, "6732")

	// Others shorten the ring group's call from 60 seconds to 30, and a new RADIUS call from 600 to 100.
	stop, _, _ := strings.Cut(harness.Read(t, switchFaults("freeradius-retransmit", "records", "detail")), "\n\n")
	post("detail", stop)
	wantBill(t, s.Draft(t, 0, "2024-03"), map[string]int64{"read": 20, "billed": 8, "duplicate": 12}, "7332")
	post("Master.csv&replace=true", strings.Replace(rows[4], `09:01:00",60,40`, `09:00:30",30,10`, 1))
	post("detail&replace=true", strings.Replace(stop, "Acct-Session-Time = 600", "Acct-Session-Time = 100", 1))
	wantBill(t, s.Draft(t, 0, "2024-03"), map[string]int64{"read": 22, "billed": 8, "duplicate": 14}, "6802")
}

func postAs(t testing.TB, s *harness.Server, source, text string) {
	t.Helper()
	if reply, answer := s.Request(t, http.MethodPost, "/v1/cdrs?source="+source, strings.NewReader(text)); reply.StatusCode != http.StatusOK {
		t.Fatalf("posting %s: %s\n%s", source, reply.Status, answer)
	}
}
