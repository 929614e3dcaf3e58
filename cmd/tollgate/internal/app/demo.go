package app

import (
	"context"
	"fmt"
	"io"
	"time"

	"tollgate.example/tollgate/internal/billing"
	"tollgate.example/tollgate/internal/terminal/progress"
	"tollgate.example/tollgate/internal/tools/demo"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/invoice"
	"tollgate.example/tollgate/services/ingest"
)

// Demo is Serve with made-up traffic: a history of some calls, of which the first months' are invoiced,
// and then live ones. It calls ready with the console's URL once the history is there.
func Demo(ctx context.Context, options ServeOptions, calls int64, ready func(url string)) error {
	options.beside = func(ctx context.Context, a *App, in *ingest.Service, url string) error {
		folder := a.Folder.Current()
		send := func(ctx context.Context, name string, csv io.Reader) error {
			_, err := in.ReadFile(ctx, csv, folder.ReadOptions(name))
			return err
		}
		stop := progress.Spin(options.Status, "Making up half a year of calls, invoices and payments")
		err := a.loadHistory(ctx, calls, send)
		if stop(); err != nil {
			return fmt.Errorf("loading the demo's history: %w", err)
		}
		ready(url)
		return demo.Live(ctx, folder, send)
	}
	return Serve(ctx, options)
}

func (a *App) loadHistory(ctx context.Context, calls int64, send demo.Send) error {
	folder, now := a.Folder.Current(), time.Now()
	if err := demo.History(ctx, folder, now, calls, send); err != nil {
		return err
	}
	var issued []invoice.Invoice
	for _, month := range demo.IssuedMonths(folder, now) {
		run, err := a.Books().Issue(ctx, month, billing.IssueOptions{Date: month.BillDate()})
		if err != nil {
			return err
		}
		// The next month's balances and late fees follow from what has been paid of these.
		issued = append(issued, run.Invoices...)
		if err := demo.WritePayments(a.Folder.Dir, issued, calendar.Of(now.In(folder.Company.Zone))); err != nil {
			return err
		}
		a.Folder.Reload(a.Log)
	}
	return a.refreshViews(ctx, false)
}
