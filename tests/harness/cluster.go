package harness

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/twmb/franz-go/pkg/kgo"
)

// A Cluster runs each engine, and each copy of each service, as a process of its own.
type Cluster struct {
	// Binary is what the copies run.
	Binary string
	Config string
	// Apache is nil where the broker is an embedded one.
	Apache *Apache
	// Broker and Database are serves that run no service, only an embedded engine.
	Broker, Database *Server

	env []string
}

// NewCluster starts the engines, with Apache Kafka or the embedded broker, and no service.
func NewCluster(t testing.TB, config string, apache bool) *Cluster {
	t.Helper()
	c := &Cluster{Binary: Binary(t), Config: config}
	c.env = []string{"TOLLGATE_CONFIG=" + config, "TOLLGATE_KAFKA_SESSION_TIMEOUT=2s", "TOLLGATE_PATIENCE=2m"}
	if apache {
		c.Apache = StartApache(t)
		c.env = append(c.env, "TOLLGATE_KAFKA="+c.Apache.Address)
		c.Database = Serve(t, config, "--services", "none", "--kafka", c.Apache.Address)
	} else {
		c.Database = Serve(t, config, "--services", "none")
	}
	e := c.Database.Endpoints(t)
	c.env = append(c.env, "TOLLGATE_CLICKHOUSE=tollgate@"+e.ClickHouse(), "TOLLGATE_CLICKHOUSE_PASSWORD="+e.ClickHousePassword)
	if !apache {
		c.Broker = &Server{Config: config, Data: filepath.Join(t.TempDir(), "broker")}
		c.RestartBroker(t)
		c.Broker.Serving(t)
		e = c.Broker.Endpoints(t)
		c.env = append(c.env, "TOLLGATE_KAFKA="+e.Kafka(), "TOLLGATE_KAFKA_USER=tollgate", "TOLLGATE_KAFKA_PASSWORD="+e.KafkaPassword)
	}
	return c
}

// KillBroker kills the broker, and leaves it down.
func (c *Cluster) KillBroker() {
	if c.Apache != nil {
		c.Apache.Kill()
	} else {
		c.Broker.Kill()
	}
}

// RestartBroker kills the broker, and starts it again without waiting for it.
func (c *Cluster) RestartBroker(t testing.TB) {
	t.Helper()
	if c.Apache != nil {
		c.Apache.Restart(t)
		return
	}
	if c.Broker.Process != nil {
		c.Broker.Kill()
	}
	cmd := c.Command("serve", "--services", "none", "--data", c.Broker.Data, "--listen", "127.0.0.1:0")
	cmd.Env = append(cmd.Env, "TOLLGATE_KAFKA=", "TOLLGATE_KAFKA_USER=")
	c.Broker.Process = Start(t, cmd)
}

// Command returns a tollgate command that is set up to use the cluster.
func (c *Cluster) Command(args ...string) *exec.Cmd {
	cmd := exec.Command(c.Binary, args...)
	cmd.Env = append(os.Environ(), c.env...)
	return cmd
}

// StartCopy starts one copy of some services, without waiting for it.
func (c *Cluster) StartCopy(t testing.TB, services string, flags ...string) *Server {
	t.Helper()
	address := FreeAddress(t)
	cmd := c.Command(append([]string{"serve", "--services", services, "--listen", address}, flags...)...)
	return &Server{Process: Start(t, cmd), Config: c.Config, URL: "http://" + address}
}

// Draft drafts a period, and returns the output folder with how the command ended.
func (c *Cluster) Draft(t testing.TB, period string, flags ...string) (string, Result) {
	t.Helper()
	out := t.TempDir()
	r := Exec(t, c.Command(append([]string{"invoice", "draft", "--period", period, "--out", out}, flags...)...))
	if r.Status != 0 && r.Status != 3 {
		t.Fatalf("invoice draft: exit status %d\n%s", r.Status, r.Stderr)
	}
	return out, r
}

// Kafka returns a client of the cluster's broker.
func (c *Cluster) Kafka(t testing.TB, options ...kgo.Opt) *kgo.Client {
	t.Helper()
	if c.Apache == nil {
		return c.Broker.Kafka(t, options...)
	}
	client, err := kgo.NewClient(append(options, kgo.SeedBrokers(c.Apache.Address))...)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(client.Close)
	return client
}
