//go:build radclient

package e2e

import (
	"fmt"
	"os/exec"
	"regexp"
	"strings"
	"testing"

	"tollgate.example/tollgate/tests/harness"
)

func TestRadclient(t *testing.T) {
	config := softswitchCarrier(t)
	clients := harness.Write(t, t.TempDir(), "clients.csv", "address,secret\n127.0.0.0/8,for-the-others\n127.0.0.1,for-this-one\n")
	s := harness.Serve(t, config, "--radius-listen", "127.0.0.1:0", "--radius-clients", clients, "--kafka-session-timeout", "1s")
	address := radiusAddress(t, s)
	answered := func(secret, timeout, requests string) bool {
		cmd := exec.Command("radclient", "-r", "1", "-t", timeout, address, "acct", secret)
		cmd.Stdin = strings.NewReader(requests)
		r := harness.Exec(t, cmd)
		t.Log(r.Stdout, r.Stderr)
		return r.Status == 0
	}
	send := func(requests string) {
		t.Helper()
		if !answered("for-this-one", "30", requests) {
			t.Fatal("no reply")
		}
	}
	const parties = `Calling-Station-Id = "sip:2125550100@in", Called-Station-Id = "3045550199", NAS-IP-Address = 192.0.2.9, `
	stop := func(id string) string {
		return parties + `Acct-Status-Type = Stop, Acct-Session-Id = "` + id + `", Acct-Session-Time = 60, Event-Timestamp = 1709650900, Proxy-State = 0x01`
	}
	// Debian's dictionary leaves out Kamailio's attributes, so the tags go by number.
	kamailio := func(status, from, to string, at int) string {
		return parties + fmt.Sprintf(`Acct-Status-Type = %s, Acct-Session-Id = "k", Attr-105 = 0x%x, Attr-104 = 0x%x, Event-Timestamp = %d`, status, from, to, at)
	}
	files := everyFormat(t)
	dates := regexp.MustCompile(`(?m)^Tue .*\n`)

	if answered("for-the-others", "0.3", stop("refused")) {
		t.Error("a request with another client's secret was answered")
	}
	status := exec.Command("radclient", "-r", "1", "-t", "30", address, "status", "for-this-one")
	status.Stdin = strings.NewReader("Message-Authenticator = 0x00")
	harness.Contains(t, harness.Exec(t, status).Stdout, "Received Accounting-Response")
	send(`Acct-Status-Type = Accounting-On, NAS-IP-Address = 192.0.2.9`)
	send(stop("plain"))
	send(stop("plain") + ", Acct-Delay-Time = 5")
	send(dates.ReplaceAllString(files["radius_cisco.detail"]+files["radius_acme.detail"], ""))
	send(kamailio("Start", "f", "t", 1709650800))
	send(kamailio("Stop", "t", "f", 1709650807))
	_, metrics := s.Get(t, "/metrics")
	harness.Contains(t, metrics, `tollgate_radius_requests_total{outcome="wrong_secret"} 1`, `tollgate_radius_requests_total{outcome="stored"} 8`)

	// What was answered is stored, so a crash right after loses none of it.
	s.Kill()
	if log := s.Log(); strings.Contains(log, "5550") || strings.Contains(log, "for-this-one") {
		t.Errorf("a number or a secret is in the log:\n%s", log)
	}
	wantBill(t, s.Draft(t, 0, "2024-03"), map[string]int64{"read": 6, "billed": 4, "duplicate": 2}, "267")
}
