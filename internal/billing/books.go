// Package billing holds the use cases, once each: draft, issue, find an invoice, and the rest.
// Commands, pages and explanations all call these, so that they cannot disagree.
package billing

import (
	"context"
	"io"

	"tollgate.example/tollgate/internal/billing/corrections"
	"tollgate.example/tollgate/internal/pipeline/service"
	"tollgate.example/tollgate/internal/store"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/classify"
)

// Books are a company's stored calls and invoices, seen under one version of its carrier folder.
type Books struct {
	// Env has no Kafka in a command that only reads what is stored.
	Env   service.Env
	Store *store.Store
	// Folder is nil in a command that only reads issued invoices.
	Folder *carrier.Folder
	// Status gets progress for a person to watch.
	Status io.Writer
	// Scratch says that the store has only some files' calls, and no earlier invoices.
	Scratch bool

	// These are made when first needed.
	cards      *reckoner
	classifier *classify.Classifier
	catching   *corrections.CatchUp
}

// Open returns the books under the carrier folder as it is now. Use them for one piece of work, from one goroutine.
func Open(env service.Env, status io.Writer) *Books {
	return &Books{Env: env, Store: env.Store, Folder: env.Folder.Current(), Status: status}
}

// Today returns the company's day by the database's clock, which every process shares.
func (b *Books) Today(ctx context.Context) (calendar.Date, error) {
	now, err := b.Store.Now(ctx)
	return calendar.Of(now.In(b.Folder.Company.Zone)), err
}
