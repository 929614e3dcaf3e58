package embedded

import (
	"crypto/rand"
	"encoding/json"
	"fmt"
	mathrand "math/rand/v2"
	"net"
	"os"
	"path/filepath"
	"strconv"

	"tollgate.example/tollgate/internal/files/safefile"
)

const (
	// User is Tollgate's account on both engines.
	User = "tollgate"
	// Analyst is the ClickHouse account that can only read the views.
	Analyst = "analyst"
	// KafkaMechanism is how the broker checks its password.
	KafkaMechanism = "SCRAM-SHA-256"

	loopback      = "127.0.0.1"
	endpointsFile = "engines.json"
)

// Endpoints say how to reach the engines. They are kept in the data folder, for its owner alone.
// An engine that was left out has port 0.
type Endpoints struct {
	KafkaPort          int    `json:"kafka_port"`
	KafkaPassword      string `json:"kafka_password"`
	ClickHousePort     int    `json:"clickhouse_port"`
	ClickHouseHTTPPort int    `json:"clickhouse_http_port"`
	ClickHousePassword string `json:"clickhouse_password"`
	AnalystPassword    string `json:"analyst_password"`
}

func newEndpoints() Endpoints {
	return Endpoints{KafkaPassword: rand.Text(), ClickHousePassword: rand.Text(), AnalystPassword: rand.Text()}
}

// Kafka returns the broker's address.
func (e Endpoints) Kafka() string { return address(e.KafkaPort) }

// ClickHouse returns the address of the native protocol.
func (e Endpoints) ClickHouse() string { return address(e.ClickHousePort) }

// ClickHouseURL returns that of the HTTP interface.
func (e Endpoints) ClickHouseURL() string { return "http://" + address(e.ClickHouseHTTPPort) }

func address(port int) string { return net.JoinHostPort(loopback, strconv.Itoa(port)) }

// ReadEndpoints returns those of the engines that last ran in a data folder.
func ReadEndpoints(dir string) (e Endpoints, err error) {
	path := filepath.Join(dir, endpointsFile)
	data, err := os.ReadFile(path)
	if err != nil {
		return e, err
	}
	if json.Unmarshal(data, &e) != nil || e.KafkaPassword == "" || e.ClickHousePassword == "" || e.AnalystPassword == "" {
		return e, fmt.Errorf("%s is damaged; delete it, and new passwords will be made", path)
	}
	return e, nil
}

func (e Endpoints) write(dir string) error {
	data, err := json.MarshalIndent(e, "", "  ")
	if err != nil {
		return err
	}
	return safefile.Write(filepath.Join(dir, endpointsFile), 0o600, append(data, '\n'))
}

// choosePorts keeps each port that is still free, and finds another for the rest.
func (e *Endpoints) choosePorts(options Options) error {
	unused := map[*int]bool{&e.KafkaPort: options.NoKafka, &e.ClickHousePort: options.NoClickHouse, &e.ClickHouseHTTPPort: options.NoClickHouse}
	for port := range unused {
		if unused[port] {
			*port = 0
			continue
		}
		var listener net.Listener
		var err error
		for range 100 {
			if *port == 0 || err != nil {
				// Below the range that outgoing connections use: one of those could take it during a restart.
				*port = 20000 + mathrand.IntN(12000)
			}
			if listener, err = net.Listen("tcp", address(*port)); err == nil {
				break
			}
		}
		if err != nil {
			return fmt.Errorf("finding a free port on loopback: %w", err)
		}
		defer listener.Close() // held until all are chosen, so that they differ
	}
	return nil
}

// SecretFiles returns those of a data folder's files that hold the engines' passwords.
func SecretFiles(dir string) (paths []string) {
	for _, path := range []string{filepath.Join(dir, endpointsFile), filepath.Join(dir, "clickhouse", "users.xml")} {
		if isFile(path) {
			paths = append(paths, path)
		}
	}
	return paths
}
