package monitor_test

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/prometheus/client_golang/prometheus"

	"tollgate.example/tollgate/examples"
	"tollgate.example/tollgate/internal/kafka"
	"tollgate.example/tollgate/internal/pipeline/service"
	"tollgate.example/tollgate/internal/platform/embedded"
	"tollgate.example/tollgate/internal/store"
	"tollgate.example/tollgate/internal/tools/simulate"
	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/cdr"
	"tollgate.example/tollgate/services/aggregator"
	"tollgate.example/tollgate/services/classifier"
	"tollgate.example/tollgate/services/ingest"
	"tollgate.example/tollgate/services/monitor"
	"tollgate.example/tollgate/services/rater"
)

// The starter folder's tandem has group 10 to a long-distance carrier, and 90 to the company's end office.
const tandem = "TNDMWVAA01T"

// A pipeline is the real services, on scratch engines, under the starter folder.
type pipeline struct {
	service.Env
	t     *testing.T
	in    *ingest.Service
	data  string
	calls int
	// judged is the time at which alerts has the hours judged.
	judged time.Time
}

// newPipeline adds text to the end of some of the folder's files.
func newPipeline(t *testing.T, more map[string]string) *pipeline {
	t.Helper()
	t.Parallel()
	dir := t.TempDir()
	r := &pipeline{t: t, data: t.TempDir(), judged: time.Now()}
	r.must(examples.Write(examples.Starter(), dir))
	for name, text := range more {
		data, _ := os.ReadFile(filepath.Join(dir, name))
		r.must(os.WriteFile(filepath.Join(dir, name), append(data, text...), 0o600))
	}
	folder, err := service.OpenFolder(dir)
	r.must(err)
	r.run(folder)
	return r
}

// run starts the engines and the four services, and stops them when the test ends.
func (r *pipeline) run(folder *service.Folder) {
	log := slog.New(slog.NewTextHandler(r.t.Output(), nil))
	r.Env = service.Env{Folder: folder, Patience: time.Minute, Log: log, Metrics: prometheus.NewRegistry(), Routes: http.NewServeMux()}
	engines, err := embedded.Start(r.t.Context(), embedded.Options{Dir: r.data, Readers: kafka.GroupOf, Status: io.Discard, Log: log})
	r.must(err)
	r.t.Cleanup(engines.Stop)

	r.Kafka, err = kafka.Open(kafka.Config{
		Brokers: []string{engines.Kafka()}, Scratch: true,
		Mechanism: embedded.KafkaMechanism, User: embedded.User, Password: engines.KafkaPassword,
	}, log, r.Metrics)
	r.must(err)
	r.t.Cleanup(r.Kafka.Close)
	r.must(r.Kafka.CreateTopics(r.t.Context(), kafka.Topics()...))

	r.Store, err = store.Open(store.Config{Addresses: []string{engines.ClickHouse()}, User: embedded.User, Password: engines.ClickHousePassword})
	r.must(err)
	r.t.Cleanup(r.Store.Close)
	r.must(r.Store.Migrate(r.t.Context()))

	r.in = ingest.New(r.Env, ingest.Config{})
	var running sync.WaitGroup
	r.t.Cleanup(running.Wait)
	for _, s := range []service.Service{r.in, classifier.New(r.Env), rater.New(r.Env), aggregator.New(r.Env, aggregator.Bulk())} {
		running.Go(func() {
			if err := s.Run(r.t.Context()); err != nil {
				r.t.Error(err)
			}
		})
	}
}

func (r *pipeline) must(err error) {
	r.t.Helper()
	if err != nil {
		r.t.Fatal(err)
	}
}

func (r *pipeline) group(id string) *carrier.TrunkGroup {
	return r.Folder.Current().Office(tandem).TrunkGroup(id)
}

// send stores records, and brings the totals up to date as the aggregator of a serve would.
func (r *pipeline) send(records ...cdr.Record) {
	r.t.Helper()
	var file bytes.Buffer
	w := cdr.NewWriter(&file)
	for i := range records {
		r.must(w.Write(&records[i]))
	}
	r.must(w.Flush())
	_, err := r.in.ReadFile(r.t.Context(), &file, r.Folder.Current().ReadOptions("calls.csv"))
	r.must(err)
	r.must(r.Kafka.Drain(r.t.Context(), time.Minute))
	r.must(r.Store.UpdateTotals(r.t.Context(), time.Time{}))
}

func (r *pipeline) simulate(plan simulate.Plan) (records []cdr.Record) {
	r.t.Helper()
	traffic, err := simulate.New(r.Folder.Current(), plan)
	r.must(err)
	r.must(traffic.Run(r.t.Context(), func(record *cdr.Record) error {
		records = append(records, *record)
		return nil
	}))
	return records
}

// outgoing returns n interstate calls to the long-distance carrier. With no length, they overflow.
func (r *pipeline) outgoing(n int, seized time.Time, length time.Duration) (records []cdr.Record) {
	for range n {
		r.calls++
		record := cdr.Record{
			Switch: tandem, CallID: fmt.Sprint("t", r.calls), Ingress: "90", Egress: "10", Calling: "3047200001", Called: "2127200001",
			SeizedAt: cdr.At(seized), ReleasedAt: cdr.At(seized.Add(length)), Cause: cdr.CauseNoCircuit,
		}
		if length > 0 {
			record.AnsweredAt, record.Cause = record.SeizedAt, 16
		}
		records = append(records, record)
	}
	return records
}

func with(records []cdr.Record, change func(*cdr.Record)) []cdr.Record {
	for i := range records {
		change(&records[i])
	}
	return records
}

// start runs a copy of the monitor.
func (r *pipeline) start(webhook string) (metrics *prometheus.Registry, stop func()) {
	env, metrics := r.Env, prometheus.NewRegistry()
	env.Metrics = metrics
	copyOf := monitor.New(env, monitor.Config{Webhook: webhook})
	ctx, cancel := context.WithCancel(r.t.Context())
	var running sync.WaitGroup
	running.Go(func() {
		if err := copyOf.Run(ctx); err != nil {
			r.t.Error(err)
		}
	})
	stop = func() { cancel(); running.Wait() }
	r.t.Cleanup(stop)
	return metrics, stop
}

func (r *pipeline) await(what string, done func() bool) {
	r.t.Helper()
	for deadline := time.Now().Add(time.Minute); !done(); time.Sleep(50 * time.Millisecond) {
		if time.Now().After(deadline) {
			r.t.Fatal("gave up waiting for " + what)
		}
	}
}

// gauges returns the values of a metric, by the values of some of its labels.
func gauges(metrics *prometheus.Registry, name string, by ...string) map[string]float64 {
	families, _ := metrics.Gather()
	values := map[string]float64{}
	for _, family := range families {
		for _, m := range family.GetMetric() {
			key := ""
			for _, label := range m.GetLabel() {
				if slices.Contains(by, label.GetName()) {
					key = strings.TrimSpace(key + " " + label.GetValue())
				}
			}
			if family.GetName() == name {
				values[key] = m.GetGauge().GetValue()
			}
		}
	}
	return values
}
