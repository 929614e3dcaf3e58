package monitor_test

import (
	"context"
	"encoding/json"
	"maps"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/twmb/franz-go/pkg/kgo"
	"github.com/twmb/franz-go/pkg/sasl/scram"

	"tollgate.example/tollgate/internal/kafka"
	"tollgate.example/tollgate/internal/platform/embedded"
	"tollgate.example/tollgate/pkg/cdr"
	"tollgate.example/tollgate/services/monitor"
)

type event struct {
	ID, Status, Alert, Severity string
	Labels                      map[string]string
}

// A receiver is a webhook that keeps what it takes, and first gives each of some answers.
type receiver struct {
	mu       sync.Mutex
	refusals []int
	taken    []event
}

func (h *receiver) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	h.mu.Lock()
	defer h.mu.Unlock()
	var e event
	switch err := json.NewDecoder(r.Body).Decode(&e); {
	case len(h.refusals) > 0:
		w.Header().Set("Location", "/elsewhere")
		w.WriteHeader(h.refusals[0])
		h.refusals = h.refusals[1:]
	case err == nil && r.Header.Get("Idempotency-Key") == e.ID+"-"+e.Status:
		h.taken = append(h.taken, e)
	}
}

// events leaves out an event that came twice running, which two copies are allowed to do.
func (h *receiver) events() []event {
	h.mu.Lock()
	defer h.mu.Unlock()
	return distinct(slices.Clone(h.taken))
}

func distinct(events []event) []event {
	return slices.CompactFunc(events, func(a, b event) bool { return a.ID == b.ID && a.Status == b.Status })
}

func (r *pipeline) quietFor(length string) {
	path := filepath.Join(r.Folder.Dir, "tollgate.yaml")
	file, err := os.ReadFile(path)
	r.must(err)
	r.must(os.WriteFile(path, append(file, "alerts: {overflow_quiet: "+length+"}\n"...), 0o600))
	r.Folder.Reload(r.Log)
}

func TestAnIncidentKeepsItsIDThroughCopiesRestartsAndRefusals(t *testing.T) {
	r := newPipeline(t, nil)
	hook := &receiver{refusals: []int{http.StatusServiceUnavailable, http.StatusFound}}
	server := httptest.NewServer(hook)
	defer server.Close()
	firing := func(metrics *prometheus.Registry, id string) bool {
		return maps.Equal(gauges(metrics, "tollgate_alert_firing", "incident"), map[string]float64{id: 1})
	}

	first, stopFirst := r.start(server.URL)
	second, stopSecond := r.start(server.URL)
	calls := slices.Concat(r.outgoing(3, time.Now().Add(-time.Minute), 0), r.outgoing(9, time.Now().Add(-59*time.Minute), time.Second),
		r.outgoing(5, time.Now().Add(-61*time.Minute), 0))
	r.send(slices.Concat(calls, calls)...)
	r.await("the alert", func() bool { return len(hook.events()) > 0 })
	opened := hook.events()[0]
	if opened.Alert != "TollgateTrunkOverflow" || opened.Status != "firing" || !maps.Equal(opened.Labels, map[string]string{"switch": tandem, "trunk_group": "10"}) {
		t.Fatalf("the webhook took %+v", opened)
	}
	r.await("both copies to have the incident", func() bool { return firing(first, opened.ID) && firing(second, opened.ID) })
	for name, want := range map[string]float64{"tollgate_trunk_overflows": 3, "tollgate_trunk_blocking_ratio": 0.25} {
		if got := gauges(first, name, "switch", "trunk_group"); got[tandem+" 10"] != want || got[tandem+" 90"] != 0 || len(got) != 4 {
			t.Errorf("%s is %v, want %v for group 10", name, got, want)
		}
	}
	stopFirst()
	stopSecond()

	third, stopThird := r.start(server.URL)
	defer stopThird()
	r.await("the incident after a restart", func() bool { return firing(third, opened.ID) })
	r.quietFor("1s")
	r.await("its end", func() bool { return len(hook.events()) >= 2 })
	r.send(calls...) // a replay opens nothing
	r.send(r.outgoing(1, time.Now(), 0)...)
	r.await("the next incident and its end", func() bool { return len(hook.events()) >= 4 })

	got := hook.events()
	next := got[2].ID
	for i, want := range [][2]string{{opened.ID, "firing"}, {opened.ID, "resolved"}, {next, "firing"}, {next, "resolved"}} {
		if [2]string{got[i].ID, got[i].Status} != want || next == opened.ID || len(got) != 4 {
			t.Fatalf("the webhook took %+v", got)
		}
	}
	if published := r.published(4); !reflect.DeepEqual(published, got) {
		t.Errorf("the topic has %+v, and the webhook %+v", published, got)
	}
}

// published reads so many events from the topic, as another system would.
func (r *pipeline) published(n int) (events []event) {
	at, err := embedded.ReadEndpoints(r.data)
	r.must(err)
	client, err := kgo.NewClient(kgo.SeedBrokers(at.Kafka()), kgo.ConsumeTopics(r.Kafka.Name(kafka.Alerts)),
		kgo.SASL(scram.Auth{User: embedded.User, Pass: at.KafkaPassword}.AsSha256Mechanism()))
	r.must(err)
	defer client.Close()
	ctx, cancel := context.WithTimeout(r.t.Context(), time.Minute)
	defer cancel()
	for len(events) < n {
		fetches := client.PollFetches(ctx)
		r.must(fetches.Err())
		for _, record := range fetches.Records() {
			var e event
			if r.must(json.Unmarshal(record.Value, &e)); string(record.Key) != e.ID {
				r.t.Errorf("%+v has the key %q", e, record.Key)
			}
			events = distinct(append(events, e))
		}
	}
	return events
}

// trouble returns calls, the last of them a little before a time, that are wrong in every way that has an alert.
func (r *pipeline) trouble(at time.Time) []cdr.Record {
	inbound := func(c *cdr.Record) { c.Ingress, c.Egress, c.Calling, c.Called = "10", "90", c.Called, c.Calling }
	lastHour := at.Truncate(time.Hour).Add(-time.Hour)
	return slices.Concat(
		// An excessive hour, of calls that are all intrastate though the PIU is 60.
		with(r.outgoing(100, lastHour, 10*time.Minute), func(c *cdr.Record) { c.Called = "3047230001" }), r.outgoing(5, lastHour, 0),
		r.outgoing(1, at.Add(-time.Minute), 0),
		with(r.outgoing(10, at.Add(-time.Minute), time.Second), func(c *cdr.Record) { c.Ingress = "new" }),
		with(r.outgoing(80, lastHour, 20*time.Minute), inbound),
		with(r.outgoing(10, lastHour, time.Second), func(c *cdr.Record) { inbound(c); c.Calling = "anonymous" }),
	)
}

// alerts runs a new copy of the monitor through one pass of every check, and returns what is firing.
func (r *pipeline) alerts() []string {
	env, metrics := r.Env, prometheus.NewRegistry()
	env.Metrics = metrics
	r.must(monitor.New(env, monitor.Config{}).PassAll(r.t.Context(), r.judged))
	return slices.Sorted(maps.Keys(gauges(metrics, "tollgate_alert_firing", "alert")))
}

func TestEveryAlertFiresForCurrentCallsAndNoneForOld(t *testing.T) {
	r := newPipeline(t, map[string]string{"tollgate.yaml": "alerts: {silent_after: 1s, min_calls: 0}\n"})
	r.send(r.trouble(time.Now().AddDate(-1, 0, 0))...)
	if got := r.alerts(); len(got) > 0 {
		t.Errorf("last year's calls raised %q", got)
	}
	r.send(r.outgoing(100, time.Now().Add(-3*time.Hour), time.Second)...)
	if got := r.alerts(); slices.Contains(got, "TollgateSwitchSilent") {
		t.Error("a switch whose file was loaded hours late was taken for a live feed")
	}

	r.judged = time.Now()
	r.send(r.trouble(r.judged)...)
	want := []string{
		"TollgateAccessStimulation", "TollgateBlockingNoticeDue", "TollgateCallingNumberMissing", "TollgateExcessiveBlocking",
		"TollgateHeldCallsRising", "TollgatePIUMismatch", "TollgateTrunkOverflow",
	}
	if got := r.alerts(); !slices.Equal(got, want) {
		t.Errorf("firing: %q\nwant:   %q", got, want)
	}

	r.send(r.outgoing(1, time.Now(), time.Millisecond)...)
	r.await("the silence", func() bool { return slices.Contains(r.alerts(), "TollgateSwitchSilent") })
	r.send(r.outgoing(1, time.Now(), time.Minute)...)
	r.must(os.WriteFile(filepath.Join(r.Folder.Dir, "blocking_notices.csv"), []byte("switch,trunk_group,notified\n"+tandem+",10,2020-01-01\n"), 0o600))
	r.Folder.Reload(r.Log)
	if want[1] = "TollgateBlockingNoticeUnsupported"; !slices.Equal(r.alerts(), want) {
		t.Errorf("after another record, and a notice older than any call: %q", r.alerts())
	}
}
