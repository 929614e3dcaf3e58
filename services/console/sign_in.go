package console

import (
	"net/http"
	"net/url"
	"strings"
)

func signInParts(q *request, next string) map[string]any {
	return map[string]any{"On": q.visitor.ActionsOn, "Next": next}
}

// ownPage returns a path only if it is one of this site's, so that a link cannot send an operator elsewhere.
func ownPage(path string) string {
	to, err := url.Parse(path)
	// A redirect cleans a fragment as if it were a part of the path, so one could climb out of it.
	if err != nil || !strings.HasPrefix(path, "/") || strings.Contains(path, "#") {
		return "/"
	}
	if to.Host != "" || strings.HasPrefix(to.Path, "//") || strings.Contains(to.Path, `\`) {
		return "/"
	}
	return path
}

func signIn(w http.ResponseWriter, q *request) error {
	p, status := &page{template: "sign-in", Title: "Sign in"}, http.StatusOK
	if q.http.Method == http.MethodPost {
		if err := q.readBody(w, false); err != nil {
			return err
		}
		if q.visitor.SignIn(w, q.get("token")) {
			http.Redirect(w, q.http, ownPage(q.get("next")), http.StatusSeeOther)
			return nil
		}
		status = http.StatusForbidden
	}
	p.Parts = signInParts(q, q.get("next"))
	p.Parts["Wrong"] = status != http.StatusOK
	return p.write(w, q, status)
}

func signOut(w http.ResponseWriter, q *request) error {
	q.visitor.SignOut(w)
	http.Redirect(w, q.http, "/", http.StatusSeeOther)
	return nil
}
