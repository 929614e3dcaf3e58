package e2e

import (
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"tollgate.example/tollgate/tests/harness"
)

// Records are drawn from few ids and instants, so that they collide, and each one's state is known
// from how it was drawn. The real pipeline must agree, whatever their order.
func TestStatesAddUpToRead(t *testing.T) {
	type record struct {
		ID, Seized, Minutes int
		Egress              string
		Broken              bool
	}
	// On both sides of each end of March in New York.
	instants := []string{"2024-03-01T04:59:59.999Z", "2024-03-01T05:00:00Z", "2024-04-01T03:59:59.999Z", "2024-04-01T04:00:00Z"}
	records := rapid.SliceOfN(rapid.Custom(func(t *rapid.T) record {
		r := record{
			ID: rapid.IntRange(0, 400).Draw(t, "id"), Seized: rapid.IntRange(0, 3).Draw(t, "seized"),
			Minutes: rapid.SampledFrom([]int{0, 1, 2, 719, 720}).Draw(t, "minutes"), Broken: rapid.IntRange(0, 9).Draw(t, "broken") == 9,
		}
		r.Egress = []string{"10", "", "99"}[(r.ID+r.Minutes)%3]
		return r
	}), 300, 6000)
	for seed := range 3 {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			t.Parallel()
			var file strings.Builder
			file.WriteString("switch,call_id,seized_at,released_at,calling,called,egress\n")
			want := map[string]int64{"rejected": 0, "duplicate": 0, "other_period": 0, "held": 0, "not_billable": 0, "billed": 0}
			standing := map[[2]int]record{}
			for _, r := range records.Example(seed) {
				seized, _ := time.Parse(time.RFC3339, instants[r.Seized])
				released := seized.Add(time.Duration(r.Minutes) * time.Minute)
				before, seen := standing[[2]int{r.ID, r.Seized}]
				switch want["read"]++; {
				case r.Broken:
					want["rejected"]++
					released = seized.Add(-time.Millisecond)
				case seen:
					want["duplicate"]++
				}
				if !r.Broken && (!seen || r.Minutes > before.Minutes) {
					standing[[2]int{r.ID, r.Seized}] = r
				}
				fmt.Fprintf(&file, "TOWNWVAADS0,%d,%s,%s,3045550101,3045550102,%s\n", r.ID, instants[r.Seized], released.Format(time.RFC3339Nano), r.Egress)
			}
			for r := range maps.Values(standing) {
				// The instants come in pairs a millisecond apart, as two clocks would give them.
				twin, hasTwin := standing[[2]int{r.ID, r.Seized ^ 1}]
				earlier, later := r, twin
				if twin.Seized < r.Seized {
					earlier, later = twin, r
				}
				overlap := hasTwin && twin.Egress == r.Egress && earlier.Minutes > 0
				twinEndsLater := twin.Minutes > r.Minutes || twin.Minutes == r.Minutes && later == twin
				switch {
				case overlap && twinEndsLater:
					want["duplicate"]++
				case r.Seized == 0 || r.Seized == 3:
					want["other_period"]++
				case r.Minutes == 720 || r.Egress == "99":
					want["held"]++
				case r.Egress == "":
					want["not_billable"]++
				default:
					want["billed"]++
				}
			}
			out := billMarch(t, 3, harness.Case("first-bill", "carrier"), harness.Write(t, t.TempDir(), "calls.csv", file.String()))
			got := harness.Summary(t, out)
			if listed := len(harness.Rows(t, harness.Read(t, out, "held.csv"))); int64(listed) != want["held"] {
				t.Errorf("held.csv lists %d calls, want %d", listed, want["held"])
			}
			if !maps.Equal(got, want) || got["read"] != got["rejected"]+got["duplicate"]+got["other_period"]+got["held"]+got["not_billable"]+got["billed"] {
				t.Errorf("got %v, want %v", got, want)
			}
		})
	}
}

func TestTiesDoNotDependOnOrder(t *testing.T) {
	t.Parallel()
	const header = "switch,call_id,seized_at,released_at,calling,called,egress\n"
	var interstate, intrastate string
	for id := range 40 {
		call := fmt.Sprintf("TOWNWVAADS0,%d,2024-03-04T12:00:00Z,2024-03-04T12:%02d:00Z,3045550101,", id, id+1)
		interstate, intrastate = interstate+call+"2125550100,10\n", intrastate+call+"3045550100,10\n"
	}
	config, dir := harness.Case("first-bill", "carrier"), t.TempDir()
	harness.SameBill(t,
		billMarch(t, 0, config, harness.Write(t, dir, "a.csv", header+interstate+intrastate)),
		billMarch(t, 0, config, harness.Write(t, dir, "b.csv", header+intrastate), harness.Write(t, dir, "c.csv", header+interstate)))
}

// A built-in tariff under another id is a sixth tariff, and bills the same: nothing rests on its name.
func TestSixthTariffNeedsNoCode(t *testing.T) {
	t.Parallel()
	config := harness.Copy(t, harness.Case("neutral-tandem", "carrier"))
	harness.Write(t, config, "tariffs/sixth.yaml", harness.Read(t, harness.Root(), "pkg/tariff/builtin/neutral-tandem-wv.yaml"))
	harness.Edit(t, config, "tariffs/sixth.yaml", "neutral-tandem-wv", "sixth")
	harness.Edit(t, config, "tollgate.yaml", "neutral-tandem-wv", "sixth")
	harness.SameBill(t, harness.Case("neutral-tandem", "expected"), billMarch(t, 3, config, harness.Case("neutral-tandem", "calls.csv")))
}

func TestBadInputCostsOnlyItself(t *testing.T) {
	t.Parallel()
	config, dir := harness.Copy(t, harness.Case("first-bill", "carrier")), t.TempDir()
	harness.Edit(t, config, "tollgate.yaml", "  interstate: example-interstate\n", "")
	calls := strings.Replace(harness.Read(t, harness.Case("first-bill", "calls.csv")), "\n", "\n=1+1,9,yesterday\n", 1)
	out := billMarch(t, 3, config, harness.Write(t, dir, "photo.png", "\x89PNG\x00\x01\x02"), harness.Write(t, dir, "empty.csv", ""), harness.Write(t, dir, "calls.csv", calls))
	rejected := harness.Rows(t, harness.Read(t, out, "rejected.csv"))
	if len(rejected) != 2 || rejected[0]["line"] != "2" || !strings.HasPrefix(rejected[0]["record"], "'=") || filepath.Base(rejected[1]["file"]) != "photo.png" {
		t.Errorf("rejected: %v", rejected)
	}
	harness.Contains(t, harness.Read(t, out, "lines.csv"), "intrastate,end_office_switching,,,0.003722,288.05,1.07,airus-wv,5.1.2")
	harness.Contains(t, harness.Read(t, out, "unpriced.csv"), "interstate,,399.90,minute,the company has no interstate tariff")
}

func TestRealAsteriskFile(t *testing.T) {
	t.Parallel()
	out := t.TempDir()
	harness.Run(t, 0, "bill", "--config", filepath.Join(harness.Root(), "examples", "asterisk"), "--period", "2015-03", "--out", out, harness.Sample(t, "asterisk/bugadm_Master.csv"))
	harness.Contains(t, harness.Read(t, out, "minutes.csv"), "alder,WV,PBXAWVAADS0,access,32,246.000,5")
}

func TestExitStatuses(t *testing.T) {
	t.Parallel()
	config, calls, broken := harness.Case("first-bill", "carrier"), harness.Case("first-bill", "calls.csv"), harness.Copy(t, harness.Case("first-bill", "carrier"))
	harness.Edit(t, broken, "customers.csv", ",ixc,", ",toll,")
	out := filepath.Join(t.TempDir(), "out")
	bill := func(more ...string) []string { return slices.Concat([]string{"bill", "--out", out}, more) }
	for _, c := range []struct {
		status int
		args   []string
		says   string
	}{
		{0, []string{"version"}, "tollgate "},
		{0, []string{"bill", "--help"}, "Examples:"},
		{0, []string{"check", "--config", config}, "has no faults"},
		{2, []string{"bil"}, "unknown command"},
		{2, []string{"invoice"}, "needs a command"},
		{2, []string{"serve", "--config", config}, "give --data"},
		{2, []string{"serve", "--config", config, "--data", out, "--services", "biller"}, "there is no service"},
		{2, bill("--config", config, calls), `"period" not set`},
		{2, bill("--config", config, "--period", "March", calls), "not a month"},
		{2, bill("--config", config, "--period", "2024-03"), "at least 1"},
		{1, bill("--config", config, "--period", "2024-03", "absent.csv"), "absent.csv"},
		{1, bill("--config", broken, "--period", "2024-03", calls), "customers.csv:2: kind"},
		{1, []string{"check", "--config", broken}, "customers.csv:2: kind"},
		{1, []string{"rerate", "--config", config, "--period", "2024-03", "--data", out}, "not a data folder"},
	} {
		r := harness.Run(t, c.status, c.args...)
		harness.Contains(t, r.Stdout+r.Stderr, c.says)
	}
	if _, err := os.Stat(out); err == nil {
		t.Error("a run that failed at the start wrote output")
	}
}

func TestEngineCannotBeFetched(t *testing.T) {
	t.Parallel()
	impostor := t.TempDir()
	if err := os.Chmod(harness.Write(t, impostor, "npm", "#!/bin/sh\necho not the engine > engine.tgz\n"), 0o755); err != nil {
		t.Fatal(err)
	}
	for path, says := range map[string]string{t.TempDir(): "executable file not found", impostor: "does not match its pinned checksum"} {
		cmd := exec.Command(harness.Binary(t), "bill", "--config", harness.Case("first-bill", "carrier"), "--period", "2024-03", "--out", t.TempDir(), harness.Case("first-bill", "calls.csv"))
		cmd.Env = []string{"PATH=" + path, "HOME=" + t.TempDir()}
		r := harness.Exec(t, cmd)
		if harness.Contains(t, r.Stderr, says, "npm pack @chdb/", "TOLLGATE_ENGINE"); r.Status != 1 {
			t.Errorf("exit status %d", r.Status)
		}
	}
}

// More than 255 distinct values take wider keys in the store's dictionaries.
func TestManyTrunkGroupsAreStoredApart(t *testing.T) {
	t.Parallel()
	calls := "switch,call_id,seized_at,released_at,ingress\n"
	for id := range 700 {
		calls += fmt.Sprintf("TOWNWVAADS0,%d,2024-03-04T12:00:00Z,2024-03-04T12:01:00Z,new%[1]d\n", id)
	}
	held := harness.Rows(t, harness.Read(t, billMarch(t, 3, harness.Case("first-bill", "carrier"), harness.Write(t, t.TempDir(), "calls.csv", calls)), "held.csv"))
	if wrong := slices.IndexFunc(held, func(row map[string]string) bool { return row["ingress"] != "new"+row["call_id"] }); len(held) != 700 || wrong >= 0 {
		t.Errorf("%d calls are held, and row %d has another's trunk group", len(held), wrong)
	}
}
