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

// Tokens open the routes. With none for sending or reading, this machine may do both, and no other is served.
// With either, a role that has none is closed. Several of each let one be replaced without an outage.
type Tokens struct {
	// Send opens POST /v1/cdrs, and Read opens every GET.
	Send, Read []string
	// Operate opens the console's actions, and all that Read does. Without one the actions are off, even on loopback.
	Operate []string
}

// Open reports whether sending and reading need no token.
func (t Tokens) Open() bool { return len(t.Send)+len(t.Read) == 0 }

// Check returns why the tokens are not safe for an address. It never repeats a token.
func (t Tokens) Check(listen string) error {
	if _, _, err := net.SplitHostPort(listen); err != nil {
		return fmt.Errorf("--listen %q is not an address; give one such as 127.0.0.1:8080", listen)
	}
	if t.Open() && !Loopback(listen) {
		return fmt.Errorf("--listen %s can be reached from other machines, so it needs credentials for sending or reading; "+
			"give --send-token-file and --read-token-file, or set TOLLGATE_SEND_TOKEN and TOLLGATE_READ_TOKEN", listen)
	}
	for _, token := range slices.Concat(t.Send, t.Read, t.Operate) {
		if len(token) < minToken || strings.ContainsFunc(token, func(c rune) bool { return c <= ' ' || c > '~' }) {
			return fmt.Errorf("a token must be at least %d ASCII characters, with no space; make one with 'openssl rand -hex 24'", minToken)
		}
		sends, reads := slices.Contains(t.Send, token), slices.Contains(t.Read, token)
		if sends && reads {
			return errors.New("one token is given for both sending and reading; make another, so that a switch cannot read calls")
		}
		if (sends || reads) && slices.Contains(t.Operate, token) {
			return errors.New("the operate token is also given for sending or reading; make another, so that only an operator can issue invoices")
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
