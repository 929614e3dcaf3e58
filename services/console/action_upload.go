package console

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"tollgate.example/tollgate/internal/billing"
	"tollgate.example/tollgate/internal/billing/loads"
	"tollgate.example/tollgate/internal/files/words"
	"tollgate.example/tollgate/internal/store"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/cdr/formats"
	"tollgate.example/tollgate/pkg/fault"
	"tollgate.example/tollgate/services/console/internal/table"
)

// Config is what the console is lent by the process that runs it.
type Config struct {
	// Label puts an operator's labels over how the carrier folder would have a file read, or says what is wrong with them.
	Label func(*formats.Options, Labels) *fault.Fault
	// Send publishes a file's records, and returns the id of its load. A file of which nothing can be read gives a fault.Fault.
	Send func(ctx context.Context, file io.Reader, opts formats.Options, replace bool) (load uint64, err error)
}

// Labels are what an operator says about the files of an upload. Each may be empty.
type Labels struct{ Format, Switch, Zone string }

// An upload is one file: what a trial of it found, or what became of its load.
type upload struct {
	name string
	billing.Trial
	load *store.Load
}

// ofLoad makes a column that a trial does not have.
func ofLoad(value func(*store.Load) any) func(*upload) any {
	return func(u *upload) any {
		if u.load == nil {
			return nil
		}
		return value(u.load)
	}
}

var uploadAction = &action[upload]{
	name: "upload", title: "Upload calls", verb: "Load the calls", section: "/loads", takesFiles: true, run: uploadFiles,
	about: "The files are checked first, and nothing is stored until you load them. A call that is loaded twice is billed once.",
	fields: []field{
		{Name: "source", Label: "Source", Hint: "The name of a file that is sent as the whole body.", Type: "hidden"},
		{Name: "format", Label: "Format", Hint: "Leave it empty to have it recognised.", Type: "select", Empty: "recognise it",
			options: func(*request) []string { return formats.Names() }},
		{Name: "switch", Label: "Switch", Hint: "For records that name none.", Type: "select", options: officeNames},
		{Name: "time_zone", Label: "Time zone", Hint: "For times with none, as America/Chicago.", Type: "text"},
		{Name: "replace", Label: "These are corrections", Hint: "Each then stands over the stored call.", Type: "checkbox"},
	},
	columns: []table.Column[upload]{
		table.Prose("source", func(u *upload) any { return u.name }).As("File"),
		table.Text("format", func(u *upload) any { return u.Format }).Minor(),
		table.Instant("first_seized", func(u *upload) any { return u.First }).As("First call").Minor(),
		table.Instant("last_seized", func(u *upload) any { return u.Last }).As("Last call").Minor(),
		table.Count("records", func(u *upload) any { return u.Records }),
		table.Count("new", ofLoad(func(l *store.Load) any { return l.New })).Minor(),
		table.Count("repeated", ofLoad(func(l *store.Load) any { return l.Repeated })).Minor(),
		table.Count("different", ofLoad(func(l *store.Load) any { return l.Different })).Minor(),
		table.Count("held", func(u *upload) any { return unlessZero(u.Held) }).As("Would be held").Minor(),
		table.Count("rejected", func(u *upload) any { return u.Rejected }),
		table.Text("load", func(u *upload) any {
			if u.load == nil {
				return ""
			}
			return store.ReceiptID(u.load.ID)
		}).OffPage(),
		table.Button("Withdraw", func(u *upload) string {
			if u.load == nil {
				return ""
			}
			return withdrawLink(u.load)
		}),
	},
}

func officeNames(q *request) (names []string) {
	for _, office := range q.folder.Offices {
		names = append(names, office.CLLI)
	}
	return names
}

// readOptions returns how to read an uploaded file.
func (q *request) readOptions(name string) (formats.Options, error) {
	const longestName = 200
	if len(name) > longestName || !utf8.ValidString(name) || strings.ContainsFunc(name, unicode.IsControl) {
		return formats.Options{}, refuse(http.StatusBadRequest, "Name the file in at most %d bytes of plain text.", longestName)
	}
	opts := q.folder.ReadOptions(strings.TrimSuffix("upload/"+name, "/"))
	if bad := q.service.config.Label(&opts, Labels{q.get("format"), q.get("switch"), q.get("time_zone")}); bad != nil {
		return opts, refuse(http.StatusBadRequest, "%s", sentence(bad.Error()))
	}
	return opts, nil
}

func uploadFiles(q *request, confirmed bool) (*outcome[upload], error) {
	replace, err := q.yes("replace")
	if err != nil {
		return nil, err
	}
	o := &outcome[upload]{}
	var ids []uint64
	take := func(name string, body io.Reader) error {
		opts, err := q.readOptions(cmp.Or(name, q.get("source")))
		if err != nil {
			return err
		}
		file := bufio.NewReader(body)
		if _, err := file.Peek(1); err != nil {
			return fault.Fault{File: opts.Name, Problem: "is empty", Fix: "choose a file of call records"}
		}
		if confirmed {
			id, err := q.service.config.Send(q.ctx, file, opts, replace)
			if err == nil {
				ids = append(ids, id)
			}
			return err
		}
		trial, err := q.books.Try(file, opts)
		if err == nil {
			o.rows = append(o.rows, upload{name: opts.Name, Trial: trial})
			o.warn(trial.Problems)
		}
		return err
	}
	err = q.files.each(func(name string, file io.Reader) error {
		err := take(name, file)
		// The good files around an unreadable one still count.
		if unreadable, ok := errors.AsType[fault.Fault](err); ok {
			o.Refusals = append(o.Refusals, faultInWords(unreadable))
			return nil
		}
		return err
	})
	if q.files.body.err != nil {
		return nil, refuse(http.StatusBadRequest, "The upload was cut short, and part of it may be stored. Send it all again; no call is billed twice.")
	}
	if err != nil {
		return nil, err
	}
	if confirmed {
		return o, describeLoads(q, o, ids, replace)
	}
	return o, describeTrials(q, o)
}

func countRecords(uploads []upload) (good, rejected int64) {
	for _, u := range uploads {
		good += u.Records - u.Rejected
		rejected += u.Rejected
	}
	return good, rejected
}

func describeTrials(q *request, o *outcome[upload]) error {
	good, rejected := countRecords(o.rows)
	o.Ready = good > 0
	o.Summary = fmt.Sprintf("This will load %s, and reject %s.", words.Plural(good, "record"), words.Whole(rejected))
	if !o.Ready {
		o.Summary = "There is no record here that can be loaded."
	}
	archive, err := q.archive()
	if err != nil {
		return err
	}
	for _, u := range o.rows {
		first, last := calendar.Of(u.First.In(q.zone)), calendar.Of(u.Last.In(q.zone))
		touches := func(run store.Run) bool { return run.Period.First <= last && first <= run.Period.Last }
		if !u.First.IsZero() && slices.ContainsFunc(archive.Runs, touches) {
			o.Warnings = append(o.Warnings, u.name+" reaches into an issued month. What it changes there goes on the next invoices.")
		}
	}
	return nil
}

func describeLoads(q *request, o *outcome[upload], ids []uint64, replace bool) error {
	if len(ids) > 0 {
		stored, err := loads.Stored(q.ctx, q.books, ids)
		if err != nil {
			return err
		}
		for _, l := range slices.Backward(stored) {
			o.rows = append(o.rows, upload{l.Source, billing.Trial{Format: l.Format, Records: l.Records, Rejected: l.Rejected}, &l})
			o.Warnings = append(o.Warnings, l.Warnings...)
			if l.Different > 0 && !replace {
				o.Warnings = append(o.Warnings, l.Source+" differs from what is stored for "+words.Plural(l.Different, "call")+
					", and may not be what is billed. If these are corrections, load it again and say so.")
			}
		}
	}
	good, rejected := countRecords(o.rows)
	o.Done = good+rejected > 0
	o.Summary = fmt.Sprintf("Loaded %s, and rejected %s.", words.Plural(good, "record"), words.Whole(rejected))
	if !o.Done && o.Refusals == nil {
		o.Refusals = []string{"The upload holds no record."}
	}
	o.Next = []anchor{{Text: "See the loads", Link: "/loads"}, {Text: "Close the month", Link: "/close", Primary: true}}
	return nil
}
