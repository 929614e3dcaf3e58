package httpserver_test

import (
	"encoding/base64"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"tollgate.example/tollgate/internal/platform/httpserver"
)

func TestGuard(t *testing.T) {
	open, sendOnly := httpserver.Tokens{}, httpserver.Tokens{Send: []string{"s"}}
	both := httpserver.Tokens{Send: []string{"old", "s"}, Read: []string{"r"}}
	basic := func(pair string) string {
		return "Authorization: Basic " + base64.StdEncoding.EncodeToString([]byte(pair))
	}
	for _, c := range []struct {
		rules            httpserver.Tokens
		request, headers string
		want             int
	}{
		{open, "GET http://127.0.0.1:8080/", "", 200},
		{open, "GET http://LOCALHOST/", "", 200},
		{open, "POST http://[::1]:8080/v1/cdrs", "", 200},
		{open, "GET http://other.example:8080/", "", 403},
		{open, "GET http://localhost.other.example/metrics", "", 403},
		{open, "GET http://127.0.0.1.other.example/", "", 403},
		{open, "GET http://other.example/healthz", "", 200},
		{open, "POST http://localhost/v1/cdrs", "Origin: http://other.example", 403},
		{open, "POST http://localhost/v1/cdrs", "Sec-Fetch-Site: same-site", 403},
		{both, "GET http://billing.example/", "", 401},
		{both, "GET http://localhost/healthz/../metrics", "", 401},
		{both, "HEAD http://billing.example/readyz", "", 200},
		{both, "GET http://billing.example/", "Authorization: bearer r", 200},
		{both, "GET http://billing.example/", basic("anyone:r"), 200},
		{both, "GET http://billing.example/", basic("r:"), 401},
		{both, "GET http://billing.example/", "Authorization: Bearer s", 403},
		{both, "POST http://billing.example/v1/cdrs", "Authorization: Bearer old", 200},
		{both, "POST http://billing.example/v1/cdrs", "Authorization: Bearer r", 403},
		{both, "POST http://billing.example/v1/cdrs", basic(":s") + "\nSec-Fetch-Site: cross-site", 403},
		{sendOnly, "GET http://localhost/", "Authorization: Bearer ", 403},
	} {
		method, target, _ := strings.Cut(c.request, " ")
		request, answer, reached := httptest.NewRequest(method, target, nil), httptest.NewRecorder(), false
		for line := range strings.Lines(c.headers) {
			name, value, _ := strings.Cut(line, ":")
			request.Header.Set(name, strings.TrimSpace(value))
		}
		c.rules.Guard(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { reached = true })).ServeHTTP(answer, request)
		header := answer.Header()
		if answer.Code != c.want || reached != (c.want == 200) || (header.Get("WWW-Authenticate") != "") != (c.want == 401) {
			t.Errorf("%v: got %d, %v", c, answer.Code, header)
		}
		if !strings.Contains(header.Get("Content-Security-Policy"), "frame-ancestors 'none'") || header.Get("X-Content-Type-Options") != "nosniff" {
			t.Errorf("%v: headers are %v", c, header)
		}
	}
}
