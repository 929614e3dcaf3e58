// Package explain finds a stored call or an invoice's line, and prints each step to its amount.
package explain

import (
	"context"
	"fmt"
	"io"
	"strings"

	"tollgate.example/tollgate/internal/billing"
	"tollgate.example/tollgate/internal/store"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/classify"
	"tollgate.example/tollgate/pkg/fault"
	"tollgate.example/tollgate/pkg/invoice"
)

// An Explainer explains from one store and carrier folder.
type Explainer struct {
	*billing.Books
	Out io.Writer
}

func (e Explainer) drafts(ctx context.Context, month calendar.Period) ([]invoice.Invoice, error) {
	d, err := e.Draft(ctx, month)
	if err != nil {
		return nil, err
	}
	return d.Invoices, nil
}

func (e Explainer) print(heading string, steps []string) error {
	var text strings.Builder
	text.WriteString(heading + "\n")
	for i, step := range steps {
		fmt.Fprintf(&text, "%3d. %s\n", i+1, step)
	}
	_, err := fmt.Fprintln(e.Out, text.String())
	return err
}

// mostCalls bounds the answer for a switch that uses its ids again.
const mostCalls = 20

// Call explains each stored call that has an id. clli, if not empty, names its switch, and day its day.
func (e Explainer) Call(ctx context.Context, id, clli string, day calendar.Date) error {
	if _, err := e.Await(ctx); err != nil {
		return err
	}
	var calls []store.Call
	dayOf := func(c *store.Call) calendar.Date { return calendar.Of(c.SeizedAt.Time().In(e.Folder.Company.Zone)) }
	err := e.Store.CallsWithID(ctx, id, func(c *store.Call) error {
		if (clli == "" || strings.EqualFold(clli, c.Switch)) && (day == 0 || day == dayOf(c)) {
			calls = append(calls, *c)
		}
		if len(calls) > mostCalls {
			return fmt.Errorf("over %d calls have the id %s; narrow it with --switch or --day", mostCalls, fault.Quote(id))
		}
		return nil
	})
	if err != nil {
		return err
	}
	if calls == nil {
		return fmt.Errorf("no such call has the id %s; a record that was rejected is in rejected.csv", fault.Quote(id))
	}
	drafted := map[calendar.Period][]invoice.Invoice{}
	for _, c := range calls {
		card, err := e.CardOf(ctx, &c.Record)
		if err != nil {
			return err
		}
		month := calendar.MonthOf(e.Folder.Period(calendar.MonthOf(dayOf(&c)), card.Class.Payer).Holding(dayOf(&c)).First)
		if card.Class.Outcome == classify.Billed && drafted[month] == nil {
			if drafted[month], err = e.drafts(ctx, month); err != nil {
				return err
			}
		}
		source, err := e.Store.Source(ctx, c.Load)
		if err != nil {
			return err
		}
		heading := fmt.Sprintf("Call %s at %s, from line %d of %s", fault.Quote(c.CallID), c.Switch, c.Line, source)
		if err := e.print(heading, invoice.ExplainCall(e.Folder, &c.Record, card, drafted[month])); err != nil {
			return err
		}
	}
	return nil
}

// Line explains a line of an invoice, or all of them if number is zero. name is an issued invoice's
// number, or the name of its files or a draft's. An issued one is explained as it was on the day.
func (e Explainer) Line(ctx context.Context, name string, number int) error {
	inv, steps, err := e.find(ctx, name)
	if err != nil {
		return err
	}
	if number > len(inv.Lines) {
		return fmt.Errorf("%s has no line %d; its last is %d", name, number, len(inv.Lines))
	}
	for i := range inv.Lines {
		if line := &inv.Lines[i]; number == 0 || number == line.Number {
			if err := e.print(fmt.Sprintf("%s, line %d: %s", name, line.Number, line), steps(line)); err != nil {
				return err
			}
		}
	}
	return nil
}

// find returns an invoice, and what gives the steps to each of its lines.
func (e Explainer) find(ctx context.Context, name string) (*invoice.Invoice, func(*invoice.Line) []string, error) {
	inv, err := e.Find(ctx, name, func(month calendar.Period) ([]invoice.Invoice, error) { return e.drafts(ctx, month) })
	if err != nil {
		return nil, nil, err
	}
	if inv.Number == "" {
		return inv, inv.Explain, nil
	}
	stored, err := e.Store.Explanations(ctx, inv.Number)
	return inv, func(l *invoice.Line) []string { return stored[l.Number] }, err
}
