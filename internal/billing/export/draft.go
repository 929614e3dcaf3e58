package export

import (
	"context"
	"encoding/json"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"tollgate.example/tollgate/internal/billing"
	"tollgate.example/tollgate/internal/files/safefile"
	"tollgate.example/tollgate/internal/files/sheet"
	"tollgate.example/tollgate/internal/store"
	"tollgate.example/tollgate/pkg/classify"
	"tollgate.example/tollgate/pkg/invoice"
	"tollgate.example/tollgate/pkg/rating"
	"tollgate.example/tollgate/pkg/tariff"
	"tollgate.example/tollgate/pkg/usage"
)

// A draft is one with the books that it came from, which hold its rejected and held records.
type draft struct {
	*billing.Draft
	books *billing.Books
}

// write writes the files that are about the whole month.
func (d draft) write(ctx context.Context, dir string) error {
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return err
	}
	for name, fill := range map[string]func(io.Writer) error{
		"lines.csv":      d.writeLines,
		"minutes.csv":    d.writeMinutes,
		"unpriced.csv":   d.writeUnpriced,
		"summary.json":   d.writeSummary,
		"rejected.csv":   func(w io.Writer) error { return d.writeRejected(ctx, w) },
		"held.csv":       func(w io.Writer) error { return d.writeHeld(ctx, w) },
		unidentifiedFile: func(w io.Writer) error { return d.writeUnidentified(ctx, w) },
	} {
		if err := safefile.Fill(filepath.Join(dir, name), 0o644, fill); err != nil {
			return err
		}
	}
	return nil
}

func whole(n int64) string { return strconv.FormatInt(n, 10) }

var itemColumns = []string{"customer", "state", "end_office", "service", "direction", "toll_free", "jurisdiction", "element"}

func itemCells(account usage.Account, item usage.Item, more ...string) []string {
	return append([]string{
		account.Customer, account.State, item.EndOffice, string(item.Service), string(item.Direction),
		sheet.YesNo(item.TollFree), string(item.Jurisdiction), string(item.Element),
	}, more...)
}

func (d draft) writeLines(w io.Writer) error {
	out := sheet.NewWriter(w, slices.Concat(itemColumns, []string{"miles", "billing_percent", "rate", "quantity", "amount", "tariff", "section"})...)
	for _, s := range d.Statements {
		for _, l := range s.Lines {
			var miles string
			if l.Element.ByMile() {
				miles = whole(l.Link.Miles)
			}
			out.Row(itemCells(s.Account, l.Item, miles, l.Link.BillingPercent,
				l.Rate.String(), l.Quantity.StringFixed(2), l.Amount.StringFixed(2), l.Tariff, l.Section)...)
		}
	}
	return out.Flush()
}

func (d draft) writeMinutes(w io.Writer) error {
	out := sheet.NewWriter(w, "customer", "state", "end_office", "service", "calls", "seconds", "minutes")
	for _, s := range d.Statements {
		for _, m := range s.Minutes {
			out.Row(s.Customer, s.State, m.EndOffice, string(m.Service), whole(m.Calls), sheet.Seconds(m.MS), whole(m.Minutes))
		}
	}
	return out.Flush()
}

func (d draft) writeUnpriced(w io.Writer) error {
	out := sheet.NewWriter(w, slices.Concat(itemColumns, []string{"quantity", "unit", "reason", "kind", "period", "reference"})...)
	for _, inv := range d.Invoices {
		for _, u := range inv.Unpriced {
			item := usage.Item{
				EndOffice: u.Office, Service: u.Service, Direction: u.Direction, TollFree: u.TollFree, Jurisdiction: u.Jurisdiction, Element: tariff.Element(u.Item),
			}
			unit := "each"
			if u.Kind == invoice.Usage {
				unit = u.Unit
			}
			out.Row(itemCells(inv.Account, item, u.Quantity.Abs().StringFixed(2), unit, u.Cause, string(u.Kind), u.Period, u.Reference)...)
		}
	}
	return out.Flush()
}

func (d draft) writeSummary(w io.Writer) error {
	out := json.NewEncoder(w)
	out.SetIndent("", "  ")
	return out.Encode(d.Summary)
}

func (d draft) writeRejected(ctx context.Context, w io.Writer) error {
	out := sheet.NewWriter(w, "file", "line", "field", "reason", "fix", "record", "status")
	start, end := d.books.Folder.Days(d.Period).Bounds(d.books.Folder.Company.Zone)
	err := d.books.Store.Rejects(ctx, start, end, func(r *store.Reject) error {
		if d.books.Scratch {
			r.Status = "open"
		}
		out.Row(r.File, whole(r.Line), r.Field, r.Problem, r.Fix, r.Text, r.Status)
		return nil
	})
	if err != nil {
		return err
	}
	return out.Flush()
}

func (d draft) writeHeld(ctx context.Context, w io.Writer) error {
	out := sheet.NewWriter(w, "file", "line", "hold", "reason", "fix",
		"switch", "call_id", "seized_at", "seconds", "calling", "called", "ingress", "egress", "context", "cic")
	start, end := d.books.Folder.Days(d.Period).Bounds(d.books.Folder.Company.Zone)
	held := map[uint64]*rating.Card{}
	for _, sum := range d.Sums {
		if sum.Card.Class.Outcome == classify.Held {
			held[sum.CardID] = sum.Card
		}
	}
	sourceOf := d.books.Store.Sources(ctx)
	err := d.books.Store.HeldCalls(ctx, start, end, slices.Collect(maps.Keys(held)), d.Summary.Held, func(c *store.Call) error {
		if !billing.InPeriod(d.books.Folder, d.Period, usage.SumOf(held[c.CardID], &c.Record, d.books.Folder.Company.Zone)) {
			return nil
		}
		source, err := sourceOf(c.Load)
		class := &held[c.CardID].Class
		problem, fix := class.Why(&c.Record)
		out.Row(source, whole(c.Line), string(class.Hold), problem, fix, c.Switch, c.CallID, c.SeizedAt.String(),
			sheet.Seconds(int64(c.ReleasedAt-c.SeizedAt)), c.Calling, c.Called, c.Ingress, c.Egress, c.Context, c.CIC)
		return err
	})
	if err != nil {
		return err
	}
	return out.Flush()
}
