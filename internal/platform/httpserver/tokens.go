package httpserver

import (
	"crypto/sha256"
	"crypto/subtle"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/netip"
	"slices"
	"strings"
)

const minToken = 16

// Invoices and charts carry their styles inline. No script does.
const contentPolicy = "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; " +
	"object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'"

// Tokens open the routes. With none, only this machine is served. With any, a role that has none is closed.
type Tokens struct {
	// Send opens POST, and Read opens GET. Several of each let one be replaced without an outage.
	Send, Read []string
}

// Open reports whether no token is needed.
func (r Tokens) Open() bool { return len(r.Send)+len(r.Read) == 0 }

// Check returns why the tokens are not safe for an address. It never repeats a token.
func (r Tokens) Check(listen string) error {
	if _, _, err := net.SplitHostPort(listen); err != nil {
		return fmt.Errorf("--listen %q is not an address; give one such as 127.0.0.1:8080", listen)
	}
	if r.Open() && !Loopback(listen) {
		return fmt.Errorf("--listen %s can be reached from other machines, so it needs credentials; "+
			"give --send-token-file and --read-token-file, or set TOLLGATE_SEND_TOKEN and TOLLGATE_READ_TOKEN", listen)
	}
	for _, token := range slices.Concat(r.Send, r.Read) {
		if len(token) < minToken || strings.ContainsFunc(token, func(c rune) bool { return c <= ' ' || c > '~' }) {
			return fmt.Errorf("a token must be at least %d ASCII characters, with no space; make one with 'openssl rand -hex 24'", minToken)
		}
		if slices.Contains(r.Send, token) && slices.Contains(r.Read, token) {
			return errors.New("one token is given for both sending and reading; make another, so that a switch cannot read calls")
		}
	}
	return nil
}

// Loopback reports whether a host, with or without a port, can only mean this machine.
func Loopback(address string) bool {
	host, _, err := net.SplitHostPort(address)
	if err != nil {
		host = strings.Trim(address, "[]")
	}
	ip, err := netip.ParseAddr(host)
	return err == nil && ip.IsLoopback() || strings.EqualFold(strings.TrimSuffix(host, "."), "localhost")
}

// Guard puts every route behind the tokens.
func (r Tokens) Guard(routes http.Handler) http.Handler {
	routes = http.NewCrossOriginProtection().Handler(routes)
	return http.HandlerFunc(func(w http.ResponseWriter, request *http.Request) {
		header := w.Header()
		header.Set("Content-Security-Policy", contentPolicy)
		header.Set("X-Content-Type-Options", "nosniff")
		header.Set("Cross-Origin-Resource-Policy", "same-origin")
		header.Set("Referrer-Policy", "same-origin")
		header.Set("Cache-Control", "no-store")
		status, why := r.judge(request)
		if status == http.StatusOK {
			routes.ServeHTTP(w, request)
			return
		}
		if status == http.StatusUnauthorized {
			header.Add("WWW-Authenticate", `Basic realm="Tollgate"`)
			header.Add("WWW-Authenticate", `Bearer realm="Tollgate"`)
		}
		http.Error(w, why, status)
	})
}

func (r Tokens) judge(request *http.Request) (status int, why string) {
	reads := request.Method == http.MethodGet || request.Method == http.MethodHead
	if reads && (request.URL.Path == "/healthz" || request.URL.Path == "/readyz") {
		return http.StatusOK, ""
	}
	if r.Open() {
		// Another site can point its own name at 127.0.0.1, but its pages then send that name.
		if request.Host != "" && !Loopback(request.Host) {
			return http.StatusForbidden, "this server has no tokens, so it answers only to localhost and 127.0.0.1; give it tokens to use another name"
		}
		return http.StatusOK, ""
	}
	role, needed, other := "send", r.Send, r.Read
	if reads {
		role, needed, other = "read", r.Read, r.Send
	}
	switch token := presented(request); {
	case among(token, needed):
		return http.StatusOK, ""
	case len(needed) == 0:
		return http.StatusForbidden, "this server has no " + role + " token; start it with --" + role + "-token-file"
	case among(token, other):
		return http.StatusForbidden, "this needs the " + role + " token, and was given the other"
	}
	return http.StatusUnauthorized, "this needs the " + role + " token, as a Bearer token or as the password with any user name"
}

func presented(request *http.Request) string {
	if _, password, ok := request.BasicAuth(); ok {
		return password
	}
	if scheme, token, _ := strings.Cut(request.Header.Get("Authorization"), " "); strings.EqualFold(scheme, "Bearer") {
		return strings.TrimSpace(token)
	}
	return ""
}

// among compares hashes, so that its time shows neither a token's text nor its length.
func among(token string, tokens []string) bool {
	found, given := 0, sha256.Sum256([]byte(token))
	for _, t := range tokens {
		want := sha256.Sum256([]byte(t))
		found |= subtle.ConstantTimeCompare(given[:], want[:])
	}
	return found == 1
}
