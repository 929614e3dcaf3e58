package console

import (
	"fmt"
	"strings"

	"github.com/shopspring/decimal"

	"tollgate.example/tollgate/internal/billing"
	"tollgate.example/tollgate/internal/files/words"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/services/console/internal/table"
)

// A check is one step of closing a month, with the way to its cure.
type check struct {
	billing.ClosingCheck
	Step  int64
	Title string
	Cure  anchor
	Found []anchor
}

// mostFindings keeps one check from pushing the others off the page.
const mostFindings = 8

// Shown returns the findings that the page has room for.
func (c check) Shown() []anchor { return c.Found[:min(len(c.Found), mostFindings)] }

// More counts the others.
func (c check) More() int { return len(c.Found) - len(c.Shown()) }

func topicOf(topic billing.Topic, period string) (title string, cure anchor) {
	switch topic {
	case billing.TopicOrder:
		return "Earlier months issued", anchor{Text: "See the invoices", Link: "/invoices"}
	case billing.TopicSwitches:
		return "Every switch heard from", anchor{Text: "Upload calls", Link: actionLink("upload")}
	case billing.TopicMissing:
		return "Nothing missing", anchor{Text: "See the loads", Link: "/loads"}
	case billing.TopicHeld:
		return "Held calls", anchor{Text: "Release or settle", Link: link("/held", "period", period)}
	case billing.TopicRejected:
		return "Rejected records", anchor{Text: "Mend or dismiss", Link: link("/held", "period", period) + "#rejected-in-month"}
	case billing.TopicUnpriced:
		return "Unpriced usage", anchor{Text: "See the rates", Link: "/tariffs"}
	case billing.TopicChanges:
		return "Large changes", anchor{Text: "See the loads", Link: "/loads"}
	}
	return "Adjustments", anchor{Text: "See the drafts", Link: link("/invoices", "period", period)}
}

func checkRows(q *request) (rows []check, err error) {
	month, err := q.month()
	if err != nil {
		return nil, err
	}
	archive, err := q.archive()
	if err != nil {
		return nil, err
	}
	checks, err := q.books.ClosingChecks(q.ctx, month, archive, q)
	days := q.folder.Days(month)
	for i, found := range checks {
		c := check{ClosingCheck: found, Step: int64(i + 1)}
		c.Title, c.Cure = topicOf(c.Topic, month.String())
		for _, f := range c.Findings {
			a := anchor{Text: sentence(f.Text)}
			switch {
			case f.Draft != nil:
				a.Link = invoiceLink(f.Draft)
			case f.Switch != "":
				a.Link = link("/calls", "switch", f.Switch, "from", days.First.String(), "to", days.Last.String())
			case f.Month.First != 0:
				c.Cure = anchor{Text: "Close " + monthName(f.Month), Link: link("/close", "period", f.Month.String())}
			}
			c.Found = append(c.Found, a)
		}
		rows = append(rows, c)
	}
	return rows, err
}

var closingChecks = &listing[check]{
	name: "closing-checks", title: "Checks", params: []string{"period"}, rows: checkRows,
	about: "What to see to before a month is issued, in order.",
	columns: []table.Column[check]{
		table.Count("step", func(c *check) any { return c.Step }),
		table.Text("check", func(c *check) any { return c.Topic }),
		table.Badge("verdict", func(c *check) any { return c.Verdict }),
		table.Prose("summary", func(c *check) any { return c.Summary }),
		table.Prose("findings", func(c *check) any {
			var all []string
			for _, f := range c.Found {
				all = append(all, f.Text)
			}
			return strings.Join(all, "\n")
		}),
		table.Text("page", func(c *check) any { return c.Cure.Link }),
	},
}

// monthToClose returns the first month that is not issued. Before any is, it is the latest with calls that has ended.
func (q *request) monthToClose(archive *billing.Archive) (calendar.Period, error) {
	if next, begun := archive.Next(q.folder); begun {
		return next, nil
	}
	months, err := q.months()
	for _, month := range months {
		if q.folder.Periods(month)[0].BillDate() <= q.today() {
			return month, nil
		}
	}
	if err != nil {
		return calendar.Period{}, err
	}
	return q.month()
}

// A lastStep is the end of the page: whether the month can be issued, and the way there.
type lastStep struct {
	Verdict, Summary string
	Go               *anchor
}

func (q *request) lastStep(month calendar.Period, archive *billing.Archive, blocked bool, drafts int64) lastStep {
	issue := &anchor{Text: "Review and issue", Link: actionLink("issue", "period", month.String()), Primary: true}
	billDate := q.folder.Periods(month)[0].BillDate()
	switch {
	case archive.Closed(q.folder, month):
		return lastStep{"issued", monthName(month) + " is issued. Whatever changes now goes on the next invoices.", new(journalOf(month))}
	case q.today() < billDate:
		return lastStep{"waiting", "The month has not ended. It can be issued from " + dayName(billDate) + ".", nil}
	case blocked:
		issue.Primary = false
		return lastStep{"blocked", "A check above is blocked. The review says what can be issued all the same.", issue}
	case drafts == 0:
		return lastStep{"ready", "There is no draft to number. Issuing only marks the month as done.", issue}
	}
	return lastStep{"ready", words.Plural(drafts, "draft") + " will be numbered and frozen. Nothing happens until you confirm the review.", issue}
}

func closingPage(q *request) (*page, error) {
	archive, err := q.archive()
	if err != nil {
		return nil, err
	}
	if q.get("period") == "" {
		month, err := q.monthToClose(archive)
		if err != nil {
			return nil, err
		}
		q.params.Set("period", month.String())
	}
	p := &page{template: "close", Section: "/close"}
	month, err := q.forMonth(p)
	if err != nil {
		return nil, err
	}
	checks, err := closingChecks.all(q)
	if err != nil {
		return nil, err
	}
	bills, err := invoices.all(q)
	var drafts, issued int64
	var drafted, billed decimal.Decimal
	for _, b := range bills {
		if b.Number == "" {
			drafts++
			drafted = drafted.Add(b.Total)
		} else {
			issued++
			billed = billed.Add(b.Total)
		}
	}
	verdicts := map[billing.Verdict]int{}
	for _, c := range checks {
		verdicts[c.Verdict]++
	}
	last, period := q.lastStep(month, archive, verdicts[billing.Blocked] > 0, drafts), q.folder.Period(month, "")
	p.Title, p.Badge, p.Subtitle = "Close "+monthName(month), last.Verdict, period.First.String()+" to "+period.Last.String()
	p.Facts = []fact{
		{"Checks passed", fmt.Sprintf("%d of %d", verdicts[billing.Passed], len(checks)),
			fmt.Sprintf("%d to review, %d blocked", verdicts[billing.Review], verdicts[billing.Blocked])},
		{"To issue", words.Dollars(drafted), words.Plural(drafts, "draft")},
		{"Issued", words.Dollars(billed), words.Plural(issued, "invoice")},
		{"Bill date", period.BillDate().String(), "the day after the period ends"},
	}
	// The due dates are left to the review, since a month that is issued late is due later.
	list := invoices.show(q).Without("due_date")
	if issued == 0 {
		list.Title = "Drafts"
	}
	p.Parts = map[string]any{"Head": closingChecks.show(q), "Checks": checks, "Invoices": list, "Last": last}
	return p, err
}
