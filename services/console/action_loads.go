package console

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strconv"

	"tollgate.example/tollgate/internal/billing/loads"
	"tollgate.example/tollgate/internal/files/words"
	"tollgate.example/tollgate/internal/store"
	"tollgate.example/tollgate/pkg/cdr"
	"tollgate.example/tollgate/pkg/fault"
	"tollgate.example/tollgate/services/console/internal/table"
)

// mostListed bounds the rows of a plan. Its summary counts them all.
const mostListed = 100

func listed[T any](r *report, rows []T) []T {
	if len(rows) > mostListed {
		r.Warnings = append(r.Warnings, fmt.Sprintf("Only the first %d are listed.", mostListed))
	}
	return rows[:min(len(rows), mostListed)]
}

// nothingOr turns a plan that found nothing to do into an answer, since that is what a repeated action finds.
func nothingOr[T any](err error, back anchor) (*outcome[T], error) {
	if !errors.Is(err, loads.ErrNothing) {
		return nil, err
	}
	return &outcome[T]{report: report{Summary: sentence(err.Error()), Next: []anchor{back}}}, nil
}

// A decision is a plan of package loads.
type decision interface {
	Seen() string
	Make(ctx context.Context, reason string) error
}

// decide carries out a plan if it is confirmed, and is still the one that was shown. The summary is what it will do, or what it did.
func (r *report) decide(q *request, confirmed bool, will, did string, plan decision) error {
	r.seen = plan.Seen()
	if seen := q.get("seen"); confirmed && seen != "" && seen != r.seen {
		r.Refusals, confirmed = []string{changedSinceShown}, false
	}
	if !confirmed {
		r.Summary, r.Ready = will, true
		return nil
	}
	r.Summary, r.Done = did, true
	return plan.Make(q.ctx, q.get("reason"))
}

var (
	loadField   = field{Name: "load", Label: "Load", Hint: "The id of one load.", Type: "hidden"}
	sourceField = field{Name: "source", Label: "Source", Hint: "A file or sender, for all its loads.", Type: "hidden"}
)

// pickedLoad returns the id that was given, or zero if a source was.
func (q *request) pickedLoad() (uint64, error) {
	if q.get("load") == "" {
		if q.get("source") == "" {
			return 0, refuse(http.StatusBadRequest, "Give a load or a source. The Loads page lists them.")
		}
		return 0, nil
	}
	id, err := store.ParseReceiptID(q.get("load"))
	if err != nil || id == 0 {
		return 0, refuse(http.StatusBadRequest, "%s is not a load's id. The Loads page lists them.", fault.Quote(q.get("load")))
	}
	return id, nil
}

var withdrawAction = &action[loads.Month]{
	name: "withdraw", title: "Withdraw a load", verb: "Withdraw", danger: true, section: "/loads", run: withdraw,
	about:  "Its calls and rejects are taken out of the bill. The same records can be loaded again afterwards.",
	fields: []field{loadField, sourceField, reasonField, seenField},
	columns: []table.Column[loads.Month]{
		table.Text("period", func(m *loads.Month) any { return m.Period.String() }).As("Month"),
		table.Count("calls", func(m *loads.Month) any { return m.Calls }).Sum(),
		table.Figure("minutes", func(m *loads.Month) any { return minutes(m.MS) }).Sum(),
		table.Count("kept", func(m *loads.Month) any { return m.Kept }).As("Kept, from other loads").Sum().Minor(),
		table.Flag("issued", func(m *loads.Month) any { return m.Issued }),
	},
}

func withdraw(q *request, confirmed bool) (*outcome[loads.Month], error) {
	id, err := q.pickedLoad()
	if err != nil {
		return nil, err
	}
	filter := store.LoadFilter{Source: q.get("source")}
	if id != 0 {
		filter.IDs = []uint64{id}
	}
	back := anchor{Text: "Back to the loads", Link: "/loads"}
	plan, err := loads.PlanWithdrawal(q.ctx, q.books, filter)
	if err != nil {
		return nothingOr[loads.Month](err, back)
	}
	o := &outcome[loads.Month]{rows: plan.Months}
	o.Next = []anchor{back}
	var calls int64
	for _, m := range plan.Months {
		calls += m.Calls
		if m.Issued {
			o.Warnings = append(o.Warnings, monthName(m.Period)+" is issued, so the next invoices adjust it.")
		}
	}
	for _, source := range plan.SendAgain {
		o.Warnings = append(o.Warnings, source+" has other records of some of these calls, and may have to be loaded again.")
	}
	if slices.ContainsFunc(plan.Loads, func(l store.Load) bool { return l.Halves > 0 }) {
		o.Warnings = append(o.Warnings, "A call with one part in this load and one in another is taken out too, until this part is loaded again.")
	}
	what := fmt.Sprintf("%s of %s, with %s.", words.Plural(int64(len(plan.Loads)), "load"), plan.Loads[0].Source, words.Plural(calls, "call"))
	err = o.decide(q, confirmed, "This will withdraw "+what, "Withdrew "+what, plan)
	if o.Done {
		o.warn(plan.Absent.Warnings())
		o.Next = append(o.Next, anchor{Text: "Upload the right file", Link: actionLink("upload"), Primary: true})
	}
	return o, err
}

func dismissLink(r *store.Reject) string {
	return actionLink("dismiss", "load", store.ReceiptID(r.Load), "line", strconv.FormatInt(r.Line, 10))
}

var dismissAction = &action[store.Reject]{
	name: "dismiss", title: "Dismiss rejected records", verb: "Dismiss", danger: true, section: "/held", run: dismiss,
	about: "Nothing is billed for them, and they no longer hold up a month.",
	fields: []field{
		loadField, sourceField, {Name: "line", Label: "Line", Hint: "The line of one record.", Type: "hidden"}, reasonField, seenField,
	},
	columns: rejectColumns,
}

func dismiss(q *request, confirmed bool) (_ *outcome[store.Reject], err error) {
	filter := store.RejectFilter{Source: q.get("source")}
	if filter.Load, err = q.pickedLoad(); err != nil {
		return nil, err
	}
	filter.Line, err = strconv.ParseInt(cmp.Or(q.get("line"), "0"), 10, 64)
	if err != nil || filter.Line < 0 {
		return nil, refuse(http.StatusBadRequest, "%s is not the number of a line.", fault.Quote(q.get("line")))
	}
	back := anchor{Text: "Back to the rejects", Link: "/held#rejected"}
	plan, err := loads.PlanDismissal(q.ctx, q.books, filter)
	if err != nil {
		return nothingOr[store.Reject](err, back)
	}
	o := &outcome[store.Reject]{}
	o.rows, o.Next = listed(&o.report, plan.Rejects), []anchor{back}
	what := words.Plural(int64(len(plan.Rejects)), "rejected record") + "."
	return o, o.decide(q, confirmed, "This will dismiss "+what, "Dismissed "+what, plan)
}

const billAsItIs, writeOff = "bill", "write-off"

var settleAction = &action[store.Call]{
	name: "settle", title: "Settle held calls", verb: "Settle", section: "/held", run: settle,
	about: "A call that is held for its length can be billed as it is. Any held call can be written off.",
	fields: []field{
		periodField,
		{Name: "verdict", Label: "Decision", Hint: "Choose bill or write-off.", Type: "select", Required: true,
			options: func(*request) []string { return []string{billAsItIs, writeOff} }},
		{Name: "call_id", Label: "Call id", Hint: "Leave it empty for all.", Type: "text"},
		{Name: "hold", Label: "Hold", Hint: parameters["hold"], Type: "hidden"},
		{Name: "switch", Label: "Switch", Hint: parameters["switch"], Type: "hidden"},
		{Name: "trunk_group", Label: "Trunk group", Hint: parameters["trunk_group"], Type: "hidden"},
		{Name: "cic", Label: "CIC", Hint: parameters["cic"], Type: "hidden"},
		reasonField, seenField,
	},
	columns: []table.Column[store.Call]{
		table.Instant("seized_at", func(c *store.Call) any { return c.SeizedAt.Time() }).As("Seized"),
		table.Text("switch", func(c *store.Call) any { return c.Switch }).Minor(),
		table.Text("call_id", func(c *store.Call) any { return c.CallID }),
		table.Text("ingress", func(c *store.Call) any { return c.Ingress }).As("In").Minor(),
		table.Text("egress", func(c *store.Call) any { return c.Egress }).As("Out").Minor(),
		table.Figure("minutes", func(c *store.Call) any { return minutes(int64(c.ReleasedAt - c.SeizedAt)) }),
	},
}

func settle(q *request, confirmed bool) (*outcome[store.Call], error) {
	month, err := q.month()
	if err != nil {
		return nil, err
	}
	search, err := q.search()
	if err != nil {
		return nil, err
	}
	verdict, will, did := cdr.WriteOff, "This will write off ", "Wrote off "
	switch q.get("verdict") {
	case writeOff:
	case billAsItIs:
		verdict, will, did = cdr.BillAsItIs, "This will bill ", "Billed "
	default:
		return nil, refuse(http.StatusBadRequest, "Give verdict as %s or %s.", billAsItIs, writeOff)
	}
	back := anchor{Text: "Back to the held calls", Link: link("/held", "period", month.String())}
	plan, err := loads.PlanSettlement(q.ctx, q.books, month, search, verdict)
	if err != nil {
		return nothingOr[store.Call](err, back)
	}
	o := &outcome[store.Call]{}
	o.rows, o.Next = listed(&o.report, plan.Calls), []anchor{back}
	what := fmt.Sprintf("%s, of %s minutes from seizure to release.", words.Plural(int64(len(plan.Calls)), "held call"), words.Grouped(minutes(plan.MS)))
	return o, o.decide(q, confirmed, will+what, did+what, plan)
}
