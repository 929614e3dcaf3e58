//go:build browser

package e2e

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"tollgate.example/tollgate/tests/harness"
)

func (b tab) click(selector string) {
	b.Helper()
	b.follow(chromedp.Click(chromedp.CSS(selector)))
}

// upload checks a file, sees what it would do, and then loads it with a double click.
func (b tab) upload(file string, says ...string) {
	b.Helper()
	b.do(chromedp.SetUploadFiles(chromedp.CSS("[name=file]"), []string{file}), chromedp.Click(chromedp.CSS("#check")),
		chromedp.WaitVisible(chromedp.CSS("#load")))
	harness.Contains(b, b.text("#result"), says...)
	b.do(chromedp.DoubleClick(chromedp.CSS("#load")), chromedp.WaitVisible(chromedp.CSS("#outcome.done")))
}

func TestBrowserClosesTheMonth(t *testing.T) {
	dir, right := t.TempDir(), harness.Case("first-bill", "calls.csv")
	// The same calls by a clock that was read in the wrong zone, which would be billed a second time.
	wrong := harness.Write(t, dir, "wrong.csv", strings.ReplaceAll(harness.Read(t, right), "-05:00", "-08:00"))
	want := "$" + total(harness.Rows(t, harness.Read(t, harness.Case("first-bill", "expected", "lines.csv"))), "amount").StringFixed(2)
	s := harness.Serve(t, harness.Case("first-bill", "carrier"), "--operate-token-file", harness.Write(t, dir, "token", operateToken))
	b := openTab(t)

	b.follow(chromedp.Navigate(s.URL + "/loads"))
	b.click(".title .primary")
	b.follow(chromedp.SendKeys(chromedp.CSS("[name=token]"), operateToken+kb.Enter))
	b.upload(wrong, "This will load 5 records", "2024-03-06 12:00:00")

	b.click(`header a[href="/loads"]`)
	b.click("#latest-loads td.action a")
	harness.Contains(t, b.text("#outcome"), "This will withdraw 1 load of upload/wrong.csv, with 5 calls.")
	b.follow(chromedp.SendKeys(chromedp.CSS("[name=reason]"), "wrong time zone"+kb.Enter))
	b.click("#outcome .primary")
	b.upload(right, "This will load 5 records", "2024-03-06 09:00:00")
	sameRows(t, download(t, s, "/v1/loads.csv"), []map[string]string{
		{"source": "upload/calls.csv", "status": "loaded"}, {"source": "upload/wrong.csv", "status": "withdrawn"},
	}, "source", "status")

	b.click("#outcome .primary")
	harness.Contains(t, b.text("main"), "Close March 2024", "No call is held", want)
	b.click("#issue .button")
	b.do(chromedp.SetValue(chromedp.CSS("[name=date]"), "2024-04-01"))
	b.click("#ask button")
	harness.Contains(t, b.text("#outcome"), "This will issue 1 invoice for March 2024", want)

	// Another site, open in the same signed-in browser, posts the very same form.
	review, form := b.eval("location.href"), b.eval(`document.getElementById("confirm").outerHTML`)
	other := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		fmt.Fprint(w, "<!doctype html>", strings.Replace(form, `action="/`, `action="`+s.URL+"/", 1))
	}))
	defer other.Close()
	b.follow(chromedp.Navigate(other.URL))
	if response, err := chromedp.RunResponse(b.ctx, chromedp.Click(chromedp.CSS("button"))); err != nil || response.Status != http.StatusForbidden {
		t.Fatalf("from another site: %v, %v", response, err)
	}

	// The second click comes while the first is being carried out.
	b.follow(chromedp.Navigate(review))
	b.eval(`(button => { button.click(); setTimeout(() => button.click(), 20) })(document.querySelector("#confirm button"))`)
	b.do(chromedp.WaitVisible(chromedp.CSS("#outcome.done")))
	harness.Contains(t, b.text("#outcome"), "Issued 1 invoice for March 2024.", "INV-000001")

	b.click("#outcome .primary")
	b.click("#customers tbody a")
	if got := strings.Fields(b.text("#issued-invoices tbody")); got[0] != "INV-000001" || !slices.Contains(got, "overdue") || got[len(got)-1] != want {
		t.Errorf("the customer's invoices are %q, want one that is overdue by %s", got, want)
	}
	if issued := download(t, s, "/v1/issued-invoices.csv"); len(issued) != 1 {
		t.Errorf("issued %v", issued)
	}

	b.click("header button")
	b.follow(chromedp.Navigate(s.URL + "/actions/void?invoice=INV-000001"))
	harness.Contains(t, b.text("main"), "Sign in to operate")
}
