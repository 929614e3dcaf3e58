package httpserver_test

import (
	"encoding/base64"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"tollgate.example/tollgate/internal/platform/httpserver"
)

func TestGuard(t *testing.T) {
	open, sendOnly := httpserver.Tokens{}, httpserver.Tokens{Send: []string{"s"}}
	both := httpserver.Tokens{Send: []string{"old", "s"}, Read: []string{"r"}}
	operateOnly, all := httpserver.Tokens{Operate: []string{"o"}}, both
	all.Operate = []string{"o"}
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

		{open, "POST http://localhost/v1/actions/issue", "", 403},
		{open, "POST http://localhost/actions/issue", "Authorization: Bearer ", 403},
		{both, "POST http://localhost/v1/actions/upload", "Authorization: Bearer s", 403},
		{operateOnly, "GET http://localhost/", "", 200},
		{operateOnly, "POST http://localhost/v1/cdrs", "", 200},
		{operateOnly, "GET http://other.example/", "", 403},
		{operateOnly, "POST http://localhost/v1/actions/issue", "", 401},
		{operateOnly, "POST http://localhost/v1/actions/issue", "Authorization: Bearer o", 200},
		{operateOnly, "POST http://other.example/v1/actions/issue", "Authorization: Bearer o", 403},
		{operateOnly, "POST http://localhost/actions/issue", basic(":o") + "\nSec-Fetch-Site: cross-site", 403},
		{operateOnly, "POST http://localhost/actions/issue", basic(":o") + "\nOrigin: http://localhost:81", 403},
		{all, "POST http://billing.example/v1/actions/void", "Authorization: Bearer r", 403},
		{all, "POST http://billing.example/v1/actions/upload", "Authorization: Bearer s", 403},
		{all, "POST http://billing.example/v1/%61ctions/upload", "Authorization: Bearer s", 403},
		{all, "POST http://billing.example/actions/void", basic("anyone:o"), 200},
		{all, "GET http://billing.example/", "Authorization: Bearer o", 200},
		{all, "POST http://billing.example/v1/cdrs", "Authorization: Bearer o", 403},
		{all, "POST http://billing.example/sign-in", "Authorization: Bearer r", 200},
		{all, "POST http://billing.example/sign-in", "", 401},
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

func TestSigningInLastsHalfADay(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		tokens := httpserver.Tokens{Operate: []string{"old", "o"}}
		signIn := func(token string) []*http.Cookie {
			answer := httptest.NewRecorder()
			handler := func(w http.ResponseWriter, r *http.Request) { httpserver.VisitorOf(r).SignIn(w, token) }
			tokens.Guard(http.HandlerFunc(handler)).ServeHTTP(answer, httptest.NewRequest(http.MethodPost, "http://localhost/sign-in", nil))
			return answer.Result().Cookies()
		}
		acts := func(tokens httpserver.Tokens, cookie http.Cookie) (operates bool) {
			request := httptest.NewRequest(http.MethodPost, "http://localhost/actions/issue", nil)
			request.AddCookie(&cookie)
			handler := func(_ http.ResponseWriter, r *http.Request) { operates = httpserver.VisitorOf(r).Operates }
			tokens.Guard(http.HandlerFunc(handler)).ServeHTTP(httptest.NewRecorder(), request)
			return operates
		}
		if cookies := signIn("wrong"); len(cookies) > 0 {
			t.Errorf("a wrong token gets %v", cookies)
		}
		cookie := *signIn("o")[0]
		if !acts(tokens, cookie) || !cookie.HttpOnly || cookie.SameSite != http.SameSiteStrictMode {
			t.Errorf("the right token gets %v", cookie)
		}
		extended := cookie
		extended.Value = "9" + cookie.Value
		if acts(tokens, extended) || acts(httpserver.Tokens{Operate: []string{"old"}}, cookie) {
			t.Error("a session outlives a change to itself or to its token")
		}
		time.Sleep(12 * time.Hour)
		if acts(tokens, cookie) {
			t.Error("a session never ends")
		}
	})
}
