package console

import (
	"cmp"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"time"

	"tollgate.example/tollgate/internal/files/sheet"
	"tollgate.example/tollgate/internal/store"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/cdr"
	"tollgate.example/tollgate/pkg/classify"
	"tollgate.example/tollgate/pkg/fault"
	"tollgate.example/tollgate/pkg/invoice"
	"tollgate.example/tollgate/pkg/rating"
	"tollgate.example/tollgate/pkg/usage"
	"tollgate.example/tollgate/services/console/internal/table"
)

// A call is a stored one with its card.
type call struct {
	store.Call
	card *rating.Card
	// fresh is its card under the carrier folder as it is now. It is stale if that is of another class.
	fresh *rating.Card
	stale bool
}

func (c *call) link() string {
	return link("/call", "switch", c.Switch, "seized_at", c.SeizedAt.String(), "call_id", c.CallID)
}

func (c *call) outcome() string {
	if c.stale {
		return "catching up"
	}
	return string(c.card.Class.Outcome)
}

func (c *call) billedMS() int64 { return usage.SumOf(c.card, &c.Record, time.UTC).MS() }

func (q *request) storedCard(id uint64) (*rating.Card, error) {
	return once(q, fmt.Sprint("card ", id), func() (*rating.Card, error) {
		cards, err := q.db.Cards(q.ctx, []uint64{id})
		return cmp.Or(cards[id], &rating.Card{}), err
	})
}

func (q *request) withCard(c *store.Call) (call, error) {
	stored, err := q.storedCard(c.CardID)
	if err != nil {
		return call{}, err
	}
	fresh, err := q.books.CardOf(q.ctx, &c.Record)
	if err != nil {
		return call{}, err
	}
	// A search goes by the stored class, so that is the one to list.
	if fresh.Class != stored.Class {
		return call{Call: *c, card: stored, fresh: fresh, stale: true}, nil
	}
	return call{Call: *c, card: fresh, fresh: fresh}, nil
}

// spellings returns the ways in which a switch may have written a number, and whether it is only a start.
func spellings(typed string) (numbers []string, prefix bool) {
	number := strings.Map(func(r rune) rune {
		if strings.ContainsRune(" ().-", r) {
			return -1
		}
		return r
	}, typed)
	if national := strings.TrimPrefix(number, "+"); len(national) == 11 && national[0] == '1' {
		number = national[1:]
	}
	digits := strings.Trim(number, "0123456789") == ""
	prefix = digits && len(number) >= 3 && len(number) <= 6
	if prefix || digits && len(number) == 10 {
		return []string{number, "1" + number, "+1" + number}, prefix
	}
	return slices.Compact([]string{typed, number}), false
}

var (
	outcomes = []string{string(classify.Billed), string(classify.NotBillable), string(classify.Held)}
	filters  = []string{"number", "customer", "trunk_group", "from", "to", "outcome", "call_id", "switch", "cic", "hold"}
)

func (q *request) search() (s store.Search, err error) {
	s = store.Search{
		Switch: q.get("switch"), Group: q.get("trunk_group"), CallID: q.get("call_id"), CIC: q.get("cic"),
		Customer: q.get("customer"), Outcome: q.get("outcome"), Hold: q.get("hold"),
	}
	if office := q.folder.Office(strings.ToUpper(s.Switch)); office != nil {
		s.Switch = office.CLLI
	}
	if g, err := q.folder.FindTrunkGroup(s.Group); err == nil && s.Switch == "" && strings.Contains(s.Group, "/") {
		s.Switch, s.Group = g.Switch.CLLI, g.ID
	}
	if c := q.folder.Customer(s.Customer); c != nil {
		s.Customer = c.ID
	}
	if number := q.get("number"); number != "" {
		s.Numbers, s.Prefix = spellings(number)
	}
	if s.Outcome != "" && !slices.Contains(outcomes, s.Outcome) {
		return s, refuse(http.StatusBadRequest, "There is no outcome %s; use one of %s.", fault.Quote(s.Outcome), strings.Join(outcomes, ", "))
	}
	if s.From, err = q.instant("from", false); err == nil {
		s.Until, err = q.instant("to", true)
	}
	if err == nil && !s.Until.IsZero() && !s.From.Before(s.Until) {
		err = refuse(http.StatusBadRequest, `"From" must be before "to".`)
	}
	if err == nil && q.get("invoice")+q.get("line") != "" {
		err = q.narrowToLine(&s)
	}
	return s, err
}

func pageOfCalls(q *request, after string, limit int) (rows []call, next string, err error) {
	var before store.CallKey
	if after != "" {
		if key, err := base64.RawURLEncoding.DecodeString(after); err != nil || json.Unmarshal(key, &before) != nil || !inRange(before.SeizedAt.Time()) {
			return nil, "", errCursor
		}
	}
	search, err := q.search()
	if err != nil {
		return nil, "", err
	}
	found, err := q.db.FindCalls(q.ctx, search, before, limit+1)
	if len(found) > limit {
		key, _ := json.Marshal(found[limit-1].Key()) // strings and an integer cannot fail
		found, next = found[:limit], base64.RawURLEncoding.EncodeToString(key)
	}
	rows = make([]call, len(found))
	for i := 0; i < len(found) && err == nil; i++ {
		rows[i], err = q.withCard(&found[i])
	}
	return rows, next, err
}

func timeOf(i cdr.Instant) time.Time {
	if i == 0 {
		return time.Time{}
	}
	return i.Time()
}

var calls = &listing[call]{
	name: "calls", title: "Calls", params: slices.Concat(filters, []string{"invoice", "line"}), pageRows: 50, page: pageOfCalls,
	about: "Latest first. The CSV has them all.",
	empty: "No call fits this search.",
	stream: func(q *request, each func(*call) error) error {
		search, err := q.search()
		if err != nil {
			return err
		}
		return q.db.EachCall(q.ctx, search, func(stored *store.Call) error {
			c, err := q.withCard(stored)
			if err != nil {
				return err
			}
			return each(&c)
		})
	},
	columns: []table.Column[call]{
		table.Instant("seized_at", func(c *call) any { return c.SeizedAt.Time() }).As("Seized").To((*call).link),
		table.Instant("answered_at", func(c *call) any { return timeOf(c.AnsweredAt) }).OffPage(),
		table.Instant("released_at", func(c *call) any { return c.ReleasedAt.Time() }).OffPage(),
		table.Text("calling", func(c *call) any { return c.Calling }),
		table.Text("called", func(c *call) any { return c.Called }),
		table.Text("switch", func(c *call) any { return c.Switch }).Minor(),
		table.Text("call_id", func(c *call) any { return c.CallID }).OffPage(),
		table.Text("ingress", func(c *call) any { return c.Ingress }).As("In").Minor(),
		table.Text("egress", func(c *call) any { return c.Egress }).As("Out").Minor(),
		table.Text("lrn", func(c *call) any { return c.LRN }).OffPage(),
		table.Text("jip", func(c *call) any { return c.JIP }).OffPage(),
		table.Text("charge_number", func(c *call) any { return c.ChargeNumber }).OffPage(),
		table.Text("cic", func(c *call) any { return c.CIC }).OffPage(),
		table.Text("oli", func(c *call) any { return c.OLI }).OffPage(),
		table.Count("cause", func(c *call) any { return int64(c.Cause) }).OffPage(),
		table.Flag("toll_free_query", func(c *call) any { return c.TollFreeQuery }).OffPage(),
		table.Flag("lnp_query", func(c *call) any { return c.LNPQuery }).OffPage(),
		table.Badge("outcome", func(c *call) any { return c.outcome() }).Minor().PageOnly(),
		table.Text("outcome", func(c *call) any { return c.card.Class.Outcome }).OffPage(),
		table.Flag("stale", func(c *call) any { return c.stale }).OffPage(),
		table.Text("hold", func(c *call) any { return c.card.Class.Hold }).OffPage(),
		table.Text("customer", func(c *call) any { return c.card.Class.Payer }).OffPage(),
		table.Customer("customer_name", func(c *call) any { return c.card.Class.Payer }).As("Customer").Minor(),
		table.Text("state", func(c *call) any { return c.card.Class.State }).OffPage(),
		table.Text("end_office", func(c *call) any { return c.card.Class.EndOffice }).OffPage(),
		table.Text("direction", func(c *call) any { return c.card.Class.Direction }).Minor(),
		table.Text("service", func(c *call) any { return c.card.Class.Service }).OffPage(),
		table.Text("jurisdiction", func(c *call) any { return c.card.Class.Jurisdiction }).Minor(),
		table.Flag("blocked", func(c *call) any { return c.Blocked() }).Minor(),
		table.Figure("seconds", func(c *call) any { return sheet.Seconds(c.billedMS()) }).As("Billed seconds").Minor(),
	},
}

func callsPage(q *request) (*page, error) {
	form := map[string]string{}
	for _, name := range filters {
		form[name] = q.get(name)
	}
	parts := map[string]any{"Form": form, "Customers": q.folder.Customers, "Groups": q.folder.TrunkGroups, "Outcomes": outcomes}
	// A mistake is shown beside the form that it was typed in.
	_, err := q.search()
	if wrong, ok := errors.AsType[refusal](err); ok {
		parts["Wrong"], err = wrong.why, nil
	} else {
		parts["Calls"] = calls.show(q)
	}
	return &page{template: "calls", Section: "/calls", Title: "Search calls", Parts: parts}, err
}

// call returns the one that was asked for.
func (q *request) call() (call, error) {
	return once(q, "call", func() (call, error) {
		seized, err := q.instant("seized_at", false)
		search := store.Search{From: seized, Until: seized.Add(time.Millisecond), Switch: q.params.Get("switch"), CallID: q.params.Get("call_id")}
		if err != nil || seized.IsZero() || search.Switch == "" || search.CallID == "" {
			return call{}, cmp.Or(err, refuse(http.StatusBadRequest, "Give switch, seized_at and call_id, which together name a call."))
		}
		found, err := q.db.FindCalls(q.ctx, search, store.CallKey{}, 1)
		if len(found) == 0 {
			return call{}, cmp.Or(err, refuse(http.StatusNotFound, "There is no such call. Call detail is deleted once it is past retention."))
		}
		return q.withCard(&found[0])
	})
}

var callSteps = &listing[stage]{
	name: "call-explanation", title: "From the record to its charges", params: []string{"switch", "seized_at", "call_id"}, columns: stageColumns,
	rows: func(q *request) ([]stage, error) {
		c, err := q.call()
		if err != nil {
			return nil, err
		}
		class := &c.fresh.Class
		month := q.monthOf(calendar.Of(c.SeizedAt.Time().In(q.zone)), class.Payer)
		var drafts []invoice.Invoice
		switch {
		case c.stale:
			q.incomplete = true
			q.note("This call is still catching up with an edit of the carrier folder. These steps follow the folder as it is now.")
		case class.Outcome == classify.Billed:
			if drafts, err = q.drafts(month); err != nil {
				return nil, err
			}
			archive, err := q.archive()
			if err != nil {
				return nil, err
			}
			account := usage.Account{Customer: class.Payer, State: class.State}
			if archive.Runs.Issuer(q.folder.Period(month, account.Customer), account) != nil {
				q.note("This period is issued. These steps follow its draft as it is worked out today; any difference goes on the next invoice.")
			}
		}
		return numbered(invoice.ExplainCall(q.folder, &c.Record, c.fresh, drafts)), nil
	},
}

func callPage(q *request) (*page, error) {
	c, err := q.call()
	if err != nil {
		return nil, err
	}
	source, err := q.db.Source(q.ctx, c.Load)
	var record []fact
	for _, column := range table.ForData(calls.columns) {
		if value := q.format.Plain(column.Kind, column.Value(&c)); value != "" && value != "no" {
			record = append(record, fact{Label: column.Name, Value: value})
		}
	}
	p := &page{
		template: "call", Section: "/calls", Title: cmp.Or(c.Calling, "No number") + " to " + cmp.Or(c.Called, "no number"), Badge: q.format.Shown(table.KindBadge, c.outcome()),
		Subtitle: fmt.Sprintf("Call %s at %s, from line %d of %s", c.CallID, c.Switch, c.Line, source),
		Trail:    []anchor{{Text: "Calls", Link: "/calls"}},
		Parts:    map[string]any{"Steps": callSteps.show(q), "Record": record},
	}
	if payer := c.card.Class.Payer; payer != "" {
		month := q.monthOf(usage.SumOf(c.card, &c.Record, q.zone).Day, payer)
		p.Actions = []anchor{{Text: "Customer's invoices", Link: link("/invoices", "period", month.String(), "customer", payer)}}
	}
	return p, err
}
