package console

import (
	"cmp"
	"context"
	"crypto/rand"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"tollgate.example/tollgate/internal/platform/httpserver"
	"tollgate.example/tollgate/pkg/fault"
	"tollgate.example/tollgate/services/console/internal/table"
)

// An action is defined once, and is a page with its form, a JSON resource and a part of the API's description.
// It is always asked first what it would do, and changes nothing until that is confirmed.
type action[T any] struct {
	name, title, about string
	// verb is on the button that confirms it. An action that has none changes nothing.
	verb string
	// danger marks one that takes something back.
	danger bool
	// section is the path of the tab that it is under.
	section string
	fields  []field
	columns []table.Column[T]
	// takesFiles says that the request's body is call files, so that the fields come in the query or before the files.
	takesFiles bool
	run        func(q *request, confirmed bool) (*outcome[T], error)
}

// A field is one thing that an action is told.
type field struct {
	Name, Label, Hint string
	// Type is that of its input, or select. A hidden field is one that a link fills in.
	Type     string
	Required bool
	// Late says that it is asked for beside the button that confirms.
	Late bool
	// Empty is what a select shows for no choice, in place of the hint.
	Empty   string
	options func(*request) []string

	Value   string
	Options []string
}

var reasonField = field{Name: "reason", Label: "Reason", Hint: "It is kept with the decision.", Type: "text", Required: true, Late: true}

var seenField = field{
	Name: "seen", Type: "hidden", Late: true,
	Hint: "What the answer without confirm gave. With it, nothing is done that has changed since.",
}

const changedSinceShown = "Nothing was done, because things have changed since they were shown. These are the new figures."

// An outcome is what an action would do, or did.
type outcome[T any] struct {
	report
	rows []T
}

// A report is all of an outcome but its rows.
type report struct {
	Summary  string
	Facts    []fact
	Warnings []string
	// Refusals are why it cannot be done as asked.
	Refusals []string
	// Ready says that there is something to confirm, and Done that it has been carried out.
	Ready, Done bool
	// Next are the pages to go on to.
	Next []anchor
	// seen, if not empty, stands for what was shown. An action that is given it back does only that.
	seen string
	// skip names the late fields that need not be asked for.
	skip []string
}

func (r *report) warn(faults fault.List) {
	for _, f := range faults {
		r.Warnings = append(r.Warnings, faultInWords(f))
	}
}

// An operation is an action with any type of row.
type operation interface {
	describe() actionDescription
	showPage(http.ResponseWriter, *request) error
	sendJSON(http.ResponseWriter, *request) error
}

type actionDescription struct {
	name, title, about string
	fields             []field
	columns            []table.Heading
	takesFiles         bool
}

func (a *action[T]) describe() actionDescription {
	return actionDescription{a.name, a.title, a.about, a.fields, table.Headings(a.columns), a.takesFiles}
}

func actionLink(name string, pairs ...string) string {
	return link(httpserver.ActionPages+name, pairs...)
}

// missing returns the first field that is needed and not given.
func (a *action[T]) missing(q *request, confirmed bool) (field, bool) {
	for _, f := range a.fields {
		if f.Required && q.get(f.Name) == "" && (confirmed || !f.Late) {
			return f, true
		}
	}
	return field{}, false
}

// perform shows what the action would do, or does it if the request is a POST that says to.
func (a *action[T]) perform(q *request) (*outcome[T], error) {
	if !q.visitor.Operates {
		return nil, refuse(http.StatusForbidden, "This needs the operate token.")
	}
	q.acts = true
	known := []string{"confirm", "key"}
	for _, f := range a.fields {
		known = append(known, f.Name)
	}
	if err := q.checkParams(known...); err != nil {
		return nil, err
	}
	confirmed, err := q.yes("confirm")
	if err != nil {
		return nil, err
	}
	confirmed = confirmed && q.http.Method == http.MethodPost && a.verb != ""
	if f, lacks := a.missing(q, confirmed); lacks {
		return nil, refuse(http.StatusBadRequest, "Give %s. %s", f.Name, f.Hint)
	}
	if !confirmed {
		return a.run(q, false)
	}
	// A browser drops its first request when it is clicked again, and that must not leave the work half done.
	ctx, cancel := context.WithTimeout(context.WithoutCancel(q.ctx), actionTimeout)
	defer cancel()
	q.ctx = ctx
	key := cmp.Or(q.http.Header.Get("Idempotency-Key"), q.get("key"))
	asked := fmt.Sprint(a.name, "?", q.params.Encode(), " of ", q.http.ContentLength, " bytes")
	result, err := q.service.done.once(ctx, key, asked, func() (any, error) {
		if !a.takesFiles {
			q.service.acting.Lock()
			defer q.service.acting.Unlock()
		}
		o, err := a.run(q, true)
		if err == nil && o.Done {
			q.env.Log.Info("the console carried out an action", "action", a.name)
		}
		return o, err
	})
	if err != nil {
		return nil, err
	}
	return result.(*outcome[T]), nil
}

// status is that of an answer. A confirmed action that was refused is a conflict.
func (r *report) status(q *request) int {
	if confirmed, _ := q.yes("confirm"); confirmed && len(r.Refusals) > 0 { // perform has read it
		return http.StatusConflict
	}
	return http.StatusOK
}

func (a *action[T]) sendJSON(w http.ResponseWriter, q *request) error {
	if err := q.readBody(w, a.takesFiles); err != nil {
		return err
	}
	o, err := a.perform(q)
	if err != nil {
		return err
	}
	body := map[string]any{
		"done": o.Done, "summary": o.Summary, "items": table.Items(q.format, a.columns, o.rows), "seen": o.seen,
		"warnings": append([]string{}, o.Warnings...), "refusals": append([]string{}, o.Refusals...),
	}
	if o.status(q) != http.StatusOK {
		body["error"] = strings.Join(o.Refusals, " ")
	}
	writeJSON(w, o.status(q), body)
	return nil
}

func (a *action[T]) showPage(w http.ResponseWriter, q *request) error {
	p := &page{template: "action", Section: a.section, Title: a.title, Subtitle: a.about}
	if !q.visitor.Operates {
		p.template, p.Parts = "sign-in", signInParts(q, q.http.URL.RequestURI())
		return p.write(w, q, http.StatusOK)
	}
	posted := q.http.Method == http.MethodPost
	if posted {
		if err := q.readBody(w, a.takesFiles); err != nil {
			return err
		}
	}
	p.Parts = map[string]any{"Path": actionLink(a.name), "Verb": a.verb, "Danger": a.danger, "Key": rand.Text(), "Files": a.takesFiles}
	if a.takesFiles {
		p.template = "upload"
	}
	status, shown := http.StatusOK, report{}
	if _, lacks := a.missing(q, false); posted || !lacks && !a.takesFiles {
		o, err := a.perform(q)
		if wrong, ok := asRefusal(err); ok {
			status, p.Parts["Wrong"] = wrong.status, wrong.why
		} else if err != nil {
			return err
		} else {
			grid := &table.Grid{Name: "outcome"}
			table.Fill(grid, q.format, a.columns, o.rows, o.rows)
			status, shown = o.status(q), o.report
			p.Parts["Report"], p.Parts["Grid"] = o.report, grid
		}
	}
	a.addForms(p.Parts, q, shown)
	return p.write(w, q, status)
}

// addForms sorts the fields into the form that asks what to do, and the one that confirms it.
func (a *action[T]) addForms(parts map[string]any, q *request, shown report) {
	var ask, confirm []field
	for _, f := range a.fields {
		f.Value = q.get(f.Name)
		if f.options != nil {
			f.Options = f.options(q)
		}
		if f.Name == seenField.Name {
			f.Value = shown.seen
		}
		if !f.Late {
			ask = append(ask, f)
			f.Type = "hidden"
		}
		if !slices.Contains(shown.skip, f.Name) {
			confirm = append(confirm, f)
		}
	}
	if !shown.Done && slices.ContainsFunc(ask, func(f field) bool { return f.Type != "hidden" }) || a.takesFiles {
		parts["Ask"] = ask
	}
	parts["Confirm"] = confirm
}
