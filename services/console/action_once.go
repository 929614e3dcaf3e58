package console

import (
	"context"
	"errors"
	"net/http"
	"slices"
	"sync"
)

// mostRemembered bounds the actions whose answers are kept. A repeat comes within seconds.
const mostRemembered = 1000

// doneActions gives a repeated request the answer of the first, and does not carry it out again.
type doneActions struct {
	mu    sync.Mutex
	byKey map[string]*attempt
	// keys are in the order that they came.
	keys []string
}

type attempt struct {
	// request is what was asked, so that a key is not taken for another's.
	request string
	ended   chan struct{}
	result  any
	err     error
}

// once does the work unless a request with its key has. One that failed may be tried again.
func (d *doneActions) once(ctx context.Context, key, request string, work func() (any, error)) (any, error) {
	if key == "" {
		return work()
	}
	a, first := d.begin(key, request)
	if first {
		defer d.end(key, a)
		a.result, a.err = work()
		return a.result, a.err
	}
	if a.request != request {
		return nil, refuse(http.StatusUnprocessableEntity, "That key was used for another request. Open the page again, or use a new key.")
	}
	select {
	case <-a.ended:
		return a.result, a.err
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

func (d *doneActions) begin(key, request string) (a *attempt, first bool) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if a = d.byKey[key]; a != nil {
		return a, false
	}
	if d.byKey == nil {
		d.byKey = map[string]*attempt{}
	}
	if len(d.keys) == mostRemembered {
		delete(d.byKey, d.keys[0])
		d.keys = d.keys[1:]
	}
	// The error stands only if the work panics.
	a = &attempt{request: request, ended: make(chan struct{}), err: errors.New("the action stopped part way")}
	d.byKey[key], d.keys = a, append(d.keys, key)
	return a, true
}

func (d *doneActions) end(key string, a *attempt) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if a.err != nil {
		delete(d.byKey, key)
		d.keys = slices.DeleteFunc(d.keys, func(other string) bool { return other == key })
	}
	close(a.ended)
}
