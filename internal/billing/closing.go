package billing

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/shopspring/decimal"
	"golang.org/x/sync/errgroup"

	"tollgate.example/tollgate/internal/files/words"
	"tollgate.example/tollgate/internal/store"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/fault"
	"tollgate.example/tollgate/pkg/invoice"
)

// A Topic is one of the things to look at before a month is issued.
type Topic string

// The topics, in the order that they are best seen to: each cure can change those after it.
const (
	TopicOrder       Topic = "order"
	TopicSwitches    Topic = "switches"
	TopicMissing     Topic = "missing"
	TopicHeld        Topic = "held"
	TopicRejected    Topic = "rejected"
	TopicUnpriced    Topic = "unpriced"
	TopicChanges     Topic = "changes"
	TopicAdjustments Topic = "adjustments"
)

// A Verdict says how a topic bears on issuing.
type Verdict string

// The verdicts.
const (
	Passed Verdict = "passed"
	// Review is for a person to judge. It does not keep the month from being issued.
	Review Verdict = "review"
	// Blocked is what Issue refuses.
	Blocked Verdict = "blocked"
)

// A ClosingCheck is what was found on one topic.
type ClosingCheck struct {
	Topic    Topic
	Verdict  Verdict
	Summary  string
	Findings []Finding
}

// A Finding is one thing to see to. It may concern a switch, a draft, or a month to issue first.
type Finding struct {
	Text   string
	Switch string
	Draft  *invoice.Invoice
	Month  calendar.Period
}

// judge gives a check its verdict if it has findings, and else passes it.
func judge(topic Topic, findings []Finding, verdict Verdict, found, passed string) ClosingCheck {
	if len(findings) == 0 {
		return ClosingCheck{Topic: topic, Verdict: Passed, Summary: passed}
	}
	return ClosingCheck{topic, verdict, found, findings}
}

// ClosingChecks looks over a month from the running totals, without waiting for calls on their way. Issue has the last word.
func (b *Books) ClosingChecks(ctx context.Context, month calendar.Period, a *Archive, drafter Drafter) ([]ClosingCheck, error) {
	// These need no draft, so the database answers them while the drafts are worked out.
	var switches, rejected ClosingCheck
	var absent Absent
	var now time.Time
	var reads errgroup.Group
	reads.Go(func() (err error) {
		if switches, err = b.checkSwitches(ctx, month); err != nil {
			return err
		}
		if now, err = b.Store.Now(ctx); err != nil {
			return err
		}
		if absent, err = b.Absent(ctx); err != nil {
			return err
		}
		rejected, err = b.checkRejected(ctx, month)
		return err
	})
	running, err := drafter.Running(month)
	if err != nil {
		return nil, cmp.Or(err, reads.Wait())
	}
	drafts := a.Unissued(running.Invoices)
	var outOfTurn, reversed Refused
	carried, uncarried := drafter.Carried(month)
	if uncarried == nil {
		drafts = a.Unissued(carried.Invoices)
		reversed = reversals(b.Folder, drafts, a.Invoices...)
		outOfTurn, uncarried = carried.outOfTurn(drafter)
	}
	if err := reads.Wait(); err != nil {
		return nil, err
	}
	before := a.Issued(month.Add(-1))
	if !a.Closed(b.Folder, month.Add(-1)) {
		last, err := drafter.Running(month.Add(-1))
		if err != nil {
			return nil, err
		}
		before = append(before, a.Unissued(last.Invoices)...)
	}
	return []ClosingCheck{
		checkOrder(outOfTurn), switches, checkMissing(b.Folder, absent, reversed, now), checkHeld(running), rejected,
		checkUnpriced(drafts), checkChanges(b.Folder, before, append(a.Issued(month), drafts...)), checkAdjustments(drafts, uncarried),
	}, ctx.Err()
}

// outOfTurn returns what Issue would say of the order of a month's periods.
func (d *Draft) outOfTurn(drafter Drafter) (all Refused, err error) {
	for _, period := range d.folder.Periods(d.Period) {
		if d.runs.Issued(period) {
			continue
		}
		early, refused := d.turn(period, d.unissued(period, nil))
		if !early && refused == nil {
			if refused, err = behind(d.runs, period, nil, drafter.Carried); err != nil {
				return nil, err
			}
		}
		all = all.with(refused...)
	}
	return all, nil
}

func checkOrder(refusals Refused) ClosingCheck {
	var findings []Finding
	for _, r := range refusals {
		findings = append(findings, Finding{Text: r.Problem, Month: monthOf(r.first)})
	}
	return judge(TopicOrder, findings, Blocked, "Each balance starts from the one before.", "No earlier invoice is waiting to be issued.")
}

func (b *Books) checkSwitches(ctx context.Context, month calendar.Period) (ClosingCheck, error) {
	today, err := b.Today(ctx)
	if err != nil {
		return ClosingCheck{}, err
	}
	days := b.Folder.Days(month)
	counts, err := b.Store.CallsBySwitchAndDay(ctx, days, b.Folder.Company.Zone)
	days.Last = min(days.Last, today-1)
	var findings []Finding
	for _, office := range b.Folder.Offices {
		// A switch is expected to send on each day that it has a trunk group.
		var expected []calendar.Date
		for day := days.First; day <= days.Last; day++ {
			if slices.ContainsFunc(b.Folder.TrunkGroups, func(g *carrier.TrunkGroup) bool { return g.Switch.CLLI == office.CLLI && g.On(day) != nil }) {
				expected = append(expected, day)
			}
		}
		if text := silence(expected, counts[office.CLLI]); text != "" {
			findings = append(findings, Finding{Text: office.CLLI + " " + text, Switch: office.CLLI})
		}
	}
	found := "Some days have no calls. Load what is missing, unless the switch really carried none."
	return judge(TopicSwitches, findings, Review, found, "Each switch that has a trunk group has calls on every day."), err
}

// silence names the days on which a switch has no calls, or is empty if there is none.
func silence(expected []calendar.Date, calls map[calendar.Date]int64) string {
	const most = 5
	var gaps []calendar.Period
	var silent int
	for _, day := range expected {
		if calls[day] > 0 {
			continue
		}
		silent++
		if last := len(gaps) - 1; last >= 0 && gaps[last].Last == day-1 {
			gaps[last].Last = day
		} else {
			gaps = append(gaps, calendar.Period{First: day, Last: day})
		}
	}
	switch silent {
	case 0:
		return ""
	case len(expected):
		return "has no calls at all."
	}
	var names []string
	for _, gap := range gaps[:min(len(gaps), most)] {
		name := gap.First.Time().Format("Jan 2")
		if gap.Last > gap.First {
			name += " to " + gap.Last.Time().Format("Jan 2")
		}
		names = append(names, name)
	}
	if len(gaps) > most {
		names = append(names, "and later")
	}
	return fmt.Sprintf("has no calls on %s: %s.", words.Plural(int64(silent), "day"), strings.Join(names, ", "))
}

// onItsWay is how long after it was received a record that is not stored is taken to be still coming.
const onItsWay = time.Minute

// checkMissing does not block on records that were received just now, since a switch that sends live always has some.
// Nor does it pass them: only Issue, which waits for them, can tell that they are not lost.
func checkMissing(folder *carrier.Folder, absent Absent, reversed Refused, now time.Time) ClosingCheck {
	var coming int64
	var lost []store.Shortfall
	for _, short := range absent.Lost {
		if !short.Stored && now.Sub(short.Until) < onItsWay {
			coming += short.Missing
		} else {
			lost = append(lost, short)
		}
	}
	absent.Lost = lost
	var findings []Finding
	for _, r := range append(missing(absent, folder), reversed...) {
		findings = append(findings, Finding{Text: fault.Fault{Problem: r.Problem, Fix: r.Fix}.Error()})
	}
	if findings == nil && coming > 0 {
		summary := "Still on the way from the last minute's loads: " + words.Plural(coming, "record") + ". Issuing waits until all are stored."
		return ClosingCheck{Topic: TopicMissing, Verdict: Review, Summary: summary}
	}
	return judge(TopicMissing, findings, Blocked,
		"Issuing is refused until these are mended, or a reason is given. After a large load, records may only be on their way.",
		"Every record that was accepted is stored, and every file could be read.")
}

func checkHeld(running *Running) ClosingCheck {
	if running.Summary.Held == 0 {
		return ClosingCheck{Topic: TopicHeld, Verdict: Passed, Summary: "No call is held."}
	}
	summary := fmt.Sprintf("%s held, with %s at stake. Those released after the month is issued go on the next invoices.",
		words.Plural(running.Summary.Held, "call"), words.Plural((running.HeldMS+59_999)/60_000, "minute"))
	return ClosingCheck{Topic: TopicHeld, Verdict: Review, Summary: summary}
}

func (b *Books) checkRejected(ctx context.Context, month calendar.Period) (ClosingCheck, error) {
	start, end := b.Folder.Days(month).Bounds(b.Folder.Company.Zone)
	open, err := b.Store.OpenRejects(ctx, start, end)
	if open == 0 {
		return ClosingCheck{Topic: TopicRejected, Verdict: Passed, Summary: "No open reject could be of this month."}, err
	}
	summary := words.Plural(open, "record") + " could not be read, and could be of this month. Mend and load them again, or dismiss them."
	return ClosingCheck{Topic: TopicRejected, Verdict: Review, Summary: summary}, err
}

func accountName(inv *invoice.Invoice) string { return inv.To.Name + " in " + inv.State }

func checkUnpriced(drafts []invoice.Invoice) ClosingCheck {
	var findings []Finding
	for i := range drafts {
		var causes []string
		for _, u := range drafts[i].Unpriced {
			if !slices.Contains(causes, u.Cause) {
				causes = append(causes, u.Cause)
				findings = append(findings, Finding{Text: accountName(&drafts[i]) + ": " + u.Cause, Draft: &drafts[i]})
			}
		}
	}
	return judge(TopicUnpriced, findings, Blocked,
		"Add the rates or factors to the carrier folder. The other customers can be issued meanwhile.", "Every charge has its rate and its factors.")
}

// checkChanges also finds an account whose usage has stopped, which may have no draft to warn on.
func checkChanges(folder *carrier.Folder, before, now []invoice.Invoice) ClosingCheck {
	void := func(inv invoice.Invoice) bool { return inv.Voids != "" || inv.VoidedBy != "" }
	before, now = slices.DeleteFunc(slices.Clone(before), void), slices.DeleteFunc(slices.Clone(now), void)
	var findings []Finding
	var compared bool
	for i := range before {
		was, is := before[i].Sum(invoice.Usage), decimal.Zero
		if len(before[i].Minutes) == 0 {
			continue
		}
		compared = true
		var draft *invoice.Invoice
		if at := slices.IndexFunc(now, func(inv invoice.Invoice) bool { return inv.Account == before[i].Account }); at >= 0 {
			draft, is = &now[at], now[at].Sum(invoice.Usage)
		}
		if folder.Billing.IsLarge(is.Sub(was), was) {
			text := fmt.Sprintf("%s: usage is %s, and was %s.", accountName(&before[i]), words.Dollars(is), words.Dollars(was))
			findings = append(findings, Finding{Text: text, Draft: draft})
		}
	}
	passed := fmt.Sprintf("Each account's usage is within %d%% or a dollar of last month's.", folder.Billing.LargeChange)
	if !compared {
		passed = "Last month has no usage to compare with."
	}
	return judge(TopicChanges, findings, Review, "Look for missing or doubled files, and for a new rate or factor.", passed)
}

func checkAdjustments(drafts []invoice.Invoice, uncarried error) ClosingCheck {
	if uncarried != nil {
		return ClosingCheck{TopicAdjustments, Blocked, "The earlier months cannot be carried forward.", []Finding{{Text: uncarried.Error()}}}
	}
	var findings []Finding
	for i := range drafts {
		var months []string
		var amount decimal.Decimal
		for _, line := range drafts[i].Lines {
			if line.Corrects != "" && line.Period != "" {
				months = append(months, line.Period)
				amount = amount.Add(line.Amount)
			}
		}
		if months != nil {
			slices.Sort(months)
			text := fmt.Sprintf("%s: %s for %s.", accountName(&drafts[i]), words.Dollars(amount), strings.Join(slices.Compact(months), ", "))
			findings = append(findings, Finding{Text: text, Draft: &drafts[i]})
		}
	}
	return judge(TopicAdjustments, findings, Review,
		"Issued months now work out differently, and these drafts carry the difference.", "No issued month has changed.")
}
