package harness

import (
	"io"
	"net/http"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/ClickHouse/clickhouse-go/v2"
	"github.com/twmb/franz-go/pkg/kgo"
	"github.com/twmb/franz-go/pkg/sasl/scram"

	"tollgate.example/tollgate/internal/platform/embedded"
	"tollgate.example/tollgate/internal/store"
)

// A Server is a running tollgate serve.
type Server struct {
	*Process
	Config, Data, URL string
}

// Serve starts every service on embedded engines in a new data folder, and waits until they are up.
func Serve(t testing.TB, config string, flags ...string) *Server {
	t.Helper()
	return ServeData(t, config, filepath.Join(t.TempDir(), "data"), flags...)
}

var serving = regexp.MustCompile(`msg=serving address=(\S+)`)

// ServeData is Serve on a given data folder.
func ServeData(t testing.TB, config, data string, flags ...string) *Server {
	t.Helper()
	args := append([]string{"serve", "--config", config, "--data", data, "--listen", "127.0.0.1:0"}, flags...)
	s := &Server{Process: Start(t, exec.Command(Binary(t), args...)), Config: config, Data: data}
	s.URL = s.Serving(t)
	return s
}

// Serving waits until a serve is up, and returns its URL.
func (p *Process) Serving(t testing.TB) (url string) {
	t.Helper()
	Eventually(t, "serve is up", func() bool {
		if m := serving.FindStringSubmatch(p.Log()); m != nil {
			url = m[1]
		} else if !p.Running() {
			t.Fatalf("serve stopped:\n%s", p.Log())
		}
		return url != ""
	})
	return url
}

// Run runs a command against the server's carrier folder and data.
func (s *Server) Run(t testing.TB, want int, args ...string) Result {
	t.Helper()
	return Run(t, want, append(args, "--config", s.Config, "--data", s.Data)...)
}

// Draft drafts a period, and returns the output folder.
func (s *Server) Draft(t testing.TB, want int, period string) string {
	t.Helper()
	out := t.TempDir()
	s.Run(t, want, "invoice", "draft", "--period", period, "--out", out)
	return out
}

// Get returns the status and body of a page.
func (s *Server) Get(t testing.TB, path string) (int, string) {
	t.Helper()
	response, err := http.Get(s.URL + path)
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	if err != nil {
		t.Fatal(err)
	}
	return response.StatusCode, string(body)
}

// Endpoints returns those of the server's embedded engines.
func (s *Server) Endpoints(t testing.TB) embedded.Endpoints {
	t.Helper()
	e, err := embedded.ReadEndpoints(s.Data)
	if err != nil {
		t.Fatal(err)
	}
	return e
}

// Kafka returns a client of the server's embedded broker.
func (s *Server) Kafka(t testing.TB, options ...kgo.Opt) *kgo.Client {
	t.Helper()
	e := s.Endpoints(t)
	client, err := kgo.NewClient(append(options,
		kgo.SeedBrokers(e.Kafka()), kgo.SASL(scram.Auth{User: embedded.User, Pass: e.KafkaPassword}.AsSha256Mechanism()))...)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(client.Close)
	return client
}

// Store returns a connection to the server's embedded database.
func (s *Server) Store(t testing.TB) *store.Store {
	t.Helper()
	e := s.Endpoints(t)
	db, err := store.Open(store.Config{Addresses: []string{e.ClickHouse()}, User: embedded.User, Password: e.ClickHousePassword})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(db.Close)
	return db
}

// Tables connects to the server's own tables, to do what no command would.
func (s *Server) Tables(t testing.TB) clickhouse.Conn {
	t.Helper()
	return Tables(t, s.Endpoints(t))
}

// Tables connects to the tables of an embedded database.
func Tables(t testing.TB, e embedded.Endpoints) clickhouse.Conn {
	t.Helper()
	conn, err := clickhouse.Open(&clickhouse.Options{
		Addr: []string{e.ClickHouse()}, Auth: clickhouse.Auth{Database: "tollgate_store", Username: embedded.User, Password: e.ClickHousePassword},
	})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = conn.Close() })
	return conn
}

// Publish puts call CSV on the raw topic, in messages that each have the header.
func (s *Server) Publish(t testing.TB, csv string) {
	t.Helper()
	client := s.Kafka(t)
	for _, message := range Chunks(csv, 500) {
		if err := client.ProduceSync(t.Context(), &kgo.Record{Topic: "tollgate.raw", Value: []byte(message)}).FirstErr(); err != nil {
			t.Fatal(err)
		}
	}
}

// Chunks splits call CSV into pieces of some records, each with the header.
func Chunks(csv string, records int) (chunks []string) {
	header, rest, _ := strings.Cut(csv, "\n")
	for lines := range slices.Chunk(slices.Collect(strings.Lines(rest)), records) {
		chunks = append(chunks, header+"\n"+strings.Join(lines, ""))
	}
	return chunks
}
