package console

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"slices"
	"strconv"
	"strings"

	"tollgate.example/tollgate/internal/billing/documents"
	"tollgate.example/tollgate/pkg/fault"
	"tollgate.example/tollgate/services/console/internal/table"
)

const defaultLimit, maxLimit = 100, 1000

const csvType = "text/csv; charset=utf-8"

// checkParams refuses a stranger, which may be a misspelt filter.
func (q *request) checkParams(known ...string) error {
	for name := range q.params {
		if !slices.Contains(known, name) {
			return refuse(http.StatusBadRequest, "There is no parameter %s here; use %s.", fault.Quote(name), cmp.Or(strings.Join(known, ", "), "none"))
		}
	}
	return nil
}

func (t *listing[T]) sendJSON(w http.ResponseWriter, q *request) error {
	if err := q.checkParams(slices.Concat(t.params, []string{"limit", "after"})...); err != nil {
		return err
	}
	limit, err := strconv.Atoi(cmp.Or(q.get("limit"), strconv.Itoa(defaultLimit)))
	if err != nil || limit < 1 || limit > maxLimit {
		return refuse(http.StatusBadRequest, "The limit must be from 1 to %d; the CSV has every row.", maxLimit)
	}
	rows, next, err := t.fetch(q, q.get("after"), limit)
	if err != nil {
		return err
	}
	items := table.Items(q.format, t.columns, rows)
	body := map[string]any{"items": items, "next": nil, "complete": !q.incomplete, "notes": append([]string{}, q.notes...)}
	if next != "" {
		q.params.Set("after", next)
		body["next"] = q.path + "?" + q.params.Encode()
	}
	writeJSON(w, http.StatusOK, body)
	return nil
}

func writeJSON(w http.ResponseWriter, status int, body any) {
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	out := json.NewEncoder(w)
	out.SetEscapeHTML(false) // so that next can be copied as it stands
	_ = out.Encode(body)     // it fails only if the reader has gone
}

func sendFailure(w http.ResponseWriter, _ *request, why refusal) {
	writeJSON(w, why.status, map[string]string{"error": why.why})
}

// A download puts off its headers until there is something to send, so that an error can still be one.
type download struct {
	w          http.ResponseWriter
	q          *request
	name, kind string
	err        error
}

func (d *download) Write(data []byte) (n int, _ error) {
	if !d.q.begun {
		d.q.begun = true
		d.w.Header().Set("Content-Type", d.kind)
		d.w.Header().Set("Content-Disposition", fmt.Sprintf("attachment; filename=%q", d.name))
	}
	n, d.err = d.w.Write(data)
	return n, d.err
}

func (t *listing[T]) sendCSV(w http.ResponseWriter, q *request) error {
	if err := q.checkParams(t.params...); err != nil {
		return err
	}
	name := t.name
	if of := cmp.Or(q.get("invoice"), q.get("period"), q.get("date")); of != "" {
		name += "-" + documents.SafeName(of)
	}
	file := &download{w: w, q: q, name: name + ".csv", kind: csvType}
	return t.writeCSV(q, file, func() error {
		if q.incomplete {
			// A file has no place for the warning that a page carries.
			return refuse(http.StatusConflict, "This file would be incomplete. %s", strings.Join(q.notes, " "))
		}
		return file.err
	})
}

// writeCSV stops at the first row for which check fails.
func (t *listing[T]) writeCSV(q *request, file io.Writer, check func() error) (err error) {
	out := table.NewCSV(q.format, t.columns, file)
	write := func(row *T) error {
		if err := check(); err != nil {
			return err
		}
		out.Row(row)
		return nil
	}
	if t.stream != nil {
		err = t.stream(q, write)
	} else {
		var rows []T
		rows, err = t.all(q)
		for i := 0; i < len(rows) && err == nil; i++ {
			err = write(&rows[i])
		}
	}
	if err := cmp.Or(err, check()); err != nil {
		return err
	}
	return out.Flush()
}
