package e2e

import (
	"crypto/tls"
	"crypto/x509"
	"net/http"
	"strings"
	"testing"

	"tollgate.example/tollgate/tests/harness"
)

func TestAccessIsCheckedAtStart(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	same, short := harness.Write(t, dir, "same", "0123456789abcdefXYZ\n"), harness.Write(t, dir, "short", "hunter2\n")
	// With no --data, a server that passed these checks would still never listen.
	for says, flags := range map[string][]string{
		"0.0.0.0:0 can be reached":  {"--listen", "0.0.0.0:0"},
		"--listen :0 can be":        {"--listen", ":0"},
		"[::]:0 can be reached":     {"--listen", "[::]:0"},
		"at least 16":               {"--send-token-file", short},
		"both sending and reading":  {"--send-token-file", same, "--read-token-file", same},
		"operate token is also":     {"--operate-token-file", same, "--read-token-file", same},
		"for sending or reading;":   {"--operate-token-file", same, "--listen", "0.0.0.0:0"},
		"8080\" is not an address":  {"--listen", "8080"},
		"missing [tls-key]":         {"--tls-cert", same},
		"give --data for the embed": {"--listen", "localhost:0"},
	} {
		said := harness.Run(t, 2, append([]string{"serve", "--config", harness.Case("first-bill", "carrier")}, flags...)...).Stderr
		if harness.Contains(t, said, says); strings.Contains(said, "hunter2") || strings.Contains(said, "XYZ") {
			t.Errorf("a token is repeated: %s", said)
		}
	}
}

func TestAccessWithTokens(t *testing.T) {
	t.Parallel()
	const send, read = "send-0123456789abcdef", "read-0123456789abcdef"
	dir, certificate := t.TempDir(), harness.NewCertificate(t)
	s := harness.Serve(t, harness.Case("first-bill", "carrier"), "--tls-cert", certificate.Cert, "--tls-key", certificate.Key,
		"--send-token-file", harness.Write(t, dir, "send", "old-0123456789abcdef\r\n"+send+"\r\n"), "--read-token-file", harness.Write(t, dir, "read", read))
	ask := func(trusted harness.Certificate, method, path, token string) (int, error) {
		roots := x509.NewCertPool()
		roots.AppendCertsFromPEM([]byte(harness.Read(t, trusted.Cert)))
		transport := &http.Transport{TLSClientConfig: &tls.Config{RootCAs: roots}, ForceAttemptHTTP2: true}
		defer transport.CloseIdleConnections()
		request, _ := http.NewRequestWithContext(t.Context(), method, s.URL+path, strings.NewReader(minuteCall(1)))
		request.SetBasicAuth("switch", token)
		response, err := transport.RoundTrip(request)
		if err != nil {
			return 0, err
		}
		return response.StatusCode, response.Body.Close()
	}
	for _, c := range []struct {
		method, path, token string
		want                int
	}{
		{"GET", "/readyz", "", 200}, {"GET", "/metrics", "", 401}, {"GET", "/metrics", send, 403}, {"GET", "/metrics", read, 200},
		{"POST", "/v1/cdrs", "", 401}, {"POST", "/v1/cdrs", read, 403}, {"POST", "/v1/cdrs", send, 200},
	} {
		if got, err := ask(certificate, c.method, c.path, c.token); got != c.want {
			t.Errorf("%v: got %d, %v", c, got, err)
		}
	}

	renewed := harness.NewCertificate(t)
	harness.Write(t, "", certificate.Cert, harness.Read(t, renewed.Cert))
	harness.Write(t, "", certificate.Key, harness.Read(t, renewed.Key))
	harness.Eventually(t, "the renewed certificate is served", func() bool {
		_, err := ask(renewed, "GET", "/healthz", "")
		return err == nil
	})
	if status := s.Stop(); status != 0 || strings.Contains(s.Log(), "0123456789abcdef") {
		t.Errorf("exit status %d, with the log:\n%s", status, s.Log())
	}
}
