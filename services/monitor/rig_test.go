package monitor_test

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"log/slog"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/prometheus/client_golang/prometheus"

	"tollgate.example/tollgate/examples"
	"tollgate.example/tollgate/internal/app"
	"tollgate.example/tollgate/internal/service"
	"tollgate.example/tollgate/internal/simulate"
	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/cdr"
	"tollgate.example/tollgate/services/ingest"
	"tollgate.example/tollgate/services/monitor"
)

// The starter folder's tandem has group 10 to a long-distance carrier, and 90 to the company's end office.
const tandem = "TNDMWVAA01T"

// A rig is the real pipeline, on scratch engines, under the starter folder.
type rig struct {
	*app.App
	t     *testing.T
	in    *ingest.Service
	data  string
	calls int
}

// newRig adds text to the end of some of the folder's files.
func newRig(t *testing.T, more map[string]string) *rig {
	t.Helper()
	t.Parallel()
	dir := t.TempDir()
	r := &rig{t: t, data: t.TempDir()}
	r.must(examples.Write(examples.Starter(), dir))
	for name, text := range more {
		data, _ := os.ReadFile(filepath.Join(dir, name))
		r.must(os.WriteFile(filepath.Join(dir, name), append(data, text...), 0o600))
	}
	folder, err := service.OpenFolder(dir)
	r.must(err)
	r.App, r.in, err = app.Scratch(t.Context(), app.Options{Data: r.data, Folder: folder, Log: slog.New(slog.NewTextHandler(t.Output(), nil)), Status: io.Discard})
	r.must(err)
	t.Cleanup(r.Close)
	return r
}

func (r *rig) must(err error) {
	r.t.Helper()
	if err != nil {
		r.t.Fatal(err)
	}
}

func (r *rig) group(id string) *carrier.TrunkGroup {
	return r.Folder.Current().Office(tandem).TrunkGroup(id)
}

// send stores records, and brings the totals up to date as the aggregator of a serve would.
func (r *rig) send(records ...cdr.Record) {
	r.t.Helper()
	var file bytes.Buffer
	w := cdr.NewWriter(&file)
	for i := range records {
		r.must(w.Write(&records[i]))
	}
	r.must(w.Flush())
	_, err := r.in.ReadFile(r.t.Context(), &file, r.Folder.Current().ReadOptions("calls.csv"))
	r.must(err)
	r.must(r.Drain(r.t.Context()))
	r.must(r.Store.UpdateTotals(r.t.Context(), time.Time{}))
}

func (r *rig) simulate(plan simulate.Plan) (records []cdr.Record) {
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
func (r *rig) outgoing(n int, seized time.Time, length time.Duration) (records []cdr.Record) {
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
func (r *rig) start(webhook string) (metrics *prometheus.Registry, stop func()) {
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

func (r *rig) await(what string, done func() bool) {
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
