// Package console serves the read-only web pages, and their tables as CSV and JSON.
package console

import (
	"context"
	"embed"
	"errors"
	"fmt"
	"net/http"
	"time"

	"tollgate.example/tollgate/internal/billing"
	"tollgate.example/tollgate/internal/pipeline/service"
)

//go:embed assets pages.html parts.html
var files embed.FS

const (
	// maxRequests keeps readers from taking the database away from billing. The rest wait for a slot.
	maxRequests = 8
	// A download may be of every call, and so gets longer than a page does.
	pageTimeout, downloadTimeout = 30 * time.Second, 30 * time.Minute
)

// Service is the console.
type Service struct {
	env service.Env
	// Downloads have slots of their own, so that slow ones do not hold up the pages.
	slots, downloads chan struct{}
	cache            *billing.Cache
}

// New registers the console's routes.
func New(env service.Env) *Service {
	s := &Service{env: env, slots: make(chan struct{}, maxRequests), downloads: make(chan struct{}, maxRequests/2)}
	s.cache = billing.NewCache()
	for path, build := range map[string]func(*request) (*page, error){
		"/{$}":                             monthPage,
		"/now":                             nowPage,
		"/invoices":                        invoicesPage,
		"/invoices/{invoice}":              invoicePage,
		"/invoices/{invoice}/lines/{line}": linePage,
		"/calls":                           callsPage,
		"/call":                            callPage,
		"/trunk-groups":                    trunkGroupsPage,
		"/trunk-group":                     trunkGroupPage,
		"/held":                            heldPage,
		"/tariffs":                         tariffsPage,
	} {
		s.route(path, s.slots, pageTimeout, showPage(build), showFailure)
	}
	s.route("/invoices/{invoice}/pdf", s.slots, pageTimeout, sendPDF, showFailure)
	for _, t := range tables {
		s.route("/v1/"+t.describe().name, s.slots, pageTimeout, t.sendJSON, sendFailure)
		s.route("/v1/"+t.describe().name+".csv", s.downloads, downloadTimeout, t.sendCSV, sendFailure)
	}
	s.route("/v1/openapi.json", s.slots, pageTimeout, sendOpenAPI, sendFailure)
	env.Routes.Handle("GET /assets/{file}", http.FileServerFS(files))
	return s
}

// tables are all that the pages show and /v1 serves.
var tables = []resource{
	revenueByCustomer, revenueByJurisdiction, revenueByDay, attention, traffic, senders,
	invoices, invoiceLines, invoiceMinutes, invoiceFactors, invoiceUnpriced, lineSteps, calls, callSteps,
	trunkGroups, trunkHours, heldCauses, rejectCauses, rejects, rates, charges,
}

// Run lasts until ctx ends. The work is done in the requests.
func (s *Service) Run(ctx context.Context) error {
	<-ctx.Done()
	return nil
}

// A refusal is an error that the reader can do something about.
type refusal struct {
	status int
	why    string
}

func (r refusal) Error() string { return r.why }

func refuse(status int, format string, args ...any) error {
	return refusal{status, fmt.Sprintf(format, args...)}
}

func (s *Service) route(path string, slots chan struct{}, timeout time.Duration,
	answer func(http.ResponseWriter, *request) error, fail func(http.ResponseWriter, *request, refusal),
) {
	s.env.Routes.HandleFunc("GET "+path, func(w http.ResponseWriter, r *http.Request) {
		ctx, cancel := context.WithTimeout(r.Context(), timeout)
		defer cancel()
		// A reader who stops reading must not keep a slot. A writer with no deadlines has no such reader.
		_ = http.NewResponseController(w).SetWriteDeadline(time.Now().Add(timeout + 5*time.Second))
		q, err := s.newRequest(ctx, r)
		if err == nil {
			select {
			case slots <- struct{}{}:
				defer func() { <-slots }()
				err = answer(w, q)
			case <-ctx.Done():
				err = ctx.Err()
			}
		}
		if err == nil {
			return
		}
		why, refused := errors.AsType[refusal](err)
		switch {
		case refused:
		case ctx.Err() != nil:
			why = refusal{http.StatusServiceUnavailable, "The database took too long. Narrow the search, or try again."}
		default:
			// The database quotes the query in its errors, and a search can be for a phone number.
			s.env.Log.Error("the console could not answer", "route", path, "error", service.WithoutNumbers(err.Error()))
			why = refusal{http.StatusServiceUnavailable, "The database could not answer. The log of tollgate serve says why."}
		}
		if q.begun {
			panic(http.ErrAbortHandler) // so that half a file is not taken for a whole one
		}
		fail(w, q, why)
	})
}
