package harness

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// Apache is one Apache Kafka broker in KRaft mode, on loopback.
type Apache struct {
	*Process
	// Address takes plain connections. Secure takes TLS with SASL, by the Certificate.
	Address, Secure string
	Certificate     Certificate

	// Logs is the folder of its partitions.
	Logs string

	settings string
}

// The account on the secure listener, for each SASL mechanism.
const (
	ApacheUser     = "billing"
	ApachePassword = "a-made-up-password"
)

func java(t testing.TB, class string, args ...string) *exec.Cmd {
	t.Helper()
	jars := filepath.Join(Root(), ".cache", "kafka")
	if _, err := os.Stat(jars); err != nil {
		t.Fatal("Kafka's jars are missing; run this through make, which fetches them")
	}
	return exec.Command("java", append([]string{"-Xmx512m", "-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1", "-cp", jars + "/*", class}, args...)...)
}

// StartApache formats a broker and starts it. Clients wait for it by themselves.
func StartApache(t testing.TB) *Apache {
	t.Helper()
	dir, controller := t.TempDir(), FreeAddress(t)
	a := &Apache{Address: FreeAddress(t), Secure: FreeAddress(t), Certificate: NewCertificate(t), Logs: filepath.Join(dir, "logs")}
	const login = "listener.name.sasl_ssl.%s.sasl.jaas.config=org.apache.kafka.common.security.%s required %s;"
	a.settings = Write(t, dir, "server.properties", strings.Join([]string{
		"process.roles=broker,controller",
		"node.id=1",
		"controller.quorum.voters=1@" + controller,
		"controller.listener.names=CONTROLLER",
		"listeners=PLAINTEXT://" + a.Address + ",SASL_SSL://" + a.Secure + ",CONTROLLER://" + controller,
		"listener.security.protocol.map=PLAINTEXT:PLAINTEXT,SASL_SSL:SASL_SSL,CONTROLLER:PLAINTEXT",
		"log.dirs=" + a.Logs,
		"log.flush.interval.messages=1",
		"log.cleaner.dedupe.buffer.size=2097152",
		"auto.create.topics.enable=false",
		"offsets.topic.replication.factor=1",
		"offsets.topic.num.partitions=1",
		"transaction.state.log.replication.factor=1",
		"transaction.state.log.min.isr=1",
		"transaction.state.log.num.partitions=1",
		// These only shorten the wait after a kill.
		"group.initial.rebalance.delay.ms=0",
		"group.min.session.timeout.ms=1000",
		"broker.session.timeout.ms=3000",
		"broker.heartbeat.interval.ms=500",
		"ssl.keystore.type=PEM",
		"ssl.keystore.location=" + Write(t, dir, "keystore.pem", Read(t, a.Certificate.Key)+Read(t, a.Certificate.Cert)),
		"sasl.enabled.mechanisms=PLAIN,SCRAM-SHA-512",
		fmt.Sprintf(login, "plain", "plain.PlainLoginModule", fmt.Sprintf("user_%s=%q", ApacheUser, ApachePassword)),
		fmt.Sprintf(login, "scram-sha-512", "scram.ScramLoginModule", ""),
	}, "\n"))
	format := java(t, "kafka.tools.StorageTool", "format", "--cluster-id", "dG9sbGdhdGUtdGVzdC0wMQ", "--config", a.settings,
		"--add-scram", fmt.Sprintf("SCRAM-SHA-512=[name=%s,password=%s]", ApacheUser, ApachePassword))
	if r := Exec(t, format); r.Status != 0 {
		t.Fatalf("formatting Kafka's storage: %s%s", r.Stdout, r.Stderr)
	}
	a.Restart(t)
	return a
}

// Restart kills the broker, if it is running, and starts it on what it had stored.
func (a *Apache) Restart(t testing.TB) {
	t.Helper()
	if a.Process != nil {
		a.Kill()
	}
	a.Process = Start(t, java(t, "kafka.Kafka", a.settings))
}
