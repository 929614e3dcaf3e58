package console

import (
	"bytes"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"tollgate.example/tollgate/internal/files/sheet"
	"tollgate.example/tollgate/internal/store"
	"tollgate.example/tollgate/pkg/cdr"
	"tollgate.example/tollgate/pkg/classify"
	"tollgate.example/tollgate/services/console/internal/table"
)

// A held is the calls that one change would release, and that change.
type held struct {
	store.HeldCause
	hold         classify.Hold
	stale        bool
	problem, fix string
	// link leads to the calls, and settle to the action that ends their hold.
	link, settle string
	// file is where row is to be added. Capitals in it stand for what only the company knows.
	file, row string
}

// verdict returns the only one that the calls can be given, or none if there is a choice.
func (h *held) verdict() string {
	if h.hold == classify.TooLong {
		return ""
	}
	return writeOff
}

func heldRows(q *request) ([]held, error) {
	start, end, err := q.bounds()
	if err != nil {
		return nil, err
	}
	month, err := q.thisMonth()
	if err != nil {
		return nil, err
	}
	// The held calls are listed as they are stored, and each row says if that may be about to change.
	q.incomplete = false
	causes, err := q.db.HeldCauses(q.ctx, start, end)
	rows := make([]held, len(causes))
	for i, cause := range causes {
		card, err := q.storedCard(cause.CardID)
		if err != nil {
			return nil, err
		}
		h := &rows[i]
		h.HeldCause, h.hold, h.stale = cause, card.Class.Hold, month.CatchingUp > 0
		h.problem, h.fix = card.Class.Why(&cdr.Record{Switch: h.Switch, Ingress: h.Subject, Egress: h.Subject, CIC: h.Subject})
		var filter string
		switch h.hold {
		case classify.TooLong:
			// The reason that one call is given has its length, and these may be many.
			h.problem = "too long to bill unchecked"
		case classify.UnknownSwitch:
			h.suggest(q, "offices.csv", "clli", h.Switch, "type", "TYPE", "owner", "company", "state", "STATE")
		case classify.UnknownIngress, classify.UnknownEgress:
			h.suggest(q, "trunk_groups.csv", "switch", h.Switch, "id", h.Subject, "customer", "CUSTOMER")
			filter = "trunk_group"
		case classify.UnknownCIC:
			h.suggest(q, "customers.csv", "id", "ID", "name", "NAME", "kind", "ixc", "cics", h.Subject)
			filter = "cic"
		case classify.NoStateTariff:
			h.file, h.row = "tollgate.yaml", h.Subject+": TARIFF"
		case classify.NoCarrier, classify.NoEndOffice:
			filter = "trunk_group"
			if h.Subject != "" {
				h.problem += ", on trunk group " + h.Subject
			}
		}
		pairs := []string{"hold", string(h.hold), "switch", h.Switch}
		if filter != "" {
			pairs = append(pairs, filter, h.Subject)
		}
		h.link = link("/calls", append(pairs, "from", start.Format(time.RFC3339), "to", end.Format(time.RFC3339))...)
		h.settle = actionLink("settle", append(pairs, "period", month.Period.String(), "verdict", h.verdict())...)
	}
	return rows, err
}

// suggest writes a row, given as columns and values, in the order and with the separator of its file.
func (h *held) suggest(q *request, file string, pairs ...string) {
	var layout sheet.Layout
	cells := map[string]string{}
	for pair := range slices.Chunk(pairs, 2) {
		layout.Required, cells[pair[0]] = append(layout.Required, pair[0]), pair[1]
	}
	data, _ := once(q, "file "+file, func() ([]byte, error) { return os.ReadFile(filepath.Join(q.env.Folder.Dir, file)) })
	added, err := sheet.Append(data, file, layout, cells)
	added = bytes.TrimRight(added, "\r\n")
	if err == nil && len(data) > 0 {
		added = added[bytes.LastIndexAny(added, "\r\n")+1:]
	} else {
		// The file lacks a column, or cannot be read, so the row comes under headings of its own.
		added, _ = sheet.Append(nil, file, layout, cells)
	}
	// A new CSV file would hide the rows of a workbook.
	if sheet.CheckWritable(filepath.Join(q.env.Folder.Dir, file)) != nil {
		book := sheet.WorkbookName(file)
		file, h.fix = book, strings.ReplaceAll(h.fix, file, book)
	}
	h.file, h.row = file, strings.TrimSpace(string(added))
}

var heldCauses = &listing[held]{
	name: "held", title: "Held calls, by cause", params: []string{"period"}, rows: heldRows,
	about: "Add the row, with your own values for the words in capitals, and the calls are released. " +
		"Minutes run from seizure to release, so they are the most that could be billed.",
	empty: "No call of this month is held.",
	columns: []table.Column[held]{
		table.Text("hold", func(h *held) any { return h.hold }).OffPage(),
		table.Text("subject", func(h *held) any { return h.Subject }).OffPage(),
		table.Prose("cause", func(h *held) any { return sentence(h.problem) }).To(func(h *held) string { return h.link }),
		table.Text("switch", func(h *held) any { return h.Switch }).Minor(),
		table.Count("calls", func(h *held) any { return h.Calls }).Sum(),
		table.Figure("minutes", func(h *held) any { return minutes(h.MS) }).Sum().Minor(),
		table.Instant("first_seized", func(h *held) any { return h.First }).OffPage(),
		table.Instant("last_seized", func(h *held) any { return h.Last }).OffPage(),
		table.Flag("stale", func(h *held) any { return h.stale }).OffPage(),
		table.Prose("fix", func(h *held) any { return sentence(h.fix) }).Minor(),
		table.Text("file", func(h *held) any { return h.file }).OffPage(),
		table.Code("row", func(h *held) any { return h.row }).As("Row to add"),
		table.Button("Settle", func(h *held) string { return h.settle }),
	},
}

var rejectCauses = &listing[store.RejectCause]{
	name: "rejected", title: "Rejected records, by cause", params: []string{"period"},
	about: "A record that cannot be read has no month and no minutes. These are the open ones that were received since this month began.",
	empty: "No record that was rejected since this month began is still open.",
	rows: func(q *request) ([]store.RejectCause, error) {
		start, _, err := q.bounds()
		if err != nil {
			return nil, err
		}
		return q.db.RejectCauses(q.ctx, start)
	},
	columns: []table.Column[store.RejectCause]{
		table.Text("field", func(c *store.RejectCause) any { return c.Field }),
		table.Prose("problem", func(c *store.RejectCause) any { return c.Problem }),
		table.Count("records", func(c *store.RejectCause) any { return c.Records }).Sum(),
		table.Count("sources", func(c *store.RejectCause) any { return c.Sources }).Minor(),
		table.Instant("last_received", func(c *store.RejectCause) any { return c.Last }).Minor(),
		table.Prose("fix", func(c *store.RejectCause) any { return sentence(c.Fix) }).Minor(),
	},
}

// A rejectStream gives up to limit of a month's open rejects, after skipping some.
type rejectStream func(q *request, start, end time.Time, skip, limit int, each func(*store.Reject) error) error

func rejectListing(name, title, about string, from rejectStream) *listing[store.Reject] {
	some := func(q *request, skip, limit int, each func(*store.Reject) error) error {
		start, end, err := q.bounds()
		if err != nil {
			return err
		}
		return from(q, start, end, skip, limit, each)
	}
	return &listing[store.Reject]{
		name: name, title: title, about: about, params: []string{"period"}, pageRows: 20,
		stream: func(q *request, each func(*store.Reject) error) error { return some(q, 0, math.MaxInt, each) },
		page: func(q *request, after string, limit int) (rows []store.Reject, next string, err error) {
			skip, err := offset(after)
			if err != nil {
				return nil, "", err
			}
			err = some(q, skip, limit+1, func(r *store.Reject) error {
				rows = append(rows, *r)
				return nil
			})
			if len(rows) > limit {
				rows, next = rows[:limit], strconv.Itoa(skip+limit)
			}
			return rows, next, err
		},
		columns: append(slices.Clone(rejectColumns), table.Button("Dismiss", dismissLink)),
	}
}

var rejects = rejectListing("rejected-records", "Rejected records", "All that are open, and were received since this month began.",
	func(q *request, start, _ time.Time, skip, limit int, each func(*store.Reject) error) error {
		return q.db.RejectsSince(q.ctx, start, skip, limit, each)
	})

var monthRejects = rejectListing("rejected-in-month", "Rejected records that could be of this month",
	"These are the ones that the closing checks count. Upload them mended, or dismiss them.",
	func(q *request, start, end time.Time, skip, limit int, each func(*store.Reject) error) error {
		return q.db.OpenRejectsOf(q.ctx, start, end, skip, limit, each)
	})

var rejectColumns = []table.Column[store.Reject]{
	table.Instant("received_at", func(r *store.Reject) any { return r.ReceivedAt }).As("Received").Minor(),
	table.Text("source", func(r *store.Reject) any { return r.File }).To(func(r *store.Reject) string { return link("/loads", "source", r.File) }),
	table.Count("line", func(r *store.Reject) any { return r.Line }).Minor(),
	table.Text("field", func(r *store.Reject) any { return r.Field }),
	table.Prose("problem", func(r *store.Reject) any { return r.Problem }),
	table.Prose("fix", func(r *store.Reject) any { return r.Fix }).OffPage(),
	table.Code("record", func(r *store.Reject) any { return r.Text }).Minor(),
	table.Text("load", func(r *store.Reject) any { return store.ReceiptID(r.Load) }).OffPage(),
}

func heldPage(q *request) (*page, error) {
	p := &page{template: "held", Section: "/held", Title: "Held and rejected"}
	if _, err := q.forMonth(p); err != nil {
		return nil, err
	}
	own := monthRejects.show(q)
	p.Parts = map[string]any{"Held": heldCauses.show(q), "Causes": rejectCauses.show(q), "Own": own}
	// Most often the month's own are all that there are, and a second list would only repeat them.
	open, err := q.rejectedSince()
	if open > int64(len(own.Rows)) {
		p.Parts["Records"] = rejects.show(q)
	}
	return p, err
}

// rejectedSince counts the open rejects that were received since the month began.
func (q *request) rejectedSince() (records int64, err error) {
	causes, err := rejectCauses.all(q)
	for _, cause := range causes {
		records += cause.Records
	}
	return records, err
}
