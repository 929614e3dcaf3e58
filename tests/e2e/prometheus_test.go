//go:build alerts

package e2e

import (
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"testing"
	"time"

	"tollgate.example/tollgate/pkg/cdr"
	"tollgate.example/tollgate/tests/harness"
)

var prometheusFolder = filepath.Join(harness.Root(), "deploy", "prometheus")

func TestPrometheusRulesAreEachTestedAndExplained(t *testing.T) {
	for _, args := range [][]string{
		{"promtool", "check", "config", "prometheus.yml"}, {"promtool", "test", "rules", "rules_test.yml"}, {"amtool", "check-config", "alertmanager.yml"},
	} {
		cmd := exec.Command(args[0], args[1:]...)
		cmd.Dir = prometheusFolder
		if r := harness.Exec(t, cmd); r.Status != 0 {
			t.Errorf("%s:\n%s%s", args, r.Stdout, r.Stderr)
		}
	}
	rules := harness.Read(t, prometheusFolder, "rules.yml")
	for _, rule := range regexp.MustCompile(`- alert: (\w+)`).FindAllStringSubmatch(rules, -1) {
		// The longer form of a test is the one that expects an alert.
		if !strings.Contains(harness.Read(t, prometheusFolder, "rules_test.yml"), "- alertname: "+rule[1]+"\n") ||
			!strings.Contains(harness.Read(t, harness.Root(), "docs", "alerts.md"), "### "+rule[1]+"\n") {
			t.Errorf("%s lacks a test, or a section of the manual", rule[1])
		}
	}
	for _, alert := range regexp.MustCompile(`"(Tollgate\w+)"`).FindAllStringSubmatch(harness.Read(t, harness.Root(), "services", "monitor", "incidents.go"), -1) {
		harness.Contains(t, rules, "- alert: "+alert[1]+"\n", `{alert="`+alert[1]+`"}`)
	}
}

// A pager takes alerts from Tollgate's own webhook and from Alertmanager's.
type pager struct {
	mu    sync.Mutex
	pages map[string]page // by sender, alert and status
}

type page struct {
	incident, group, severity string
	at                        time.Time
}

func (p *pager) ServeHTTP(_ http.ResponseWriter, r *http.Request) {
	type alert struct {
		Status string
		Labels map[string]string
	}
	var body struct {
		ID, Alert, Status, Severity string
		Labels                      map[string]string
		Alerts                      []alert
	}
	_ = json.NewDecoder(r.Body).Decode(&body) // what is not JSON is never found
	p.mu.Lock()
	defer p.mu.Unlock()
	note := func(key string, got page) {
		if _, seen := p.pages[key]; !seen {
			p.pages[key] = got
		}
	}
	note("tollgate "+body.Alert+" "+body.Status, page{body.ID, body.Labels["trunk_group"], body.Severity, time.Now()})
	for _, a := range body.Alerts {
		note("alertmanager "+a.Labels["alertname"]+" "+a.Status, page{a.Labels["incident"], a.Labels["trunk_group"], a.Labels["severity"], time.Now()})
	}
}

func (p *pager) await(t *testing.T, key string) (got page) {
	t.Helper()
	harness.Eventually(t, key+" has come", func() (ok bool) {
		p.mu.Lock()
		defer p.mu.Unlock()
		got, ok = p.pages[key]
		return ok
	})
	return got
}

// startPrometheus runs Prometheus and Alertmanager on the shipped files, with this test's addresses.
// Only Alertmanager's minute between notices of one group is shortened.
func startPrometheus(t *testing.T, target, hook string) (api func(path string) string) {
	dir, prometheus, alertmanager := harness.Copy(t, prometheusFolder), harness.FreeAddress(t), harness.FreeAddress(t)
	harness.Edit(t, dir, "prometheus.yml", "127.0.0.1:8080", strings.TrimPrefix(target, "http://"))
	harness.Edit(t, dir, "prometheus.yml", "127.0.0.1:9093", alertmanager)
	harness.Edit(t, dir, "alertmanager.yml", "http://127.0.0.1:5001", hook)
	harness.Edit(t, dir, "alertmanager.yml", "group_interval: 1m", "group_interval: 1s")
	harness.Start(t, exec.Command("prometheus-alertmanager", "--config.file", filepath.Join(dir, "alertmanager.yml"),
		"--storage.path", t.TempDir(), "--web.listen-address", alertmanager, "--cluster.listen-address="))
	harness.Start(t, exec.Command("prometheus", "--config.file", filepath.Join(dir, "prometheus.yml"),
		"--storage.tsdb.path", t.TempDir(), "--web.listen-address", prometheus))
	return func(path string) string {
		response, err := http.Get("http://" + prometheus + "/api/v1/" + path)
		if err != nil {
			return err.Error()
		}
		defer response.Body.Close()
		body, _ := io.ReadAll(response.Body)
		return string(body)
	}
}

func TestPrometheusAndAlertmanagerCarryAnOverloadToItsEnd(t *testing.T) {
	config := filepath.Join(t.TempDir(), "carrier")
	harness.Run(t, 0, "init", config)
	hook := &pager{pages: map[string]page{}}
	receiver := httptest.NewServer(hook)
	defer receiver.Close()
	server := harness.Serve(t, config, "--webhook", receiver.URL+"/tollgate")
	api := startPrometheus(t, server.URL, receiver.URL)
	query := func(expr string) string { return api("query?query=" + url.QueryEscape(expr)) }
	harness.Eventually(t, "Prometheus has the groups, and has found Alertmanager", func() bool {
		return strings.Contains(query("tollgate_trunk_overflows == 0"), `"trunk_group":"10"`) && strings.Contains(api("alertmanagers"), "/alerts")
	})

	// The group's 24 trunks were full for the whole of the last clock hour, and it overflows still.
	if left := time.Until(time.Now().Truncate(time.Hour).Add(time.Hour)); left < time.Minute {
		time.Sleep(left) // that hour must stay the last one throughout
	}
	now := time.Now()
	calls := "switch,call_id,seized_at,answered_at,released_at,calling,called,ingress,egress,cause\n"
	add := func(n int, seized time.Time, answered cdr.Instant, released time.Time, cause int) {
		for range n {
			calls += fmt.Sprintf("TNDMWVAA01T,c%d,%s,%s,%s,3047200001,2127200001,90,10,%d\n", len(calls), cdr.At(seized), answered, cdr.At(released), cause)
		}
	}
	lastHour := now.Truncate(time.Hour).Add(-time.Hour)
	add(24, lastHour, cdr.At(lastHour), now, 16)
	add(6, lastHour, 0, lastHour, 34)
	add(1, now, cdr.At(now), now.Add(time.Second), 16)
	add(4, now, 0, now, 34)
	calls += fmt.Sprintf("TNDMWVAA01T,inbound,%s,%[1]s,%[1]s,2127200001,3047200001,10,90,16\n", cdr.At(now))
	server.Publish(t, calls)

	const alert = " TollgateTrunkOverflow "
	own, relayed := hook.await(t, "tollgate"+alert+"firing"), hook.await(t, "alertmanager"+alert+"firing")
	t.Logf("from record to alert: %.1fs to Tollgate's webhook, %.1fs through Prometheus and Alertmanager", own.at.Sub(now).Seconds(), relayed.at.Sub(now).Seconds())
	harness.Contains(t, query(`tollgate_trunk_overflows{switch="TNDMWVAA01T",trunk_group="10"}`), `,"4"]`)
	const excessive = " TollgateExcessiveBlocking firing"
	if own, relayed := hook.await(t, "tollgate"+excessive), hook.await(t, "alertmanager"+excessive); own.incident != relayed.incident || own.severity != relayed.severity {
		t.Errorf("the webhook had %+v, and Alertmanager %+v", own, relayed)
	}
	checkDashboard(t, query)
	lint := exec.Command("promtool", "check", "metrics")
	_, metrics := server.Get(t, "/metrics")
	lint.Stdin = strings.NewReader(metrics)
	if r := harness.Exec(t, lint); r.Status != 0 {
		t.Errorf("promtool check metrics:\n%s%s", r.Stdout, r.Stderr)
	}

	// The operator's setting stands in for five minutes' wait.
	harness.Write(t, config, "tollgate.yaml", harness.Read(t, config, "tollgate.yaml")+"alerts: {overflow_quiet: 1s}\n")
	for _, got := range []page{own, relayed, hook.await(t, "tollgate"+alert+"resolved"), hook.await(t, "alertmanager"+alert+"resolved")} {
		if got.incident != own.incident || got.incident == "" || got.group != "10" || got.severity != "warning" {
			t.Errorf("%+v is not the incident that the webhook first had", got)
		}
	}
}

// checkDashboard has Prometheus run each panel's queries, until every one has something to show.
func checkDashboard(t *testing.T, query func(string) string) {
	var dashboard struct {
		Panels []struct {
			Title   string
			Targets []struct{ Expr string }
		}
	}
	if err := json.Unmarshal([]byte(harness.Read(t, harness.Root(), "deploy", "grafana", "tollgate.json")), &dashboard); err != nil || len(dashboard.Panels) == 0 {
		t.Fatalf("reading the dashboard: %v", err)
	}
	for _, panel := range dashboard.Panels {
		for _, target := range panel.Targets {
			harness.Eventually(t, "the panel "+panel.Title+" has data", func() bool {
				return strings.Contains(query(strings.ReplaceAll(target.Expr, "$switch", ".*")), `"result":[{`)
			})
		}
	}
}
