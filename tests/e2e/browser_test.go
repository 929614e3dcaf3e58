//go:build browser

package e2e

import (
	"context"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/browser"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"tollgate.example/tollgate/tests/harness"
)

// A tab is one of real Chromium's.
type tab struct {
	*testing.T
	ctx       context.Context
	downloads string
}

func openTab(t *testing.T) tab {
	ctx, stop := context.WithTimeout(context.Background(), 4*time.Minute)
	t.Cleanup(stop)
	// The sandbox cannot start as root, which CI is.
	ctx, stop = chromedp.NewExecAllocator(ctx, append(chromedp.DefaultExecAllocatorOptions[:], chromedp.NoSandbox, chromedp.WSURLReadTimeout(time.Minute))...)
	t.Cleanup(stop)
	ctx, stop = chromedp.NewContext(ctx)
	t.Cleanup(stop)
	b := tab{t, ctx, t.TempDir()}
	b.do(chromedp.EmulateViewport(1300, 900))
	if _, err := chromedp.CallBrowser(ctx, browser.SetDownloadBehavior, browser.SetDownloadBehaviorParams{Behavior: "allow", DownloadPath: b.downloads}); err != nil {
		t.Fatal(err)
	}
	return b
}

func (b tab) do(steps ...chromedp.Action[chromedp.Void]) {
	b.Helper()
	if err := chromedp.Do(b.ctx, steps...); err != nil {
		b.Fatal(err)
	}
}

// follow does what leads to another page, and waits for it.
func (b tab) follow(steps ...chromedp.Action[chromedp.Void]) {
	b.Helper()
	if response, err := chromedp.RunResponse(b.ctx, steps...); err != nil || response.Status != http.StatusOK {
		b.Fatalf("%v, %v", response, err)
	}
}

func (b tab) eval(expression string) string {
	b.Helper()
	text, err := chromedp.Run(b.ctx, chromedp.Evaluate[string]("(async () => String(await ("+expression+")))()", chromedp.EvalAwaitPromise))
	if err != nil {
		b.Fatal(err)
	}
	return text
}

func (b tab) text(selector string) string {
	b.Helper()
	return b.eval(fmt.Sprintf("document.querySelector(%q).innerText", selector))
}

// tabTo presses Tab until the focus is on something that a selector fits, and checks that it shows.
func (b tab) tabTo(selector string) {
	b.Helper()
	for range 40 {
		if b.do(chromedp.KeyEvent(kb.Tab)); b.eval(fmt.Sprintf("document.activeElement.matches(%q)", selector)) == "true" {
			if b.eval("getComputedStyle(document.activeElement).outlineStyle") == "none" {
				b.Errorf("the focus on %s cannot be seen", selector)
			}
			return
		}
	}
	b.Fatalf("Tab does not reach %s", selector)
}

func (b tab) download(table, file string) []map[string]string {
	b.Helper()
	b.do(chromedp.Click(chromedp.CSS("#" + table + " .csv")))
	harness.Eventually(b, file+" is saved", func() bool {
		info, err := os.Stat(filepath.Join(b.downloads, file))
		return err == nil && info.Size() > 0
	})
	return harness.Rows(b, harness.Read(b, b.downloads, file))
}

func TestBrowser(t *testing.T) {
	const script, formula = "<script>document.title='run'</script>", "=1+1"
	config := harness.Copy(t, harness.Case("airus", "carrier"))
	harness.Edit(t, config, "customers.csv", "Alder Long Distance", script)
	harness.Edit(t, config, "customers.csv", "Birch Networks", formula)
	s, b := harness.Serve(t, config), openTab(t)
	pages := []string{"/", "/invoices", "/calls", "/trunk-groups", "/trunk-group?trunk_group=TNDMIDAA01T/13", "/held", "/tariffs"}
	pages = append(pages, "/close", "/customers", "/customers/ixc-a", "/loads", "/actions/upload")
	run := func(name string, test func(b tab)) {
		t.Run(name, func(t *testing.T) { test(tab{t, b.ctx, b.downloads}) })
	}
	everyPageFits := func(b tab) {
		for _, width := range []int64{360, 1300} {
			b.do(chromedp.EmulateViewport(width, 900))
			for _, path := range pages {
				b.follow(chromedp.Navigate(s.URL + path))
				got := b.eval(`[document.documentElement.scrollWidth <= innerWidth, document.scripts.length, document.styleSheets[0].cssRules.length > 0,
					performance.getEntriesByType("resource").every(r => r.name.startsWith(location.origin))]`)
				if got != "true,1,true,true" {
					b.Errorf("%s at %d: fits, scripts, styled, only its own assets: %s", path, width, got)
				}
			}
		}
	}

	run("with no calls", func(b tab) {
		everyPageFits(b)
		b.follow(chromedp.Navigate(s.URL))
		harness.Contains(b, b.text("main"), "No calls yet")
		// The page is left open, and shows the switches without being loaded again.
		s.Publish(b, harness.Read(b, harness.Case("airus", "calls.csv")))
		harness.Eventually(b, "the traffic panel is fresh", func() bool { return strings.Contains(b.text("#now"), "TNDMIDAA01T") })
	})
	s.Run(t, 0, "invoice", "issue", "--period", "2024-03", "--date", "2024-04-01", "--out", t.TempDir())
	query(t, s, "SELECT 1") // it brings the totals up to date

	run("from an invoice to a call, by mouse", func(b tab) {
		b.follow(chromedp.Navigate(s.URL + "/invoices?period=2024-03"))
		for _, table := range []string{"invoices", "invoice-lines", "calls"} {
			b.follow(chromedp.Click(chromedp.CSS("#" + table + " tbody a")))
			pages = append(pages, b.eval("location.pathname + location.search"))
		}
		line := download(b.T, s, "/v1/invoice-lines.csv?invoice=INV-000001")[0]
		harness.Contains(b, b.text("#call-explanation"), line["customer"]+", of kind ", "on line 1 of the draft ("+line["tariff"]+" "+line["section"]+")")
	})

	run("and by keyboard", func(b tab) {
		b.follow(chromedp.Navigate(s.URL + "/?period=2024-03"))
		b.tabTo(`header a[href^="/invoices"]`)
		b.follow(chromedp.KeyEvent(kb.Enter))
		for _, table := range []string{"invoices", "invoice-lines", "calls"} {
			b.tabTo(".skip")
			b.do(chromedp.KeyEvent(kb.Enter))
			b.tabTo("#" + table + " tbody a")
			b.follow(chromedp.KeyEvent(kb.Enter))
		}
		if got := b.eval("location.pathname + location.search"); got != pages[len(pages)-1] {
			b.Errorf("the keyboard led to %s", got)
		}
	})

	run("search and download", func(b tab) {
		b.do(chromedp.KeyEvent("/" + kb.Backspace)) // chromedp types a key even if the page has taken it
		b.follow(chromedp.KeyEvent("(410) 724-1444" + kb.Enter))
		harness.Contains(b, b.text("#calls tbody"), "4107234740")
		b.do(chromedp.Clear(chromedp.CSS("main [name=number]")), chromedp.SendKeys(chromedp.CSS("[name=customer]"), "ixc-b"),
			chromedp.SendKeys(chromedp.CSS("[name=from]"), "2024-03-10"))
		b.follow(chromedp.Click(chromedp.CSS(".filters button")))
		first := b.text("#calls tbody tr")
		b.follow(chromedp.Click(chromedp.CSS("[rel=next]")))
		if next := b.text("#calls tbody tr"); next >= first || !strings.Contains(next, formula) {
			b.Errorf("the first page starts with %q, and the next with %q", first, next)
		}
		sameRows(b.T, b.download("calls", "calls.csv"), query(b.T, s, "SELECT * FROM calls WHERE customer = 'ixc-b' AND day >= '2024-03-10'"), "switch", "call_id", "seconds")
	})

	run("names stay text", func(b tab) {
		pages = append(pages, "/?period=2024-03", "/held?period=2024-03", "/invoices?period=2024-03&customer=ixc-a", "/calls?number=%22%3E"+script)
		everyPageFits(b)
		b.follow(chromedp.Navigate(s.URL + "/?period=2024-03"))
		harness.Contains(b, b.text("#revenue-by-customer"), script, formula)
		rows := b.download("revenue-by-customer", "revenue-by-customer-2024-03.csv")
		if a, c := where(rows, "customer", "ixc-a")[0], where(rows, "customer", "ixc-b")[0]; a["customer_name"] != script || c["customer_name"] != "'"+formula {
			b.Errorf("the CSV has %v and %v", a, c)
		}
	})

	run("another site cannot read it", func(b tab) {
		other := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, "<p>other") }))
		defer other.Close()
		const ask = `Promise.all(["cors", "no-cors"].map(mode => fetch(%q, {mode}).then(() => "read", () => "refused")))`
		for site, want := range map[string]string{s.URL: "read,read", other.URL: "refused,refused"} {
			if b.follow(chromedp.Navigate(site)); b.eval(fmt.Sprintf(ask, s.URL+"/v1/calls.csv")) != want {
				b.Errorf("from %s, want %s", site, want)
			}
		}
	})
}
