package console

import (
	"context"
	"io"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"tollgate.example/tollgate/internal/billing"
	"tollgate.example/tollgate/internal/pipeline/service"
	"tollgate.example/tollgate/internal/platform/httpserver"
	"tollgate.example/tollgate/internal/store"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/cdr"
	"tollgate.example/tollgate/pkg/fault"
	"tollgate.example/tollgate/services/console/internal/table"
)

// maxParameter leaves room for a cursor made of two fields of a record.
const maxParameter = 4 * cdr.MaxField

// A request is one reader's question, answered from one version of the carrier folder.
type request struct {
	ctx    context.Context
	env    service.Env
	db     *store.Store
	books  *billing.Books
	folder *carrier.Folder
	zone   *time.Location
	format table.Format
	now    time.Time
	// origin is the scheme and host that the reader asked for.
	origin string
	path   string
	params url.Values

	service *Service
	http    *http.Request
	visitor httpserver.Visitor
	// acts says that an operator's action has begun. files are those that came with it.
	acts  bool
	files *uploaded

	// notes are what the reader must know of the answer. incomplete says that it leaves something out.
	notes      []string
	incomplete bool
	// begun says that some of a download has been sent.
	begun bool
	// failed is the first error of a page's tables.
	failed error
	known  map[string]any
}

func (s *Service) newRequest(ctx context.Context, r *http.Request) (*request, error) {
	books := billing.Open(s.env, io.Discard)
	folder := books.Folder
	q := &request{
		ctx: ctx, env: s.env, db: s.env.Store, books: books, folder: folder, zone: folder.Company.Zone,
		now: time.Now(), path: r.URL.EscapedPath(), known: map[string]any{}, service: s, http: r, visitor: httpserver.VisitorOf(r),
	}
	q.format = table.Format{Zone: q.zone, CustomerName: q.customerName}
	q.origin = "http://" + r.Host
	if r.TLS != nil {
		q.origin = "https://" + r.Host
	}
	params, err := url.ParseQuery(r.URL.RawQuery)
	if err != nil {
		return q, refuse(http.StatusBadRequest, "The query string cannot be read; percent-encode its values.")
	}
	for _, name := range []string{"invoice", "line", "customer"} {
		if value := r.PathValue(name); value != "" {
			params.Set(name, value)
		}
	}
	if err := checkValues(params); err != nil {
		return q, err
	}
	q.params = params
	return q, nil
}

func checkValues(params url.Values) error {
	for name, values := range params {
		if len(values) > 1 || len(values[0]) > maxParameter || !utf8.ValidString(values[0]) {
			return refuse(http.StatusBadRequest, "Give %s once, as UTF-8 of at most %d bytes.", fault.Quote(name), maxParameter)
		}
	}
	return nil
}

func (q *request) get(name string) string { return strings.TrimSpace(q.params.Get(name)) }

// yes reads a parameter that is true or false. One that is not given is false.
func (q *request) yes(name string) (bool, error) {
	switch q.get(name) {
	case "true":
		return true, nil
	case "", "false":
		return false, nil
	}
	return false, refuse(http.StatusBadRequest, "Give %s as true or false.", name)
}

func (q *request) note(text string) {
	if !slices.Contains(q.notes, text) {
		q.notes = append(q.notes, text)
	}
}

// once works something out the first time that a request needs it, so that a page's tables agree.
func once[T any](q *request, key string, work func() (T, error)) (T, error) {
	if value, ok := q.known[key]; ok {
		return value.(T), nil
	}
	value, err := work()
	if err == nil {
		q.known[key] = value
	}
	return value, err
}

// customerName is the one that it had at the end of the month shown, or else on the day shown.
func (q *request) customerName(id string) string {
	day, _ := q.date() // a wrong one is refused where it matters
	if month, err := calendar.ParsePeriod(q.get("period")); err == nil {
		day = min(day, month.Last)
	}
	if c := q.folder.Customer(id).AsOf(day); c != nil {
		return c.Name
	}
	return id
}

func (q *request) today() calendar.Date { return calendar.Of(q.now.In(q.zone)) }

// monthOf returns the month in which the period starts that holds a customer's day.
func (q *request) monthOf(day calendar.Date, customer string) calendar.Period {
	return calendar.MonthOf(q.folder.Period(calendar.MonthOf(day), customer).Holding(day).First)
}

// months lists those that have calls, latest first.
func (q *request) months() ([]calendar.Period, error) {
	return once(q, "months", func() (months []calendar.Period, err error) {
		days, err := q.db.DaysWithCalls(q.ctx, q.zone)
		for _, day := range slices.Backward(days) {
			months = append(months, q.monthOf(day, ""))
		}
		return slices.Compact(months), err
	})
}

// month returns the one asked for, or else the latest that has begun and has calls.
func (q *request) month() (calendar.Period, error) {
	if text := q.get("period"); text != "" {
		month, err := calendar.ParsePeriod(text)
		if err != nil || !mayHaveCalls(month) {
			return month, refuse(http.StatusBadRequest, "The period %s is not a month from 1980 to 2099; write it as 2024-03.", fault.Quote(text))
		}
		return month, nil
	}
	current := q.monthOf(q.today(), "")
	months, err := q.months()
	for _, month := range months {
		if month.First <= current.First {
			return month, err
		}
	}
	return current, err
}

func inRange(t time.Time) bool { return cdr.At(t) >= cdr.Earliest && cdr.At(t) < cdr.Latest }

// mayHaveCalls allows a day either way: a switch whose clock was never set says 1980 in UTC, which is 1979 here.
func mayHaveCalls(month calendar.Period) bool {
	return inRange((month.First - 1).Time()) || inRange((month.Last + 1).Time())
}

// bounds returns the first instant of the company's period that was asked for, and the first after it.
func (q *request) bounds() (start, end time.Time, err error) {
	month, err := q.month()
	if err == nil {
		start, end = q.folder.Period(month, "").Bounds(q.zone)
	}
	return start, end, err
}

// date returns the day that was asked for, or else today.
func (q *request) date() (calendar.Date, error) {
	if q.get("date") == "" {
		return q.today(), nil
	}
	day, err := calendar.ParseDate(q.get("date"))
	if err != nil {
		return 0, refuse(http.StatusBadRequest, "%s is not a date; write it as 2024-03-05.", fault.Quote(q.get("date")))
	}
	return day, nil
}

// instant reads a day or a time, in the company's zone unless it has its own. A day as an end takes
// in the whole of it.
func (q *request) instant(name string, end bool) (time.Time, error) {
	text := q.get(name)
	if text == "" {
		return time.Time{}, nil
	}
	for _, layout := range []string{time.DateOnly, "2006-01-02T15:04", "2006-01-02T15:04:05", time.RFC3339} {
		if t, err := time.ParseInLocation(layout, strings.Replace(text, " ", "T", 1), q.zone); err == nil && inRange(t) {
			if end && layout == time.DateOnly {
				t = (calendar.Of(t) + 1).Start(q.zone)
			}
			return t, nil
		}
	}
	return time.Time{}, refuse(http.StatusBadRequest, "%s is not a time for %q; write it as 2024-03-05 or 2024-03-05 14:30.", fault.Quote(text), name)
}

// link returns a path with parameters, given as names and values. Empty ones are left out.
func link(path string, pairs ...string) string {
	params := url.Values{}
	for pair := range slices.Chunk(pairs, 2) {
		if pair[1] != "" {
			params.Set(pair[0], pair[1])
		}
	}
	return strings.TrimSuffix(path+"?"+params.Encode(), "?")
}
