// Package kafka is the one way that services use Kafka: at least once, with an offset committed
// only after the next hop has the result.
package kafka

import (
	"cmp"
	"context"
	"crypto/tls"
	"fmt"
	"log/slog"
	"net"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"github.com/twmb/franz-go/pkg/kadm"
	"github.com/twmb/franz-go/pkg/kgo"
	"github.com/twmb/franz-go/pkg/sasl/plain"
	"github.com/twmb/franz-go/pkg/sasl/scram"
)

// A Topic is named without its prefix.
type Topic string

// The topics.
const (
	Raw        Topic = "raw"
	Calls      Topic = "calls"
	Classified Topic = "classified"
	Rated      Topic = "rated"
	Receipts   Topic = "receipts"
)

// A Stage is a consumer group and the topics it reads.
type Stage struct {
	Name   string
	Topics []Topic
}

// The stages.
var (
	Ingest     = Stage{"ingest", []Topic{Raw}}
	Classifier = Stage{"classifier", []Topic{Calls}}
	Rater      = Stage{"rater", []Topic{Classified}}
	Aggregator = Stage{"aggregator", []Topic{Rated, Receipts}}

	// Pipeline is the stages in the order that a call passes them.
	Pipeline = []Stage{Ingest, Classifier, Rater, Aggregator}
	// AfterIngest is those that a message on the calls topic has yet to pass.
	AfterIngest = Pipeline[1:]
)

// Topics lists every topic.
func Topics() []Topic {
	topics := []Topic{Alerts}
	for _, stage := range Pipeline {
		topics = append(topics, stage.Topics...)
	}
	return topics
}

// maxMessage leaves room above the largest batch that Tollgate makes.
const maxMessage = 8 << 20

// Config says how to reach a cluster. Only Brokers is required.
type Config struct {
	Brokers []string
	TLS     *tls.Config
	// Dial, if set, makes each connection, in place of TCP and TLS.
	Dial func(ctx context.Context, network, address string) (net.Conn, error)
	// Mechanism is plain, scram-sha-256 or scram-sha-512. It is used if there is a User.
	Mechanism, User, Password string
	// Prefix starts the name of every topic and group.
	Prefix string
	// Partitions, Replicas and Retention apply to topics as they are made. Replicas 0 is three, or every broker if fewer.
	Partitions, Replicas int
	Retention            time.Duration
	// Compress is worth its CPU on a network, but not on loopback.
	Compress bool
	// SessionTimeout is how long a dead copy of a service keeps its partitions.
	SessionTimeout time.Duration
	// Scratch says that the broker is thrown away after one run, so that it need keep no finished message.
	Scratch bool
}

// Kafka is a connection to a cluster, shared by the services of one process.
type Kafka struct {
	config  Config
	options []kgo.Opt
	client  *kgo.Client
	admin   *kadm.Client
	log     *slog.Logger
	errors  *prometheus.CounterVec
	// entered counts the messages written to the calls topic of a scratch broker.
	entered atomic.Int64
	witness Witness
	// consuming holds the name of each stage that this process runs.
	consuming sync.Map
}

// Open prepares a connection. It does not wait for the cluster to answer.
func Open(config Config, log *slog.Logger, metrics prometheus.Registerer) (*Kafka, error) {
	config.Prefix = cmp.Or(config.Prefix, "tollgate")
	config.SessionTimeout = cmp.Or(config.SessionTimeout, 10*time.Second)
	k := &Kafka{config: config, log: log, options: []kgo.Opt{
		kgo.SeedBrokers(config.Brokers...),
		kgo.ClientID("tollgate"),
		kgo.DialTLSConfig(config.TLS),
		kgo.Dialer(config.Dial),
		// The defaults wait seconds to notice that a broker is back.
		kgo.MetadataMinAge(250 * time.Millisecond),
		kgo.RetryBackoffFn(func(tries int) time.Duration { return min(time.Duration(tries)*100*time.Millisecond, time.Second) }),
	}}
	if config.User != "" {
		switch account := (scram.Auth{User: config.User, Pass: config.Password}); strings.ToLower(config.Mechanism) {
		case "plain":
			k.options = append(k.options, kgo.SASL(plain.Auth{User: config.User, Pass: config.Password}.AsMechanism()))
		case "scram-sha-256":
			k.options = append(k.options, kgo.SASL(account.AsSha256Mechanism()))
		case "scram-sha-512":
			k.options = append(k.options, kgo.SASL(account.AsSha512Mechanism()))
		default:
			return nil, fmt.Errorf("SASL mechanism %q is not known; use plain, scram-sha-256 or scram-sha-512", config.Mechanism)
		}
	}
	compression := kgo.NoCompression()
	if config.Compress {
		compression = kgo.SnappyCompression()
	}
	var err error
	k.client, err = k.newClient(
		// A repeat is harmless here, and without idempotence a write can be given up when its caller has gone.
		kgo.DisableIdempotentWrite(),
		kgo.RequiredAcks(kgo.AllISRAcks()),
		kgo.MaxProduceRequestsInflightPerBroker(4),
		kgo.ProducerLinger(0),
		kgo.RecordPartitioner(kgo.RoundRobinPartitioner()),
		kgo.ProducerBatchCompression(compression),
		kgo.ProducerBatchMaxBytes(maxMessage),
		kgo.MaxBufferedBytes(64<<20),
	)
	if err != nil {
		return nil, err
	}
	k.admin = kadm.NewClient(k.client)
	k.errors = promauto.With(metrics).NewCounterVec(prometheus.CounterOpts{
		Name: "tollgate_errors_total", Help: "Failed tries to fetch, process or commit messages. Each is tried again.",
	}, []string{"service", "step"})
	return k, nil
}

func (k *Kafka) newClient(options ...kgo.Opt) (*kgo.Client, error) {
	return kgo.NewClient(append(options, k.options...)...)
}

// Close drops the connection, and any write that was not waited for.
func (k *Kafka) Close() { k.client.Close() }

// Ping checks that a broker answers.
func (k *Kafka) Ping(ctx context.Context) error { return k.client.Ping(ctx) }

// Name returns a topic's name in the cluster.
func (k *Kafka) Name(t Topic) string { return k.config.Prefix + "." + string(t) }

func (k *Kafka) group(s Stage) string { return k.config.Prefix + "." + s.Name }

func (k *Kafka) names(topics []Topic) (names []string) {
	for _, t := range topics {
		names = append(names, k.Name(t))
	}
	return names
}
