package httpserver

import (
	"crypto/hmac"
	"crypto/sha256"
	"fmt"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"time"
)

const (
	sessionCookie = "tollgate_operator"
	sessionLength = 12 * time.Hour
)

// A Visitor is whoever made a request, as far as actions go.
type Visitor struct {
	// ActionsOn says that the server has an operate token.
	ActionsOn bool
	// Operates says that the request came with that token, or from a browser that has SignedIn with it.
	Operates, SignedIn bool

	tokens []string
	secure bool
}

type visitorKey struct{}

// VisitorOf returns who made a request. One that Guard has not seen may do nothing.
func VisitorOf(request *http.Request) Visitor {
	visitor, _ := request.Context().Value(visitorKey{}).(Visitor)
	return visitor
}

func (t Tokens) identify(request *http.Request) Visitor {
	v := Visitor{ActionsOn: len(t.Operate) > 0, tokens: t.Operate}
	// A proxy that adds TLS says so. A client that says so falsely only loses its own cookie.
	v.secure = request.TLS != nil || request.Header.Get("X-Forwarded-Proto") == "https"
	if cookie, err := request.Cookie(sessionCookie); err == nil {
		v.SignedIn = t.signed(cookie.Value)
	}
	v.Operates = v.SignedIn || among(presented(request), t.Operate)
	return v
}

// session signs the time at which it ends. Nothing is stored, so it is good on every copy of the console,
// and ends when its token is taken out.
func session(token string, ends int64) string {
	mac := hmac.New(sha256.New, []byte(token))
	fmt.Fprintf(mac, "tollgate session until %d", ends)
	return fmt.Sprintf("%d.%x", ends, mac.Sum(nil))
}

func (t Tokens) signed(value string) bool {
	text, _, _ := strings.Cut(value, ".")
	ends, err := strconv.ParseInt(text, 10, 64)
	if err != nil || ends <= time.Now().Unix() {
		return false
	}
	return slices.ContainsFunc(t.Operate, func(token string) bool { return hmac.Equal([]byte(value), []byte(session(token, ends))) })
}

// SignIn lets the visitor's browser operate for some hours, if the token is an operate token.
func (v Visitor) SignIn(w http.ResponseWriter, token string) bool {
	if !among(token, v.tokens) {
		return false
	}
	v.setCookie(w, session(token, time.Now().Add(sessionLength).Unix()), int(sessionLength/time.Second))
	return true
}

// SignOut makes the visitor's browser forget its session.
func (v Visitor) SignOut(w http.ResponseWriter) { v.setCookie(w, "", -1) }

func (v Visitor) setCookie(w http.ResponseWriter, value string, seconds int) {
	http.SetCookie(w, &http.Cookie{
		Name: sessionCookie, Value: value, Path: "/", MaxAge: seconds, HttpOnly: true, Secure: v.secure, SameSite: http.SameSiteStrictMode,
	})
}
