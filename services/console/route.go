package console

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"time"

	"tollgate.example/tollgate/internal/billing"
	"tollgate.example/tollgate/internal/pipeline/service"
)

// A refusal is an error that the reader can do something about.
type refusal struct {
	status int
	why    string
}

func (r refusal) Error() string { return r.why }

func refuse(status int, format string, args ...any) error {
	return refusal{status, fmt.Sprintf(format, args...)}
}

// asRefusal also takes in the billing layer's errors that are meant for a person.
func asRefusal(err error) (refusal, bool) {
	if missing, ok := errors.AsType[billing.NotFound](err); ok {
		return refusal{http.StatusNotFound, sentence(missing.Error())}, true
	}
	if refused, ok := errors.AsType[billing.Refused](err); ok {
		return refusal{http.StatusConflict, sentence(refused.Error())}, true
	}
	return errors.AsType[refusal](err)
}

func (s *Service) route(pattern string, slots chan struct{}, timeout time.Duration,
	answer func(http.ResponseWriter, *request) error, fail func(http.ResponseWriter, *request, refusal),
) {
	s.env.Routes.HandleFunc(pattern, func(w http.ResponseWriter, r *http.Request) {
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
		why, refused := asRefusal(err)
		switch {
		case refused:
		case ctx.Err() != nil:
			why = refusal{http.StatusServiceUnavailable, "The database took too long. Narrow the search, or try again."}
		default:
			// The database quotes the query in its errors, and a search can be for a phone number.
			cause := service.WithoutNumbers(err.Error())
			s.env.Log.Error("the console could not answer", "route", pattern, "error", cause)
			why = refusal{http.StatusServiceUnavailable, "The database could not answer. The log of tollgate serve says why."}
			if q.acts {
				// An operator is told what the command would have printed.
				why.why = sentence(cause)
			}
		}
		if q.begun {
			panic(http.ErrAbortHandler) // so that half a file is not taken for a whole one
		}
		fail(w, q, why)
	})
}
