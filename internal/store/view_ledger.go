package store

import (
	"context"
	"encoding/json"

	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/invoice"
	"tollgate.example/tollgate/pkg/usage"
)

func asRow(row []any) []any { return row }

// Payments are the rows of that view.
func (v viewFacts) Payments() string {
	var rows [][]any
	for _, a := range v.folder.Accounts {
		for _, p := range a.Payments {
			rows = append(rows, []any{p.Date, a.Customer, a.State, p.Kind, p.Amount, p.Invoice, p.Reference, p.Returned})
		}
	}
	return jsonRows(rows, asRow)
}

// Movements are what the folder adds to each part of the balances view, and on which day.
func (v viewFacts) Movements() string {
	var rows [][]any
	for _, s := range invoice.Standings(v.folder, nil, calendar.On(9999, 12, 31)) {
		for _, e := range s.Activity {
			part := "paid"
			if e.Date == 0 {
				part = "opening"
			}
			rows = append(rows, []any{s.Customer, s.State, part, e.Date, e.Amount})
		}
	}
	for _, a := range v.folder.Accounts {
		for _, p := range a.Payments {
			switch p.Kind {
			case carrier.Deposited:
				rows = append(rows, []any{a.Customer, a.State, "deposit", p.Date, p.Amount})
			case carrier.DepositApplied, carrier.DepositRefunded:
				rows = append(rows, []any{a.Customer, a.State, "deposit", p.Date, p.Amount.Neg()})
			}
		}
	}
	return jsonRows(rows, asRow)
}

// A DraftCharge is a row of the draft_revenue view.
type DraftCharge struct {
	usage.Account
	Period calendar.Period
	// Line has the kind, service, jurisdiction and item that it sums, and their quantity and amount.
	Line invoice.Line
	// Lacks is prices, calls or empty.
	Lacks string
}

// SetDraftCharges replaces the rows of the draft_revenue view, unless they are the same.
func (s *Store) SetDraftCharges(ctx context.Context, charges []DraftCharge) error {
	rows := make([][]any, len(charges))
	for i, c := range charges {
		l := &c.Line
		rows[i] = []any{c.Period.String(), c.Customer, c.State, l.Kind, l.Service, l.Jurisdiction, l.Item, l.Quantity, l.Amount, c.Lacks}
	}
	text, err := json.Marshal(rows)
	if err != nil {
		return err
	}
	var stored string
	err = s.conn.QueryRow(ctx, "SELECT argMax(charges, computed_at) FROM drafted").Scan(&stored)
	if err != nil || stored == string(text) {
		return err
	}
	return s.insert(ctx, "drafted (charges)", [][]any{{string(text)}})
}
