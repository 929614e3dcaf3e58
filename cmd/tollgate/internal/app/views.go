package app

import (
	"context"
	"errors"
	"fmt"
	"time"

	"tollgate.example/tollgate/internal/pipeline/service"
	"tollgate.example/tollgate/internal/platform/embedded"
	"tollgate.example/tollgate/internal/store"
	"tollgate.example/tollgate/pkg/carrier"
)

// makeViews also stores the network that they show, so that the next edit can be compared with it.
func (a *App) makeViews(ctx context.Context) error {
	folder := a.Folder.Current()
	if err := a.Store.SaveNetwork(ctx, folder); err != nil {
		return err
	}
	views, err := a.Store.Views(folder)
	if err != nil {
		return err
	}
	return a.Store.MakeViews(ctx, views)
}

// keepViews makes the analysts' views now, and returns a service that makes them again after each
// edit of the carrier folder. A failure stops no billing.
func (a *App) keepViews(ctx context.Context) service.Service {
	var made *carrier.Folder
	follow := func(ctx context.Context) (err error) {
		if folder := a.Folder.Current(); folder != made {
			if err = a.makeViews(ctx); err == nil {
				made = folder
			}
		}
		return err
	}
	_ = follow(ctx) // the service tries again, and logs why
	return runFunc(func(ctx context.Context) error {
		a.Follow(ctx, 500*time.Millisecond, "views", follow)
		return nil
	})
}

// keepDraftRevenue keeps that view some seconds behind the calls, until ctx ends.
func (a *App) keepDraftRevenue(ctx context.Context) error {
	a.Follow(ctx, 20*time.Second, "draft revenue", func(ctx context.Context) error { return a.Books().RefreshDraftRevenue(ctx) })
	return nil
}

// An Analyst is a data folder's database, ready for the read-only account. Close it when done.
type Analyst struct {
	*App
	Account store.Config
	// URL is that of the HTTP interface.
	URL string
	// Alone says that no serve is running, so that the database stops at Close.
	Alone bool
}

// AttachAnalyst opens a data folder, and brings the views up to all that is stored.
func AttachAnalyst(ctx context.Context, options Options) (analyst Analyst, err error) {
	a := newApp(options)
	if analyst.Alone, err = a.joinData(ctx, false); err == nil {
		err = a.connectStore(ctx)
	}
	if err == nil {
		err = a.refreshViews(ctx, analyst.Alone)
	}
	analyst.Account = store.Config{Addresses: []string{a.endpoints.ClickHouse()}, User: embedded.Analyst, Password: a.endpoints.AnalystPassword}
	analyst.URL = a.endpoints.ClickHouseURL()
	analyst.App, err = a.orClose(err)
	return analyst, err
}

func (a *App) refreshViews(ctx context.Context, alone bool) error {
	var since time.Time
	switch {
	case !alone:
		since = time.Now().Add(-time.Hour) // the serve has seen to the rest, and to the views
	case a.Folder != nil:
		if err := a.makeViews(ctx); err != nil {
			return err
		}
	case !a.Store.HasViews(ctx):
		return fmt.Errorf("%s has no views yet; give --config once, or run 'tollgate serve' on it", a.options.Data)
	}
	err := errors.Join(a.Store.UpdateTotals(ctx, since), a.Store.RefreshTrunkHours(ctx))
	if err != nil || a.Folder == nil {
		return err
	}
	return a.Books().RefreshDraftRevenue(ctx)
}
