// Package monitor keeps each trunk group's hours, watches the stored calls for trouble, and sends alerts.
// All that it knows is in the store, so any number of copies can run, and stop at any point.
package monitor

import (
	"context"
	"crypto/rand"
	"log/slog"
	"sync"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"

	"tollgate.example/tollgate/internal/kafka"
	"tollgate.example/tollgate/internal/pipeline/service"
	"tollgate.example/tollgate/internal/store"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/carrier"
)

// Config is the monitor's settings. Its limits are in the carrier folder.
type Config struct {
	// Webhook is the URL that events are posted to, if any.
	Webhook string
}

// Service runs the checks and delivers their events.
type Service struct {
	env   service.Env
	store *store.Store
	log   *slog.Logger
	// copy names this process in its claims on events.
	copy  string
	sinks []*sink
	// lastHour belongs to the check of overflows.
	lastHour lastHour

	board                *board
	lastCheck            *prometheus.GaugeVec
	undelivered          *prometheus.GaugeVec
	failures, deliveries *prometheus.CounterVec
}

// A check opens and resolves the incidents of some alerts. Each runs by itself, so that a slow one
// does not hold up the early warning.
type check struct {
	name           string
	alerts         []string
	every, timeout time.Duration
	look           func(s *Service, ctx context.Context, folder *carrier.Folder, now time.Time, r *report) error
}

var checks = []check{
	{"overflow", []string{trunkOverflow, heldCallsRising}, time.Second, 30 * time.Second, (*Service).checkOverflow},
	{"hours", []string{excessiveBlocking, noticeDue, noticeUnsupported}, 5 * time.Second, time.Hour, (*Service).checkHours},
	{"silence", []string{switchSilent}, 10 * time.Second, 5 * time.Minute, (*Service).checkSilence},
	{"traffic", []string{callingNumberMissing, piuMismatch, accessStimulation}, 15 * time.Second, 5 * time.Minute, (*Service).checkTraffic},
}

// New returns the service.
func New(env service.Env, config Config) *Service {
	with := promauto.With(env.Metrics)
	s := &Service{
		env: env, store: env.Store, log: env.Log, copy: rand.Text()[:10],
		board: &board{byCheck: map[string][]prometheus.Metric{}},
		lastCheck: with.NewGaugeVec(prometheus.GaugeOpts{
			Name: "tollgate_monitor_last_check_timestamp_seconds", Help: "When a check last finished, or else when the monitor started.",
		}, []string{"check"}),
		undelivered: with.NewGaugeVec(prometheus.GaugeOpts{
			Name: "tollgate_alerts_undelivered", Help: "Starts and ends of incidents that a sink has yet to take.",
		}, []string{"sink"}),
		failures: with.NewCounterVec(prometheus.CounterOpts{
			Name: "tollgate_monitor_failures_total", Help: "Passes of a check that failed. Each is tried again.",
		}, []string{"check"}),
		deliveries: with.NewCounterVec(prometheus.CounterOpts{
			Name: "tollgate_alert_deliveries_total", Help: "Tries to send an event, by outcome.",
		}, []string{"sink", "outcome"}),
	}
	env.Metrics.MustRegister(s.board)
	if config.Webhook != "" {
		s.addSink("webhook", newWebhook(config.Webhook).send)
	}
	return s
}

func (s *Service) addSink(name string, send func(context.Context, event, []byte) error) {
	s.sinks = append(s.sinks, &sink{name: name, send: send, wake: make(chan struct{}, 1)})
	s.deliveries.WithLabelValues(name, store.Failed)
}

// Run watches until ctx ends.
func (s *Service) Run(ctx context.Context) error {
	topic, err := s.env.Kafka.NewKeyedWriter(kafka.Alerts)
	if err != nil {
		return err
	}
	defer topic.Close()
	s.addSink("kafka", func(ctx context.Context, e event, body []byte) error { return topic.Write(ctx, e.ID, body) })

	var running sync.WaitGroup
	for _, to := range s.sinks {
		running.Go(func() {
			s.repeat(ctx, "delivery", time.Second, func(ctx context.Context) error { return s.deliverUntil(ctx, to) })
		})
	}
	for _, c := range checks {
		s.lastCheck.WithLabelValues(c.name).SetToCurrentTime()
		running.Go(func() {
			s.repeat(ctx, c.name, c.every, func(ctx context.Context) error {
				began := time.Now()
				err := s.pass(ctx, c, began)
				// A check that has grown slow rests longer, and leaves the database to billing.
				select {
				case <-time.After(min(3*time.Since(began), 5*c.every) - c.every):
				case <-ctx.Done():
				}
				return err
			})
		})
	}
	running.Wait()
	return nil
}

func (s *Service) repeat(ctx context.Context, name string, every time.Duration, chore func(context.Context) error) {
	failures := s.failures.WithLabelValues(name)
	s.env.Follow(ctx, every, "monitor "+name, func(ctx context.Context) error {
		err := chore(ctx)
		if err != nil {
			failures.Inc()
		}
		return err
	})
}

// pass runs a check once. If it fails, no incident is resolved.
func (s *Service) pass(ctx context.Context, c check, now time.Time) error {
	ctx, cancel := context.WithTimeout(ctx, c.timeout)
	defer cancel()
	// Incidents are read before calls. Otherwise this copy could see an incident that another has
	// just resolved beside older calls, and open the next.
	latest, err := s.store.LatestIncidents(ctx, c.alerts)
	if err != nil {
		return err
	}
	var r report
	if err := c.look(s, ctx, s.env.Folder.Current(), now, &r); err != nil {
		return err
	}
	var founded time.Time
	if len(r.findings) > 0 {
		if founded, err = s.store.Founded(ctx); err != nil {
			return err
		}
	}
	changed, open := reconcile(latest, r.findings, founded.UTC().Format(time.RFC3339Nano), now)
	if err := s.store.SaveIncidents(ctx, changed); err != nil {
		return err
	}
	for _, in := range open {
		r.setFiring(in)
	}
	s.board.post(c.name, &r)
	s.lastCheck.WithLabelValues(c.name).SetToCurrentTime()
	for _, in := range changed {
		switch {
		case !in.ResolvedAt.IsZero():
			s.announce("incident resolved", in)
		case in.StartedAt.Equal(now):
			s.announce("incident opened", in)
		}
	}
	return nil
}

func dayOf(folder *carrier.Folder, t time.Time) calendar.Date {
	return calendar.Of(t.In(folder.Company.Zone))
}

func (s *Service) announce(what string, in store.Incident) {
	s.log.Info(what, "incident", in.ID, "subject", in.Subject)
	for _, to := range s.sinks {
		select {
		case to.wake <- struct{}{}:
		default:
		}
	}
}
