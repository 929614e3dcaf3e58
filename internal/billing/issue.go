package billing

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"tollgate.example/tollgate/internal/billing/documents"
	"tollgate.example/tollgate/internal/files/words"
	"tollgate.example/tollgate/internal/store"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/fault"
	"tollgate.example/tollgate/pkg/invoice"
)

// IssueOptions say whose invoices to issue, and how.
type IssueOptions struct {
	// Customers are ids, or none for every customer.
	Customers []string
	// Date is the day of issue, or zero for today.
	Date calendar.Date
	// Despite is the reason for going past the refusals that allow it. It is recorded.
	Despite string
	// Seen, if given, is that of a Plan. A period is then issued only as that plan showed it.
	Seen   []string
	Checks []Check
}

// A Plan is what issuing a month would do now.
type Plan struct {
	// Invoices are dated, and not yet numbered.
	Invoices []invoice.Invoice
	Refusals Refused
	Warnings fault.List
	// Seen has a fingerprint for each period that would be recorded as issued, even with no invoice.
	Seen []string
}

// Issued is what came of issuing a month.
type Issued struct {
	// Invoices are all of the month's, and New counts those that were issued just now.
	Invoices []invoice.Invoice
	New      int
	// Periods counts those that were recorded as issued just now, even with no invoice.
	Periods int
	// Warnings are what the company should know of them.
	Warnings fault.List
}

// PlanIssue returns what Issue would do or refuse, and stores nothing.
func (b *Books) PlanIssue(ctx context.Context, month calendar.Period, options IssueOptions) (Plan, error) {
	job, err := b.startIssue(ctx, month, options)
	if err != nil {
		return Plan{}, err
	}
	whole := job.outset
	for _, period := range job.periods {
		part, err := job.plan(ctx, period)
		if err != nil {
			return Plan{}, err
		}
		whole.Invoices = append(whole.Invoices, part.Invoices...)
		whole.Seen = append(whole.Seen, part.Seen...)
		whole.Refusals = whole.Refusals.with(part.Refusals...)
		whole.Warnings = addNew(whole.Warnings, part.Warnings...)
	}
	return whole, nil
}

// Issue numbers and freezes the invoices of each period that starts in a month and has ended, unless
// that is done already. One bill day's refusal does not hold up another's, so there can be both
// new invoices and an error.
func (b *Books) Issue(ctx context.Context, month calendar.Period, options IssueOptions) (issued Issued, err error) {
	job, err := b.startIssue(ctx, month, options)
	if err != nil {
		return issued, err
	}
	issued.Warnings = job.outset.Warnings
	refused := job.outset.Refusals
	var failed error
	for _, period := range job.periods {
		part, err := job.issue(ctx, period)
		if err != nil {
			failed = err
			break
		}
		if part.Refusals != nil {
			refused = refused.with(part.Refusals...)
			continue
		}
		issued.New, issued.Periods = issued.New+len(part.Invoices), issued.Periods+len(part.Seen)
		issued.Warnings = addNew(issued.Warnings, part.Warnings...)
	}
	issued.Invoices, err = b.Invoices(ctx, store.InvoiceFilter{Month: month})
	return issued, errors.Join(refused.err(), failed, err)
}

// An issueJob is one request to issue a month, with its customers and its day made definite.
type issueJob struct {
	*Books
	IssueOptions
	// periods are the month's that have ended, on the customers' bill days.
	periods []calendar.Period
	absent  Absent
	// outset holds the refusals and warnings that are known before anything is drafted.
	outset Plan
}

func (b *Books) startIssue(ctx context.Context, month calendar.Period, options IssueOptions) (job *issueJob, err error) {
	job = &issueJob{Books: b, IssueOptions: options}
	job.Despite = strings.TrimSpace(options.Despite)
	if err := CheckReason(job.Despite); err != nil {
		return nil, err
	}
	if job.Customers, err = b.customerIDs(options.Customers); err != nil {
		return nil, err
	}
	if job.absent, err = b.Await(ctx); err != nil {
		return nil, err
	}
	today, err := b.Today(ctx)
	if err != nil {
		return nil, err
	}
	if job.Date == 0 {
		job.Date = today
	}
	job.outset.Warnings = slices.Clone(b.Folder.Warnings)
	job.choosePeriods(month, today)
	return job, nil
}

// customerIDs spells each id as the carrier folder does.
func (b *Books) customerIDs(given []string) (ids []string, err error) {
	for _, id := range given {
		customer := b.Folder.Customer(strings.TrimSpace(id))
		if customer == nil {
			return nil, NotFound{fmt.Errorf("there is no customer %s in customers.csv", fault.Quote(id))}
		}
		ids = append(ids, customer.ID)
	}
	slices.Sort(ids)
	return slices.Compact(ids), nil
}

func (job *issueJob) choosePeriods(month calendar.Period, today calendar.Date) {
	periods := slices.DeleteFunc(job.Folder.Periods(month), func(period calendar.Period) bool {
		return job.Customers != nil && job.customersOn(period) == nil
	})
	refuse := func(problem, fix string) { job.outset.Refusals = Refused{{Problem: problem, Fix: fix}} }
	switch first := periods[0].BillDate(); {
	case today < first:
		refuse(fmt.Sprintf("%s has not ended, and can be issued from %s", month, first), "until then use 'tollgate invoice draft'")
	case job.Date < first || job.Date > today:
		refuse(fmt.Sprintf("%s cannot have been issued on %s", month, job.Date), fmt.Sprintf("give a date from %s to %s", first, today))
	}
	if job.outset.Refusals != nil {
		return
	}
	for _, period := range periods {
		if job.Date >= period.BillDate() {
			job.periods = append(job.periods, period)
			continue
		}
		job.outset.Warnings.Add(fault.Fault{
			Problem: fmt.Sprintf("the period from %s has not ended by %s", period.First, job.Date),
			Fix:     "issue again on or after " + period.BillDate().String(),
		})
	}
}

// customersOn returns those of the job's customers that have a period's bill day.
func (job *issueJob) customersOn(period calendar.Period) (ids []string) {
	for _, id := range job.Customers {
		if job.Folder.Period(monthOf(period), id) == period {
			ids = append(ids, id)
		}
	}
	return ids
}

// A periodPlan is the plan for one bill day.
type periodPlan struct {
	Plan
	// run is nil if there is nothing to record.
	run *store.Run
}

func (job *issueJob) plan(ctx context.Context, period calendar.Period) (p periodPlan, err error) {
	customers := job.customersOn(period)
	runs, err := job.Store.Runs(ctx)
	if err != nil || issuedTo(runs, period, customers) {
		return p, err
	}
	d, err := job.draft(ctx, monthOf(period))
	if err != nil || issuedTo(d.runs, period, customers) {
		return p, err
	}
	d.Invoices = d.unissued(period, customers)
	switch early, refused := d.turn(period, d.Invoices); {
	case early:
		p.Warnings = d.warnings
		p.Refusals, _ = job.override(missing(job.absent, job.Folder))
		return p, nil
	case len(refused) > 0:
		p.Refusals = refused
		return p, nil
	}
	waiting, err := behind(d.runs, period, customers, func(month calendar.Period) (*Draft, error) { return job.draft(ctx, month) })
	if err != nil {
		return p, err
	}
	history, err := job.historyFor(ctx, d.Invoices)
	if err != nil {
		return p, err
	}
	for i := range d.Invoices {
		history.Date(job.Folder, &d.Invoices[i], job.Date)
	}
	run := nextRun(d.runs, job.Folder, period)
	run.Edition, run.Customers, run.Reason = d.reckoner.issuedUnder(period), customers, job.Despite
	reversed := reversals(job.Folder, d.Invoices, history.Issued...)
	all := slices.Concat(waiting, unpriced(d.Period, d.Invoices), missing(job.absent, job.Folder), reversed)
	p.Refusals, run.Overridden = job.override(all)
	p.Invoices, p.Warnings, p.run = d.Invoices, d.issueWarnings(run.Overridden), &run
	p.Seen = []string{seen(period, d.Invoices, all)}
	if job.Seen != nil && !slices.Contains(job.Seen, p.Seen[0]) {
		p.Refusals = append(p.Refusals, Refusal{
			Problem: fmt.Sprintf("the drafts from %s have changed since they were shown, and were not issued", period.First), Fix: "review them again",
		})
	}
	return p, nil
}

// seen takes in the refusals too, since a reason that was given for one must not get past another.
func seen(period calendar.Period, invoices []invoice.Invoice, refusals Refused) string {
	figures := Fingerprint(invoices, func(inv *invoice.Invoice) []any {
		return []any{inv.Account, inv.DueDate, inv.Total.StringFixed(2), inv.AmountDue().StringFixed(2)}
	})
	return period.First.String() + "-" + figures + Fingerprint(refusals, func(r *Refusal) []any { return []any{r.Problem} })
}

// override returns the refusals that stand, and in words those that the job's reason gets past.
func (job *issueJob) override(all Refused) (standing Refused, overridden []string) {
	for _, refusal := range all {
		if refusal.Overridable && job.Despite != "" {
			overridden = append(overridden, refusal.Problem)
		} else {
			standing = append(standing, refusal)
		}
	}
	return standing, overridden
}

// historyFor reads the issued invoices only if there is a corrected one to follow them.
func (job *issueJob) historyFor(ctx context.Context, invoices []invoice.Invoice) (history invoice.History, err error) {
	if slices.ContainsFunc(invoices, func(inv invoice.Invoice) bool { return inv.Replaces != nil }) {
		history.Issued, err = job.Store.Invoices(ctx, store.InvoiceFilter{})
	}
	return history, err
}

// issueWarnings are the draft's doubts that still hold once it is issued.
func (d *Draft) issueWarnings(overridden []string) fault.List {
	d.notes = nil
	for _, problem := range overridden {
		d.notes.Add(fault.Fault{Problem: "issued despite this: " + problem})
	}
	if d.Summary.Held > 0 {
		d.notes.Add(fault.Fault{
			Problem: fmt.Sprintf("%s has %s held", d.Period, words.Plural(d.Summary.Held, "call")),
			Fix:     "once they are released, the next invoices will bill them",
		})
	}
	for i := range d.Invoices {
		if inv := &d.Invoices[i]; inv.CountsFrom() != inv.BillDate && inv.Replaces == nil {
			d.notes = addNew(d.notes, fault.Fault{
				Problem: fmt.Sprintf("the bill date was %s, so due dates and the time to dispute count from %s", inv.BillDate, inv.IssuedOn),
			})
		}
	}
	return addNew(d.Warnings(), documents.Warnings(d.Invoices)...)
}

// issue goes round once more each time that another run gets in first.
func (job *issueJob) issue(ctx context.Context, period calendar.Period) (Plan, error) {
	for {
		p, err := job.plan(ctx, period)
		if err != nil || p.Refusals != nil || p.run == nil {
			return p.Plan, err
		}
		won, err := job.freeze(ctx, *p.run, p.Invoices, job.Checks...)
		if err != nil || won {
			return p.Plan, err
		}
	}
}
