//go:build browser

package e2e

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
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

// upload checks some files, sees what they would do, and then loads them with a double click.
func (b tab) upload(files []string, says ...string) {
	b.Helper()
	b.do(chromedp.SetUploadFiles(chromedp.CSS("[name=file]"), files), chromedp.Click(chromedp.CSS("#check")),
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
	b.upload([]string{wrong}, "This will load 5 records", "2024-03-06 12:00:00")

	b.click(`header a[href="/loads"]`)
	b.click("#latest-loads td.action a")
	harness.Contains(t, b.text("#outcome"), "This will withdraw 1 load of upload/wrong.csv, with 5 calls.")
	b.follow(chromedp.SendKeys(chromedp.CSS("[name=reason]"), "wrong time zone"+kb.Enter))
	b.click("#outcome .primary")
	b.upload([]string{right}, "This will load 5 records", "2024-03-06 09:00:00")
	sameRows(t, download(t, s, "/v1/loads.csv"), []map[string]string{
		{"source": "upload/calls.csv", "status": "loaded"}, {"source": "upload/wrong.csv", "status": "withdrawn"},
	}, "source", "status")

	b.click("#outcome .primary")
	harness.Contains(t, b.text("main"), "Close March 2024", "No call is held", want)
	b.click("#issue .button")
	b.do(chromedp.SetValue(chromedp.CSS("[name=date]"), "2024-04-01"))
	if b.eval(`document.getElementById("confirm")`) != "null" {
		t.Error("the review of another day can still be confirmed")
	}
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

func TestBrowserClosesADifficultMonth(t *testing.T) {
	dir, config := t.TempDir(), harness.Copy(t, harness.Case("first-bill", "carrier"))
	const hung = standardHeader + "TOWNWVAADS0,hung,2024-03-10T14:00:00Z,2024-03-10T14:00:00Z,2024-03-11T03:00:00Z,2125550103,3045550101,,,,10,,,00,16,,\n"
	harness.Write(t, config, "charges.csv", "date,customer,state,item,amount,description\n2024-03-20,ixc-a,WV,other,10,Work\n")
	s := harness.Serve(t, config, "--operate-token-file", harness.Write(t, dir, "token", operateToken))
	b := openTab(t)
	b.follow(chromedp.Navigate(s.URL + "/actions/upload"))
	b.follow(chromedp.SendKeys(chromedp.CSS("[name=token]"), operateToken+kb.Enter))

	b.eval(`new MutationObserver(changes => changes.forEach(c => document.body.dataset.progress += c.addedNodes[0].data))
		.observe(document.querySelector("#progress span"), {childList: true})`)
	b.upload([]string{harness.Case("first-bill", "calls.csv"), harness.Write(t, dir, "hung.csv", hung)}, "This will load 6 records", "upload/hung.csv")
	harness.Contains(t, b.eval("document.body.dataset.progress"), "Checking 0.0 of 0.0 MB", "Loading 0.0 of 0.0 MB", "Waiting until every call is stored")

	b.click("#outcome .primary")
	b.click("#check-held .button")
	harness.Contains(t, b.text("#held tbody"), "Too long to bill unchecked")
	b.click("#held td.action a")
	b.do(chromedp.SetValue(chromedp.CSS("[name=verdict]"), "bill"))
	b.click("#ask button")
	b.follow(chromedp.SendKeys(chromedp.CSS("[name=reason]"), "a real conference"+kb.Enter))
	harness.Contains(t, b.text("#outcome"), "Billed 1 held call, of 780.0 minutes")

	// The corrected invoice would leave out a charge that the void one showed, only because its file has gone.
	s.Run(t, 0, "invoice", "issue", "--period", "2024-03", "--date", "2024-04-01", "--out", t.TempDir())
	b.follow(chromedp.Navigate(s.URL + "/actions/void?invoice=INV-000001"))
	b.follow(chromedp.SendKeys(chromedp.CSS("[name=reason]"), "wrong address"+kb.Enter))
	if err := os.Remove(filepath.Join(config, "charges.csv")); err != nil {
		t.Fatal(err)
	}
	harness.Eventually(t, "the check is blocked", func() bool {
		b.follow(chromedp.Navigate(s.URL + "/close"))
		return strings.Contains(b.text("#check-missing"), "blocked")
	})
	harness.Contains(t, b.text("#check-missing"), "charges.csv has gone")
	b.click("#issue .button")
	harness.Contains(t, b.text("#outcome"), "charges.csv has gone")
	b.follow(chromedp.SendKeys(chromedp.CSS("[name=despite]"), "it was entered in error"+kb.Enter))
	harness.Contains(t, b.text("#outcome.done"), "Issued 1 invoice for March 2024.", "despite this: charges.csv has gone", "INV-000003")
}
