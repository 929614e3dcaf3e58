package ingest

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"net/netip"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"

	"tollgate.example/tollgate/services/ingest/internal/radius"
)

// RADIUSConfig turns the accounting listener on, if it has an address.
type RADIUSConfig struct {
	Listen string
	// Clients is the path of the file of addresses and secrets.
	Clients string
}

const (
	// radiusQueue bounds the requests that wait for Kafka. Beyond it they get no reply, and are sent again.
	radiusQueue = 4096
	// radiusPatience is about when a client has given up on a request.
	radiusPatience = 10 * time.Second
)

type radiusListener struct {
	*Service
	conn     *radius.Socket
	clients  radius.Clients
	queue    chan radius.Request
	requests *prometheus.CounterVec
}

// ListenRADIUS takes accounting requests until ctx ends. It replies to each once Kafka has it.
func (s *Service) ListenRADIUS(ctx context.Context, config RADIUSConfig) error {
	clients, err := radius.ReadClients(config.Clients)
	if err != nil {
		return fmt.Errorf("reading the RADIUS clients: %w", err)
	}
	conn, err := radius.Listen(config.Listen)
	if err != nil {
		return fmt.Errorf("%w; choose another address with --radius-listen", err)
	}
	defer conn.Close()
	l := &radiusListener{Service: s, conn: conn, clients: clients, queue: make(chan radius.Request, radiusQueue)}
	l.requests = promauto.With(s.env.Metrics).NewCounterVec(prometheus.CounterOpts{
		Name: "tollgate_radius_requests_total", Help: "RADIUS packets, by what became of them. Only those counted as stored or status get a reply.",
	}, []string{"outcome"})
	s.env.Log.Info("taking RADIUS accounting", "address", conn.LocalAddr().String(), "clients", len(clients))

	// The socket stays open after ctx ends, for the replies to what is being stored.
	defer context.AfterFunc(ctx, func() { _ = conn.SetReadDeadline(time.Now()) })()
	stopped := make(chan error, 1)
	go func() { stopped <- l.receive() }()
	for {
		select {
		case first := <-l.queue:
			l.answer(ctx, first)
		case err := <-stopped:
			if ctx.Err() == nil {
				return fmt.Errorf("receiving RADIUS: %w", err)
			}
			return nil
		}
	}
}

func (l *radiusListener) receive() error {
	packet := make([]byte, radius.MaxPacket)
	var logged time.Time
	for {
		n, from, to, err := l.conn.Receive(packet)
		if err != nil {
			return err
		}
		request, err := l.clients.Accept(packet[:n], from, time.Now())
		if request.To = to; err == nil {
			select {
			case l.queue <- request:
				continue
			default:
				err = errOverloaded
			}
		}
		l.requests.WithLabelValues(err.Error()).Inc()
		if time.Since(logged) > 10*time.Second {
			logged = time.Now()
			l.env.Log.Warn("a RADIUS packet gets no reply", "from", from.Addr().Unmap().String(), "reason", err)
		}
	}
}

var errOverloaded = errors.New("overloaded")

// answer stores all the requests that are waiting, as one load for each sender.
func (l *radiusListener) answer(ctx context.Context, first radius.Request) {
	if ctx.Err() != nil {
		return
	}
	waiting := []radius.Request{first}
	for range len(l.queue) {
		waiting = append(waiting, <-l.queue)
	}
	var statuses []radius.Request
	bySender := map[netip.Addr][]radius.Request{}
	for _, request := range waiting {
		if request.Status {
			statuses = append(statuses, request)
		} else {
			bySender[request.From.Addr()] = append(bySender[request.From.Addr()], request)
		}
	}
	ctx, cancel := context.WithTimeout(ctx, radiusPatience)
	defer cancel()
	for sender, requests := range bySender {
		if err := l.store(ctx, sender, requests); err != nil {
			l.requests.WithLabelValues("not_stored").Add(float64(len(requests)))
			l.env.Log.Warn("RADIUS requests get no reply", "reason", l.env.NotTaking(), "error", err)
			continue
		}
		l.reply(requests, "stored")
	}
	if len(statuses) == 0 {
		return
	}
	// A proxy should come back only to a server that can store what it sends.
	if l.env.DiskFull() != nil || l.env.Kafka.Ping(ctx) != nil {
		l.requests.WithLabelValues("not_ready").Add(float64(len(statuses)))
		return
	}
	l.reply(statuses, "status")
}

func (l *radiusListener) reply(requests []radius.Request, outcome string) {
	l.requests.WithLabelValues(outcome).Add(float64(len(requests)))
	for _, request := range requests {
		l.conn.Reply(request)
	}
}

func (l *radiusListener) store(ctx context.Context, sender netip.Addr, requests []radius.Request) error {
	opts := l.env.Folder.Current().ReadOptions("radius/" + sender.Unmap().String())
	opts.SetFormat("radius")
	// A record with no switch is held under its sender's address, where it can be seen.
	opts.Switch, opts.Placeholder = cmp.Or(requests[0].Client.Switch, opts.Switch), sender.Unmap().String()
	r := l.begin(ctx, "radius", rand.Uint64(), opts.Name)
	for _, request := range requests {
		if err := r.read(bytes.NewReader(request.Detail), opts, r); err != nil {
			return err
		}
	}
	if r.receipt.Records == 0 {
		return nil // interim updates and the like
	}
	return r.end()
}
