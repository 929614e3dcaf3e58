package httpserver

import (
	"context"
	"net/http"
	"slices"
	"strings"
)

// Invoices and charts carry their styles inline. No script does.
const contentPolicy = "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; " +
	"object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'"

// The paths that take a POST from someone other than a sender.
const (
	ActionPages = "/actions/"
	ActionAPI   = "/v1/actions/"
	SignInPath  = "/sign-in"
	SignOutPath = "/sign-out"
)

// Guard puts every route behind the tokens.
func (t Tokens) Guard(routes http.Handler) http.Handler {
	routes = http.NewCrossOriginProtection().Handler(routes)
	return http.HandlerFunc(func(w http.ResponseWriter, request *http.Request) {
		header := w.Header()
		header.Set("Content-Security-Policy", contentPolicy)
		header.Set("X-Content-Type-Options", "nosniff")
		header.Set("Cross-Origin-Resource-Policy", "same-origin")
		header.Set("Referrer-Policy", "same-origin")
		header.Set("Cache-Control", "no-store")
		visitor := t.identify(request)
		status, why := t.judge(request, visitor)
		if status == http.StatusOK {
			routes.ServeHTTP(w, request.WithContext(context.WithValue(request.Context(), visitorKey{}, visitor)))
			return
		}
		if status == http.StatusUnauthorized {
			header.Add("WWW-Authenticate", `Basic realm="Tollgate"`)
			header.Add("WWW-Authenticate", `Bearer realm="Tollgate"`)
		}
		http.Error(w, why, status)
	})
}

// role returns the one that a request needs, and its tokens.
func (t Tokens) role(request *http.Request) (name string, tokens []string) {
	path := request.URL.Path
	switch {
	case request.Method == http.MethodGet, request.Method == http.MethodHead, path == SignInPath, path == SignOutPath:
		return "read", t.Read
	case strings.HasPrefix(path, ActionPages), strings.HasPrefix(path, ActionAPI):
		return "operate", t.Operate
	}
	return "send", t.Send
}

func (t Tokens) judge(request *http.Request, visitor Visitor) (status int, why string) {
	role, needed := t.role(request)
	if role == "read" && (request.URL.Path == "/healthz" || request.URL.Path == "/readyz") {
		return http.StatusOK, ""
	}
	// Another site can point its own name at 127.0.0.1, but its pages then send that name.
	if t.Open() && request.Host != "" && !Loopback(request.Host) {
		return http.StatusForbidden, "this server has no send or read token, so it answers only to localhost and 127.0.0.1; " +
			"give it those to use another name"
	}
	if role == "read" {
		needed = slices.Concat(needed, t.Operate)
	}
	token := presented(request)
	switch {
	case t.Open() && role != "operate", visitor.Operates && role != "send", among(token, needed):
		return http.StatusOK, ""
	case len(needed) == 0:
		return http.StatusForbidden, "this server has no " + role + " token; start it with --" + role + "-token-file"
	case among(token, slices.Concat(t.Send, t.Read, t.Operate)):
		return http.StatusForbidden, "this needs the " + role + " token, and was given another role's"
	}
	return http.StatusUnauthorized, "this needs the " + role + " token, as a Bearer token or as the password with any user name"
}
