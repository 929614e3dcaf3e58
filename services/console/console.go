// Package console serves the web pages, their tables as CSV and JSON, and the actions that an operator may take.
package console

import (
	"context"
	"embed"
	"net/http"
	"sync"
	"time"

	"tollgate.example/tollgate/internal/billing"
	"tollgate.example/tollgate/internal/pipeline/service"
	"tollgate.example/tollgate/internal/platform/httpserver"
)

//go:embed assets templates
var files embed.FS

const (
	// maxRequests keeps readers from taking the database away from billing. The rest wait for a slot.
	maxRequests = 8
	// A download may be of every call, and an action may wait for the pipeline, so they get longer than a page does.
	pageTimeout, downloadTimeout, actionTimeout = 30 * time.Second, 30 * time.Minute, time.Hour
)

// Service is the console.
type Service struct {
	env    service.Env
	config Config
	// Downloads and actions have slots of their own, so that slow ones do not hold up the pages.
	slots, downloads, actions chan struct{}
	caches                    caches

	// acting lets one decision be carried out at a time, so that a repeat finds it done.
	acting sync.Mutex
	done   doneActions
}

// caches hold what is costly to work out, and seldom changes.
type caches struct {
	archive billing.ArchiveCache
	trend   billing.TrendCache
	// earlier has one for each of three months in a row, since people go to and fro between them.
	earlier [3]*billing.Cache
}

// New registers the console's routes.
func New(env service.Env, config Config) *Service {
	s := &Service{
		env: env, config: config,
		slots: make(chan struct{}, maxRequests), downloads: make(chan struct{}, maxRequests/2), actions: make(chan struct{}, maxRequests/2),
	}
	for i := range s.caches.earlier {
		s.caches.earlier[i] = billing.NewCache()
	}
	for path, build := range map[string]func(*request) (*page, error){
		"/{$}":                             monthPage,
		"/now":                             nowPage,
		"/close":                           closingPage,
		"/customers":                       customersPage,
		"/customers/{customer}":            customerPage,
		"/invoices":                        invoicesPage,
		"/invoices/{invoice}":              invoicePage,
		"/invoices/{invoice}/lines/{line}": linePage,
		"/calls":                           callsPage,
		"/call":                            callPage,
		"/trunk-groups":                    trunkGroupsPage,
		"/trunk-group":                     trunkGroupPage,
		"/loads":                           loadsPage,
		"/held":                            heldPage,
		"/tariffs":                         tariffsPage,
	} {
		s.route("GET "+path, s.slots, pageTimeout, showPage(build), showFailure)
	}
	for extension, contentType := range documentTypes {
		s.route("GET /invoices/{invoice}/"+extension, s.slots, pageTimeout, sendDocument(extension, contentType), showFailure)
	}
	for _, t := range tables {
		s.route("GET /v1/"+t.describe().name, s.slots, pageTimeout, t.sendJSON, sendFailure)
		s.route("GET /v1/"+t.describe().name+".csv", s.downloads, downloadTimeout, t.sendCSV, sendFailure)
	}
	for _, a := range actions {
		name := a.describe().name
		s.route("GET "+httpserver.ActionPages+name, s.actions, actionTimeout, a.showPage, showFailure)
		s.route("POST "+httpserver.ActionPages+name, s.actions, actionTimeout, a.showPage, showFailure)
		s.route("POST "+httpserver.ActionAPI+name, s.actions, actionTimeout, a.sendJSON, sendFailure)
	}
	s.route("GET "+httpserver.SignInPath, s.slots, pageTimeout, signIn, showFailure)
	s.route("POST "+httpserver.SignInPath, s.slots, pageTimeout, signIn, showFailure)
	s.route("POST "+httpserver.SignOutPath, s.slots, pageTimeout, signOut, showFailure)
	s.route("GET /v1/journal.csv", s.downloads, downloadTimeout, sendJournal, sendFailure)
	s.route("GET /v1/openapi.json", s.slots, pageTimeout, sendOpenAPI, sendFailure)
	env.Routes.Handle("GET /assets/{file}", http.FileServerFS(files))
	return s
}

// tables are all that the pages show and /v1 serves.
var tables = []resource{
	revenueByMonth, revenueByKind, revenueByCustomer, revenueByJurisdiction, revenueByDay, attention, traffic, senders, closingChecks,
	customers, aging, issuedInvoices, payments, disputes, factors, facilities, customerGroups,
	invoices, invoiceSubtotals, invoiceElements, invoiceLines, invoiceMinutes, invoiceFactors, invoiceUnpriced, lineSteps, calls, callSteps,
	allLoads, latestLoads, trunkGroups, trunkHours, heldCauses, rejectCauses, monthRejects, rejects, rates, charges,
}

// actions are all that an operator can do, on a page or under /v1/actions.
var actions = []operation{uploadAction, withdrawAction, dismissAction, settleAction, compareAction, issueAction, voidAction}

// Run lasts until ctx ends. The work is done in the requests.
func (s *Service) Run(ctx context.Context) error {
	<-ctx.Done()
	return nil
}
