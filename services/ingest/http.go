package ingest

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"mime"
	"mime/multipart"
	"net/http"
	"net/url"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"

	"tollgate.example/tollgate/pkg/cdr/formats"
	"tollgate.example/tollgate/pkg/fault"
	"tollgate.example/tollgate/services/ingest/internal/intake"
)

// HTTPConfig holds the limits of POST /v1/cdrs.
type HTTPConfig struct {
	// MaxBody and MaxUnpacked are in bytes. With no MaxBody there is no such route.
	MaxBody, MaxUnpacked int64
	// MaxLag is how many messages the pipeline may be behind before senders must wait; 0 is any number.
	MaxLag int64
}

// posts answers POST /v1/cdrs.
type posts struct {
	*Service
	config  HTTPConfig
	gate    *gate
	answers *prometheus.CounterVec
}

func (s *Service) newPosts(config HTTPConfig) *posts {
	p := &posts{
		Service: s, config: config,
		gate: &gate{env: s.env, maxLag: config.MaxLag, slots: make(chan struct{}, maxPosts)},
		answers: promauto.With(s.env.Metrics).NewCounterVec(prometheus.CounterOpts{
			Name: "tollgate_posts_total", Help: "Answers to POST /v1/cdrs, by status.",
		}, []string{"status"}),
	}
	s.env.Routes.Handle("POST /v1/cdrs", p)
	return p
}

func (p *posts) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	a := p.answer(w, r)
	p.answers.WithLabelValues(strconv.Itoa(a.status)).Inc()
	if a.Rejects == nil {
		a.Rejects = []problem{}
	}
	if a.status == http.StatusServiceUnavailable {
		w.Header().Set("Retry-After", "5")
	}
	if a.status != http.StatusOK && r.ProtoMajor == 1 {
		// Otherwise the server would wait for more of the body before it answered.
		w.Header().Set("Connection", "close")
	}
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(a.status)
	out := json.NewEncoder(w)
	out.SetIndent("", "  ")
	_ = out.Encode(a) // a sender that has gone will send again
}

func (p *posts) answer(w http.ResponseWriter, r *http.Request) answer {
	l, bad := queryLabels(r.URL.RawQuery)
	if bad != nil {
		return answer{}.failed(http.StatusBadRequest, *bad)
	}
	opts, bad := l.options(p.env.Folder.Current(), "http")
	opts.MaxUnpacked, opts.StopAtMaxLine = p.config.MaxUnpacked, true
	if bad != nil {
		return answer{}.failed(http.StatusBadRequest, *bad)
	}
	// Gzip is known by its content, so the header need only be one that could be true.
	if coding := strings.ToLower(r.Header.Get("Content-Encoding")); !slices.Contains([]string{"", "identity", "gzip", "x-gzip"}, coding) {
		return answer{}.failed(http.StatusUnsupportedMediaType,
			fault.Fault{Field: "Content-Encoding", Problem: fault.Quote(coding) + " cannot be unpacked", Fix: "use gzip, or none"})
	}
	if r.ContentLength > p.config.MaxBody {
		return answer{}.failed(http.StatusRequestEntityTooLarge, p.tooLarge())
	}
	if err := p.gate.enter(r.Context()); err != nil {
		return unavailable(err.Error())
	}
	defer p.gate.leave()
	return p.take(w, r, opts, l)
}

func queryLabels(query string) (l Labels, _ *fault.Fault) {
	values, err := url.ParseQuery(query)
	if err != nil {
		return l, &fault.Fault{Problem: "the query string cannot be read", Fix: "percent-encode its values"}
	}
	for name := range values {
		// FreeSWITCH adds uuid. Any other stranger may be a misspelt zone, which would shift every call.
		if !l.set(name, values.Get(name)) && name != "uuid" {
			return l, &fault.Fault{Problem: "there is no parameter " + fault.Quote(name), Fix: "use " + labelNames}
		}
	}
	return l, nil
}

// take publishes as much of the body as can be read.
func (p *posts) take(w http.ResponseWriter, r *http.Request, opts formats.Options, l Labels) answer {
	// What was read before a sender hung up still gets its receipt.
	ctx, giveUp := context.WithCancel(context.WithoutCancel(r.Context()))
	defer giveUp()
	body := &pacedBody{
		body: http.MaxBytesReader(w, r.Body, p.config.MaxBody), control: http.NewResponseController(w),
		stall: time.AfterFunc(kafkaPatience, giveUp), patience: bodyPatience,
	}
	defer body.stall.Stop()

	sink := &postSink{load: p.begin(ctx, "http", rand.Uint64(), opts.Name).labelled(l)}
	a := answer{status: http.StatusOK, Source: opts.Name}
	err := eachFile(body, r.Header.Get("Content-Type"), func(file io.Reader) error {
		result, err := intake.Read(file, opts, sink)
		a.Format, a.Skipped, sink.receipt.Format = result.Format, a.Skipped+result.Skipped, result.Format
		return err
	})
	f, unreadable := errors.AsType[fault.Fault](err)
	if err != nil && !unreadable && body.err == nil || sink.receipt.Records > 0 && sink.end() != nil {
		return unavailable(p.env.NotTaking())
	}
	a.Read, a.Rejected, a.Rejects, a.Warnings = sink.receipt.Records, sink.receipt.Rejected, sink.rejects, sink.receipt.Warnings
	a.Accepted = a.Read - a.Rejected

	_, tooLarge := errors.AsType[*http.MaxBytesError](body.err)
	switch {
	case tooLarge:
		return a.failed(http.StatusRequestEntityTooLarge, p.tooLarge())
	case errors.Is(body.err, os.ErrDeadlineExceeded):
		return a.failed(http.StatusRequestTimeout, fault.Fault{Problem: "the body came too slowly", Fix: sendAgain})
	case body.err != nil:
		return a.failed(http.StatusBadRequest, fault.Fault{Problem: "the body was cut short", Fix: sendAgain})
	case errors.Is(err, formats.ErrLimit):
		return a.failed(http.StatusRequestEntityTooLarge, f)
	case unreadable:
		return a.failed(http.StatusBadRequest, f)
	case a.Accepted == 0 && a.Rejected > 0:
		return a.failed(http.StatusUnprocessableEntity, fault.Fault{Problem: "every record was rejected", Fix: "mend what the rejects name"})
	case a.Read == 0 && a.Skipped == 0:
		return a.failed(http.StatusBadRequest, fault.Fault{
			Problem: "the body holds no record", Fix: "with curl, use --data-binary @FILE, since -d takes out the line endings"})
	}
	return a
}

const sendAgain = "send all of it again; no call is billed twice"

func unavailable(why string) answer {
	return answer{}.failed(http.StatusServiceUnavailable, fault.Fault{Problem: why, Fix: sendAgain})
}

func (p *posts) tooLarge() fault.Fault {
	return fault.Fault{Problem: fmt.Sprintf("the body is over %d bytes", p.config.MaxBody), Fix: "gzip it, or send it in smaller parts"}
}

// eachFile gives the body, or each part of an uploaded form.
func eachFile(body io.Reader, contentType string, read func(io.Reader) error) error {
	kind, parameters, _ := mime.ParseMediaType(contentType) // any other type is judged by its content
	if kind != "multipart/form-data" || parameters["boundary"] == "" {
		return read(body)
	}
	broken := fault.Fault{Problem: "the form is damaged or cut short", Fix: "send the file as the whole body"}
	for form := multipart.NewReader(body, parameters["boundary"]); ; {
		part, err := form.NextPart()
		if err == io.EOF { //nolint:errorlint // a form that is cut short wraps io.EOF
			return nil
		}
		if err != nil {
			return broken
		}
		if err := read(part); errors.Is(err, io.ErrUnexpectedEOF) {
			return broken
		} else if err != nil {
			return err
		}
	}
}
