package export

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"tollgate.example/tollgate/internal/billing"
	"tollgate.example/tollgate/internal/billing/documents"
	"tollgate.example/tollgate/internal/files/sheet"
	"tollgate.example/tollgate/internal/store"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/classify"
	"tollgate.example/tollgate/pkg/fault"
	"tollgate.example/tollgate/pkg/invoice"
	"tollgate.example/tollgate/pkg/rating"
	"tollgate.example/tollgate/pkg/tariff"
	"tollgate.example/tollgate/pkg/usage"
)

// sheets are CSV files that one pass over the calls fills side by side.
type sheets struct {
	header []string
	open   map[string]*sheet.Writer
	files  []*os.File
}

// unfinished ends a file's name until it is whole, so that a kill leaves none that looks so.
const unfinished = ".part"

func (s *sheets) at(path string) (*sheet.Writer, error) {
	if s.open[path] == nil {
		if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
			return nil, err
		}
		file, err := os.Create(path + unfinished)
		if err != nil {
			return nil, err
		}
		s.files, s.open[path] = append(s.files, file), sheet.NewWriter(file, s.header...)
	}
	return s.open[path], nil
}

// close finishes the files, or removes them if any is incomplete.
func (s *sheets) close(err error) error {
	for _, out := range s.open {
		err = errors.Join(err, out.Flush())
	}
	for _, file := range s.files {
		err = errors.Join(err, file.Close())
	}
	for _, file := range s.files {
		if err == nil {
			err = os.Rename(file.Name(), strings.TrimSuffix(file.Name(), unfinished))
		}
		if err != nil {
			_ = os.Remove(file.Name()) // the first error says more
		}
	}
	return err
}

var callColumns = []string{
	"switch", "call_id", "seized_at", "answered_at", "released_at", "calling", "called", "lrn", "jip", "charge_number", "ingress", "egress", "cic", "oli", "cause",
}

func callCells(c *store.Call, more ...string) []string {
	return append([]string{
		c.Switch, c.CallID, c.SeizedAt.String(), c.AnsweredAt.String(), c.ReleasedAt.String(), c.Calling, c.Called, c.LRN, c.JIP,
		c.ChargeNumber, c.Ingress, c.Egress, c.CIC, c.OLI, whole(int64(c.Cause)),
	}, more...)
}

// billedCalls streams a month's billed calls that have a wanted class.
func billedCalls(ctx context.Context, books *billing.Books, month calendar.Period,
	wanted func(*classify.Class) bool, each func(*store.Call, *rating.Card) error,
) error {
	sums, err := books.StoredSums(ctx, month)
	if err != nil {
		return err
	}
	// A stored card keeps the prices of its time, so each day has the one that a draft would use now.
	type cardDay struct {
		id  uint64
		day calendar.Date
	}
	cards, ids := map[cardDay]*rating.Card{}, map[uint64]bool{}
	for _, sum := range sums {
		if sum.Card.Class.Outcome == classify.Billed && wanted(&sum.Card.Class) && billing.InPeriod(books.Folder, month, sum.Sum) {
			cards[cardDay{sum.CardID, sum.Day}] = sum.Card
			ids[sum.CardID] = true
		}
	}
	zone := books.Folder.Company.Zone
	start, end := books.Folder.Days(month).Bounds(zone)
	return books.Store.Calls(ctx, start, end, slices.Collect(maps.Keys(ids)), func(c *store.Call) error {
		if card := cards[cardDay{c.CardID, calendar.Of(c.SeizedAt.Time().In(zone))}]; card != nil {
			return each(c, card)
		}
		return nil
	})
}

// writeCalls puts the calls behind each of one month's invoices beside it. It warns of any invoice
// whose stored calls no longer add up to its minutes.
func writeCalls(ctx context.Context, books *billing.Books, dir string, invoices []invoice.Invoice) (warnings fault.List, err error) {
	type detail struct {
		out       *sheet.Writer
		calls, ms int64
	}
	files := sheets{open: map[string]*sheet.Writer{}, header: slices.Concat(callColumns,
		[]string{"toll_free_query", "lnp_query", "end_office", "service", "direction", "toll_free", "jurisdiction", "timed_from", "seconds"})}
	details := map[usage.Account]*detail{}
	for i := range invoices {
		path := documents.Path(dir, &invoices[i], documents.CallsExtension)
		if _, err := os.Stat(path); err == nil && invoices[i].Number != "" {
			warnings.Add(fault.Fault{File: path, Problem: "went with the issued invoice, and is kept", Fix: "remove it to get the calls as they are stored now"})
			continue
		}
		out, err := files.at(path)
		if err != nil {
			return nil, files.close(err)
		}
		details[invoices[i].Account] = &detail{out: out}
	}
	if len(details) == 0 {
		return warnings, nil
	}
	of := func(c *classify.Class) *detail { return details[usage.Account{Customer: c.Payer, State: c.State}] }
	wanted := func(c *classify.Class) bool { return of(c) != nil }
	err = billedCalls(ctx, books, calendar.MonthOf(invoices[0].Period.First), wanted, func(c *store.Call, card *rating.Card) error {
		class, ms := &card.Class, usage.SumOf(card, &c.Record, books.Folder.Company.Zone).MS()
		d := of(class)
		d.calls, d.ms = d.calls+1, d.ms+ms
		d.out.Row(callCells(c, sheet.YesNo(c.TollFreeQuery), sheet.YesNo(c.LNPQuery), class.EndOffice, string(class.Service), string(class.Direction),
			sheet.YesNo(class.TollFree), string(class.Jurisdiction), string(card.Timing), sheet.Seconds(ms))...)
		return nil
	})
	for i := range invoices {
		var calls, ms int64
		for _, m := range invoices[i].Minutes {
			calls, ms = calls+m.Calls, ms+m.MS
		}
		if d := details[invoices[i].Account]; d != nil && (d.calls != calls || d.ms != ms) {
			warnings.Add(fault.Fault{File: documents.Path(dir, &invoices[i], documents.CallsExtension),
				Problem: fmt.Sprintf("has %d calls and %s seconds, and the invoice %d and %s", d.calls, sheet.Seconds(d.ms), calls, sheet.Seconds(ms)),
				Fix:     "calls have since arrived, been rated again or expired, so send it with the invoices that adjust this one"})
		}
	}
	return warnings, files.close(err)
}

// writeTransitRecords writes, under dir/transit, a file for each carrier that the company handed
// transit calls to, so that it can bill those who sent them. It returns the files.
func writeTransitRecords(ctx context.Context, books *billing.Books, dir string, month calendar.Period) (paths []string, err error) {
	files := sheets{open: map[string]*sheet.Writer{}, header: slices.Concat(callColumns,
		[]string{"originating_carrier", "originating_name", "originating_ocn", "end_office", "service", "answered_seconds"})}
	// A carrier that now has no transit calls must not be sent an earlier run's.
	if err := documents.Remove(filepath.Join(dir, "transit"), "-"+month.String()+`\.csv`); err != nil {
		return nil, err
	}
	isTransit := func(c *classify.Class) bool {
		return c.Service == tariff.Transit || c.Service == tariff.Undetermined && c.NonAccess() == tariff.Transit
	}
	err = billedCalls(ctx, books, month, isTransit, func(c *store.Call, card *rating.Card) error {
		day := calendar.Of(c.SeizedAt.Time().In(books.Folder.Company.Zone))
		// A trunk group to an end office need not say whose that is.
		terminating := card.Class.EndOffice
		if at := books.Folder.Office(c.Switch); at != nil {
			if group, _ := at.ResolveOn(&c.Record, carrier.Egress, day); group != nil && group.Customer != nil {
				terminating = group.Customer.ID
			}
		}
		out, err := files.at(filepath.Join(dir, "transit", documents.SafeName(terminating)+"-"+month.String()+".csv"))
		if err != nil {
			return err
		}
		var sender carrier.Customer
		if payer := books.Folder.Customer(card.Class.Payer).AsOf(day); payer != nil {
			sender = *payer
		}
		out.Row(callCells(c, card.Class.Payer, sender.Name, sender.OCN, card.Class.EndOffice, string(card.Class.Service),
			sheet.Seconds(usage.SumOf(card, &c.Record, books.Folder.Company.Zone).AnsweredMS))...)
		return nil
	})
	return slices.Sorted(maps.Keys(files.open)), files.close(err)
}
