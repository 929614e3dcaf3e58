package e2e

import (
	"errors"
	"fmt"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"

	"github.com/ClickHouse/clickhouse-go/v2"
	"github.com/twmb/franz-go/pkg/kgo"

	"tollgate.example/tollgate/tests/harness"
)

// serveCase starts a server on a copy of a case's carrier folder, and publishes its calls.
func serveCase(t *testing.T, name string, flags ...string) *harness.Server {
	t.Helper()
	s := harness.Serve(t, harness.Copy(t, harness.Case(name, "carrier")), flags...)
	s.Publish(t, harness.Read(t, harness.Case(name, "calls.csv")))
	return s
}

func execute(t *testing.T, conn clickhouse.Conn, statement string) {
	t.Helper()
	if err := conn.Exec(t.Context(), statement); err != nil {
		t.Fatal(err)
	}
}

func TestServe(t *testing.T) {
	t.Parallel()
	s := serveCase(t, "airus")
	expected := harness.Case("airus", "expected")

	t.Run("a draft is the bill", func(t *testing.T) { harness.SameBill(t, expected, s.Draft(t, 3, "2024-03")) })

	t.Run("health and metrics", func(t *testing.T) {
		for _, path := range []string{"/healthz", "/readyz"} {
			if status, body := s.Get(t, path); status != http.StatusOK {
				t.Errorf("%s: %d %s", path, status, body)
			}
		}
		_, metrics := s.Get(t, "/metrics")
		harness.Contains(t, metrics, `tollgate_records_read_total{way="kafka"} 3101`, `tollgate_records_total{reason="unknown_cic",state="held"}`,
			`tollgate_records_total{reason="seized_at",state="rejected"}`, `tollgate_lag_messages{service="rater"}`,
			`tollgate_store_latency_seconds_count`, `tollgate_errors_total{service="aggregator",step="process"} 0`)
		manual := harness.Manual(t)
		for _, name := range regexp.MustCompile(`# HELP (tollgate_\w+)`).FindAllStringSubmatch(metrics, -1) {
			if !regexp.MustCompile("`" + name[1] + "[`{]").MatchString(manual) {
				t.Errorf("the manual lacks the metric %s", name[1])
			}
		}
		e := s.Endpoints(t)
		if secret := regexp.MustCompile(`(304|208|410)72\d{5}\b|` + e.KafkaPassword + "|" + e.ClickHousePassword); secret.MatchString(s.Log() + metrics) {
			t.Errorf("a number or password is in the log or metrics: %s", secret.FindString(s.Log()+metrics))
		}
	})

	t.Run("running totals equal the calls", func(t *testing.T) {
		conn := s.Tables(t)
		harness.Eventually(t, "the totals hold every call", func() bool {
			var equal bool
			err := conn.QueryRow(t.Context(), `SELECT toBool((SELECT (sum(arraySum(calls)), sum(arraySum(seized_ms))) FROM totals FINAL) =
				(SELECT (toInt64(count()), sum(duration)) FROM calls FINAL))`).Scan(&equal)
			if err != nil {
				t.Fatal(err)
			}
			return equal
		})
	})

	t.Run("a second serve is refused", func(t *testing.T) {
		harness.Contains(t, s.Run(t, 1, "serve", "--listen", "127.0.0.1:0").Stderr, "another tollgate serve is using")
	})

	t.Run("the engines need their passwords", func(t *testing.T) {
		e := s.Endpoints(t)
		for _, query := range []string{"SELECT+*+FROM+file('/etc/hostname',LineAsString)", "SELECT+count()+FROM+tollgate_store.calls"} {
			response, err := http.Get(fmt.Sprintf("http://127.0.0.1:%d/?query=%s", e.ClickHouseHTTPPort, query))
			if err != nil {
				t.Fatal(err)
			}
			if _ = response.Body.Close(); response.Header.Get("X-ClickHouse-Exception-Code") != "497" {
				t.Errorf("with no password, %s gave %s", query, response.Status)
			}
		}
		anonymous, err := kgo.NewClient(kgo.SeedBrokers(e.Kafka()))
		if err != nil {
			t.Fatal(err)
		}
		defer anonymous.Close()
		if anonymous.Ping(t.Context()) == nil {
			t.Error("the broker answered a client with no password")
		}
	})

	t.Run("backup and restore", func(t *testing.T) {
		backup, data, out := filepath.Join(t.TempDir(), "backup"), filepath.Join(t.TempDir(), "data"), t.TempDir()
		s.Run(t, 0, "backup", "--out", backup)
		harness.Contains(t, harness.Run(t, 1, "restore", "--data", s.Data, backup).Stderr, "is not empty")
		cut := harness.Write(t, t.TempDir(), "cut", harness.Read(t, backup)[:20000])
		// The folder is a link to a new disk, and a failure leaves it as it was.
		disk := t.TempDir()
		if err := errors.Join(os.Mkdir(filepath.Join(disk, "lost+found"), 0o700), os.Symlink(disk, data)); err != nil {
			t.Fatal(err)
		}
		harness.Contains(t, harness.Run(t, 1, "restore", "--data", data, cut).Stderr, "not a whole Tollgate backup")
		if left, err := os.ReadDir(data); len(left) != 1 {
			t.Errorf("a failed restore left %v, %v", left, err)
		}
		harness.Contains(t, harness.Run(t, 0, "restore", "--data", data, backup).Stdout, "Restored 2982 calls")
		harness.Run(t, 3, "invoice", "draft", "--config", s.Config, "--data", data, "--period", "2024-03", "--out", out)
		harness.SameBill(t, expected, out)
	})

	t.Run("a killed restore is not served", func(t *testing.T) {
		// It waits for ever to read a pipe that nothing writes to.
		pipe, data := filepath.Join(t.TempDir(), "pipe"), t.TempDir()
		if err := syscall.Mkfifo(pipe, 0o600); err != nil {
			t.Fatal(err)
		}
		p := harness.Start(t, exec.Command(harness.Binary(t), "restore", "--data", data, pipe))
		harness.Eventually(t, "the restore has begun", func() bool {
			_, err := os.Stat(filepath.Join(data, "clickhouse"))
			return err == nil
		})
		p.Kill()
		harness.Contains(t, harness.Run(t, 1, "serve", "--config", s.Config, "--data", data, "--listen", "127.0.0.1:0").Stderr, "has not finished")
		harness.Contains(t, harness.Run(t, 1, "sql", "--data", data, "SELECT 1").Stderr, "has not finished")
	})

	t.Run("poison stops no partition", func(t *testing.T) {
		client := s.Kafka(t)
		for _, topic := range []string{"calls", "classified", "rated", "receipts"} {
			for _, junk := range []string{"\xff\xff\xff", "", "\x1a\x01x\x20\x80\xe0\xb3\xc5\xc6\x31\x2a\x03\x0a\x01\x02"} {
				if err := client.ProduceSync(t.Context(), &kgo.Record{Topic: "tollgate." + topic, Value: []byte(junk)}).FirstErr(); err != nil {
					t.Fatal(err)
				}
			}
		}
		out := s.Draft(t, 3, "2024-03")
		harness.SameCharges(t, expected, out)
		if got := harness.Summary(t, out)["rejected"]; got != 18+12 {
			t.Errorf("%d records are rejected, want the case's 18 and 12 messages", got)
		}
	})

	t.Run("SIGTERM, and a draft with no serve", func(t *testing.T) {
		engines := s.Children()
		if status := s.Stop(); status != 0 || len(engines) != 1 || harness.Alive(engines[0]) {
			t.Fatalf("exit status %d, engines %v\n%s", status, engines, s.Log())
		}
		harness.SameCharges(t, expected, s.Draft(t, 3, "2024-03"))
	})

	t.Run("new passwords, as the error for lost ones advises", func(t *testing.T) {
		harness.Write(t, s.Data, "engines.json", "{")
		harness.Contains(t, s.Run(t, 1, "serve", "--listen", "127.0.0.1:0").Stderr, "is damaged; delete it")
		if err := os.Remove(filepath.Join(s.Data, "engines.json")); err != nil {
			t.Fatal(err)
		}
		harness.SameCharges(t, expected, harness.ServeData(t, s.Config, s.Data).Draft(t, 3, "2024-03"))
	})
}

func TestWrongSettingsAreRefused(t *testing.T) {
	t.Parallel()
	data := filepath.Join(t.TempDir(), "data")
	for _, setting := range []string{
		"--retention-months=-1", "--insert-wait=1h", "--max-lag=-1", "--patience=-1s", "--services=", "--services=none,ingest",
		"--kafka-partitions=0", "--kafka-replicas=-2", "--kafka-retention=7s", "--kafka-session-timeout=1ms", "--kafka-prefix=a/b",
		"--kafka-prefix=other", "--kafka-user=a", "--kafka-tls", "--clickhouse-replicated",
	} {
		flag, _, _ := strings.Cut(setting, "=")
		harness.Contains(t, harness.Run(t, 2, "serve", "--config", harness.Case("first-bill", "carrier"), "--data", data, "--listen", "127.0.0.1:0", setting).Stderr, flag+" ")
	}
}

func TestKilledServeLosesNothing(t *testing.T) {
	t.Parallel()
	// With no services, all that is published is still in the broker when it dies.
	s := serveCase(t, "peerless", "--services", "none")
	engine := s.Children()[0]
	s.Kill()
	harness.Eventually(t, "ClickHouse has stopped with its parent", func() bool { return !harness.Alive(engine) })
	s = harness.ServeData(t, s.Config, s.Data)
	harness.SameBill(t, harness.Case("peerless", "expected"), s.Draft(t, 3, "2024-03"))
}

func TestCrashedEngineIsStartedAgain(t *testing.T) {
	t.Parallel()
	s := serveCase(t, "peerless")
	if err := syscall.Kill(s.Children()[0], syscall.SIGSEGV); err != nil {
		t.Fatal(err)
	}
	harness.Eventually(t, "the crash is logged", func() bool { return strings.Contains(s.Log(), `starting it again" error=`) })
	harness.SameCharges(t, harness.Case("peerless", "expected"), s.Draft(t, 3, "2024-03"))
}

func TestKilledBillLeavesNothing(t *testing.T) {
	t.Parallel()
	scratch := t.TempDir()
	cmd := exec.Command(harness.Binary(t), "bill", "--config", harness.Case("first-bill", "carrier"), "--period", "2024-03", "--out", t.TempDir(), "-")
	cmd.Env = append(os.Environ(), "TMPDIR="+scratch)
	if _, err := cmd.StdinPipe(); err != nil { // left open, so that the run cannot end
		t.Fatal(err)
	}
	p := harness.Start(t, cmd)
	harness.Eventually(t, "the engines are up", func() bool {
		found, _ := filepath.Glob(filepath.Join(scratch, "*", "engines.json"))
		return len(found) == 1
	})
	engine := p.Children()[0]
	p.Kill()
	// The engine looks dead for an instant as it turns to removing the folder, so both are waited for.
	harness.Eventually(t, "ClickHouse has stopped, and its folder is gone", func() bool {
		left, _ := os.ReadDir(scratch)
		return len(left) == 0 && !harness.Alive(engine)
	})
}

func TestNewerDatabaseIsRefused(t *testing.T) {
	t.Parallel()
	s := harness.Serve(t, harness.Case("first-bill", "carrier"), "--services", "none")
	execute(t, s.Tables(t), "INSERT INTO migrations (version) SELECT 9999")
	s.Stop()
	harness.Contains(t, s.Run(t, 1, "serve", "--listen", "127.0.0.1:0").Stderr, "from a newer Tollgate")
}

func TestPlainTablesAreNotTakenForReplicas(t *testing.T) {
	t.Parallel()
	s := harness.Serve(t, harness.Case("first-bill", "carrier"), "--services", "none")
	e := s.Endpoints(t)
	url := "clickhouse://tollgate:" + e.ClickHousePassword + "@" + e.ClickHouse()
	harness.Contains(t, s.Run(t, 1, "reconcile", "--clickhouse", url, "--clickhouse-replicated").Stderr, "are not replicated")
}

func TestCopiesMigrateAtOnce(t *testing.T) {
	t.Parallel()
	s := harness.Serve(t, harness.Case("first-bill", "carrier"), "--services", "none")
	e := s.Endpoints(t)
	// Flags come from the environment here, and name topics and a database that do not exist yet.
	env := append(os.Environ(), "TOLLGATE_CONFIG="+s.Config, "TOLLGATE_KAFKA="+e.Kafka(), "TOLLGATE_KAFKA_PREFIX=other",
		"TOLLGATE_KAFKA_USER=tollgate", "TOLLGATE_KAFKA_PASSWORD="+e.KafkaPassword, "TOLLGATE_LISTEN=127.0.0.1:0",
		"TOLLGATE_CLICKHOUSE=tollgate@"+e.ClickHouse()+"/other",
		"TOLLGATE_CLICKHOUSE_PASSWORD_FILE="+harness.Write(t, t.TempDir(), "password", e.ClickHousePassword+"\n"))
	command := func(args ...string) *exec.Cmd {
		cmd := exec.Command(harness.Binary(t), args...)
		cmd.Env = env
		return cmd
	}
	var copies []*harness.Process
	for range 4 {
		copies = append(copies, harness.Start(t, command("serve")))
	}
	for _, p := range copies {
		p.Serving(t)
	}
	calls := &kgo.Record{Topic: "other.raw", Value: []byte(harness.Read(t, harness.Case("first-bill", "calls.csv")))}
	if err := s.Kafka(t).ProduceSync(t.Context(), calls).FirstErr(); err != nil {
		t.Fatal(err)
	}
	out := t.TempDir()
	if r := harness.Exec(t, command("invoice", "draft", "--period", "2024-03", "--out", out)); r.Status != 0 {
		t.Fatal(r.Stderr)
	}
	harness.SameBill(t, harness.Case("first-bill", "expected"), out)

	wrong := command("reconcile", "--clickhouse-password-file", harness.Write(t, t.TempDir(), "password", "not-the-password"))
	if r := harness.Exec(t, wrong); r.Status != 1 || !strings.Contains(r.Stderr, "cannot use ClickHouse") || strings.Contains(r.Stderr, "not-the-password") {
		t.Errorf("with a wrong password: %+v", r)
	}
}
