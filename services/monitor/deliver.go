package monitor

import (
	"context"
	"encoding/json"
	"slices"
	"strings"
	"sync"
	"time"

	"tollgate.example/tollgate/internal/store"
)

const (
	sendTimeout = 10 * time.Second
	// claimFor is how long other copies leave an event to the one that claimed it.
	claimFor     = sendTimeout + 5*time.Second
	longestPause = time.Minute
	// giveUpAfter runs from an incident's end.
	giveUpAfter = 24 * time.Hour
	mostAtOnce  = 16
	// idlePoll is how often a sink looks for events that another copy left unsent.
	idlePoll = claimFor
)

// An event is the start or end of an incident, as the webhook and the topic carry it.
type event struct {
	ID       string `json:"id"`
	Status   string `json:"status"`
	Alert    string `json:"alert"`
	Severity string `json:"severity"`
	Labels   labels `json:"labels"`
	Summary  string `json:"summary"`
	// Text is the field that chat services show.
	Text       string    `json:"text"`
	StartedAt  time.Time `json:"started_at"`
	ResolvedAt time.Time `json:"resolved_at,omitzero"`
}

// In a chat message, <...> is a link or a mention.
var chatMarkup = strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;")

func eventOf(u store.Unsent) event {
	e := event{
		ID: u.ID, Status: u.Status, Alert: u.Alert, Severity: u.Severity, Labels: u.Labels,
		Summary: u.Summary, Text: chatMarkup.Replace(u.Summary), StartedAt: u.StartedAt.UTC(),
	}
	if u.Status == store.Resolved {
		e.Text, e.ResolvedAt = "Resolved. It was: "+e.Text, u.ResolvedAt.UTC()
	}
	return e
}

// A sink is somewhere that events go.
type sink struct {
	name string
	send func(ctx context.Context, e event, body []byte) error
	wake chan struct{}
}

// deliverUntil keeps a sink supplied. Each has its own loop, so one that is down delays no other.
func (s *Service) deliverUntil(ctx context.Context, to *sink) error {
	for ctx.Err() == nil {
		pause, err := s.deliver(ctx, to)
		if err != nil {
			return err
		}
		// Another copy's event changes the store, so there can be none while that stays the same.
		resumed := s.env.Activity.Resumed()
		if resumed != nil && pause == idlePoll {
			pause *= 4
		}
		select {
		case <-resumed:
		case <-to.wake:
		case <-time.After(pause):
		case <-ctx.Done():
		}
	}
	return nil
}

// deliver sends some of the events that are ready, and returns how long to wait before the next.
// All that it knows is in the store. A crash between sending and recording sends an event twice,
// as can two copies that claim it in the same moment; its id and status tell the receiver so.
func (s *Service) deliver(ctx context.Context, to *sink) (pause time.Duration, err error) {
	unsent, err := s.store.Unsent(ctx, to.name, giveUpAfter, claimFor)
	if err != nil {
		return 0, err
	}
	s.undelivered.WithLabelValues(to.name).Set(float64(len(unsent)))
	if len(unsent) == 0 {
		return idlePoll, nil
	}
	claimed := ready(unsent)
	if len(claimed) == 0 {
		return time.Second, nil
	}
	deliveries := make([]store.Delivery, len(claimed))
	for i, u := range claimed {
		deliveries[i] = store.Delivery{Sink: to.name, Incident: u.ID, Status: u.Status, Copy: s.copy, Outcome: store.Claimed, Failures: u.Failures}
	}
	if err := s.store.SaveDeliveries(ctx, deliveries); err != nil {
		return 0, err
	}
	// Of the copies that claimed an event, the first sends it.
	if unsent, err = s.store.Unsent(ctx, to.name, giveUpAfter, claimFor); err != nil {
		return 0, err
	}
	// What is begun is finished and recorded, so that an orderly stop sends nothing twice.
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), claimFor)
	defer cancel()
	var sending sync.WaitGroup
	for i := range deliveries {
		d := &deliveries[i]
		d.Outcome = store.Withdrawn
		if k := slices.IndexFunc(unsent, func(u store.Unsent) bool {
			return u.ID == d.Incident && u.Status == d.Status && u.ClaimedBy == s.copy && u.Failures == d.Failures
		}); k >= 0 {
			sending.Go(func() { s.send(ctx, to, eventOf(unsent[k]), d) })
		}
	}
	sending.Wait()
	return 0, s.store.SaveDeliveries(ctx, deliveries)
}

// ready picks each subject's oldest event, so that an end never overtakes its start.
func ready(unsent []store.Unsent) (picked []store.Unsent) {
	seen := map[string]bool{}
	for _, u := range unsent {
		rested := u.Failures == 0 || u.SinceFailure >= min(time.Second<<min(u.Failures-1, 10), longestPause)
		if !seen[u.Subject] && u.ClaimedBy == "" && rested && len(picked) < mostAtOnce {
			picked = append(picked, u)
		}
		seen[u.Subject] = true
	}
	return picked
}

func (s *Service) send(ctx context.Context, to *sink, e event, d *store.Delivery) {
	ctx, cancel := context.WithTimeout(ctx, sendTimeout)
	defer cancel()
	body, err := json.Marshal(e)
	if err == nil {
		err = to.send(ctx, e, body)
	}
	if d.Outcome = store.Delivered; err != nil {
		d.Outcome, d.Problem = store.Failed, err.Error()
		// The first failure, the second, the fourth and so on.
		if d.Failures++; d.Failures&(d.Failures-1) == 0 {
			s.log.Warn("an alert was not delivered, and will be tried again", "sink", to.name, "incident", e.ID, "tries", d.Failures, "error", err)
		}
	}
	s.deliveries.WithLabelValues(to.name, d.Outcome).Inc()
}
