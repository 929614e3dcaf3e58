//go:build kafka

package e2e

import (
	"crypto/tls"
	"encoding/json"
	"io"
	"net"
	"os/exec"
	"strings"
	"testing"

	"github.com/twmb/franz-go/pkg/kadm"

	"tollgate.example/tollgate/tests/harness"
)

func TestKafka(t *testing.T) {
	c := harness.NewCluster(t, harness.Case("first-bill", "carrier"), true)
	admin := kadm.NewClient(c.Kafka(t))
	database := c.Database.Endpoints(t)
	kcat := func(t *testing.T, topic, input string, flags ...string) {
		t.Helper()
		cmd := exec.Command("kcat", append([]string{"-P", "-b", c.Apache.Address, "-t", topic}, flags...)...)
		cmd.Stdin = strings.NewReader(input)
		if r := harness.Exec(t, cmd); r.Status != 0 {
			t.Fatalf("kcat: %s", r.Stderr)
		}
	}
	// Each part has topics and a database of its own.
	flagsFor := func(name, config string) []string {
		name = strings.ReplaceAll(name, "-", "_")
		return []string{"--config", config, "--kafka-prefix", name, "--clickhouse", "tollgate@" + database.ClickHouse() + "/" + name}
	}

	for name := range harness.Cases(t) {
		t.Run(name+" with two copies of each service", func(t *testing.T) {
			flags, prefix := flagsFor(name, harness.Case(name, "carrier")), strings.ReplaceAll(name, "-", "_")
			services := []string{"ingest", "classifier", "rater", "aggregator"}
			for _, service := range append(services, services...) {
				c.StartCopy(t, service, flags...)
			}
			for _, service := range services {
				harness.Eventually(t, "both copies of "+service+" have partitions", func() bool {
					groups, _ := admin.DescribeGroups(t.Context(), prefix+"."+service)
					working := 0
					for _, member := range groups[prefix+"."+service].Members {
						if assigned, ok := member.Assigned.AsConsumer(); ok && len(assigned.Topics) > 0 {
							working++
						}
					}
					return working == 2
				})
			}
			// One record a message, the header too, spread over every partition.
			kcat(t, prefix+".raw", harness.Read(t, harness.Case(name, "calls.csv")), "-X", "sticky.partitioning.linger.ms=0")
			out, _ := c.Draft(t, "2024-03", flags...)
			harness.SameBill(t, harness.Case(name, "expected"), out)
		})
	}

	t.Run("JSON from kcat, in a transaction, over TLS and SASL", func(t *testing.T) {
		flags := append(flagsFor("secure", harness.Case("first-bill", "carrier")),
			"--kafka", c.Apache.Secure, "--kafka-ca", c.Apache.Certificate.Cert, "--kafka-user", harness.ApacheUser,
			"--kafka-password-file", harness.Write(t, t.TempDir(), "password", harness.ApachePassword),
			"--clickhouse", "tollgate@"+tlsFront(t, c.Apache.Certificate, database.ClickHouse())+"/secure", "--clickhouse-ca", c.Apache.Certificate.Cert)
		server := c.StartCopy(t, "ingest,classifier,rater,aggregator", append(flags, "--kafka-mechanism", "scram-sha-512")...)
		server.Serving(t)
		var lines []string
		for _, row := range harness.Rows(t, harness.Read(t, harness.Case("first-bill", "calls.csv"))) {
			line, err := json.Marshal(row)
			if err != nil {
				t.Fatal(err)
			}
			lines = append(lines, string(line))
		}
		kcat(t, "secure.raw", strings.Join(lines, "\n"), "-X", "transactional.id=switch")
		harness.Eventually(t, "the transaction has been read", func() bool {
			_, metrics := server.Get(t, "/metrics")
			return strings.Contains(metrics, `tollgate_records_read_total{way="kafka"} 5`)
		})
		out, _ := c.Draft(t, "2024-03", append(flags, "--kafka-mechanism", "plain")...)
		harness.SameBill(t, harness.Case("first-bill", "expected"), out)

		wrong := harness.Exec(t, c.Command(append(append([]string{"reconcile", "--kafka-mechanism", "plain"}, flags...),
			"--kafka-password-file", harness.Write(t, t.TempDir(), "password", "wrong"))...))
		harness.Contains(t, wrong.Stderr, "cannot use Kafka", "SASL_AUTHENTICATION_FAILED")
	})
}

// tlsFront ends TLS in front of a server that has none, as a load balancer would.
func tlsFront(t *testing.T, certificate harness.Certificate, behind string) (address string) {
	pair, err := tls.LoadX509KeyPair(certificate.Cert, certificate.Key)
	if err != nil {
		t.Fatal(err)
	}
	listener, err := tls.Listen("tcp", "127.0.0.1:0", &tls.Config{Certificates: []tls.Certificate{pair}})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = listener.Close() })
	relay := func(to, from net.Conn) {
		_, _ = io.Copy(to, from)
		_ = to.Close()
	}
	go func() {
		for front, err := listener.Accept(); err == nil; front, err = listener.Accept() {
			if back, err := net.Dial("tcp", behind); err == nil {
				go relay(back, front)
				go relay(front, back)
			}
		}
	}()
	return listener.Addr().String()
}
