package console

import (
	"fmt"

	"tollgate.example/tollgate/internal/billing"
	"tollgate.example/tollgate/internal/files/words"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/invoice"
)

func (q *request) archive() (*billing.Archive, error) {
	return once(q, "archive", func() (*billing.Archive, error) { return q.books.Archive(q.ctx, &q.service.caches.archive) })
}

// Running drafts a month, and notes any calls that may yet change. It is part of billing.Drafter.
func (q *request) Running(month calendar.Period) (*billing.Running, error) {
	return once(q, "running "+month.String(), func() (*billing.Running, error) {
		r, err := q.books.Running(q.ctx, month)
		if err == nil && r.CatchingUp+r.Stale > 0 {
			q.incomplete = true
			q.note(catchingUp(r))
		}
		return r, err
	})
}

func catchingUp(r *billing.Running) string {
	text := fmt.Sprintf("Still catching up with an edit of the carrier folder: %s of %s. The figures may change in a moment.",
		words.Plural(max(r.CatchingUp, r.Stale), "call"), monthName(r.Period))
	if r.Stale > 0 {
		text += " Until then they leave out " + words.Plural(r.Stale, "call") + " whose customer or state has gone from it."
	}
	return text
}

// Carried adds balances, adjustments and late fees to a month's drafts. It is part of billing.Drafter.
func (q *request) Carried(month calendar.Period) (*billing.Draft, error) {
	return once(q, "carried "+month.String(), func() (*billing.Draft, error) {
		running, err := q.Running(month)
		if err != nil {
			return nil, err
		}
		caches := q.service.caches.earlier
		return running.Carried(q.ctx, caches[int(month.First.Time().Month())%len(caches)])
	})
}

// thisMonth drafts the month that was asked for.
func (q *request) thisMonth() (*billing.Running, error) {
	month, err := q.month()
	if err != nil {
		return nil, err
	}
	return q.Running(month)
}

// drafts returns a month's invoices as they would be issued now.
func (q *request) drafts(month calendar.Period) ([]invoice.Invoice, error) {
	running, err := q.Running(month)
	if err != nil {
		return nil, err
	}
	carried, err := q.Carried(month)
	if err != nil {
		// The folder may be at odds with what was issued.
		q.noteUncarried(err)
		return running.Invoices, q.ctx.Err()
	}
	return carried.Invoices, nil
}

func (q *request) noteUncarried(why error) {
	q.incomplete = true
	q.note("Balances, adjustments and late fees are left out of the drafts: " + why.Error() + ".")
}

const unpricedNote = "Some usage lacks a rate or a factor, and is in no revenue figure. Each unpriced invoice says which."
