package console

import (
	"bytes"
	"html/template"
	"net/http"
	"slices"
	"strings"

	"tollgate.example/tollgate/internal/platform/httpserver"
	"tollgate.example/tollgate/pkg/calendar"
)

var templates = template.Must(template.New("").Funcs(template.FuncMap{
	"word": func(text string) string { return strings.ReplaceAll(text, " ", "-") },
}).ParseFS(files, "templates/*.html"))

// A page is what one of the templates shows.
type page struct {
	template string
	// Section is the path of the tab that it is under.
	Section, Title, Subtitle string
	Badge                    string
	Trail, Actions           []anchor
	Months                   *monthPicker
	// AsOf is the day that a page of balances is for, which the reader can change.
	AsOf  string
	Facts []fact
	Parts map[string]any

	Company, Zone string
	Path          string
	Visitor       httpserver.Visitor
	Tabs          []anchor
	Notes         []string
	Content       template.HTML
}

type anchor struct {
	Text, Link       string
	Current, Primary bool
}

// A fact is one figure, or a few words, at the head of a page.
type fact struct{ Label, Value, Detail string }

type monthPicker struct {
	Name, Earlier, Later string
	All                  []anchor
}

// forMonth gives a page its month, with links to the same page for others.
func (q *request) forMonth(p *page, keep ...string) (calendar.Period, error) {
	month, err := q.month()
	if err != nil {
		return month, err
	}
	// So that the page's links and downloads stay with it when a new month begins.
	q.params.Set("period", month.String())
	months, err := q.months()
	to := func(month calendar.Period) string { return link(q.path, append(keep, "period", month.String())...) }
	p.Months = &monthPicker{Name: monthName(month), Earlier: to(month.Add(-1)), Later: to(month.Add(1))}
	if !slices.Contains(months, month) {
		months = append([]calendar.Period{month}, months...)
	}
	for _, other := range months {
		p.Months.All = append(p.Months.All, anchor{Text: monthName(other), Link: to(other), Current: other == month})
	}
	return month, err
}

func showPage(build func(*request) (*page, error)) func(http.ResponseWriter, *request) error {
	return func(w http.ResponseWriter, q *request) error {
		p, err := build(q)
		if err == nil {
			err = q.failed
		}
		if err != nil {
			return err
		}
		return p.write(w, q, http.StatusOK)
	}
}

func showFailure(w http.ResponseWriter, q *request, why refusal) {
	q.notes, q.params = nil, nil
	title := "No answer"
	switch why.status {
	case http.StatusNotFound:
		title = "Not found"
	case http.StatusBadRequest:
		title = "That cannot be read"
	case http.StatusConflict:
		title = "That cannot be done"
	}
	p := &page{template: "failure", Title: title, Parts: map[string]any{"Why": why.why}}
	if p.write(w, q, why.status) != nil {
		http.Error(w, why.why, why.status)
	}
}

func (p *page) write(w http.ResponseWriter, q *request, status int) error {
	p.Company, p.Zone, p.Notes = q.folder.Company.Name, q.zone.String(), q.notes
	p.Path, p.Visitor = q.http.URL.RequestURI(), q.visitor
	period := q.get("period")
	for _, tab := range []struct{ name, path, period string }{
		{"Month", "/", period}, {"Close", "/close", ""}, {"Customers", "/customers", ""}, {"Invoices", "/invoices", period},
		{"Calls", "/calls", ""}, {"Loads", "/loads", ""}, {"Held and rejected", "/held", period},
		{"Trunk groups", "/trunk-groups", period}, {"Tariffs", "/tariffs", ""},
	} {
		p.Tabs = append(p.Tabs, anchor{Text: tab.name, Link: link(tab.path, "period", tab.period), Current: tab.path == p.Section})
	}
	var content, all bytes.Buffer
	if err := templates.ExecuteTemplate(&content, p.template, p.Parts); err != nil {
		return err
	}
	p.Content = template.HTML(content.String()) // the same templates have escaped it
	if err := templates.ExecuteTemplate(&all, "layout", p); err != nil {
		return err
	}
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	w.WriteHeader(status)
	_, _ = all.WriteTo(w) // it fails only if the reader has gone
	return nil
}
