package store

import (
	"context"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"slices"

	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/invoice"
)

// Issue stores a run's invoices, each with its files by extension, wholly or not at all. It reports
// false if another run has taken the sequence, and then nothing is issued. It holds no lock, so a
// crash at any step leaves nothing in the next one's way.
func (s *Store) Issue(ctx context.Context, run Run, invoices []invoice.Invoice, files []map[string][]byte) (won bool, err error) {
	attempt := rand.Uint64()
	var heads, lines, contents [][]any
	for i := range invoices {
		inv := &invoices[i]
		body, err := json.Marshal(inv)
		if err != nil {
			return false, err
		}
		heads = append(heads, []any{
			attempt, inv.Number, inv.Customer, inv.State, inv.BAN, inv.Period.String(),
			inv.Period.First.Time(), inv.Period.Last.Time(), inv.BillDate.Time(), inv.DueDate.Time(),
			inv.Sum(invoice.Usage), inv.Sum(invoice.Recurring), inv.Sum(invoice.OneTime), inv.Sum(invoice.Credit).Neg(),
			inv.Sum(invoice.Adjustment), inv.Sum(invoice.LateFee), inv.Sum(invoice.Tax), inv.Total,
			inv.Balance.BeforePayments(), inv.Balance.Paid(), inv.AmountDue(), string(body),
		})
		for _, l := range inv.Lines {
			lines = append(lines, []any{
				attempt, inv.Number, inv.Customer, inv.State, inv.Period.String(), uint32(l.Number), string(l.Kind), string(l.Corrects),
				l.Period, l.Invoice, l.Item, l.Description, l.Reference, l.Office, string(l.Service), string(l.Direction), l.TollFree,
				string(l.Jurisdiction), l.Miles, l.Percent, l.Fraction, l.Quantity, l.Rate, l.Amount, l.Tariff, l.Section, explanation(inv, &l),
			})
		}
		for extension, content := range files[i] {
			contents = append(contents, []any{attempt, inv.Number, extension, string(content)})
		}
	}
	details := [][]any{{attempt, run.Sequence, uint32(max(run.Edition, 1)), run.Customers, run.State, run.Voids, run.Reason, run.Overridden}}
	tables := map[string][][]any{"attempted_runs": details, "attempted_invoices": heads, "attempted_lines": lines, "attempted_files": contents}
	for table, rows := range tables {
		if err := s.insert(ctx, table, rows); err != nil {
			return false, err
		}
	}
	var winner uint64
	row := []any{run.Sequence, attempt, run.Period.First.Time(), run.Period.Last.Time(), run.LastSerial}
	const table = "invoice_runs (sequence, attempt, first_day, last_day, last_serial)"
	err = s.claim(ctx, fmt.Sprint("run ", run.Sequence), table, row, func() (found bool, err error) {
		const query = "SELECT toBool(count()), any(attempt) FROM issued_runs WHERE sequence = ?"
		err = s.conn.QueryRow(ctx, query, run.Sequence).Scan(&found, &winner)
		return found, err
	})
	return err == nil && winner == attempt, err
}

// explanation returns the steps to a line. Those of a void invoice's line are kept with that invoice.
func explanation(inv *invoice.Invoice, line *invoice.Line) []string {
	if inv.Voids != "" {
		return []string{fmt.Sprintf("It reverses line %d of invoice %s, which is void.", line.Number, inv.Voids)}
	}
	return inv.Explain(line)
}

// An InvoiceFilter picks issued invoices. Each empty field picks any.
type InvoiceFilter struct {
	Number, Customer string
	// Month picks the periods that start in it.
	Month calendar.Period
}

// Invoices returns issued invoices and credit memos, the void ones too, by period and then by number.
func (s *Store) Invoices(ctx context.Context, filter InvoiceFilter) (invoices []invoice.Invoice, err error) {
	query, args := "SELECT invoice FROM invoices WHERE 1", []any{}
	narrow := func(given bool, condition string, value string) {
		if given {
			query, args = query+" AND "+condition, append(args, value)
		}
	}
	narrow(filter.Number != "", "lower(number) = lower(?)", filter.Number)
	narrow(filter.Customer != "", "lowerUTF8(customer) = lowerUTF8(?)", filter.Customer)
	narrow(filter.Month.First != 0, "period = ?", filter.Month.String())
	var body string
	err = s.each(ctx, query+" ORDER BY first_day, length(number), number", args, []any{&body}, func() error {
		invoices = append(invoices, invoice.Invoice{})
		return json.Unmarshal([]byte(body), &invoices[len(invoices)-1])
	})
	if err != nil || invoices == nil {
		return nil, err
	}
	return invoices, s.markVoid(ctx, invoices)
}

func (s *Store) markVoid(ctx context.Context, invoices []invoice.Invoice) error {
	var number, memo string
	return s.each(ctx, "SELECT invoice, memo FROM voids", nil, []any{&number, &memo}, func() error {
		if i := slices.IndexFunc(invoices, func(inv invoice.Invoice) bool { return inv.Number == number }); i >= 0 {
			invoices[i].VoidedBy = memo
		}
		return nil
	})
}

// LastNumber returns the last number given to an invoice or a credit memo, or nothing if there is none.
func (s *Store) LastNumber(ctx context.Context) (number string, serial int64, err error) {
	err = s.conn.QueryRow(ctx, `
		SELECT argMax(i.number, (r.sequence, length(i.number), i.number)), max(r.last_serial)
		FROM attempted_invoices AS i JOIN issued_runs AS r ON r.attempt = i.attempt`).Scan(&number, &serial)
	return number, serial, err
}

// InvoiceFiles returns an issued invoice's files, by extension, as they were first written.
func (s *Store) InvoiceFiles(ctx context.Context, number string) (map[string][]byte, error) {
	const query = "SELECT extension, content FROM attempted_files WHERE number = ? AND attempt IN (SELECT attempt FROM issued_runs)"
	files := map[string][]byte{}
	var extension, content string
	return files, s.each(ctx, query, []any{number}, []any{&extension, &content}, func() error {
		files[extension] = []byte(content)
		return nil
	})
}

// Explanations returns the steps to each line of an issued invoice, by line number.
func (s *Store) Explanations(ctx context.Context, number string) (map[int][]string, error) {
	explanations := map[int][]string{}
	var line uint32
	var steps []string
	return explanations, s.each(ctx, "SELECT line, explanation FROM invoice_lines WHERE number = ?", []any{number}, []any{&line, &steps}, func() error {
		explanations[int(line)], steps = steps, nil
		return nil
	})
}

// CallsWithID streams the stored calls that have an id. The Call is reused.
func (s *Store) CallsWithID(ctx context.Context, id string, each func(*Call) error) error {
	return s.callsWhere(ctx, "call_id = ?", []any{id}, each)
}
